import { CellLibrary } from '../formats/cells/library.ts';
import { quoted } from '../formats/text/text.ts';
import type { YosysModule } from '../formats/yosys/document.ts';
import { InputError } from '../support/errors.ts';
import { ECP5 } from './ecp5/family.ts';
import { plainPart } from './ecp5/parts.ts';
import type { Family } from './family.ts';
import { ICE40 } from './ice40/family.ts';

/** The first is taken where a design shows no sign of any. */
export const FAMILIES: readonly Family[] = [ICE40, ECP5];

export const CELL_LIBRARY = new CellLibrary(FAMILIES.map(({ cells }) => cells));

const OTHER_FAMILIES: [cellTypes: RegExp, family: string][] = [
  [/^OXIDE_/, 'Nexus'],
  [/^MISTRAL_/, 'Cyclone V'],
  [/^(SLICE_LUTX|SLICE_FFX|FD[RSCP]E)$/, 'Xilinx'],
  [/^CC_/, 'GateMate'],
  [/^GENERIC_SLICE$/, "nextpnr's generic architecture"],
];

const TITLES = FAMILIES.map(({ title }) => title).join(' or ');

/** nextpnr's settings may spell a part otherwise than its flags do. */
function isNamedBy(settings: YosysModule['settings'], { parts }: Family): boolean {
  return parts.includes(plainPart(String(settings?.['arch.type']).trim()));
}

/** The family whose part or cells a module has, if Reflop knows it. */
export function knownFamilyOf({ settings, cells }: YosysModule): Family | undefined {
  return (
    FAMILIES.find((family) => isNamedBy(settings, family)) ??
    FAMILIES.find((family) => Object.values(cells).some(({ type }) => family.cells.has(type)))
  );
}

/** Throws for a module that was made for a family that Reflop does not know. */
export function familyOf(module: YosysModule): Family {
  const family = knownFamilyOf(module) ?? FAMILIES[0];
  const cure = `Reflop closes timing on ${TITLES} devices only; "reflop retime" works on the netlist of any family`;
  const part = module.settings?.['arch.type'];
  if (part !== undefined && !isNamedBy(module.settings, family)) {
    throw new InputError(
      { place: 'setting "arch.type"' },
      `${quoted(String(part))} is not an ${TITLES} device`,
      cure,
    );
  }
  for (const [name, { type }] of Object.entries(module.cells)) {
    const other = family.cells.has(type)
      ? undefined
      : OTHER_FAMILIES.find(([types]) => types.test(type))?.[1];
    if (other) throw new InputError({ place: `cell ${quoted(name)}` }, `${type} is a cell of ${other}`, cure);
  }
  return family;
}

export function familyOfPart(part: string): Family {
  const family = FAMILIES.find(({ parts }) => parts.includes(part));
  if (family) return family;
  const known = FAMILIES.flatMap(({ parts }) => parts).join(', ');
  throw new InputError({}, `${quoted(part)} is no ${TITLES} device`, `Reflop knows ${known}`);
}
