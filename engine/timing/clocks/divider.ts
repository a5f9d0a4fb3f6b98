// Finds the waveform of a clock that registers make, by running them from power-up until their state repeats.
import type { Netlist } from '../../netlist/netlist.ts';
import { gateOrder } from '../../netlist/order.ts';
import { isConstant, liveEdges } from '../../netlist/pins.ts';
import { TRUE } from '../../netlist/types.ts';
import type { NodeId, Register } from '../../netlist/types.ts';

/** In cycles of the master. */
export interface Division {
  period: number;
  high: number;
}

/** Each setting of the signals from outside, such as a reset and an enable, takes a run. */
const MAX_INPUTS = 4;
const MAX_NODES = 300;
/** Nodes times cycles, over all runs. It is enough to divide by some thousands. */
const MAX_WORK = 1_000_000;

/**
 * The shortest period of `output` under any steady setting of the signals from outside. `isMaster` says which
 * registers the master clocks. Undefined if there are too many settings or states to try.
 */
export function findDivision(
  netlist: Netlist,
  output: NodeId,
  isMaster: (register: NodeId) => boolean,
): Division | undefined {
  const cone = new Set([output]);
  const registers = new Map<NodeId, Register>();
  const inputs: NodeId[] = [];
  for (const node of cone) {
    if (cone.size > MAX_NODES) return undefined;
    if (netlist.isRegister(node) && isMaster(node)) {
      const register = netlist.register(node);
      registers.set(node, register);
      for (const source of [register.data, register.enable, register.reset]) cone.add(source);
    } else if (isConstant(netlist, node)) continue;
    else if (!netlist.isGate(node)) inputs.push(node);
    else for (const edge of liveEdges(netlist, node)) cone.add(netlist.source(edge));
  }
  if (inputs.length > MAX_INPUTS) return undefined;

  const gates = gateOrder(netlist).filter((gate) => cone.has(gate) || isConstant(netlist, gate));
  const machine = new Machine(netlist, gates, registers);
  const divisions: Division[] = [];
  for (let setting = 0; setting < 1 << inputs.length; setting++) {
    machine.start(inputs.filter((_, index) => (setting >> index) & 1));
    const waveform = machine.steadyWaveform(output);
    if (!waveform) return undefined;
    divisions.push(...pulsesOf(waveform));
  }
  return divisions.sort((a, b) => a.period - b.period)[0];
}

/** From each rise of a repeating waveform to the next. */
function pulsesOf(waveform: string): Division[] {
  const rise = (waveform + waveform).indexOf('01') + 1;
  if (rise === 0) return [];
  const pulses = (waveform.slice(rise) + waveform.slice(0, rise)).match(/1+0+/g) ?? [];
  return pulses.map((pulse) => ({ period: pulse.length, high: pulse.indexOf('0') }));
}

class Machine {
  private readonly values: Uint8Array;
  private readonly nodes: NodeId[];
  private readonly registers: Register[];
  private workLeft = MAX_WORK;

  constructor(
    private readonly netlist: Netlist,
    private readonly gates: NodeId[],
    registers: ReadonlyMap<NodeId, Register>,
  ) {
    this.values = new Uint8Array(netlist.nodeCount);
    [this.nodes, this.registers] = [[...registers.keys()], [...registers.values()]];
  }

  start(highInputs: NodeId[]): void {
    this.values.fill(0);
    for (const node of [TRUE, ...highInputs]) this.values[node] = 1;
    this.load(this.registers.map(({ initial }) => Number(initial === 1)));
  }

  /** The output's values through one cycle of states, which Brent's method finds. */
  steadyWaveform(output: NodeId): string | undefined {
    for (let length = 1; this.workLeft > 0; length *= 2) {
      const first = this.nodes.map((node) => this.values[node]);
      let waveform = '';
      while (waveform.length < length && this.workLeft > 0) {
        waveform += this.values[output];
        this.load(
          this.registers.map((register, index) => this.next(register, this.values[this.nodes[index]])),
        );
        if (this.nodes.every((node, index) => this.values[node] === first[index])) return waveform;
      }
    }
    return undefined;
  }

  private next({ data, enable, reset, resetMode, resetValue }: Register, old: number): number {
    const { values } = this;
    if (values[reset] && (values[enable] || resetMode !== 'sync-enabled')) return resetValue;
    return values[enable] ? values[data] : old;
  }

  private load(state: number[]): void {
    const { netlist, values } = this;
    this.nodes.forEach((node, index) => (values[node] = state[index]));
    for (const gate of this.gates)
      values[gate] = netlist.functionOf(gate).evaluate(netlist.fanins(gate).map((fanin) => values[fanin]));
    this.workLeft -= this.gates.length + state.length;
  }
}
