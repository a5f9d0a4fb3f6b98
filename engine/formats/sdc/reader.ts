import { InputError } from '../../support/errors.ts';
import { decodeText, quoted } from '../text/text.ts';
import { NO_SDC } from './statements.ts';
import type { Checks, Derivation, Effect, PathPointsQuery, Sdc, Statement } from './statements.ts';
import { parseTcl } from './syntax.ts';
import type { TclCommand } from './syntax.ts';
import { Arguments, queriesOf, Scope, textOf, Unsupported } from './values.ts';
import type { Value } from './values.ts';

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

const END_POINTS = ['from', 'to'].flatMap((end) => [`-${end}`, `-rise_${end}`, `-fall_${end}`]);
const EDGE_THROUGHS = ['-rise_through', '-fall_through'];

class SdcReader {
  readonly sdc: Sdc = structuredClone(NO_SDC);
  private readonly scope = new Scope();
  private unitPs = PS_PER_UNIT.ns;
  private statement: Statement = { line: 0, command: '' };

  private readonly commands = new Map<string, (values: Value[]) => void>([
    ['create_clock', (values) => this.createClock(values)],
    ['create_generated_clock', (values) => this.createGeneratedClock(values)],
    ['set_input_delay', (values) => this.setPadDelay('input', values)],
    ['set_output_delay', (values) => this.setPadDelay('output', values)],
    ['set_false_path', (values) => this.setFalsePath(values)],
    ['set_multicycle_path', (values) => this.setMulticyclePath(values)],
    ['set_max_delay', (values) => this.setMaxDelay(values)],
    ['set_min_delay', (values) => this.setMinDelay(values)],
    ['set_clock_uncertainty', (values) => this.setClockUncertainty(values)],
    ['set_clock_latency', (values) => this.setClockLatency(values)],
    ['set_propagated_clock', (values) => this.setPropagatedClock(values)],
    ['set_clock_groups', (values) => this.setClockGroups(values)],
    ['set_units', (values) => this.setUnits(values)],
    ['set', ([name = '', value = '']) => this.scope.set(textOf(name), value)],
    ['current_design', () => {}],
    // A PLL's clocks are always derived.
    ['derive_pll_clocks', () => {}],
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
    const waveformPs = this.waveform(args, periodPs);
    this.sdc.clocks.push({ ...this.statement, name, periodPs, waveformPs, sources, adds: args.has('-add') });
  }

  private waveform(args: Arguments, periodPs: number): [number, number] | undefined {
    const edgesPs = args.list('-waveform')?.map((edge) => this.time(edge, '-waveform'));
    if (!edgesPs) return undefined;
    const [risePs, fallPs] = edgesPs;
    if (edgesPs.length % 2 === 1 || !(risePs < fallPs && fallPs < risePs + periodPs))
      throw this.error(
        'has no pulse in its -waveform',
        'Give a rise and a later fall within one period, as in {0 5}',
      );
    if (edgesPs.length > 2) this.leaveOut('only the first pulse of the -waveform counts');
    return [risePs, fallPs];
  }

  private createGeneratedClock(values: Value[]): void {
    const args = new Arguments(values, {
      flags: ['-add', '-invert', '-combinational'],
      valued: [
        ...['-name', '-source', '-master_clock', '-comment'],
        ...['-divide_by', '-multiply_by', '-duty_cycle', '-phase', '-edges', '-edge_shift'],
      ],
    });
    const sources = args.operands.flatMap((value) => queriesOf(value));
    if (sources.length === 0) throw this.error('names no net or pin', 'Add one, as in [get_nets half]');
    const from = args.objects('-source');
    if (!from)
      throw this.error('needs -source', 'Name the port or net of its master, as in -source [get_ports clk]');
    this.sdc.clocks.push({
      ...this.statement,
      name: args.text('-name'),
      sources,
      adds: args.has('-add'),
      derivation: { from, master: args.text('-master_clock'), ...this.derivation(args) },
    });
  }

  private derivation(args: Arguments): Omit<Derivation, 'from' | 'master'> {
    const number = (
      option: string,
      isSound: (value: number) => boolean,
      example: string,
    ): number | undefined => {
      const text = args.text(option);
      if (text === undefined || isSound(Number(text))) return text === undefined ? undefined : Number(text);
      throw this.error(`has ${quoted(text)} for ${option}`, `Give ${example}`);
    };
    const [divideBy = 1, multiplyBy = 1] = ['-divide_by', '-multiply_by'].map((option) =>
      number(option, isCount, 'a whole number, 1 or more'),
    );
    const edges = args.list('-edges')?.map(Number);
    if (
      edges &&
      !(
        edges.length === 3 &&
        edges.every((edge, i) => isCount(edge) && edge >= (edges[i - 1] ?? 0)) &&
        edges[2] > edges[0]
      )
    )
      throw this.error('needs three rising numbers for -edges', 'Give them as in {1 3 5}');
    return {
      divideBy,
      multiplyBy,
      dutyPercent: number('-duty_cycle', (percent) => percent > 0 && percent < 100, 'a percentage'),
      phaseDegrees: number('-phase', Number.isFinite, 'a number of degrees') ?? 0,
      edges,
      edgeShiftsPs: args.list('-edge_shift')?.map((shift) => this.time(shift, '-edge_shift')),
      inverts: args.has('-invert'),
    };
  }

  private setPadDelay(direction: 'input' | 'output', values: Value[]): void {
    const flags = ['-max', '-min', '-rise', '-fall', '-clock_fall', '-add_delay'];
    const args = new Arguments(values, { flags, valued: ['-clock'] });
    const [delay, ...ports] = args.operands;
    const delayPs = this.time(delay, 'a delay');
    if (ports.length === 0) throw this.error('names no port', 'Add one, as in [get_ports data]');
    if (!args.has('-clock')) throw new Unsupported('it has no -clock to count from');
    this.sdc.padDelays.push({
      ...this.statement,
      ...checksOf(args, '-max', '-min'),
      direction,
      clock: args.all('-clock').flatMap((value) => queriesOf(value, 'clock')),
      fallingEdge: args.has('-clock_fall'),
      delayPs,
      // We do not tell rising from falling data, so the worse of the two delays counts.
      adds: args.has('-add_delay') || args.has('-rise') || args.has('-fall'),
      ports: ports.flatMap((value) => queriesOf(value, 'port')),
    });
  }

  private setFalsePath(values: Value[]): void {
    this.addException(values, ['-setup', '-hold'], (args) => {
      if (![...END_POINTS, '-through'].some((option) => args.has(option)))
        throw this.error('names no path', 'Add -from, -through or -to');
      return { kind: 'false-path', ...checksOf(args, '-setup', '-hold') };
    });
  }

  private setMulticyclePath(values: Value[]): void {
    this.addException(values, ['-setup', '-hold', '-start', '-end'], (args) => {
      const isHold = args.has('-hold') && !args.has('-setup');
      const text = textOf(args.operands[0] ?? '');
      if (!/^\d{1,6}$/.test(text)) throw this.error('needs a number of cycles', 'Give a whole number');
      const isOfLaunch = isHold ? !args.has('-end') : args.has('-start');
      const move = { cycles: Number(text), ofClock: isOfLaunch ? 'launch' : 'capture' } as const;
      if (isHold) return { kind: 'hold-multicycle', ...move };
      return { kind: 'multicycle', ...move, isForHoldToo: !args.has('-setup') };
    });
  }

  private setMaxDelay(values: Value[]): void {
    this.addException(values, ['-datapath_only', '-ignore_clock_latency'], (args) => ({
      kind: 'max-delay',
      delayPs: this.time(args.operands[0], 'a delay'),
      ignoresLatency: args.has('-datapath_only') || args.has('-ignore_clock_latency'),
      liftsHold: args.has('-datapath_only'),
    }));
  }

  private setMinDelay(values: Value[]): void {
    this.addException(values, ['-ignore_clock_latency'], (args) => ({
      kind: 'min-delay',
      delayPs: this.time(args.operands[0], 'a delay'),
      ignoresLatency: args.has('-ignore_clock_latency'),
    }));
  }

  private addException(values: Value[], flags: string[], effectOf: (args: Arguments) => Effect): void {
    const args = new Arguments(values, {
      flags,
      valued: [...END_POINTS, ...EDGE_THROUGHS, '-through', '-comment'],
    });
    const finer = EDGE_THROUGHS.find((option) => args.has(option));
    if (finer) this.leaveOut(`the option ${finer} is not supported`);
    const effect: Effect = finer ? { kind: 'none' } : effectOf(args);
    const hasValue = this.statement.command !== 'set_false_path';
    for (const stray of args.operands.slice(hasValue ? 1 : 0)) {
      this.leaveOut(`${quoted(textOf(stray))} belongs to no option; put a list in braces`);
    }
    this.sdc.exceptions.push({
      ...this.statement,
      effect,
      from: pathPoints(args, 'from'),
      throughs: args.all('-through').map((value) => queriesOf(value)),
      to: pathPoints(args, 'to'),
    });
  }

  private setClockUncertainty(values: Value[]): void {
    const args = new Arguments(values, { flags: ['-setup', '-hold'], valued: END_POINTS });
    const [uncertainty, ...clocks] = args.operands;
    const uncertaintyPs = this.time(uncertainty, 'a time');
    const [from, to] = [pathPoints(args, 'from'), pathPoints(args, 'to')];
    const captures = to ?? { queries: clocks.flatMap((value) => queriesOf(value)) };
    if (captures.queries.length === 0) throw this.error('names no clock', 'Add one, or both -from and -to');
    const checks = checksOf(args, '-setup', '-hold');
    this.sdc.uncertainties.push({ ...this.statement, ...checks, uncertaintyPs, from, to: captures });
  }

  private setClockLatency(values: Value[]): void {
    const args = new Arguments(values, { flags: ['-source', '-min', '-max', '-early', '-late'] });
    const [latency, ...clocks] = args.operands;
    const latencyPs = this.time(latency, 'a time');
    if (clocks.length === 0) throw this.error('names no clock', 'Add one, as in [get_clocks sys]');
    const [isEarly, isLate] = [args.has('-early') || args.has('-min'), args.has('-late') || args.has('-max')];
    this.sdc.latencies.push({
      ...this.statement,
      part: args.has('-source') ? 'source' : 'network',
      earlyPs: isEarly || !isLate ? latencyPs : undefined,
      latePs: isLate || !isEarly ? latencyPs : undefined,
      clocks: clocks.flatMap((value) => queriesOf(value)),
    });
  }

  private setPropagatedClock(values: Value[]): void {
    const clocks = new Arguments(values, {}).operands.flatMap((value) => queriesOf(value));
    if (clocks.length === 0) throw this.error('names no clock', 'Add [all_clocks]');
    this.sdc.propagated.push({ ...this.statement, clocks });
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

function isCount(value: number): boolean {
  return Number.isInteger(value) && value >= 1;
}

/** With neither option, a command is for both checks. */
function checksOf(args: Arguments, setup: string, hold: string): Checks {
  return { setup: args.has(setup) || !args.has(hold), hold: args.has(hold) || !args.has(setup) };
}

function pathPoints(args: Arguments, end: 'from' | 'to'): PathPointsQuery | undefined {
  const [both, rising, falling] = ['', 'rise_', 'fall_'].map((edge) => args.objects(`-${edge}${end}`));
  if (rising) return { queries: rising, isFalling: false };
  return falling ? { queries: falling, isFalling: true } : both && { queries: both };
}
