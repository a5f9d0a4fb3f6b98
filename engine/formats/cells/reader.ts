// Turns the cell instances of Yosys JSON and BLIF into gates, registers and boxes.
import type { Bit } from '../../netlist/logic-function.ts';
import { FALSE, IMPLICIT_CLOCK, TRUE } from '../../netlist/types.ts';
import type { Box, NodeId, Properties } from '../../netlist/types.ts';
import { appendTo } from '../../support/arrays.ts';
import { InputError } from '../../support/errors.ts';
import { locatedAt } from '../netlist/builder.ts';
import type { NetlistBuilder } from '../netlist/builder.ts';
import { keepReason } from '../netlist/marks.ts';
import { splitBit } from '../netlist/signal-names.ts';
import { quoted } from '../text/text.ts';
import type { YosysDirection } from '../yosys/document.ts';
import { isRemark } from './library.ts';
import type { CellLibrary, ControlPin, GateCell, RegisterCell } from './library.ts';

/** A latch, or a flip-flop that the register model cannot express, is a box that starts at this parameter. */
export const INITIAL_PARAMETER = '$initial';

export interface CellInstance {
  name: string;
  type: string;
  parameters: Properties;
  attributes: Properties;
  /** The connected pins. Bit i of a wide pin is `pin[i]`. */
  pins: Map<string, NodeId>;
}

export interface ReadCell extends CellInstance {
  /** What the file says of a pin's direction. */
  directionOf(pin: string): YosysDirection | undefined;
  /** The value at power-up of the signal on `Q`. */
  initial?: Bit;
}

interface OpenPin {
  box: Box;
  pin: string;
  signal: NodeId;
  direction: YosysDirection | undefined;
}

export class CellReader {
  private readonly openPins: OpenPin[] = [];

  constructor(
    private readonly builder: NetlistBuilder,
    private readonly library: CellLibrary,
  ) {}

  add(cell: ReadCell): void {
    if (isRemark(cell.type)) return;
    const { library } = this;
    if (library.deviceOf(cell.type)?.isBox(cell.type, cell.pins)) return this.addBox(cell);
    const gate = library.gate(cell.type, cell.parameters);
    const register = gate ? undefined : library.register(cell.type, cell.parameters);
    const node = gate ? this.addGate(cell, gate) : register && this.addRegister(cell, register);
    if (node === undefined) return this.addBox(cell);
    const { name, type, parameters, attributes } = cell;
    const wire = this.builder.netlist.annotation(node);
    const keep = keepReason(attributes) ?? wire?.keep;
    this.builder.netlist.annotate(node, {
      ...wire,
      cell: name,
      type,
      parameters,
      attributes,
      keep,
      dedicated: gate?.dedicated,
    });
  }

  /**
   * Connects the boxes' inputs, now that every driver is known. One that nothing drives stays unconnected.
   * A pin that may go either way is an output if its signal has no other driver.
   */
  finish(): void {
    const { builder } = this;
    const mayDrive = ({ signal, direction }: OpenPin): boolean =>
      direction !== 'input' &&
      (!builder.isDriven(signal) || (direction === 'inout' && builder.isInout(signal)));
    // All bits of a pin go one way.
    const busOf = ({ box, pin }: OpenPin): string => `${box.name} ${splitBit(pin).name}`;
    const inputBuses = new Set(this.openPins.filter((open) => !open.direction && !mayDrive(open)).map(busOf));
    const candidates = new Map<NodeId, OpenPin[]>();
    for (const open of this.openPins) {
      if (mayDrive(open) && !inputBuses.has(busOf(open))) appendTo(candidates, open.signal, open);
    }
    for (const [signal, [{ box, pin }, rival]] of candidates) {
      try {
        if (rival) throw this.unknownDriver(signal, box, rival.box);
        builder.netlist.defineBoxOutput(builder.drive(signal), box, pin);
      } catch (error) {
        throw locatedAt(error, `cell ${quoted(box.name)}`);
      }
    }
    for (const { box, pin, signal } of this.openPins) {
      if (builder.isDriven(signal) && box.outputs.get(pin) !== signal)
        builder.netlist.addBoxInput(box, pin, signal);
    }
  }

  private unknownDriver(signal: NodeId, one: Box, other: Box): InputError {
    const name = quoted(this.builder.netlist.nameOf(signal));
    return new InputError(
      {},
      `either this ${quoted(one.type)} or the cell ${quoted(other.name)} may drive ${name}`,
      'Declare their types as black boxes, with one output on each signal',
    );
  }

  private addGate(cell: ReadCell, { fn, inputs, output }: GateCell): NodeId {
    // BLIF may number the only bit of a one-input table.
    const pinOf = (name: string): string => (cell.pins.has(`${name}[0]`) ? `${name}[0]` : name);
    const pins = fn.arity === 1 ? inputs.map(pinOf) : inputs;
    checkPins(cell, [...pins, output]);
    const fanins = pins.map((pin) => cell.pins.get(pin) ?? FALSE);
    return this.builder.netlist.defineGate(this.outputNode(cell, output), fn, fanins);
  }

  private addRegister(cell: ReadCell, model: RegisterCell): NodeId {
    const { builder } = this;
    const { clock, enable, reset, resetMode, resetValue } = model;
    checkPins(cell, ['D', 'Q', clock?.pin, enable?.pin, reset?.pin]);
    const control = (pin: ControlPin | undefined, otherwise: NodeId): NodeId => {
      const signal = pin && cell.pins.get(pin.pin);
      return signal === undefined ? otherwise : pin?.isActiveLow ? builder.inverted(signal) : signal;
    };
    const node = builder.netlist.defineRegister(this.outputNode(cell, 'Q'), {
      data: cell.pins.get('D') ?? FALSE,
      clock: clock ? (cell.pins.get(clock.pin) ?? FALSE) : IMPLICIT_CLOCK,
      fallingEdge: clock?.isActiveLow,
      enable: control(enable, TRUE),
      reset: control(reset, FALSE),
      resetMode,
      resetValue,
      initial: model.initial ?? cell.initial ?? 'x',
    });
    if (model.isEnabledWhenOpen) builder.enabledWhenOpen.add(node);
    return node;
  }

  private outputNode(cell: ReadCell, pin: string): NodeId {
    const signal = cell.pins.get(pin);
    return signal === undefined ? this.builder.declare('') : this.builder.drive(signal);
  }

  private addBox(cell: ReadCell): void {
    const { builder } = this;
    const { name, type, attributes, initial } = cell;
    const holdsState = initial !== undefined && type.startsWith('$_');
    const parameters = holdsState ? { ...cell.parameters, [INITIAL_PARAMETER]: initial } : cell.parameters;
    const box = builder.netlist.addBox({
      name,
      type,
      parameters,
      attributes,
      padPins: this.library.deviceOf(type)?.padPins(type),
      sampledPins: this.library.deviceOf(type)?.sampledPins?.(type, parameters),
    });
    for (const [pin, signal] of cell.pins) {
      const direction = cell.directionOf(pin) ?? this.library.direction(type, splitBit(pin).name);
      if (direction === 'output') builder.netlist.defineBoxOutput(builder.drive(signal), box, pin);
      else this.openPins.push({ box, pin, signal, direction });
    }
  }
}

/** A pin that the cell does not have would be lost, and with it perhaps some behaviour. */
function checkPins(cell: ReadCell, known: readonly (string | undefined)[]): void {
  for (const pin of cell.pins.keys()) {
    if (known.includes(pin)) continue;
    throw new InputError(
      {},
      `a ${cell.type} has no pin ${quoted(pin)}`,
      `Connect only ${known.filter(Boolean).join(', ')}`,
    );
  }
}
