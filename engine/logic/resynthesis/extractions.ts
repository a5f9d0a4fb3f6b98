// Ashenhurst and Curtis: the ways to gather some variables of a function, its bound set, into LUTs of their own.
import { rowsOver } from './cone.ts';
import type { Rows } from './cone.ts';

/** Which rows of the bound set leave the same function of the other variables. Undefined past four classes. */
function columnClasses(rows: Rows, boundSet: number): number[] | undefined {
  const [boundRows, freeRows] = [rowsOver(boundSet), rowsOver((rows.length - 1) & ~boundSet)];
  const firstRows: number[] = [];
  const classes: number[] = [];
  for (const row of boundRows) {
    let found = 0;
    while (found < firstRows.length && !sameColumn(rows, freeRows, row, firstRows[found])) found++;
    if (found === firstRows.length && firstRows.push(row) > 4) return undefined;
    classes.push(found);
  }
  return classes;
}

function sameColumn(rows: Rows, freeRows: Uint16Array, a: number, b: number): boolean {
  for (let i = 0; i < freeRows.length; i++) if (rows[freeRows[i] | a] !== rows[freeRows[i] | b]) return false;
  return true;
}

/** A way to tell the classes of a bound set apart: new LUTs over it, and those of its variables that go on too. */
export interface Extraction {
  boundSet: number;
  sharedSet: number;
  /** For each new LUT: its value in each row of the bound set. */
  codes: number[][];
}

function extractionsOf(rows: Rows, boundSet: number): Extraction[] {
  const classes = columnClasses(rows, boundSet);
  if (!classes) return [];
  if (Math.max(...classes) < 2) return [{ boundSet, sharedSet: 0, codes: [classes] }];
  const boundRows = rowsOver(boundSet);
  if (boundRows.length < 8) return [];
  const extractions: Extraction[] = [];
  for (let shared = 1; shared <= boundSet; shared <<= 1) {
    if (!(shared & boundSet)) continue;
    const sides: number[][] = [[], []];
    const code = classes.map((own, i) => {
      const side = sides[Number((boundRows[i] & shared) !== 0)];
      return side.includes(own) ? side.indexOf(own) : side.push(own) - 1;
    });
    if (sides[0].length > 2 || sides[1].length > 2) continue;
    extractions.push({ boundSet, sharedSet: shared, codes: [code] });
  }
  return [
    ...extractions,
    { boundSet, sharedSet: 0, codes: [0, 1].map((bit) => classes.map((own) => (own >> bit) & 1)) },
  ];
}

/** A search comes back to the same cones, and datapaths repeat one function for each bit. */
const known = new Map<string, Extraction[][]>();
const MOST_KNOWN_FUNCTIONS = 4000;

/** Gives the extractions of a function by their bound set. */
export function extractorOf(rows: Rows): (boundSet: number) => readonly Extraction[] {
  const key = Buffer.from(rows).toString('latin1');
  if (known.size > MOST_KNOWN_FUNCTIONS) known.clear();
  const bySet = known.get(key) ?? new Array<Extraction[]>(rows.length);
  known.set(key, bySet);
  return (boundSet) => (bySet[boundSet] ??= extractionsOf(rows, boundSet));
}
