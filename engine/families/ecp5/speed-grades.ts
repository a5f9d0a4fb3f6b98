// The figures are those of Project Trellis, as nextpnr's chip database has them.
import type { SdfDelay } from '../../formats/sdf/reader.ts';
import type { Part } from './parts.ts';

/** By the index of a grade: the least and the most. */
// prettier-ignore
const ARCS_PS = {
  lut:                [[200, 236], [176, 208], [153, 180], [119, 141]],
  /** From a LUT's pins through its own wide multiplexer. */
  lutAndMultiplexer:  [[268, 401], [234, 354], [200, 306], [156, 239]],
  /** Through a wide multiplexer: from the slice's other LUT, from two other multiplexers, and from the select. */
  lutJoin:            [[ 68, 165], [ 58, 146], [ 47, 126], [ 37,  98]],
  lowJoin:            [[189, 239], [166, 209], [142, 179], [111, 140]],
  highJoin:           [[189, 242], [166, 211], [142, 180], [111, 141]],
  select:             [[187, 256], [166, 225], [145, 193], [113, 151]],
  /** From the carry in to the sum, in the second LUT of a slice. */
  secondSum:          [[295, 403], [251, 349], [207, 293], [162, 230]],
  clockToOutput:      [[430, 525], [379, 460], [329, 395], [257, 309]],
};

/** An SDF file gives these only for the pins in use, and new cells need them all. */
export interface SpeedGrade {
  /** Of its table in the chip database. */
  index: number;
  arcs: Record<keyof typeof ARCS_PS, SdfDelay>;
  resetSetupPs: number;
  /** By pin of a register. */
  holdsPs: Record<'DI' | 'M' | 'CE' | 'LSR', number>;
  /** From a LUT's output to the register of its slot. */
  lutToRegisterPs: number;
  /** The delays of the routing, against those of the slowest grade. */
  wireScale: number;
}

const GRADES = [
  { resetSetupPs: 424, holdsPs: { DI: 303, M: 303, CE: 151, LSR: 0 }, lutToRegisterPs: 130, wireScale: 1 },
  { resetSetupPs: 356, holdsPs: { DI: 268, M: 268, CE: 132, LSR: 0 }, lutToRegisterPs: 122, wireScale: 0.87 },
  { resetSetupPs: 287, holdsPs: { DI: 232, M: 231, CE: 116, LSR: 0 }, lutToRegisterPs: 118, wireScale: 0.75 },
  { resetSetupPs: 225, holdsPs: { DI: 181, M: 181, CE: 90, LSR: 0 }, lutToRegisterPs: 106, wireScale: 0.68 },
].map((figures, index): SpeedGrade => {
  const arcs = Object.entries(ARCS_PS).map(([name, { [index]: range }]) => [
    name,
    { minPs: range[0], maxPs: range[1] },
  ]);
  return { ...figures, index, arcs: Object.fromEntries(arcs) as SpeedGrade['arcs'] };
});

/** The parts with 5 Gbit/s transceivers come in one grade, which is faster than the others' 8. */
export function gradeOf(part: Part, speed: string): SpeedGrade | undefined {
  return GRADES[part.name.startsWith('um5g') ? GRADES.length - 1 : ['6', '7', '8'].indexOf(speed)];
}
