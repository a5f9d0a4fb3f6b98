// Follows the clocks from their sources, through pads, buffers, gates, dividers and PLLs, to the nets that clock something.
import { NO_ARC } from '../../arch/delays.ts';
import type { ClockFeed, Periphery } from '../../arch/periphery.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { evaluateGate, liveEdges } from '../../netlist/pins.ts';
import { NO_NODE, RegisterPin } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import type { Annotated } from '../analysis/annotated.ts';
import { clockNets } from '../analysis/clock-tree.ts';
import { newClock } from './clock.ts';
import type { Clock } from './clock.ts';
import { findDivision } from './divider.ts';

export interface ClockedDesign extends Annotated {
  netlist: Netlist;
  periphery: Periphery;
}

/** A clock as one signal carries it. */
export interface Wave {
  clock: Clock;
  isInverted: boolean;
  /** Its latency from where it enters the chip, by the shortest and the longest way. */
  earlyPs: number;
  latePs: number;
}

/** What the user says of the clocks. */
export interface Declarations {
  /** By signal that has a declaration: the signals that it refers to. */
  needs: ReadonlyMap<NodeId, NodeId[]>;
  /** The signal's waves, given those that reach it. It is asked once, and after the signals that it needs. */
  apply(node: NodeId, reaching: Wave[], waves: ReadonlyMap<NodeId, Wave[]>): Wave[];
}

/** By signal on the way to a clock net: the clocks that it carries. Every clock net has one at least. */
export function traceClocks(design: ClockedDesign, declarations: Declarations): Map<NodeId, Wave[]> {
  return new ClockTracer(design, declarations).run();
}

class ClockTracer {
  private readonly waves = new Map<NodeId, Wave[]>();
  /** By signal that only registers drive: the waves of their clocks, inverted for a falling edge, as they come out. */
  private readonly ticks = new Map<NodeId, (Wave & { net: NodeId })[]>();
  /** Where clocks start if none reaches them. Any other signal that meets a clock in a gate is an enable. */
  private readonly origins = new Set<NodeId>();
  private readonly blockClocks = new Map<unknown, Map<string, Clock>>();
  private readonly netlist: Netlist;

  constructor(
    private readonly design: ClockedDesign,
    private readonly declarations: Declarations,
  ) {
    this.netlist = design.netlist;
  }

  run(): Map<NodeId, Wave[]> {
    const { design, declarations } = this;
    const nets = clockNets(design);
    const references = [...design.periphery.clockFeeds.values()].flatMap(({ source, periodRatio }) =>
      periodRatio && source !== NO_NODE ? source : [],
    );
    for (const net of [...nets, ...references]) this.origins.add(this.originOf(net));
    for (const node of this.inOrder([...nets, ...declarations.needs.keys()])) {
      const reaching = this.reaching(node);
      const waves = reaching.length === 0 && this.origins.has(node) ? [this.ownWave(node)] : reaching;
      const isDeclared = declarations.needs.has(node);
      this.waves.set(
        node,
        isDeclared ? declarations.apply(node, this.orMadeWave(node, waves), this.waves) : waves,
      );
    }
    // Only a clock on a loop can be left without.
    for (const net of nets) if (!this.waves.get(net)?.length) this.waves.set(net, [waveOf(newClock())]);
    return this.waves;
  }

  private orMadeWave(node: NodeId, waves: Wave[]): Wave[] {
    return waves.length === 0 && this.ticks.has(node) ? [this.ownWave(node)] : waves;
  }

  /** Goes back through buffers, inverters and pads. */
  private originOf(net: NodeId): NodeId {
    const chain = new Set([net]);
    let origin = net;
    for (origin of chain) {
      const sources = new Set(this.sourcesOf(origin));
      const isWire = !this.netlist.isRegister(origin) && !this.feedOf(origin)?.periodRatio;
      if (isWire && sources.size === 1) chain.add([...sources][0]);
    }
    return origin;
  }

  private feedOf(node: NodeId): ClockFeed | undefined {
    return this.design.periphery.clockFeeds.get(node);
  }

  private timedEdges(gate: NodeId): EdgeId[] {
    return liveEdges(this.netlist, gate).filter((edge) => this.design.delays.cellPs[edge] !== NO_ARC);
  }

  private sourcesOf(node: NodeId): NodeId[] {
    const { netlist } = this;
    if (netlist.isGate(node)) return this.timedEdges(node).map((edge) => netlist.source(edge));
    if (netlist.isRegister(node)) return [netlist.fanin(node, RegisterPin.Clock)];
    const source = this.feedOf(node)?.source ?? NO_NODE;
    return source === NO_NODE ? [] : [source];
  }

  /** All that leads to the roots, each after its sources. */
  private inOrder(roots: NodeId[]): NodeId[] {
    const order: NodeId[] = [];
    const seen = new Set<NodeId>();
    const path = [{ node: NO_NODE, pending: roots }];
    while (path.length > 0) {
      const next = path[path.length - 1].pending.pop();
      if (next === undefined) order.push(...path.splice(-1).map(({ node }) => node));
      else if (!seen.has(next)) {
        seen.add(next);
        path.push({
          node: next,
          pending: [...this.sourcesOf(next), ...(this.declarations.needs.get(next) ?? [])],
        });
      }
    }
    return order.slice(0, -1);
  }

  private reaching(node: NodeId): Wave[] {
    const { netlist } = this;
    if (netlist.isGate(node)) return this.throughGate(node);
    if (netlist.isRegister(node)) this.tick(node);
    const oscillator = this.design.periphery.oscillators?.get(node);
    if (oscillator) {
      const source = { kind: 'oscillator', text: `oscillator ${oscillator.name}` } as const;
      const target = { periodPs: 1e6 / oscillator.mhz, source };
      return [waveOf(this.blockClock(oscillator, '', () => ({ target })))];
    }
    const feed = this.feedOf(node);
    if (!feed) return [];
    const inputs = this.waves.get(feed.source) ?? [];
    const outputs = feed.periodRatio
      ? (inputs.length > 0 ? inputs : [undefined]).map((input) => this.throughPll(feed, input))
      : inputs;
    return outputs.map((wave) => delayed(wave, feed.delayPs ?? 0, feed.spreadPs));
  }

  private throughGate(gate: NodeId): Wave[] {
    const { netlist, delays } = this.design;
    const edges = this.timedEdges(gate);
    const sourceOf = (edge: EdgeId): NodeId => netlist.source(edge);
    if (edges.every((edge) => this.ticks.has(sourceOf(edge)))) {
      const ticks = edges.flatMap((edge) =>
        (this.ticks.get(sourceOf(edge)) ?? []).map((tick) => delayed(tick, delays.edgePs(edge))),
      );
      this.ticks.set(gate, merged(ticks));
    }
    const waves = edges.flatMap((edge) =>
      (this.waves.get(sourceOf(edge)) ?? []).flatMap((wave) =>
        inversions(netlist, gate, sourceOf(edge)).map((inverts) => ({
          ...delayed(wave, delays.edgePs(edge)),
          isInverted: wave.isInverted !== inverts,
        })),
      ),
    );
    return merged(waves);
  }

  private tick(register: NodeId): void {
    const { netlist, delays, latenessesPs } = this.design;
    const { clock: net, fallingEdge } = netlist.register(register);
    const wirePs = delays.wirePs[netlist.faninEdge(register, RegisterPin.Clock)];
    const delayPs = wirePs + delays.launchPs[register] - (latenessesPs.get(register) ?? 0);
    const ticks = (this.waves.get(net) ?? []).map((wave) => ({
      ...delayed(wave, delayPs),
      isInverted: wave.isInverted !== fallingEdge,
      net,
    }));
    this.ticks.set(register, ticks);
  }

  /** No data gives the phase of a PLL against its reference, so its outputs are a family of their own. */
  private throughPll({ source, block, periodRatio = 1, phase = 0 }: ClockFeed, input?: Wave): Wave {
    const master = input?.clock;
    const describe = (): Partial<Clock> => ({
      ratio: periodRatio,
      rise: phase,
      fall: phase + 0.5,
      master,
      isDeclared: master?.isDeclared ?? false,
      target: scaled(master, periodRatio, block === undefined ? 'through a divider' : `through PLL ${block}`),
    });
    const key = `${block ?? source} ${this.waves.get(source)?.findIndex(({ clock }) => clock === master)}`;
    const clock = this.blockClock(key, `${periodRatio} ${phase}`, describe);
    return { ...(input ?? waveOf(clock)), clock, isInverted: false };
  }

  /** One clock for each waveform of a block, all of one family. */
  private blockClock(block: unknown, waveform: string, describe: () => Partial<Clock>): Clock {
    const family = this.blockClocks.get(block) ?? new Map<string, Clock>();
    const clock = family.get(waveform) ?? { ...newClock(), family, ...describe() };
    this.blockClocks.set(block, family.set(waveform, clock));
    return clock;
  }

  /** For a signal that no clock reaches. If the registers of one clock make it, that is its master. */
  private ownWave(node: NodeId): Wave {
    const [tick, ...others] = this.ticks.get(node) ?? [];
    if (!tick || others.length > 0) return waveOf(newClock());
    const { netlist } = this;
    const { clock: master, isInverted: isFalling, net } = tick;
    const division = findDivision(netlist, node, (register) => {
      const { clock, fallingEdge } = netlist.register(register);
      const isSame = (wave: Wave) => wave.clock === master && (wave.isInverted !== fallingEdge) === isFalling;
      return this.waves.get(clock)?.some(isSame) ?? false;
    });
    const { period, high } = division ?? { period: 2, high: 1 };
    const clock: Clock = {
      ...newClock(),
      family: master.family,
      ratio: period * master.ratio,
      fall: high / period,
      madeBy: { clock: master, isFalling, net },
      master,
      target: division && scaled(master, period, `divided by ${period}`),
    };
    return { clock, isInverted: false, earlyPs: tick.earlyPs, latePs: tick.latePs };
  }
}

export function waveOf(clock: Clock): Wave {
  return { clock, isInverted: false, earlyPs: 0, latePs: 0 };
}

function delayed<W extends Wave>(wave: W, delayPs: number, spreadPs = 0): W {
  return { ...wave, earlyPs: wave.earlyPs + delayPs, latePs: wave.latePs + delayPs + spreadPs };
}

/** The ways of one clock with one sense make one wave. */
function merged<W extends Wave>(waves: W[]): W[] {
  const all: W[] = [];
  for (const wave of waves) {
    const same = all.find(({ clock, isInverted }) => clock === wave.clock && isInverted === wave.isInverted);
    if (!same) all.push({ ...wave });
    else
      [same.earlyPs, same.latePs] = [
        Math.min(same.earlyPs, wave.earlyPs),
        Math.max(same.latePs, wave.latePs),
      ];
  }
  return all;
}

function scaled(master: Clock | undefined, ratio: number, how: string): Clock['target'] {
  if (!master?.target) return undefined;
  const { periodPs, source } = master.target;
  return { periodPs: periodPs * ratio, source: { ...source, text: `${source.text}, ${how}` } };
}

/** Whether a rise of the input can make the gate's output rise (false), or fall (true). */
function inversions(netlist: Netlist, gate: NodeId, input: NodeId): boolean[] {
  const others = [...new Set(liveEdges(netlist, gate).map((edge) => netlist.source(edge)))].filter(
    (own) => own !== input,
  );
  const found = new Set<boolean>();
  for (let row = 0; row < 1 << others.length; row++) {
    const [low, high] = [0, 1].map((value) =>
      evaluateGate(netlist, gate, (source) =>
        source === input ? value : (row >> others.indexOf(source)) & 1,
      ),
    );
    if (low !== high) found.add(low > high);
  }
  return [...found];
}
