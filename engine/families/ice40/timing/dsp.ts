// The timing of an SB_MAC16 in any configuration. IceStorm has figures for some twenty, so the block's data path is
// followed here, from the outputs in use back to the inputs, and each path takes the figures of the stages on it.
import { numericParameter } from '../../../formats/yosys/document.ts';
import type { Netlist } from '../../../netlist/netlist.ts';
import type { Box } from '../../../netlist/types.ts';
import type { BlockCheck, BlockTiming } from '../../../timing/blocks/block-timing.ts';
import { DSP, MULTIPLIER_16, MULTIPLIER_8 } from './figures.ts';
import type { MultiplierFigures } from './figures.ts';

const CLOCK = 'CLK';
const HALF_BITS = 16;

type Half = 'BOT' | 'TOP';
type Operand = 'A' | 'B' | 'C' | 'D';

/** A path from an input pin or a register to some word inside the block. */
interface Path {
  /** `CLK` for a register. */
  from: string;
  /** The lowest bit of `O` that it can change. */
  lowestBit: number;
  /** The time that it took before the stages below. */
  startPs: number;
  /** For a register that has no stage behind it, by bit of `O`. */
  clockToOutputPs?: readonly number[];
  operand?: { name: 'A' | 'B'; bit: number };
  multiplier?: MultiplierFigures;
  last?: 'adder' | 'load';
}

/** Logic that only unread outputs need has no timing. */
export function dspTiming(netlist: Netlist, box: Box): BlockTiming {
  const read = [...box.outputs].filter(([, node]) => netlist.fanoutCount(node) > 0);
  return new DataPath(box).timing(read.map(([pin]) => pin));
}

class DataPath {
  private readonly checks = new Map<string, BlockCheck>();
  private readonly accumulators = new Set<Half>();
  private readonly fallingEdge: boolean;
  private leastPeriodPs = 0;

  constructor(private readonly box: Box) {
    this.fallingEdge = this.setting('NEG_TRIGGER') !== 0;
  }

  timing(outputs: string[]): BlockTiming {
    const { box, fallingEdge } = this;
    const ways = outputs.flatMap((to) => {
      const longest = new Map<string, number>();
      for (const [from, delayPs] of this.waysTo(to))
        longest.set(from, Math.max(longest.get(from) ?? 0, delayPs));
      return Array.from(longest, ([from, delayPs]) => ({ from, to, delayPs }));
    });
    return {
      clocks: [CLOCK],
      checks: [...this.checks.values()],
      launches: ways
        .filter(({ from }) => from === CLOCK)
        .map(({ to, delayPs }) => ({
          pin: to,
          clockPin: CLOCK,
          fallingEdge,
          delayPs,
          earliestPs: DSP.earliestOutputPs,
        })),
      arcs: ways.filter(({ from }) => from !== CLOCK),
      pads: [],
      idle: [...box.inputs.keys(), ...box.outputs.keys()],
      leastPeriod: this.leastPeriodPs > 0 ? { clockPin: CLOCK, periodPs: this.leastPeriodPs } : undefined,
    };
  }

  private waysTo(output: string): [from: string, delayPs: number][] {
    if (output === 'SIGNEXTOUT')
      return this.lowerInput('TOP').map((path) => [path.from, beforeAdderPs(path) + DSP.signOutPs]);
    if (output === 'CO' || output === 'ACCUMCO') {
      const [lowerPs, upperPs] = DSP.carryOutPs[output];
      return this.sum('TOP').map((path) => [
        path.from,
        beforeAdderPs(path) + (path.lowestBit < HALF_BITS ? lowerPs : upperPs),
      ]);
    }
    const bit = Number(output.replace(/^O_/, ''));
    return this.output(bit < HALF_BITS ? 'BOT' : 'TOP')
      .filter(({ lowestBit }) => lowestBit <= bit)
      .map((path) => [path.from, toOutputPs(path, bit)]);
  }

  private output(half: Half): Path[] {
    const choices = [this.loaded, this.accumulator, this.product8, this.product16];
    return choices[this.setting(`${half}OUTPUT_SELECT`) & 3].call(this, half);
  }

  private loaded(half: Half): Path[] {
    const loads = [...this.operand(half === 'TOP' ? 'C' : 'D'), this.control(`OLOAD${half}`, half)];
    return [...this.sum(half), ...loads.map((path): Path => ({ ...path, last: 'load' }))];
  }

  private accumulator(half: Half): Path[] {
    if (!this.accumulators.has(half)) {
      this.accumulators.add(half);
      this.register(this.loaded(half), `ORST${half}`, `OHOLD${half}`);
    }
    return [registerPath(firstBit(half), DSP.accumulatorToOutputPs)];
  }

  private sum(half: Half): Path[] {
    const isTop = half === 'TOP';
    const upper = this.setting(`${half}ADDSUB_UPPERINPUT`)
      ? this.operand(isTop ? 'C' : 'D')
      : this.accumulator(half);
    const carrySelect = this.setting(`${half}ADDSUB_CARRYSELECT`);
    const lowerCarry = () =>
      isTop ? this.sum('BOT') : [this.control(carrySelect === 2 ? 'ACCUMCI' : 'CI', half)];
    const carry = carrySelect < 2 ? [] : lowerCarry();
    return [...this.lowerInput(half), ...upper, ...carry, this.control(`ADDSUB${half}`, half)].map(
      (path) => ({
        ...path,
        last: 'adder',
      }),
    );
  }

  private lowerInput(half: Half): Path[] {
    const choice = this.setting(`${half}ADDSUB_LOWERINPUT`);
    if (choice === 0) return this.operand(half === 'TOP' ? 'A' : 'B');
    if (choice === 1) return this.product8(half);
    if (choice === 2) return this.product16();
    return half === 'TOP' ? this.lowerInput('BOT') : [this.control('SIGNEXTIN', half)];
  }

  private product8(half: Half): Path[] {
    const paths = this.partialProduct(half, half, `${half}_8x8_MULT_REG`, half);
    return paths.map((path) => ({ ...path, lowestBit: firstBit(half) + (firstProductBit(path) % 8) }));
  }

  private product16(): Path[] {
    const paths = [
      ...this.partialProduct('TOP', 'TOP', 'TOP_8x8_MULT_REG', 'TOP'),
      ...this.partialProduct('BOT', 'TOP', 'PIPELINE_16x16_MULT_REG1', 'TOP'),
      ...this.partialProduct('TOP', 'BOT', 'PIPELINE_16x16_MULT_REG1', 'BOT'),
      ...this.partialProduct('BOT', 'BOT', 'BOT_8x8_MULT_REG', 'BOT'),
    ].map((path): Path =>
      path.multiplier
        ? { ...path, multiplier: MULTIPLIER_16, lowestBit: Math.min(firstProductBit(path), 8) }
        : { from: CLOCK, lowestBit: 0, startPs: path.startPs + DSP.partialSumPs },
    );
    if (!this.setting('PIPELINE_16x16_MULT_REG2')) return paths;
    this.register(paths, 'IRSTBOT');
    return [registerPath(0, MULTIPLIER_16.clockToOutputPs)];
  }

  /** The product of one byte of `A` and one of `B`. */
  private partialProduct(ofA: Half, ofB: Half, registered: string, reset: Half): Path[] {
    const byte = (name: 'A' | 'B', half: Half): Path[] =>
      this.operand(name).filter(({ operand }) => !operand || operand.bit >= 8 === (half === 'TOP'));
    const paths = [...byte('A', ofA), ...byte('B', ofB)].map((path) => ({
      ...path,
      multiplier: MULTIPLIER_8,
    }));
    if (!this.setting(registered)) return paths;
    this.register(paths, `IRST${reset}`);
    return [registerPath(0, MULTIPLIER_8.clockToOutputPs)];
  }

  private operand(name: Operand): Path[] {
    const half = name === 'A' || name === 'C' ? 'TOP' : 'BOT';
    const paths = Array.from({ length: HALF_BITS }, (_, bit): Path => ({
      from: `${name}_${bit}`,
      lowestBit: firstBit(half) + bit,
      startPs: 0,
      operand: name === 'A' || name === 'B' ? { name, bit } : undefined,
    }));
    if (!this.setting(`${name}_REG`)) return paths;
    this.register(paths, `IRST${half}`, `${name}HOLD`);
    return [registerPath(firstBit(half))];
  }

  private control(pin: string, half: Half): Path {
    return { from: pin, lowestBit: firstBit(half), startPs: 0 };
  }

  /** Ends the paths at a register that is in use. */
  private register(paths: Path[], reset: string, keep?: string): void {
    for (const path of paths) {
      if (path.from === CLOCK) this.leastPeriodPs = Math.max(this.leastPeriodPs, setupPs(path));
      else this.check(path.from, { setupPs: setupPs(path) });
    }
    this.check(reset, { setupPs: DSP.recoveryPs, isAsynchronous: true });
    if (keep) this.check(keep, { setupPs: DSP.keepSetupPs });
    // IceStorm's data leaves the clock enable out.
    this.check('CE', { setupPs: DSP.keepSetupPs, isGuess: true });
  }

  private check(pin: string, check: Pick<BlockCheck, 'setupPs' | 'isAsynchronous' | 'isGuess'>): void {
    if (check.setupPs < (this.checks.get(pin)?.setupPs ?? 0)) return;
    this.checks.set(pin, {
      pin,
      clockPin: CLOCK,
      fallingEdge: this.fallingEdge,
      holdPs: DSP.holdPs,
      ...check,
    });
  }

  private setting(name: string): number {
    return numericParameter(this.box.parameters, name);
  }
}

function firstBit(half: Half): number {
  return half === 'TOP' ? HALF_BITS : 0;
}

/** The multiplier takes its operand two bits at a time. */
function firstProductBit({ operand }: Path): number {
  return (operand?.bit ?? 0) & ~1;
}

function registerPath(lowestBit: number, clockToOutputPs?: readonly number[]): Path {
  return { from: CLOCK, lowestBit, startPs: DSP.registerPs, clockToOutputPs };
}

/** A path from an operand's register stands for all its bits. */
function ofOperand(figures: MultiplierFigures['setupPs'], { operand }: Path): number {
  return operand ? figures[operand.name][operand.bit] : Math.max(...figures.A, ...figures.B);
}

function beforeAdderPs({ startPs, multiplier }: Path): number {
  return startPs + (multiplier?.insidePs ?? 0);
}

function toOutputPs(path: Path, bit: number): number {
  const { startPs, multiplier, last, lowestBit, clockToOutputPs } = path;
  if (last === 'load') return startPs + DSP.loadToOutputPs;
  if (last === 'adder') {
    const isUpper = lowestBit >= HALF_BITS;
    return (
      beforeAdderPs(path) + (isUpper ? DSP.upperAdderToOutputPs[bit - HALF_BITS] : DSP.adderToOutputPs[bit])
    );
  }
  if (multiplier)
    return startPs + Math.min(ofOperand(multiplier.fromInputPs, path), multiplier.toOutputPs[bit]);
  return clockToOutputPs?.[bit] ?? startPs + DSP.outputPs;
}

/** A product's own register lies on the way to the accumulator, so the accumulator's figure bounds it. */
function setupPs(path: Path): number {
  const { startPs, multiplier, last } = path;
  if (multiplier) return startPs + ofOperand(multiplier.setupPs, path);
  return startPs + (last === 'adder' ? DSP.adderSetupPs : last ? DSP.loadSetupPs : DSP.operandSetupPs);
}
