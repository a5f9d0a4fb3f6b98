import { expect, test } from 'vitest';
import { readPlacementCsv } from '../../../engine/formats/csv/placement.ts';

const read = (text) => Object.fromEntries(readPlacementCsv(Buffer.from(text)));

test.each([
  ['no headings', 'a,1.5,2\nb,3,-4\n'],
  ['semicolons and decimal commas', 'cell;x;y\na;1,5;2\nb;3;-4\n'],
  ['semicolons, decimal commas and no headings', 'a;1,5;2,0\nb;3,0;-4,0\n'],
  ['tabs', 'a\t1.5\t2\nb\t3\t-4\n'],
  ['quoted decimal commas', '"a","1,5","2"\n"b","3","-4"\n'],
  ['a title and empty rows', 'Placement of 2 cells,,\n,,\ncell,x,y\na,1.5,2\n,,\nb,3,-4\n,,\n'],
  ['headings in another language', 'Zelle;Spalte;Zeile\na;1,5;2\nb;3;-4\n'],
  ['columns in another order, with units and one more', 'y (µm),kind,x (µm),name\n2,lut,1.5,a\n-4,ff,3,b\n'],
])('a table with %s is read', (_, text) => {
  expect(read(text)).toEqual({ a: { x: 1.5, y: 2 }, b: { x: 3, y: -4 } });
});

test.each([
  ['cell,x,y\na,1,2\nb,one,2\n', 'row 3: "b,one,2" is not a cell with two coordinates'],
  ['cell,x,y\na,1,5,2\n', 'row 2: "a,1,5,2" is not'],
  ['a,1,2\nb,3\n', 'row 2'],
  ['a,1,2\na,1,3\n', 'row 2: the cell "a" is placed twice'],
  ['x,y\n1,2\n', 'row 2: "1,2" is not a cell'],
  ['cell,x,y\n', 'no row places a cell'],
])('%j is refused', (text, message) => {
  expect(() => read(text)).toThrow(message);
});
