// A retiming's report in lines for a terminal.
import type {
  Bound,
  Limit,
  ResetReport,
  RetimeReport,
  ValueConflict,
} from '../../retime/standalone/report.ts';
import { counted, shortened } from '../wording.ts';

const LISTED_ITEMS = 5;
const LISTED_NAMES = 8;
const LISTED_PATH_NAMES = 16;
const NAME_LENGTH = 40;
const LINE_LENGTH = 110;

/** Without `Intl`, which takes longer to load than a small netlist takes to retime. */
const whole = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

function timeText(time: number, unit: RetimeReport['unit']): string {
  return unit === 'ns' ? `${time.toFixed(3)} ns` : `${Number(time.toFixed(2))} level${time === 1 ? '' : 's'}`;
}

export function describeRetiming(report: RetimeReport): string[] {
  const { unit, before, after, moves, target, limit, resets } = report;
  const goal =
    target === null ? '' : `  (target ${timeText(target, unit)}: ${report.met ? 'met' : 'missed'})`;
  const lowered =
    report.loweredRegisters > 0 ? `  (${whole(report.loweredRegisters)} for enables and resets)` : '';
  return [
    `Period     ${timeText(before.period, unit)} → ${timeText(after.period, unit)}${goal}`,
    `Registers  ${whole(before.registers)} → ${whole(after.registers)}`,
    ...(after.gates !== before.gates
      ? [`Gates      ${whole(before.gates)} → ${whole(after.gates)}${lowered}`]
      : []),
    `Moves      ${moves.total === 0 ? 'none' : `${whole(moves.total)}: ${whole(moves.forward)} forward, ${whole(moves.backward)} backward`}`,
    ...(limit ? ['', ...describeLimit(limit, unit)] : []),
    ...paragraph(
      'These values cost moves or registers, since no earlier state gives them all:',
      report.conflicts.map(conflictText),
    ),
    ...(limit && limit.cause !== 'options'
      ? paragraph(
          'These registers stay (see --ports and --keep):',
          report.protected.map(({ name, reason }) => `${shortened(name, NAME_LENGTH)} ${reason}`),
        )
      : []),
    ...describeLongerPeriod(report),
    ...(resets ? describeResets(resets) : []),
  ];
}

export function describeCurve({ curve, unit, moves }: RetimeReport): string[] {
  const row = (...cells: string[]): string => cells.map((cell) => cell.padStart(11)).join('');
  const chosen = curve.findLast((point) => point.moves === moves.total);
  return [
    row('Period', 'Moves', 'Registers'),
    ...curve.map(
      (point) =>
        row(
          unit === 'ns' ? timeText(point.period, unit) : String(point.period),
          whole(point.moves),
          whole(point.registers),
        ) + (point === chosen ? '  ← written' : ''),
    ),
  ];
}

function describeLimit({ cause, bound, conflicts, worstPath }: Limit, unit: RetimeReport['unit']): string[] {
  const boundLines = (opening: string): string[] =>
    bound ? [`${opening} ${boundText(bound, unit)}:`, pathText(bound.through)] : [];
  if (cause === 'bound')
    return bound ? boundLines('No retiming is faster:') : ['Nothing is left to shorten.'];
  if (cause === 'options')
    return [
      'The limits that you gave stop it here.',
      ...(bound ? [`The netlist's own bound is ${timeText(bound.period, unit)}.`] : []),
    ];
  const opening = {
    values: paragraph(
      'Every faster retiming needs a state that gives these values, and there is none:',
      conflicts.map(conflictText),
    ).slice(1),
    'reset-sequence': ['A faster retiming would leave invalid states that no small patch removes.'],
    restrictions: [
      'Registers cannot split a gate or an adder, join unlike ones, or pass what must stay. The longest path is now:',
      pathText(worstPath),
    ],
  }[cause];
  return [...opening, ...boundLines('Even without that,')];
}

function boundText({ kind, delay, registers, period }: Bound, unit: RetimeReport['unit']): string {
  const subject = kind === 'loop' ? 'this loop' : 'this path between fixed ends';
  return `${subject} takes ${timeText(delay, unit)} with ${counted(registers, 'register')}, or ${timeText(period, unit)} a cycle`;
}

function describeLongerPeriod({ atAnyPeriod, after, conflicts, unit }: RetimeReport): string[] {
  if (!atAnyPeriod) return [];
  if (atAnyPeriod.registers < after.registers)
    return [
      '',
      `A period of ${timeText(atAnyPeriod.period, unit)} would need only ${counted(atAnyPeriod.registers, 'register')}.`,
    ];
  const known = new Set(conflicts.map(conflictText));
  const further = atAnyPeriod.conflicts.map(conflictText).filter((text) => !known.has(text));
  return paragraph(
    'A longer period would save no register either, since no earlier state gives these values:',
    further,
  );
}

function describeResets({ extraCycles, groups }: ResetReport): string[] {
  if (groups.length === 0)
    return ['', 'No move made an invalid state, so every reset sequence works as before.'];
  const lines = groups.map(({ registers, count, example }) => {
    const states =
      count === null ? 'too many states to check' : `${counted(count, 'invalid state')}, such as ${example}`;
    return `${names(registers, ', ', LISTED_NAMES)}: ${states}`;
  });
  const heading =
    extraCycles === 0
      ? 'These invalid states are patched, so every reset sequence works as before:'
      : `Clock the design ${counted(extraCycles, 'more cycle')}, with its registers enabled, before its reset sequence, or use --keep-reset-sequence. These may power up in an invalid state:`;
  return paragraph(heading, lines);
}

function conflictText({ registers, gates }: ValueConflict): string {
  const values = registers.map(
    ({ name, initial, resetValue }) =>
      `${shortened(name, NAME_LENGTH)} = ${initial}${resetValue === null ? '' : ` (reset ${resetValue})`}`,
  );
  return `${listed(values, ', ', LISTED_NAMES)}, back across ${names(gates, ', ', LISTED_ITEMS)}`;
}

/** Broken into lines after an arrow. */
function pathText(path: string[]): string {
  const lines = [' '];
  for (const step of names(path, ' →\n', LISTED_PATH_NAMES).split('\n')) {
    if (lines[lines.length - 1].length + step.length >= LINE_LENGTH) lines.push(' ');
    lines[lines.length - 1] += ` ${step}`;
  }
  return lines.join('\n');
}

const names = (list: string[], separator: string, most: number): string =>
  listed(
    list.map((name) => shortened(name, NAME_LENGTH)),
    separator,
    most,
  );

function listed(items: string[], separator: string, most: number): string {
  if (items.length <= most) return items.join(separator);
  return [
    ...items.slice(0, most - 2),
    `… ${whole(items.length - most + 1)} more …`,
    items[items.length - 1],
  ].join(separator);
}

function paragraph(heading: string, items: string[]): string[] {
  if (items.length === 0) return [];
  const rest =
    items.length > LISTED_ITEMS
      ? [`and ${whole(items.length - LISTED_ITEMS)} more; --json lists them all`]
      : [];
  return ['', heading, ...[...items.slice(0, LISTED_ITEMS), ...rest].map((item) => `  ${item}`)];
}
