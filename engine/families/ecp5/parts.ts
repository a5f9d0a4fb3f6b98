// The figures are those of Project Trellis, as nextpnr's chip database has them.

export interface Die {
  /** As in the name of nextpnr's chip database. */
  name: string;
  width: number;
  height: number;
  ramRows: readonly number[];
  dspRows: readonly number[];
}

/** An SDF file gives these only for the pins in use, and new cells need them all. */
export interface SpeedGrade {
  /** Of its table in the chip database. */
  index: number;
  lutPs: number;
  clockToOutputPs: number;
  resetSetupPs: number;
  /** Through a wide multiplexer: from the two LUTs of a slice, from two other multiplexers, and from the select. */
  lutJoinPs: number;
  multiplexerJoinPs: number;
  selectPs: number;
  /** From a LUT's output to the register of its slot. */
  lutToRegisterPs: number;
  /** The delays of the routing, against those of the slowest grade. */
  wireScale: number;
  /** From the carry in to the sum, in the second LUT of a slice: the least, the typical and the most. */
  secondSumPs: readonly number[];
}

export interface Part {
  /** As nextpnr's flag spells it. */
  name: string;
  die: Die;
}

const DIE_25K: Die = { name: '25k', width: 73, height: 51, ramRows: [25, 37], dspRows: [13] };
const DIE_45K: Die = { name: '45k', width: 91, height: 72, ramRows: [10, 34, 58], dspRows: [22, 46] };
const DIE_85K: Die = {
  name: '85k',
  width: 127,
  height: 96,
  ramRows: [22, 46, 70, 82],
  dspRows: [10, 34, 58],
};
export const DIES = [DIE_25K, DIE_45K, DIE_85K];

const VARIANTS = ['', 'um-', 'um5g-'];

export const PARTS: readonly Part[] = [
  { name: '12k', die: DIE_25K },
  ...VARIANTS.flatMap((variant) => DIES.map((die) => ({ name: variant + die.name, die }))),
];

/** The flag for a part that is spelled as Lattice or nextpnr's settings do, such as `LFE5UM-45F`. */
export function plainPart(name: string): string {
  const match = /^(?:ecp5[-_]?)?(?:lfe5)?(?:u|(um|um5g))?[-_]?(\d\d)[fk]$/i.exec(name);
  return match ? `${match[1] ? `${match[1].toLowerCase()}-` : ''}${match[2]}k` : name;
}

export const partNamed = (name: string): Part | undefined =>
  PARTS.find((part) => part.name === plainPart(name));

const GRADES = new Map<string, SpeedGrade>([
  [
    '6',
    {
      index: 0,
      lutPs: 236,
      clockToOutputPs: 525,
      resetSetupPs: 424,
      lutJoinPs: 165,
      multiplexerJoinPs: 242,
      selectPs: 256,
      lutToRegisterPs: 130,
      wireScale: 1,
      secondSumPs: [295, 349, 403],
    },
  ],
  [
    '7',
    {
      index: 1,
      lutPs: 208,
      clockToOutputPs: 460,
      resetSetupPs: 356,
      lutJoinPs: 146,
      multiplexerJoinPs: 211,
      selectPs: 225,
      lutToRegisterPs: 122,
      wireScale: 0.87,
      secondSumPs: [251, 300, 349],
    },
  ],
  [
    '8',
    {
      index: 2,
      lutPs: 180,
      clockToOutputPs: 395,
      resetSetupPs: 287,
      lutJoinPs: 126,
      multiplexerJoinPs: 180,
      selectPs: 193,
      lutToRegisterPs: 118,
      wireScale: 0.75,
      secondSumPs: [207, 250, 293],
    },
  ],
]);
const GRADE_5G: SpeedGrade = {
  index: 3,
  lutPs: 141,
  clockToOutputPs: 309,
  resetSetupPs: 225,
  lutJoinPs: 98,
  multiplexerJoinPs: 141,
  selectPs: 151,
  lutToRegisterPs: 106,
  wireScale: 0.68,
  secondSumPs: [162, 196, 230],
};

/** The parts with 5 Gbit/s transceivers come in one grade, which is faster than the others' 8. */
export function gradeOf(part: Part, speed: string): SpeedGrade | undefined {
  return part.name.startsWith('um5g') ? GRADE_5G : GRADES.get(speed);
}
