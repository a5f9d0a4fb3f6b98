import { keepReason } from '../../formats/netlist/marks.ts';
import { parameterBits } from '../../formats/netlist/truth-table.ts';
import { numericParameter } from '../../formats/yosys/document.ts';
import type { YosysBit, YosysCell, YosysModule } from '../../formats/yosys/document.ts';
import { directionOf, PackedNets } from '../../formats/yosys/packed-nets.ts';
import { BUFFER, LogicFunction, NOT } from '../../netlist/logic-function.ts';
import type { Bit } from '../../netlist/logic-function.ts';
import { Netlist } from '../../netlist/netlist.ts';
import { FALSE, TRUE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import {
  belOf,
  CLOCK_BUFFER,
  FIXED_STRENGTH,
  LUT_CELL,
  LUT_INPUTS,
  modeOf,
  RAM_WRITE_CELL,
  RAM_WRITE_PINS,
  REGISTER_CELL,
  wordOf,
} from './cell-types.ts';
import { parseBel } from './sites.ts';

export type PartKind =
  | 'lut'
  | 'multiplexer'
  /** The two outputs of a LUT in a carry chain. */
  | 'sum'
  | 'carry'
  | 'register'
  /** The buffer before a register that has no LUT of its own. */
  | 'bypass'
  | 'enable-inverter'
  | 'reset-inverter'
  | 'ram-write'
  | 'clock-buffer';

/** What a gate or register is to the cell that it came from. */
export interface CellPart {
  kind: PartKind;
  cell: string;
  /** By fanin: the cell's pin, or undefined for a signal from inside the cell. */
  inputs: readonly (string | undefined)[];
  output?: string;
  /** For a part of a LUT, by logical pin: the physical pin that the router gave it, which is also its fanin. */
  physicalPins?: readonly number[];
}

/** A packed design as a netlist. Whatever is no gate or register, a LUT RAM for one, is a box. */
export interface ImportedDesign {
  netlist: Netlist;
  parts: Map<NodeId, CellPart>;
  /** By node: the number of the net that it drives. */
  netNumbers: Map<NodeId, number>;
}

/** Reads a module that nextpnr has packed. It need not be placed. */
export function importPacked(module: YosysModule, name = 'top'): ImportedDesign {
  return new Importer(module, name).run();
}

const PASSING = LogicFunction.of(4, (_a, _b, _c, data) => data);
const JOINING = LogicFunction.of(4, (low, high, select) => (select ? high : low));
const LUT_PIN_PIP = /(X\d+\/Y\d+)\/0_0_([A-D])([0-7])->0_0_([A-D])\3_SLICE/g;

class Importer {
  private readonly design: ImportedDesign;
  private readonly netlist: Netlist;
  private readonly nets: PackedNets;
  /** A net with no driver is not routed, so its readers see what an open pin does. */
  private readonly drivenNets = new Set<YosysBit>();
  private readonly readerCounts = new Map<YosysBit, number>();
  /** By tile, slot and logical pin: the physical pin, where the router chose another. */
  private readonly swappedPins = new Map<string, number>();

  constructor(
    private readonly module: YosysModule,
    name: string,
  ) {
    this.netlist = new Netlist(name);
    this.nets = new PackedNets(module, this.netlist, (net) => this.drivenNets.has(net));
    this.design = { netlist: this.netlist, parts: new Map(), netNumbers: this.nets.numbers };
  }

  run(): ImportedDesign {
    this.surveyDrivers();
    this.surveyRoutes();
    this.nets.build(() => {
      // Registers come last, since each asks what kind of LUT drives it.
      const cells = Object.entries(this.module.cells);
      for (const [name, cell] of cells) if (cell.type !== REGISTER_CELL) this.addCell(name, cell);
      for (const [name, cell] of cells) if (cell.type === REGISTER_CELL) this.addRegister(name, cell);
    });
    this.nets.dropUndriven();
    return this.design;
  }

  private surveyDrivers(): void {
    for (const { bits, direction } of Object.values(this.module.ports))
      if (direction !== 'output') for (const bit of bits) this.drivenNets.add(bit);
    for (const [name, cell] of Object.entries(this.module.cells)) {
      for (const pin in cell.connections) {
        for (const bit of cell.connections[pin]) {
          if (directionOf(name, cell, pin) === 'output') this.drivenNets.add(bit);
          else this.readerCounts.set(bit, (this.readerCounts.get(bit) ?? 0) + 1);
        }
      }
    }
  }

  private surveyRoutes(): void {
    for (const { attributes } of Object.values(this.module.netnames)) {
      for (const [, tile, physical, slot, logical] of String(attributes.ROUTING ?? '').matchAll(LUT_PIN_PIP))
        if (physical !== logical) this.swappedPins.set(`${tile}/${logical}${slot}`, 'ABCD'.indexOf(physical));
    }
  }

  private addCell(name: string, cell: YosysCell): void {
    const input = (pin: string): NodeId => this.nets.read(netOf(cell, pin));
    if (cell.type === LUT_CELL && modeOf(cell) === 'LOGIC') this.addLut(name, cell);
    else if (cell.type === LUT_CELL && modeOf(cell) === 'CCU2') this.addCarry(name, cell);
    else if (cell.type === RAM_WRITE_CELL) {
      for (const [output, pin] of Object.entries(RAM_WRITE_PINS))
        this.addGate({ kind: 'ram-write', cell: name, inputs: [pin], output }, BUFFER, [input(pin)]);
    } else if (cell.type === CLOCK_BUFFER && netOf(cell, 'CE') === undefined) {
      this.addGate({ kind: 'clock-buffer', cell: name, inputs: ['CLKI'], output: 'CLKO' }, BUFFER, [
        input('CLKI'),
      ]);
    } else if (cell.type !== LUT_CELL || modeOf(cell) !== 'RAMW_BLOCK') this.addBox(name, cell);
  }

  /**
   * A LUT's pins differ in speed, and the router chooses among them. The fanins are in the order of the physical
   * pins, and `lookUp` reads the cell's table from their values.
   */
  private lutPinsOf(cell: YosysCell, open: Bit) {
    const bel = parseBel(belOf(cell));
    const rows = parameterBits(cell.parameters, 'INITVAL', 2 ** LUT_INPUTS.length);
    const signals = LUT_INPUTS.map((pin) => this.nets.read(netOf(cell, pin), open ? TRUE : FALSE));
    const isOpen = signals.map((signal) => signal === FALSE || signal === TRUE);
    const physicalPins = LUT_INPUTS.map(
      (pin, logical) => this.swappedPins.get(`X${bel?.x}/Y${bel?.y}/${pin}${bel?.slot}`) ?? logical,
    );
    const logicals = LUT_INPUTS.map((_, pin) =>
      physicalPins.findIndex((own, logical) => own === pin && !isOpen[logical]),
    );
    const rowOf = (values: readonly Bit[]): number =>
      signals.reduce<number>(
        (row, signal, i) => row | ((isOpen[i] ? Number(signal === TRUE) : values[physicalPins[i]]) << i),
        0,
      );
    return {
      physicalPins,
      inputs: logicals.map((logical) => LUT_INPUTS[logical] as string | undefined),
      fanins: logicals.map((logical) => signals[logical] ?? FALSE),
      lookUp: (values: readonly Bit[], mask = 0b1111): number => Number(rows[rowOf(values) & mask]),
    };
  }

  private addLut(name: string, cell: YosysCell): void {
    const { physicalPins, inputs, fanins, lookUp } = this.lutPinsOf(cell, 0);
    const fn = tabulate(fanins.length, lookUp);
    const lut = this.addGate({ kind: 'lut', cell: name, inputs, output: 'F', physicalPins }, fn, fanins);
    if (netOf(cell, 'OFX') === undefined) return;
    const joined = netOf(cell, 'F1') === undefined ? ['FXA', 'FXB', 'M'] : [undefined, 'F1', 'M'];
    const signals = joined.map((pin) => (pin === undefined ? lut : this.nets.read(netOf(cell, pin))));
    this.addGate({ kind: 'multiplexer', cell: name, inputs: joined, output: 'OFX' }, JOINING, [
      ...signals,
      FALSE,
    ]);
  }

  private addCarry(name: string, cell: YosysCell): void {
    const { physicalPins, inputs, fanins, lookUp } = this.lutPinsOf(cell, 1);
    const passes = Number(wordOf(cell.parameters, 'CCU2_INJECT1', 'YES') === 'NO');
    const carryIn = this.nets.read(netOf(cell, 'FCI'));
    const functions = {
      F: tabulate(5, (values) => lookUp(values) ^ (passes & values[4])),
      FCO: tabulate(5, (values) => (lookUp(values) ? values[4] : passes & lookUp(values, 0b11))),
    };
    const outputs = (['F', 'FCO'] as const).filter((output) =>
      this.readerCounts.has(netOf(cell, output) ?? 'x'),
    );
    // The signals on a cell that nothing reads must still be routed to it.
    if (outputs.length === 0 && fanins.some((fanin) => fanin !== FALSE)) outputs.push('FCO');
    for (const output of outputs) {
      // One wire feeds both gates. Retiming rewires only the pins that matter, so the other gate must not hold on to it.
      const isLeftToOther = (pin: number): boolean =>
        !functions[output].dependsOn(pin) && outputs.some((other) => functions[other].dependsOn(pin));
      const own = fanins.map((fanin, pin) => (isLeftToOther(pin) ? FALSE : fanin));
      const part: CellPart = {
        kind: output === 'F' ? 'sum' : 'carry',
        cell: name,
        inputs: [...inputs, 'FCI'],
        output,
        physicalPins,
      };
      this.addGate(part, functions[output], [...own, carryIn]);
    }
  }

  private addRegister(name: string, cell: YosysCell): void {
    const word = (parameter: string, absent: string): string => wordOf(cell.parameters, parameter, absent);
    const input = (pin: string, open = FALSE): NodeId => this.nets.read(netOf(cell, pin), open);
    const isResetInverted = word('LSRMUX', 'LSR') === 'INV';
    const isPlain =
      word('LSRMODE', 'LSR') === 'LSR' &&
      /^(CLK|INV)$/.test(word('CLKMUX', 'CLK')) &&
      !(isResetInverted && input('LSR') === FALSE);
    if (!isPlain) return this.addBox(name, cell);

    const inverted = (kind: PartKind, pin: string, signal: NodeId): NodeId =>
      signal === TRUE ? FALSE : this.addGate({ kind, cell: name, inputs: [pin] }, NOT, [signal]);
    const enableMode = word('CEMUX', '1');
    const enableWire = enableMode === '1' ? TRUE : enableMode === '0' ? FALSE : input('CE', TRUE);
    const enable = enableMode === 'INV' ? inverted('enable-inverter', 'CE', enableWire) : enableWire;
    const reset = isResetInverted ? inverted('reset-inverter', 'LSR', input('LSR')) : input('LSR');
    const dataPin = word('SD', '0') === '1' ? 'DI' : 'M';
    const hasOwnLut = dataPin === 'DI' && this.isOwnLut(netOf(cell, dataPin));
    const data = hasOwnLut
      ? input(dataPin)
      : this.addGate(
          { kind: 'bypass', cell: name, inputs: [undefined, undefined, undefined, dataPin] },
          PASSING,
          [FALSE, FALSE, FALSE, input(dataPin)],
        );
    const value = word('REGSET', 'RESET') === 'SET' ? 1 : 0;
    const register = this.netlist.defineRegister(this.nets.drive(netOf(cell, 'Q'), name), {
      data,
      clock: input('CLK'),
      fallingEdge: word('CLKMUX', 'CLK') === 'INV',
      enable,
      reset,
      resetMode: reset !== FALSE && word('SRMODE', '') === 'ASYNC' ? 'async' : 'sync',
      resetValue: reset === FALSE ? 0 : value,
      initial: value,
    });
    const inputs = [
      hasOwnLut ? dataPin : undefined,
      'CLK',
      enableMode === 'CE' ? 'CE' : undefined,
      isResetInverted ? undefined : 'LSR',
    ];
    this.record(register, { kind: 'register', cell: name, inputs, output: 'Q' });
  }

  /** True for a LUT or multiplexer with no other reader. A mere buffer is none, so that it is told from a bypass. */
  private isOwnLut(bit: YosysBit | undefined): boolean {
    const driver = this.nets.read(bit);
    const kind = this.design.parts.get(driver)?.kind;
    if (bit === undefined || this.readerCounts.get(bit) !== 1) return false;
    return kind === 'multiplexer' || (kind === 'lut' && !this.isBuffer(driver));
  }

  private isBuffer(lut: NodeId): boolean {
    const fn = this.netlist.functionOf(lut);
    return LUT_INPUTS.filter((_, pin) => fn.dependsOn(pin)).length === 1 && fn.evaluate([0, 0, 0, 0]) === 0;
  }

  private addGate(part: CellPart, fn: LogicFunction, fanins: readonly NodeId[]): NodeId {
    const { cell, output, kind } = part;
    const node = output
      ? this.nets.drive(netOf(this.module.cells[cell], output), cell)
      : this.netlist.declare(`${cell}$${kind}`);
    this.record(this.netlist.defineGate(node, fn, fanins), part);
    return node;
  }

  private addBox(name: string, cell: YosysCell): void {
    const { netlist } = this;
    const { type, parameters, attributes } = cell;
    const box = netlist.addBox({ name, type, parameters, attributes });
    const pins = this.nets.connect(box, cell, (bit) =>
      this.drivenNets.has(bit) || bit === '0' || bit === '1' ? this.nets.read(bit) : undefined,
    );
    for (const node of pins) this.annotate(node, name);
  }

  private record(node: NodeId, part: CellPart): void {
    const { attributes } = this.module.cells[part.cell];
    const isFixed = 'BEL' in attributes || numericParameter(attributes, 'BEL_STRENGTH') >= FIXED_STRENGTH;
    this.design.parts.set(node, part);
    this.annotate(node, part.cell, FROZEN_PARTS[part.kind] ?? (isFixed ? 'fixed to its site' : undefined));
  }

  private annotate(node: NodeId, cell: string, otherKeep?: string): void {
    const { attributes } = this.module.cells[cell];
    const keep = keepReason(attributes) ?? this.nets.keepOf(node) ?? otherKeep;
    const isCarry = /^(sum|carry)$/.test(this.design.parts.get(node)?.kind ?? '');
    this.netlist.annotate(node, {
      cell,
      attributes,
      ...(keep && { keep }),
      ...(isCarry && { dedicated: 'carry' }),
    });
  }
}

/** Each completes "It stays because it is …". */
const FROZEN_PARTS: Partial<Record<PartKind, string>> = {
  'ram-write': 'the write port of a LUT RAM',
  'reset-inverter': 'the inverter of a reset',
  'clock-buffer': 'a global buffer',
};

/** `LogicFunction.of`, without the cover, since a design has many thousand LUTs. */
function tabulate(arity: number, formula: (values: Bit[]) => number): LogicFunction {
  const values = new Array<Bit>(arity);
  let table = 0;
  for (let row = 0; row < 1 << arity; row++) {
    for (let pin = 0; pin < arity; pin++) values[pin] = ((row >> pin) & 1) as Bit;
    table |= formula(values) << row;
  }
  return LogicFunction.fromTable(arity, table);
}

export function netOf(cell: YosysCell, pin: string): YosysBit | undefined {
  const bit = cell.connections[pin]?.[0];
  return bit === 'x' || bit === 'z' ? undefined : bit;
}
