// The clocks and frequencies that the user states, wherever that is, laid on the clock network.
import type { ClockStatement, Derivation } from '../../formats/sdc/statements.ts';
import type { NodeId } from '../../netlist/types.ts';
import { appendTo } from '../../support/arrays.ts';
import { newClock } from '../clocks/clock.ts';
import type { Clock, TargetSource } from '../clocks/clock.ts';
import { generatedWaveform } from '../clocks/generated.ts';
import { waveOf } from '../clocks/network.ts';
import type { Declarations, Wave } from '../clocks/network.ts';

/** A clock of the SDC with its names looked up. */
export interface Definition {
  statement: ClockStatement;
  names: string[];
  nodes: NodeId[];
  /** For a generated clock: the signals of its `-source`. */
  from: NodeId[];
}

/** A frequency for some nets, which says nothing of their waveform. */
export interface Frequency {
  nodes: NodeId[];
  target: NonNullable<Clock['target']>;
}

const RANKS: TargetSource['kind'][] = ['freq', 'oscillator', 'pcf', 'flow', 'sdc'];

export class DeclaredClocks implements Declarations {
  readonly needs = new Map<NodeId, NodeId[]>();
  /** A generated clock with no master is not among them. */
  readonly clocks = new Map<Definition, Clock>();
  private readonly definitions = new Map<NodeId, Definition[]>();
  private readonly frequencies = new Map<NodeId, Frequency[]>();

  constructor(definitions: Definition[], frequencies: Frequency[]) {
    for (const definition of definitions) {
      const { statement, nodes, from } = definition;
      for (const node of nodes) {
        appendTo(this.definitions, node, definition);
        this.needs.set(node, [...(this.needs.get(node) ?? []), ...from]);
      }
      if (statement.sources.length === 0) this.clockOf(definition, [], new Map());
    }
    for (const frequency of frequencies) {
      for (const node of frequency.nodes) {
        appendTo(this.frequencies, node, frequency);
        this.needs.set(node, this.needs.get(node) ?? []);
      }
    }
  }

  apply(node: NodeId, reaching: Wave[], waves: ReadonlyMap<NodeId, Wave[]>): Wave[] {
    const defined = (this.definitions.get(node) ?? []).flatMap((definition): Wave[] => {
      const clock = this.clockOf(definition, reaching, waves);
      if (!clock) return [];
      // One name may stand for a net and its buffered copies.
      const own = reaching.filter((wave) => wave.clock === clock);
      if (own.length > 0) return own;
      const latest = reaching.find((wave) => wave.clock.family === clock.family) ?? reaching[0];
      clock.originPs = latest?.latePs;
      return [{ ...(latest ?? waveOf(clock)), clock, isInverted: false }];
    });
    if (defined.length > 0) return defined;
    let result = reaching;
    for (const { target } of this.frequencies.get(node) ?? []) {
      result = (result.length > 0 ? result : [waveOf(newClock())]).map((wave) =>
        yieldsTo(wave.clock, target)
          ? { ...wave, clock: { ...wave.clock, target, master: wave.clock } }
          : wave,
      );
    }
    return result;
  }

  private clockOf(
    definition: Definition,
    reaching: Wave[],
    waves: ReadonlyMap<NodeId, Wave[]>,
  ): Clock | undefined {
    const known = this.clocks.get(definition);
    if (known) return known;
    const { statement, names, from } = definition;
    const source = { kind: 'sdc', text: `SDC line ${statement.line}`, line: statement.line } as const;
    const made =
      'derivation' in statement
        ? generated(
            statement.derivation,
            from.flatMap((node) => waves.get(node) ?? []),
            source,
          )
        : { ...created(statement, reaching), target: { periodPs: statement.periodPs, source } };
    if (made) this.clocks.set(definition, { ...made, names, isDeclared: true });
    return this.clocks.get(definition);
  }
}

/** No stated frequency makes a divider slower than its master makes it. */
function yieldsTo({ target: old, madeBy }: Clock, target: Frequency['target']): boolean {
  if (!old) return true;
  if (old.source === target.source || (madeBy && old.periodPs < target.periodPs)) return false;
  return RANKS.indexOf(old.source.kind) <= RANKS.indexOf(target.source.kind);
}

/** A clock that is created on another's way keeps its place in that one's family, unless it is given a waveform. */
function created(
  { periodPs, waveformPs, adds }: { periodPs: number; waveformPs?: [number, number]; adds: boolean },
  reaching: Wave[],
): Clock {
  const master = reaching[0]?.clock;
  if (waveformPs)
    return { ...newClock(), master, rise: waveformPs[0] / periodPs, fall: waveformPs[1] / periodPs };
  if (reaching.length !== 1 || adds) return { ...newClock(), master };
  const [rise, fall] = reaching[0].isInverted ? [master.fall, master.rise] : [master.rise, master.fall];
  return { ...master, master, rise, fall };
}

function generated(derivation: Derivation, atSource: Wave[], source: TargetSource): Clock | undefined {
  const { master: name } = derivation;
  const wave = atSource.find(({ clock }) => name === undefined || clock.names.includes(name));
  if (!wave?.clock.target) return undefined;
  const { clock: master } = wave;
  const { periods, rise, fall } = generatedWaveform(derivation, master, wave.isInverted);
  return {
    ...master,
    ratio: periods * master.ratio,
    rise,
    fall,
    madeBy: master.madeBy && { ...master.madeBy },
    master,
    target: { periodPs: periods * wave.clock.target.periodPs, source },
  };
}
