import Papa from 'papaparse';
import { InputError } from '../../support/errors.ts';
import { decodeText, quoted } from '../text/text.ts';

export interface Position {
  x: number;
  y: number;
}

const DELIMITERS = [',', ';', '\t', '|'];
const CELL_HEADING = /^(cell|name|instance|node|block|gate)([ _-]?name)?$/i;
/** Titles and headings stand within this many rows of the top. */
const HEAD_ROWS = 20;

/**
 * A table of cell, x and y, by cell name. Commas, semicolons or tabs may part the columns, and the decimal mark
 * may be a comma. A title may stand above the table, and a row of headings may put the columns in any order.
 */
export function readPlacementCsv(bytes: Uint8Array): Map<string, Position> {
  const text = decodeText(bytes);
  const delimiter = delimiterOf(text);
  const rows = rowsOf(text, delimiter);
  const { columns, firstRow } = layoutOf(rows);
  const positions = new Map<string, Position>();
  rows.forEach((row, index) => {
    if (index < firstRow || isBlank(row)) return;
    const fault = (problem: string, cure: string): InputError =>
      new InputError({ place: `row ${index + 1}` }, problem, cure);
    const [cell = '', ...coordinates] = columns.map((column) => row[column]);
    const [x, y] = coordinates.map(coordinate);
    // An unquoted decimal comma in a comma-separated row shows as a column too many.
    const hasSpareColumn =
      row.findLastIndex((field) => field !== '') >= Math.max(3, rows[firstRow - 1]?.length ?? 0);
    if (cell === '' || x === undefined || y === undefined || (hasSpareColumn && delimiter === ',')) {
      throw fault(
        `${quoted(row.join(delimiter))} is not a cell with two coordinates`,
        'Write each row as cell,x,y',
      );
    }
    const known = positions.get(cell);
    if (known && (known.x !== x || known.y !== y)) {
      throw fault(`the cell ${quoted(cell)} is placed twice`, 'Remove one of its rows');
    }
    positions.set(cell, { x, y });
  });
  if (positions.size === 0) throw new InputError({}, 'no row places a cell', 'Write each row as cell,x,y');
  return positions;
}

function rowsOf(text: string, delimiter: string, preview = 0): string[][] {
  const { data } = Papa.parse<string[]>(text, { delimiter, newline: '\n', preview });
  return data.map((row) => row.map((field) => field.trim()));
}

const isBlank = (row: string[]): boolean =>
  row.every((field) => field === '') || (row[0].startsWith('#') && !isPlacement(row, [0, 1, 2]));

const isPlacement = (row: string[], [, x, y]: number[]): boolean =>
  coordinate(row[x]) !== undefined && coordinate(row[y]) !== undefined;

function coordinate(field: string | undefined): number | undefined {
  const spelled = field?.replace('\u2212', '-').replace(',', '.') ?? '';
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,2})?$/i.test(spelled) ? Number(spelled) : undefined;
}

/** The one under which most of the first rows read as placements. A decimal comma can pass for a delimiter, so it loses ties. */
function delimiterOf(text: string): string {
  const scores = DELIMITERS.map((delimiter) => {
    const rows = rowsOf(text, delimiter, 2 * HEAD_ROWS);
    const { columns } = layoutOf(rows);
    return rows.filter((row) => isPlacement(row, columns)).length;
  });
  const best = Math.max(...scores);
  return DELIMITERS[best === 0 ? 0 : scores.lastIndexOf(best)];
}

function layoutOf(rows: string[][]): { columns: number[]; firstRow: number } {
  const head = rows.slice(0, HEAD_ROWS);
  for (const [index, row] of head.entries()) {
    const [x, y] = [/^x(\b|_)/i, /^y(\b|_)/i].map((axis) => row.findIndex((field) => axis.test(field)));
    if (x < 0 || y < 0) continue;
    const named = row.findIndex((field) => CELL_HEADING.test(field));
    const cell = named >= 0 ? named : row.findIndex((_, i) => i !== x && i !== y);
    return { columns: [cell, x, y], firstRow: index + 1 };
  }
  // With no headings, the table starts at the first row that has a number in it.
  const firstRow = head.findIndex((row) => row.slice(1).some((field) => coordinate(field) !== undefined));
  return { columns: [0, 1, 2], firstRow: Math.max(firstRow, 0) };
}
