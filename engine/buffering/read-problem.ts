// The problem file of `reflop route`.
import { z } from 'zod';
import { isJsonObject, parseJson } from '../formats/text/json.ts';
import { decodeText, quoted } from '../formats/text/text.ts';
import { InputError } from '../support/errors.ts';
import { clipped } from './grid.ts';
import type { Point, Rectangle, RouteProblem } from './problem.ts';

const MOST_NODES = 4096 * 4096;
const MOST_TYPES = 64;

// Each schema's error says what it expects. The ranges are far wider than any process, and keep sums exact enough.
const number = (least: number, most: number) =>
  z
    .number({ error: `a number from ${least} to ${most}` })
    .min(least)
    .max(most);
const whole = (least: number, most: number) =>
  z
    .int({ error: `a whole number from ${least} to ${most}` })
    .min(least)
    .max(most);
const list = <Item extends z.ZodType>(item: Item, what: string) =>
  z.array(item, { error: `a list of ${what}` });
const record = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.strictObject(shape, { error: `an object with the fields ${Object.keys(shape).join(', ')}` });

const coordinate = z.int({ error: 'a whole number of nodes' });
const point = z.tuple([coordinate, coordinate], { error: 'a node as [x, y]' });
const rectangle = z.tuple([coordinate, coordinate, coordinate, coordinate], {
  error: 'a rectangle as [x1, y1, x2, y2]',
});
const amount = number(0, 1e9);
const perUm = number(1e-6, 1e6);
const lengthUm = number(0.001, 1e5);
const cost = whole(0, 1e4);

const SCHEMA = record({
  width: whole(1, MOST_NODES),
  height: whole(1, MOST_NODES),
  pitchUm: lengthUm,
  source: record({ at: point, ohms: amount }),
  sink: record({ at: point, fF: amount }),
  layers: list(
    record({ name: z.string({ error: 'a name' }).optional(), ohmsPerUm: perUm, fFPerUm: perUm }),
    `1 to ${MOST_TYPES} layers`,
  )
    .min(1)
    .max(MOST_TYPES),
  buffers: list(
    record({ name: z.string({ error: 'a name' }).min(1), ohms: amount, fF: amount, ps: amount }),
    `up to ${MOST_TYPES} buffer types`,
  ).max(MOST_TYPES),
  noBuffer: list(rectangle, 'rectangles').default([]),
  noWire: list(rectangle, 'rectangles').default([]),
  cascades: z.boolean({ error: 'true or false' }).optional(),
  congestion: list(record({ area: rectangle, cost }), 'congested areas').optional(),
  maxDelayPs: z.number({ error: 'a number above 0' }).positive().optional(),
  edges: list(
    record({ from: point, to: point, lengthUm: lengthUm.optional(), congestion: cost.optional() }),
    'edges',
  ).optional(),
  comment: z.string({ error: 'some text' }).optional(),
});

export function readRouteProblem(bytes: Uint8Array): RouteProblem {
  return checkRouteProblem(parseJson(decodeText(bytes)));
}

/** Tells a design from a routing problem, as both are JSON. */
export function holdsDesign(bytes: Uint8Array): boolean {
  const value = parseJson(decodeText(bytes));
  return isJsonObject(value) && 'modules' in value;
}

/** The value as a problem, or an error that names the first bad field. */
export function checkRouteProblem(value: unknown): RouteProblem {
  const parsed = SCHEMA.safeParse(value, { reportInput: true });
  if (!parsed.success) {
    // A misspelt field is also a missing one, and the misspelling tells the user more.
    const { issues } = parsed.error;
    throw errorOf(issues.find((issue) => issue.code === 'unrecognized_keys') ?? issues[0]);
  }
  checkGeometry(parsed.data);
  checkNames(parsed.data);
  return parsed.data;
}

function errorOf(issue: z.core.$ZodIssue): InputError {
  if (issue.code === 'unrecognized_keys') {
    return badField(
      fieldName([...issue.path, issue.keys[0]]),
      'there is no such field',
      `Give ${issue.message}`,
    );
  }
  const problem = issue.input === undefined ? 'it is missing' : `it cannot be ${shown(issue.input)}`;
  if (issue.path.length > 0) return badField(fieldName(issue.path), problem, `Give ${issue.message}`);
  return new InputError({}, 'this is not a routing problem', `Give ${issue.message}`);
}

function shown(value: unknown): string {
  if (typeof value === 'string') return `the text ${quoted(value)}`;
  return quoted(typeof value === 'number' ? String(value) : JSON.stringify(value)).slice(1, -1);
}

function fieldName(path: readonly PropertyKey[]): string {
  const steps = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`));
  return steps.join('').slice(1);
}

function badField(field: string, problem: string, cure: string): InputError {
  return new InputError({ place: `field ${quoted(field)}` }, problem, cure);
}

function checkGeometry(problem: RouteProblem): void {
  const { width, height } = problem;
  if (width * height > MOST_NODES) {
    const fault = `with this height the grid has more than ${MOST_NODES.toLocaleString('en')} nodes`;
    throw badField('width', fault, 'Use a coarser pitch');
  }
  const onGrid = `Count in nodes, with x from 0 to ${width - 1} and y from 0 to ${height - 1}`;
  const checkPoint = (field: string, at: Point): void => {
    if (!clipped(problem, [...at, ...at])) throw badField(field, `${shown(at)} is off the grid`, onGrid);
  };
  const checkArea = (field: string, area: Rectangle): void => {
    if (area[0] > area[2] || area[1] > area[3]) {
      throw badField(field, `${shown(area)} is inside out`, 'Give [x1, y1, x2, y2] with x1 ≤ x2 and y1 ≤ y2');
    }
    if (!clipped(problem, area)) throw badField(field, `${shown(area)} is off the grid`, onGrid);
  };

  checkPoint('source.at', problem.source.at);
  checkPoint('sink.at', problem.sink.at);
  problem.noBuffer.forEach((area, index) => checkArea(`noBuffer[${index}]`, area));
  problem.noWire.forEach((area, index) => checkArea(`noWire[${index}]`, area));
  problem.congestion?.forEach(({ area }, index) => checkArea(`congestion[${index}].area`, area));
  problem.edges?.forEach(({ from, to }, index) => {
    checkPoint(`edges[${index}].from`, from);
    checkPoint(`edges[${index}].to`, to);
    if (String(from) === String(to))
      throw badField(`edges[${index}]`, 'it joins a node to itself', 'Remove it');
  });
}

function checkNames({ buffers }: RouteProblem): void {
  buffers.forEach(({ name }, index) => {
    if (buffers.findIndex((other) => other.name === name) === index) return;
    throw badField(`buffers[${index}].name`, `${quoted(name)} is taken`, 'Give each type its own name');
  });
}
