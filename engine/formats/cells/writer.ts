// Gates, registers and boxes as library cells. A cell that is untouched comes back as it was read.
import { LogicFunction, NOT } from '../../netlist/logic-function.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { FALSE, IMPLICIT_CLOCK, Kind, RegisterPin, TRUE } from '../../netlist/types.ts';
import type { Box, EdgeId, NodeId, Properties, Register } from '../../netlist/types.ts';
import { keepReason } from '../netlist/marks.ts';
import { hasControls, withNamedClock } from '../netlist/register-forms.ts';
import { MAX_LUT_INPUTS, reversed, rowsOfFunction } from '../netlist/truth-table.ts';
import { busPins, FIXED_GATES } from './library.ts';
import type { CellLibrary, CellMapping } from './library.ts';
import { INITIAL_PARAMETER } from './reader.ts';
import type { CellInstance } from './reader.ts';

/** Whose cells a netlist was made of, and so whose its new cells must be. */
export type CellStyle = CellMapping | 'lut' | 'gates';

export const isMapped = (style: CellStyle): style is CellMapping => typeof style === 'object';

export interface WrittenCell extends CellInstance {
  outputs: readonly string[];
  /** The value at power-up of the signal on `Q`, where the cell's type does not fix it. */
  initial?: string | number;
}

export function cellStyle(netlist: Netlist, library: CellLibrary): CellStyle {
  const types = new Set<string>();
  for (let node = 0 as NodeId; node < netlist.nodeCount; node++) {
    const type = netlist.annotation(node)?.type;
    if (type) types.add(type);
  }
  const has = (pattern: RegExp): boolean => [...types].some((type) => pattern.test(type));
  const mapping = library.devices.find((device) =>
    [...types].some((type) => device.mapping?.isLogic(type)),
  )?.mapping;
  if (mapping && !has(/^\$/)) return mapping;
  return has(/^\$lut$/) ? 'lut' : 'gates';
}

/** The netlist with only such gates and registers as the style has cells for. */
export function fittedTo(style: CellStyle, original: Netlist): Netlist {
  const netlist = withWideCoversOfOnes(original);
  if (isMapped(style)) return style.fit(netlist);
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

  /** `netlist` is fitted to `style`. */
  constructor(
    private readonly netlist: Netlist,
    private readonly style: CellStyle,
    private readonly library: CellLibrary,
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
    const was = this.library.gate(type, parameters);
    const ownLut = this.library.deviceOf(type)?.mapping?.lut;
    const hasItsTable = type !== ownLut?.type || ownLut.tableParameter in parameters;
    if (was?.fn === fn && hasItsTable) return { type, parameters, inputs: was.inputs, outputPin: was.output };
    if (isMapped(this.style) && fn.arity <= this.style.lut.inputs.length) {
      const { type: lutType, tableParameter, inputs, output } = this.style.lut;
      const table = this.table(fn).repeat(2 ** (inputs.length - fn.arity));
      return { type: lutType, parameters: { [tableParameter]: table }, inputs, outputPin: output };
    }
    const named = this.style === 'gates' ? YOSYS_GATE_TYPES.get(fn) : undefined;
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
    const { style } = this;
    const type = isMapped(style) ? style.registerType(register) : this.yosysRegisterType(register);
    const { clock, enable, reset } = this.library.register(type) ?? {};
    const uninverted = (signal: NodeId): NodeId =>
      this.isPolarity(signal) ? this.netlist.fanin(signal, 0) : signal;
    const pins = new Map([['D', register.data]]);
    if (clock) pins.set(clock.pin, register.clock);
    if (enable) pins.set(enable.pin, uninverted(register.enable));
    if (reset) pins.set(reset.pin, uninverted(register.reset));
    const initial = isMapped(style) || register.initial === 'x' ? undefined : register.initial;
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
    if (!isInverter || isMapped(this.style) || netlist.nameOf(node) !== '') return false;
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
