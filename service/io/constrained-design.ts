import { readSdc } from '../../engine/formats/sdc/reader.ts';
import { Kind } from '../../engine/netlist/types.ts';
import { findProtections } from '../../engine/retime/protected.ts';
import type { Protections } from '../../engine/retime/protected.ts';
import { inFile } from '../../engine/support/errors.ts';
import { applyConstraints } from '../../engine/timing/constraints/constraints.ts';
import type { Constraints } from '../../engine/timing/constraints/constraints.ts';
import type { InputFile } from './files.ts';
import type { PlacedDesign } from './placed-design.ts';

/** A placed design with all that the user asks of it: what closure and the reports work on. */
export interface ConstrainedDesign extends PlacedDesign {
  constraints: Constraints;
  protections: Protections;
}

export interface UserConstraints {
  sdc?: InputFile;
  /** The target of every clock that the SDC gives none. */
  freqMhz?: number;
  /** Names or patterns of registers to leave alone. */
  pinned?: string[];
}

/** Changes the design's path groups, so call it once for each reading. For a result of closure, give its `original`. */
export function constrainDesign(
  design: PlacedDesign,
  { sdc: sdcFile, freqMhz, pinned }: UserConstraints = {},
  original?: ConstrainedDesign,
): ConstrainedDesign {
  const { netlist, boxClocks } = design;
  const sdc = sdcFile && inFile(sdcFile.name, () => readSdc(sdcFile.bytes));
  const constraints = applyConstraints(design, { sdc, freqMhz, original: original?.constraints });
  // A block's pin with no clock, such as a PLL's reset or lock, is as asynchronous as a pad.
  const unclockedPins = netlist.boxes
    .flatMap(({ inputs, outputs }) => [...inputs.values(), ...outputs.values()])
    .filter((pin) => !boxClocks.has(pin));
  // A pad's own input register may be the first stage of a synchroniser; its output register hides glitches.
  const padInputs = [...design.periphery.padPins.values()]
    .flat()
    .filter((pin) => netlist.kind(pin) === Kind.BoxOutput);
  const clockPins = new Set(boxClocks.values());
  const pads = [...unclockedPins.filter((pin) => !clockPins.has(pin)), ...padInputs];
  return {
    ...design,
    constraints,
    protections: findProtections(netlist, { pads, boxClocks, names: pinned }),
  };
}
