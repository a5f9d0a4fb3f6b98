import { InputError } from '../../support/errors.ts';
import { decodeText, quoted } from '../text/text.ts';
import { parseTcl } from './syntax.ts';
import type { TclCommand } from './syntax.ts';
import { Arguments, queriesOf, Scope, textOf, Unsupported } from './values.ts';
import type { ObjectQuery, Value } from './values.ts';

export interface Statement {
  line: number;
  command: string;
}

export interface ClockStatement extends Statement {
  name: string | undefined;
  periodPs: number;
  /** Empty for a virtual clock. */
  sources: ObjectQuery[];
}

export interface PadDelayStatement extends Statement {
  direction: 'input' | 'output';
  clock: ObjectQuery[];
  fallingEdge: boolean;
  delayPs: number;
  /** `-add_delay`: it stands beside earlier delays on the port and does not replace them. */
  adds: boolean;
  ports: ObjectQuery[];
}

export type Effect =
  | { kind: 'false-path'; setup: boolean; hold: boolean }
  | { kind: 'max-delay'; delayPs: number }
  | { kind: 'multicycle'; cycles: number; ofClock: 'launch' | 'capture' }
  /** We cannot apply the exception, but the registers that it names must stay all the same. */
  | { kind: 'none' };

export interface ExceptionStatement extends Statement {
  effect: Effect;
  /** Undefined stands for everything. */
  from: ObjectQuery[] | undefined;
  to: ObjectQuery[] | undefined;
}

export interface ClockGroupsStatement extends Statement {
  groups: ObjectQuery[][];
}

export interface Sdc {
  clocks: ClockStatement[];
  padDelays: PadDelayStatement[];
  exceptions: ExceptionStatement[];
  clockGroups: ClockGroupsStatement[];
  unapplied: (Statement & { reason: string })[];
}

/** Reads Synopsys Design Constraints. What it does not support is listed in `unapplied`, never dropped. */
export function readSdc(bytes: Uint8Array): Sdc {
  const reader = new SdcReader();
  for (const command of parseTcl(decodeText(bytes))) reader.run(command);
  return reader.sdc;
}

/** Empty where the name is computed. */
const COMMAND_NAME = /^[\w:]*$/;
const PS_PER_UNIT: Record<string, number> = { ps: 1, ns: 1e3, us: 1e6 };
const QUANTITY = /^([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(ps|ns|us|mhz)?$/i;

const PATH_POINTS = ['-from', '-to', '-comment'];
const FINER_POINTS = [
  'through',
  'rise_through',
  'fall_through',
  'rise_from',
  'fall_from',
  'rise_to',
  'fall_to',
].map((option) => `-${option}`);

class SdcReader {
  readonly sdc: Sdc = { clocks: [], padDelays: [], exceptions: [], clockGroups: [], unapplied: [] };
  private readonly scope = new Scope();
  private unitPs = PS_PER_UNIT.ns;
  private statement: Statement = { line: 0, command: '' };

  private readonly commands = new Map<string, (values: Value[]) => void>([
    ['create_clock', (values) => this.createClock(values)],
    ['set_input_delay', (values) => this.setPadDelay('input', values)],
    ['set_output_delay', (values) => this.setPadDelay('output', values)],
    ['set_false_path', (values) => this.setFalsePath(values)],
    ['set_multicycle_path', (values) => this.setMulticyclePath(values)],
    ['set_max_delay', (values) => this.setMaxDelay(values)],
    ['set_clock_groups', (values) => this.setClockGroups(values)],
    ['set_units', (values) => this.setUnits(values)],
    ['set', ([name = '', value = '']) => this.scope.set(textOf(name), value)],
    ['current_design', () => {}],
  ]);

  run({ line, words: [name, ...words] }: TclCommand): void {
    this.statement = { line, command: name.filter((part) => typeof part === 'string').join('') };
    if (!COMMAND_NAME.test(this.statement.command)) {
      const problem = `no SDC command starts with ${quoted(this.statement.command)}`;
      throw new InputError(
        { place: `line ${line}` },
        problem,
        'Check that this is the SDC file, and that a continued line ends with \\',
      );
    }
    try {
      const command = this.commands.get(this.statement.command);
      if (!command) throw new Unsupported('the command is not supported');
      command(words.map((word) => this.scope.evaluate(word)));
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      this.leaveOut(error.message);
    }
  }

  private createClock(values: Value[]): void {
    const args = new Arguments(values, {
      flags: ['-add'],
      valued: ['-name', '-period', '-waveform', '-comment'],
    });
    const periodPs = this.time(args.text('-period'), '-period');
    if (periodPs < 1) throw this.error('needs a period above 0', 'Give the period in nanoseconds');
    const sources = args.operands.flatMap((value) => queriesOf(value));
    const name = args.text('-name');
    if (!name && sources.length === 0)
      throw this.error('names no clock', 'Add a port, as in [get_ports clk]');
    this.sdc.clocks.push({ ...this.statement, name, periodPs, sources });

    const edgesPs = args
      .text('-waveform')
      ?.match(/\S+/g)
      ?.map((edge) => this.time(edge, '-waveform'));
    if (edgesPs && !(edgesPs.length === 2 && edgesPs[0] === 0 && Math.abs(edgesPs[1] - periodPs / 2) <= 10)) {
      this.leaveOut('-waveform is left out: the clock rises at 0 and falls at half its period');
    }
  }

  private setPadDelay(direction: 'input' | 'output', values: Value[]): void {
    const flags = ['-max', '-min', '-rise', '-fall', '-clock_fall', '-add_delay'];
    const args = new Arguments(values, { flags, valued: ['-clock'] });
    const [delay, ...ports] = args.operands;
    const delayPs = this.time(delay, 'a delay');
    if (ports.length === 0) throw this.error('names no port', 'Add one, as in [get_ports data]');
    if (args.has('-min') && !args.has('-max')) throw new Unsupported('hold is not checked at the pads');
    if (!args.has('-clock')) throw new Unsupported('it has no -clock to count from');
    this.sdc.padDelays.push({
      ...this.statement,
      direction,
      clock: args.all('-clock').flatMap((value) => queriesOf(value, 'clock')),
      fallingEdge: args.has('-clock_fall'),
      delayPs,
      // We do not tell rising from falling data, so the longer of the two delays counts.
      adds: args.has('-add_delay') || args.has('-rise') || args.has('-fall'),
      ports: ports.flatMap((value) => queriesOf(value, 'port')),
    });
  }

  private setFalsePath(values: Value[]): void {
    this.addException(values, ['-setup', '-hold'], (args) => {
      if (!args.has('-from') && !args.has('-to')) throw this.error('names no path', 'Add -from or -to');
      const isBoth = args.has('-setup') === args.has('-hold');
      return { kind: 'false-path', setup: isBoth || args.has('-setup'), hold: isBoth || args.has('-hold') };
    });
  }

  private setMulticyclePath(values: Value[]): void {
    this.addException(values, ['-setup', '-hold', '-start', '-end'], (args) => {
      if (args.has('-hold') && !args.has('-setup')) {
        this.leaveOut('hold is always checked at the launching edge, as "-hold N-1" asks for');
        return { kind: 'none' };
      }
      const cycles = Number(textOf(args.operands[0] ?? ''));
      if (!Number.isInteger(cycles) || cycles < 1) {
        throw this.error('needs a number of cycles', 'Give a whole number, 1 or more');
      }
      return { kind: 'multicycle', cycles, ofClock: args.has('-start') ? 'launch' : 'capture' };
    });
  }

  private setMaxDelay(values: Value[]): void {
    this.addException(values, ['-datapath_only', '-ignore_clock_latency'], (args) => {
      const delayPs = this.time(args.operands[0], 'a delay');
      if (delayPs < 1) throw this.error('needs a delay above 0', 'Give the delay in nanoseconds');
      return { kind: 'max-delay', delayPs };
    });
  }

  private addException(values: Value[], flags: string[], effectOf: (args: Arguments) => Effect): void {
    const args = new Arguments(values, { flags, valued: [...PATH_POINTS, ...FINER_POINTS] });
    const finer = FINER_POINTS.find((option) => args.has(option));
    if (finer) this.leaveOut(`the option ${finer} is not supported`);
    const effect: Effect = finer ? { kind: 'none' } : effectOf(args);
    const hasValue = this.statement.command !== 'set_false_path';
    for (const stray of args.operands.slice(hasValue ? 1 : 0)) {
      this.leaveOut(`${quoted(textOf(stray))} belongs to no option; put a list in braces`);
    }
    this.sdc.exceptions.push({
      ...this.statement,
      effect,
      from: args.objects('-from'),
      to: args.objects('-to'),
    });
  }

  private setClockGroups(values: Value[]): void {
    const flags = ['-asynchronous', '-async', '-exclusive', '-logically_exclusive', '-physically_exclusive'];
    const args = new Arguments(values, { flags, valued: ['-group', '-name', '-comment'] });
    const groups = args.all('-group').map((value) => queriesOf(value, 'clock'));
    if (groups.length === 0) throw this.error('names no group', 'Add one, as in -group {clk_a clk_b}');
    if (args.operands.length > 0)
      throw this.error('has a name outside its groups', 'Put each list in braces');
    this.sdc.clockGroups.push({ ...this.statement, groups });
  }

  private setUnits(values: Value[]): void {
    const valued = ['-time', '-capacitance', '-resistance', '-voltage', '-current', '-power'];
    const unit = new Arguments(values, { valued }).text('-time');
    if (unit !== undefined)
      this.unitPs = this.time(/^[a-z]/i.test(unit) ? `1${unit}` : unit, 'a unit of time');
  }

  /** A time in picoseconds. Some tools write a unit after the number, or a frequency for a period. */
  private time(value: Value | undefined, what: string): number {
    const text = textOf(value ?? '').trim();
    const [, number, unit] = QUANTITY.exec(text.toLowerCase()) ?? [];
    const ps = unit === 'mhz' ? 1e6 / Number(number) : Number(number) * (PS_PER_UNIT[unit] ?? this.unitPs);
    if (Number.isFinite(ps)) return ps;
    const problem = text === '' ? `needs ${what}` : `has ${quoted(text)} for ${what}`;
    throw this.error(problem, 'Give a number of nanoseconds, such as 12.5');
  }

  private leaveOut(reason: string): void {
    this.sdc.unapplied.push({ ...this.statement, reason });
  }

  private error(problem: string, cure: string): InputError {
    return new InputError(
      { place: `line ${this.statement.line}` },
      `${this.statement.command} ${problem}`,
      cure,
    );
  }
}
