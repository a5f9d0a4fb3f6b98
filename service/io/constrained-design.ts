import { readSdc } from '../../engine/formats/sdc/reader.ts';
import { findProtections } from '../../engine/retime/protected.ts';
import type { Protections } from '../../engine/retime/protected.ts';
import { protectedPinsOf } from '../../engine/retime/protected-pins.ts';
import { inFile } from '../../engine/support/errors.ts';
import { correctFalsePasses } from '../../engine/timing/analysis/true-wires.ts';
import { applyConstraints } from '../../engine/timing/constraints/constraints.ts';
import type { Constraints } from '../../engine/timing/constraints/constraints.ts';
import type { StatedFrequency } from '../../engine/timing/constraints/design-clocks.ts';
import type { InputFile } from './files.ts';
import type { PlacedDesign } from './placed-design.ts';

/** A placed design with all that the user asks of it: what closure and the reports work on. */
export interface ConstrainedDesign extends PlacedDesign {
  constraints: Constraints;
  protections: Protections;
}

export interface UserConstraints {
  sdc?: InputFile;
  /** The family's file of pin constraints, for the frequencies in it. */
  pcf?: InputFile;
  /** By nextpnr's name for a clock. They yield only to the SDC, and unknown names are passed over. */
  clockTargets?: Record<string, { mhz: number; source: string }>;
  /** The target of every clock that has no other. */
  freqMhz?: number;
  /** Names or patterns of registers to leave alone. */
  pinned?: string[];
}

/** Changes the design's path groups, so call it once for each reading. For a result of closure, give its `original`. */
export function constrainDesign(
  design: PlacedDesign,
  user: UserConstraints = {},
  original?: ConstrainedDesign,
): ConstrainedDesign {
  const { sdc: sdcFile, freqMhz, pinned } = user;
  const sdc = sdcFile && inFile(sdcFile.name, () => readSdc(sdcFile.bytes));
  const frequencies = statedFrequencies(design, user);
  const constraints = applyConstraints(design, {
    sdc,
    frequencies,
    freqMhz,
    original: original?.constraints,
  });
  correctFalsePasses(design, constraints.targetPeriodsPs);
  const protections = findProtections(design.netlist, { ...protectedPinsOf(design), names: pinned });
  return { ...design, constraints, protections };
}

function statedFrequencies(
  { periphery }: PlacedDesign,
  { pcf, clockTargets = {} }: UserConstraints,
): StatedFrequency[] {
  const lines = pcf && inFile(pcf.name, () => periphery.readFrequencies?.(pcf.bytes));
  return [
    ...(lines ?? []).map(({ name, mhz, ...statement }): StatedFrequency => ({
      name,
      mhz,
      source: { kind: 'pcf', text: `${statement.file} line ${statement.line}`, line: statement.line },
      statement,
    })),
    ...Object.entries(clockTargets).map(([name, { mhz, source }]): StatedFrequency => ({
      name,
      mhz,
      source: { kind: 'flow', text: source },
    })),
  ];
}
