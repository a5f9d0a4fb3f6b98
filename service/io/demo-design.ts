import { FAMILIES } from '../../engine/families/families.ts';
import { InputError } from '../../engine/support/errors.ts';
import { installedFile } from '../installation.ts';
import { DEMO_PARTS } from '../tools/toolchains.ts';

/** The bundled example, which misses its clock as it comes from Yosys and nextpnr. */
export const DEMO_DESIGN = {
  name: 'frame_sync',
  description: 'A frame synchroniser for a serial link, with a lopsided pipeline',
  verilog: installedFile('examples', 'frame_sync.v'),
  pcf: installedFile('examples', 'frame_sync.pcf'),
  sdc: installedFile('examples', 'frame_sync.sdc'),
  device: 'hx1k',
  package: 'tq144',
  /** What the SDC asks for. */
  targetMhz: 125,
} as const;

/** The same design on a part of the family of that name. */
export function demoFor(name = FAMILIES[0].name) {
  const family = FAMILIES.find((own) => own.name === name.toLowerCase());
  if (!family) {
    const cure = `Name one of ${FAMILIES.map((own) => own.name).join(', ')}`;
    throw new InputError({}, `"${name}" is no family that Reflop knows`, cure);
  }
  const part = DEMO_PARTS.get(family.name);
  const own = part && { ...part, pcf: installedFile('examples', part.pins), sdc: undefined };
  return { ...DEMO_DESIGN, ...own, family: family.title };
}
