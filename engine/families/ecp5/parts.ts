export interface Die {
  /** As in the name of nextpnr's chip database. */
  name: string;
  width: number;
  height: number;
  ramRows: readonly number[];
  dspRows: readonly number[];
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
