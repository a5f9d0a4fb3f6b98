// Gates, registers and boxes as library cells. A cell that is untouched comes back as it was read.
import { LogicFunction, NOT } from '../../netlist/logic-function.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { FALSE, IMPLICIT_CLOCK, Kind, RegisterPin, TRUE } from '../../netlist/types.ts';
import type { Box, EdgeId, NodeId, Properties, Register } from '../../netlist/types.ts';
import { busPins, FIXED_GATES, gateCell, registerCell, SB_LUT4_PINS } from './library.ts';
import { INITIAL_PARAMETER } from './reader.ts';
import type { CellInstance } from './reader.ts';
import { keepReason } from '../netlist/marks.ts';
import { hasControls, startingAtZero, withNamedClock, withResetUnderEnable } from '../netlist/register-forms.ts';
import { MAX_LUT_INPUTS, reversed, rowsOfFunction } from '../netlist/truth-table.ts';

/** Whose cells a netlist was made of, and so whose its new cells must be. */
export type CellFamily = 'ice40' | 'lut' | 'gates';

export interface WrittenCell extends CellInstance {
  outputs: readonly string[];
  /** The value at power-up of the signal on `Q`, where the cell's type does not fix it. */
  initial?: string | number;
}

export function cellFamily(netlist: Netlist): CellFamily {
  const types = new Set<string>();
  for (let node = 0 as NodeId; node < netlist.nodeCount; node++) {
    const type = netlist.annotation(node)?.type;
    if (type) types.add(type);
  }
  const has = (pattern: RegExp): boolean => [...types].some((type) => pattern.test(type));
  if (!has(/^\$/) && has(/^SB_(LUT4|DFF|CARRY)/)) return 'ice40';
  return has(/^\$lut$/) ? 'lut' : 'gates';
}

/** The netlist with only such gates and registers as the family has cells for. */
export function fittedTo(family: CellFamily, original: Netlist): Netlist {
  const netlist = withWideCoversOfOnes(original);
  if (family === 'ice40') return startingAtZero(withResetUnderEnable(withNamedClock(netlist)));
  return withNamedClock(netlist, (register) => hasControls(register) || register.fallingEdge);
}

/** A gate too wide for a table becomes a `$sop`, which lists ones; a cover of zeros needs an inverter after it. */
function withWideCoversOfOnes(original: Netlist): Netlist {
  const gates = original.nodesOfKind(Kind.Gate).filter((gate) => {
    const fn = original.functionOf(gate);
    return fn.arity > MAX_LUT_INPUTS && fn.cover.value === 0;
  });
  const netlist = gates.length > 0 ? original.clone() : original;
  for (const gate of gates) {
    const { arity, cover } = netlist.functionOf(gate);
    const zeros = netlist.addGate(
      LogicFunction.fromCover(arity, { ...cover, value: 1 }),
      netlist.fanins(gate),
    );
    netlist.defineGate(gate, NOT, [zeros]);
  }
  return netlist;
}

const YOSYS_GATE_TYPES = new Map(
  [...FIXED_GATES].filter(([type]) => type.startsWith('$')).map(([type, { fn }]) => [fn, type]),
);
const word = (value: number): string => value.toString(2).padStart(32, '0');

export class CellWriter {
  private readonly tables = new Map<LogicFunction, string>();
  private readonly polarities = new Map<NodeId, boolean>();

  /** `netlist` is fitted to `family`. */
  constructor(
    private readonly netlist: Netlist,
    private readonly family: CellFamily,
  ) {}

  /** Undefined for other kinds of node, and for an inverter that is written as the polarity of control pins. */
  cellOf(node: NodeId): WrittenCell | undefined {
    const { netlist } = this;
    if (!netlist.isRegister(node) && (!netlist.isGate(node) || this.isPolarity(node))) return undefined;
    const { cell, attributes = {}, keep } = netlist.annotation(node) ?? {};
    return {
      name: cell ?? '',
      attributes: keep && !cell && !keepReason(attributes) ? { ...attributes, keep: word(1) } : attributes,
      ...(netlist.isGate(node)
        ? this.gate(node, netlist.functionOf(node), netlist.fanins(node))
        : this.register(node)),
    };
  }

  boxCell({ name, type, attributes, inputs, outputs, parameters: all }: Box): WrittenCell {
    const { [INITIAL_PARAMETER]: initial, ...parameters } = all;
    const pins = new Map(outputs);
    for (const [pin, node] of inputs) pins.set(pin, this.netlist.fanin(node, 0));
    return { name, type, parameters, attributes, pins, outputs: [...outputs.keys()], initial };
  }

  /** `output` may be a port, for a buffer that the netlist does not have. */
  gate(output: NodeId, fn: LogicFunction, fanins: NodeId[]): Omit<WrittenCell, 'name' | 'attributes'> {
    const { type, parameters, inputs, outputPin } = this.gateType(output, fn);
    const pins = new Map(inputs.map((pin, i) => [pin, fanins[i] ?? FALSE]));
    return { type, parameters, pins: pins.set(outputPin, output), outputs: [outputPin] };
  }

  private gateType(node: NodeId, fn: LogicFunction): GateType {
    const { type = '', parameters = {} } = this.netlist.annotation(node) ?? {};
    const was = gateCell(type, parameters);
    const hasItsTable = type !== 'SB_LUT4' || 'LUT_INIT' in parameters;
    if (was?.fn === fn && hasItsTable) return { type, parameters, inputs: was.inputs, outputPin: was.output };
    if (this.family === 'ice40' && fn.arity <= SB_LUT4_PINS.length) {
      const LUT_INIT = this.table(fn).repeat(2 ** (SB_LUT4_PINS.length - fn.arity));
      return { type: 'SB_LUT4', parameters: { LUT_INIT }, inputs: SB_LUT4_PINS, outputPin: 'O' };
    }
    const named = this.family === 'gates' ? YOSYS_GATE_TYPES.get(fn) : undefined;
    if (named)
      return { type: named, parameters: {}, inputs: FIXED_GATES.get(named)?.inputs ?? [], outputPin: 'Y' };
    const [inputs, WIDTH] = [busPins('A', fn.arity), word(fn.arity)];
    if (fn.arity <= MAX_LUT_INPUTS) {
      return { type: '$lut', parameters: { LUT: this.table(fn), WIDTH }, inputs, outputPin: 'Y' };
    }
    const { cubes } = fn.cover;
    const TABLE = reversed(
      cubes.join('').replace(/./g, (literal) => ({ 0: '10', 1: '01' })[literal] ?? '00'),
    );
    return { type: '$sop', parameters: { DEPTH: word(cubes.length), TABLE, WIDTH }, inputs, outputPin: 'Y' };
  }

  private table(fn: LogicFunction): string {
    let table = this.tables.get(fn);
    if (table === undefined) this.tables.set(fn, (table = reversed(rowsOfFunction(fn))));
    return table;
  }

  private register(node: NodeId): Omit<WrittenCell, 'name' | 'attributes'> {
    const register = this.netlist.register(node);
    const isIce40 = this.family === 'ice40';
    const type = isIce40 ? ice40RegisterType(register) : this.yosysRegisterType(register);
    const { clock, enable, reset } = registerCell(type) ?? {};
    const uninverted = (signal: NodeId): NodeId =>
      this.isPolarity(signal) ? this.netlist.fanin(signal, 0) : signal;
    const pins = new Map([['D', register.data]]);
    if (clock) pins.set(clock.pin, register.clock);
    if (enable) pins.set(enable.pin, uninverted(register.enable));
    if (reset) pins.set(reset.pin, uninverted(register.reset));
    const initial = isIce40 || register.initial === 'x' ? undefined : register.initial;
    return { type, parameters: {}, pins: pins.set('Q', node), outputs: ['Q'], initial };
  }

  private yosysRegisterType({ clock, fallingEdge, enable, reset, resetMode, resetValue }: Register): string {
    if (clock === IMPLICIT_CLOCK) return '$_FF_';
    const polarity = (signal: NodeId): string => (this.isPolarity(signal) ? 'N' : 'P');
    const enableCode = enable === TRUE ? '' : polarity(enable);
    const resetCode = reset === FALSE ? '' : polarity(reset) + resetValue;
    const family =
      !resetCode || resetMode === 'async' ? 'DFF' : resetMode === 'sync' || !enableCode ? 'SDFF' : 'SDFFC';
    return `$_${family}${enableCode && 'E'}_${fallingEdge ? 'N' : 'P'}${resetCode}${enableCode}_`;
  }

  /** True for an inverter that the reader made for active-low pins, and that still drives nothing else. */
  isPolarity(node: NodeId): boolean {
    const { netlist, polarities } = this;
    const isInverter = netlist.isGate(node) && netlist.functionOf(node) === NOT && !netlist.annotation(node);
    if (!isInverter || this.family === 'ice40' || netlist.nameOf(node) !== '') return false;
    if (!polarities.has(node)) {
      const isControl = (edge: EdgeId): boolean =>
        netlist.kind(netlist.sink(edge)) === Kind.Register && netlist.pinOf(edge) >= RegisterPin.Enable;
      polarities.set(node, netlist.fanouts(node).every(isControl));
    }
    return polarities.get(node) ?? false;
  }
}

interface GateType {
  type: string;
  parameters: Properties;
  inputs: readonly string[];
  outputPin: string;
}

function ice40RegisterType({ fallingEdge, enable, reset, resetMode, resetValue }: Register): string {
  const resetCode = reset === FALSE ? '' : `${resetMode === 'async' ? '' : 'S'}${resetValue ? 'S' : 'R'}`;
  return `SB_DFF${fallingEdge ? 'N' : ''}${enable === TRUE ? '' : 'E'}${resetCode}`;
}
