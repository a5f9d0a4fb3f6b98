import { keepReason } from '../../formats/netlist/marks.ts';
import { functionOfRows, parameterBits } from '../../formats/netlist/truth-table.ts';
import { quoted } from '../../formats/text/text.ts';
import { numericParameter } from '../../formats/yosys/document.ts';
import type { YosysBit, YosysCell, YosysModule } from '../../formats/yosys/document.ts';
import { PackedNets } from '../../formats/yosys/packed-nets.ts';
import { BUFFER, MAJORITY } from '../../netlist/logic-function.ts';
import { Netlist } from '../../netlist/netlist.ts';
import { FALSE, Kind, RegisterPin, TRUE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { InputError } from '../../support/errors.ts';
import { ICE40_CELLS, isHighWhenOpen, sampledPins } from './cell-library.ts';
import { FIXED_STRENGTH, GLOBAL_BUFFER, LOGIC_CELL, LUT_INPUTS, PAD_CELL } from './cell-types.ts';

/** The nodes of one `ICESTORM_LC`. */
export interface LogicCellNodes {
  /** Always of four fanins, in pin order, with `FALSE` on the unconnected ones. */
  lut: NodeId;
  register?: NodeId;
  /** Its fanins are `I1`, `I2` and the carry in. */
  carry?: NodeId;
  /**
   * True if the file connects the carry from the slot below to `I3` only, as nextpnr does where it taps a chain
   * and passes it on. In silicon that carry reaches the carry logic all the same, so the carry gate reads it.
   * The SDF has no delays for that path, and a written cell should leave `CIN` unconnected as it was.
   */
  hasImplicitCarryIn?: boolean;
  /** A buffer that stands for the `LO` pin, which only hand-placed designs use. */
  cascade?: NodeId;
}

/** A packed design as a netlist. Whatever is neither a logic cell nor a global buffer is a box. */
export interface ImportedDesign {
  netlist: Netlist;
  logicCells: Map<string, LogicCellNodes>;
  /** By cell name: the buffer gate that stands for it. */
  globalBuffers: Map<string, NodeId>;
  /** By node: the number of the net that it drives. */
  netNumbers: Map<NodeId, number>;
}

/** Reads a module that nextpnr has packed. It need not be placed. */
export function importPlaced(module: YosysModule, name = 'top'): ImportedDesign {
  return new Importer(module, name).run();
}

class Importer {
  private readonly design: ImportedDesign;
  private readonly netlist: Netlist;
  private readonly nets: PackedNets;
  private readonly carryNets: Set<YosysBit | undefined>;

  constructor(
    private readonly module: YosysModule,
    name: string,
  ) {
    this.netlist = new Netlist(name);
    this.nets = new PackedNets(module, this.netlist);
    this.carryNets = new Set(Object.values(module.cells).flatMap((cell) => netOf(cell, 'COUT') ?? []));
    this.design = {
      netlist: this.netlist,
      logicCells: new Map(),
      globalBuffers: new Map(),
      netNumbers: this.nets.numbers,
    };
  }

  run(): ImportedDesign {
    refuseWiresPastPads(this.module);
    this.nets.build(() => {
      for (const [name, cell] of Object.entries(this.module.cells)) this.addCell(name, cell);
    });
    this.tieUndrivenNets();
    return this.design;
  }

  private addCell(name: string, cell: YosysCell): void {
    if (cell.type === LOGIC_CELL) this.addLogicCell(name, cell);
    else if (cell.type === GLOBAL_BUFFER.type && netOf(cell, GLOBAL_BUFFER.input) !== undefined)
      this.addGlobalBuffer(name, cell);
    else this.addBox(name, cell);
  }

  private addLogicCell(name: string, cell: YosysCell): void {
    const { netlist } = this;
    const flag = (parameter: string): boolean => numericParameter(cell.parameters, parameter) !== 0;
    const input = (pin: string, unconnected = FALSE): NodeId => this.nets.read(netOf(cell, pin), unconnected);
    const output = (pin: string): NodeId => this.nets.drive(netOf(cell, pin), name);

    const pins = LUT_INPUTS.map((pin) => input(pin));
    const table = functionOfRows(pins.length, parameterBits(cell.parameters, 'LUT_INIT', 2 ** pins.length));
    const lut = netlist.defineGate(
      flag('DFF_ENABLE') ? netlist.declare(`${name}$lut`) : output('O'),
      table,
      pins,
    );
    const nodes: LogicCellNodes = { lut };
    if (flag('DFF_ENABLE')) {
      nodes.register = netlist.defineRegister(output('O'), {
        data: lut,
        clock: input('CLK'),
        fallingEdge: flag('NEG_CLK'),
        enable: input('CEN', TRUE),
        reset: input('SR'),
        resetMode: flag('ASYNC_SR') && input('SR') !== FALSE ? 'async' : 'sync-enabled',
        resetValue: flag('SET_NORESET') ? 1 : 0,
      });
    }
    let hasImplicitCarryIn = false;
    // nextpnr leaves the carry logic on in some cells that connect neither end of it.
    if (flag('CARRY_ENABLE') && (netOf(cell, 'COUT') ?? netOf(cell, 'CIN')) !== undefined) {
      const isImplicit = netOf(cell, 'CIN') === undefined && this.carryNets.has(netOf(cell, 'I3'));
      if (isImplicit && !flag('CIN_CONST')) hasImplicitCarryIn = true;
      const carryPin = isImplicit ? 'I3' : 'CIN';
      const carryIn = flag('CIN_CONST') ? (flag('CIN_SET') ? TRUE : FALSE) : input(carryPin);
      nodes.carry = netlist.defineGate(output('COUT'), MAJORITY, [pins[1], pins[2], carryIn]);
    } else if (netOf(cell, 'COUT') !== undefined) {
      const cure = 'Set CARRY_ENABLE, or leave COUT unconnected';
      throw new InputError(
        { place: `cell ${quoted(name)}` },
        'COUT is used while the carry logic is off',
        cure,
      );
    }
    if (netOf(cell, 'LO') !== undefined) nodes.cascade = netlist.defineGate(output('LO'), BUFFER, [lut]);

    const isFixed =
      'BEL' in cell.attributes || numericParameter(cell.attributes, 'BEL_STRENGTH') >= FIXED_STRENGTH;
    const siteKeep = isFixed ? 'fixed to its site' : nodes.cascade && 'cascaded into the next LUT';
    for (const node of Object.values(nodes)) this.annotate(node, name, cell, siteKeep);
    this.design.logicCells.set(name, hasImplicitCarryIn ? { ...nodes, hasImplicitCarryIn } : nodes);
  }

  private addGlobalBuffer(name: string, cell: YosysCell): void {
    const buffer = this.nets.drive(netOf(cell, GLOBAL_BUFFER.output), name);
    this.netlist.defineGate(buffer, BUFFER, [this.nets.read(netOf(cell, GLOBAL_BUFFER.input))]);
    this.annotate(buffer, name, cell, 'a global buffer');
    this.design.globalBuffers.set(name, buffer);
  }

  private addBox(name: string, cell: YosysCell): void {
    const { netlist } = this;
    const box = netlist.addBox({
      name,
      type: cell.type,
      parameters: cell.parameters,
      attributes: cell.attributes,
      padPins: ICE40_CELLS.padPins(cell.type),
      sampledPins: sampledPins(cell.type, cell.parameters),
    });
    const pins = this.nets.connect(box, cell, (bit, pin) =>
      this.nets.read(bit, isHighWhenOpen(pin) ? TRUE : FALSE),
    );
    for (const node of pins) this.annotate(node, name, cell);
  }

  private annotate(node: NodeId, cell: string, { attributes }: YosysCell, otherKeep?: string): void {
    const keep = keepReason(attributes) ?? this.nets.keepOf(node) ?? otherKeep;
    this.netlist.annotate(node, keep ? { cell, attributes, keep } : { cell, attributes });
  }

  /** A net with no driver is not routed, so its readers see what an unconnected pin does. */
  private tieUndrivenNets(): void {
    const { netlist } = this;
    for (const node of this.nets.dropUndriven()) {
      for (const edge of netlist.fanouts(node)) {
        const sink = netlist.sink(edge);
        const isEnable = netlist.isRegister(sink)
          ? netlist.pinOf(edge) === RegisterPin.Enable
          : netlist.kind(sink) === Kind.BoxInput && isHighWhenOpen(netlist.boxPin(sink).pin);
        netlist.rewire(edge, isEnable ? TRUE : FALSE);
      }
    }
  }
}

/** The pins that the silicon joins to the package. */
const PACKAGE_PINS = /^(PACKAGE_?PIN|RGB[012])$/;

/** No route leads to a port's own net, so on the chip a cell that is wired to it is not connected at all. */
function refuseWiresPastPads({ ports, cells }: YosysModule): void {
  const portNames = new Map(
    Object.entries(ports).flatMap(([name, { bits }]) => bits.map((bit) => [bit, name])),
  );
  const hasPads = Object.values(cells).some(
    (cell) => cell.type === PAD_CELL && netOf(cell, 'PACKAGE_PIN') !== undefined,
  );
  if (!hasPads) return;
  for (const [name, { connections }] of Object.entries(cells)) {
    for (const pin in connections) {
      const [bit] = connections[pin];
      const port = typeof bit === 'number' ? portNames.get(bit) : undefined;
      if (port === undefined || PACKAGE_PINS.test(pin)) continue;
      throw new InputError(
        { place: `cell ${quoted(name)}` },
        `its pin ${quoted(pin)} is wired to the port ${quoted(port)} with no pad between them`,
        "Connect it to the pad's D_IN_0 or D_OUT_0, and run nextpnr again",
      );
    }
  }
}

export function netOf(cell: YosysCell, pin: string): YosysBit | undefined {
  return cell.connections[pin]?.[0];
}
