// Structural Verilog-2001: an assignment for each gate, a process for each register, an instance for each cell.
import type { LogicFunction } from '../../netlist/logic-function.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { FALSE, Kind, TRUE } from '../../netlist/types.ts';
import type { Box, NodeId, Properties } from '../../netlist/types.ts';
import { appendTo } from '../../support/arrays.ts';
import type { CellLibrary } from '../cells/library.ts';
import { cellStyle, CellWriter, fittedTo, isMapped } from '../cells/writer.ts';
import type { WrittenCell } from '../cells/writer.ts';
import { isUndriven } from '../netlist/builder.ts';
import { directionOf, pinBuses, portBuses } from '../netlist/buses.ts';
import type { Bus } from '../netlist/buses.ts';
import { keepReason } from '../netlist/marks.ts';
import { bitsOf, stringLiteral } from '../netlist/properties.ts';
import { isAsynchronous, withNamedClock } from '../netlist/register-forms.ts';
import { exactName, spelled, UniqueNames } from '../netlist/signal-names.ts';
import { OutputText } from '../text/output-text.ts';
import { BLACK_BOX_MACRO, identifier, VERILOG } from './names.ts';

export function writeVerilog(netlist: Netlist, library: CellLibrary): Uint8Array {
  return new VerilogWriter(netlist, library).write();
}

class VerilogWriter {
  private readonly out = new OutputText();
  private readonly unique = new UniqueNames();
  /** By node: how an expression refers to it. */
  private readonly references: string[] = ["1'b0", "1'b1"];
  private readonly netlist: Netlist;
  private readonly cells: CellWriter;
  private readonly isMapped: boolean;

  constructor(
    original: Netlist,
    private readonly library: CellLibrary,
  ) {
    const style = cellStyle(original, library);
    this.isMapped = isMapped(style);
    this.netlist = this.isMapped ? fittedTo(style, original) : withNamedClock(original);
    this.cells = new CellWriter(this.netlist, style, library);
  }

  write(): Uint8Array {
    const { netlist, out, references } = this;
    this.writeHeader();
    for (const box of netlist.boxes) this.joinPads(box);
    for (let node = 0 as NodeId; node < netlist.nodeCount; node++) this.declare(node);
    out.add('\n');
    for (let node = 0 as NodeId; node < netlist.nodeCount; node++) {
      if (this.isMapped) this.writeInstance(this.cells.cellOf(node));
      else if (netlist.isRegister(node)) this.writeRegister(node);
      else if (netlist.isGate(node)) {
        const inputs = netlist.fanins(node).map((fanin) => references[fanin]);
        out.add(`  assign ${references[node]} = ${expression(netlist.functionOf(node), inputs)};\n`);
      }
    }
    for (const box of netlist.boxes) this.writeBox(box);
    for (const port of netlist.outputs) {
      const driver = references[netlist.fanin(port, 0)];
      if (driver !== references[port] && !isUndriven(netlist, port))
        out.add(`  assign ${references[port]} = ${driver};\n`);
    }
    out.add('endmodule\n');
    this.declareBlackBoxes();
    return out.bytes();
  }

  private writeHeader(): void {
    const declarations = portBuses(this.netlist).map((bus) => {
      const name = identifier(this.unique.claim(exactName(bus.name, 'port', VERILOG)));
      const range = rangeOf(bus);
      bus.bits.forEach(({ input, output }, i) => {
        const index = bus.offset + (bus.upto ? bus.bits.length - 1 - i : i);
        for (const port of [input, output])
          if (port !== undefined) this.references[port] = range ? `${name}[${index}]` : name;
      });
      return `  ${directionOf(bus.bits[0])} ${range}${name}`;
    });
    this.out.add(`module ${identifier(this.netlist.name)} (\n${declarations.join(',\n')}\n);\n`);
  }

  /** A box that drives only a port is wired straight to it, as a pad must be. */
  private joinPads({ outputs }: Box): void {
    const { netlist, references } = this;
    for (const node of outputs.values()) {
      const reader = netlist.fanoutCount(node) === 1 ? netlist.sink(netlist.firstFanout(node)) : node;
      if (netlist.kind(reader) === Kind.Output) references[node] = references[reader];
    }
  }

  private declare(node: NodeId): void {
    const { netlist } = this;
    const kind = netlist.kind(node);
    const isSignal = kind === Kind.Gate || kind === Kind.Register || kind === Kind.BoxOutput;
    if (!isSignal || this.references[node] !== undefined) return;
    const name = (this.references[node] = this.newName(netlist.nameOf(node) || `n${node}`));
    const { keep, attributes } = netlist.annotation(node) ?? {};
    const mark = keep && (!this.isMapped || !keepReason(attributes)) ? '(* keep *) ' : '';
    if (kind === Kind.Register && !this.isMapped) {
      const { initial } = netlist.register(node);
      this.out.add(`  ${mark}reg ${name}${initial === 'x' ? '' : ` = 1'b${initial}`};\n`);
    } else {
      const initial =
        kind === Kind.BoxOutput ? this.cells.boxCell(netlist.boxPin(node).box).initial : undefined;
      this.out.add(`  ${mark}${initial === undefined ? '' : `(* init = 1'b${initial} *) `}wire ${name};\n`);
    }
  }

  private newName(wanted: string): string {
    return identifier(this.unique.claim(spelled(wanted, VERILOG)));
  }

  private writeRegister(node: NodeId): void {
    const register = this.netlist.register(node);
    const [q, data, clock, enable, reset] = [node, ...this.netlist.fanins(node)].map(
      (n) => this.references[n],
    );
    const enabled = (statement: string): string =>
      register.enable === TRUE ? statement : `if (${enable}) ${statement}`;
    const resettable = (statement: string): string =>
      register.reset === FALSE
        ? statement
        : `if (${reset}) ${q} <= 1'b${register.resetValue}; else ${statement}`;
    const load = `${q} <= ${data};`;
    const body =
      register.resetMode === 'sync-enabled' ? enabled(resettable(load)) : resettable(enabled(load));
    const events = `${register.fallingEdge ? 'negedge' : 'posedge'} ${clock}${isAsynchronous(register) ? `, posedge ${reset}` : ''}`;
    this.out.add(`  always @(${events}) ${body}\n`);
  }

  /** A box may act on the world though nothing reads it, as an LED driver does, and synthesis would drop it. */
  private writeBox(box: Box): void {
    const cell = this.cells.boxCell(box);
    this.writeInstance({ ...cell, attributes: { keep: 1, ...cell.attributes } });
  }

  private writeInstance(cell: WrittenCell | undefined): void {
    if (!cell) return;
    const { references } = this;
    const { name, type, parameters, attributes, pins, outputs } = cell;
    if (type === '$_TBUF_') {
      const [data, enable, output] = ['A', 'E', 'Y'].map((pin) => references[pins.get(pin) ?? FALSE]);
      if (pins.has('Y')) this.out.add(`  assign ${output} = ${enable} ? ${data} : 1'bz;\n`);
      return;
    }
    const connections = [...pinBuses(pins)].map(([pin, bits]) => {
      const isOutput = outputs.some((output) => output.startsWith(`${pin}[`));
      const signals = bits.map((bit) =>
        bit !== undefined ? references[bit] : isOutput ? this.spareWire() : "1'bx",
      );
      return `.${identifier(exactName(pin, 'pin', VERILOG))}(${bits.length === 1 ? signals[0] : `{${signals.reverse().join(', ')}}`})`;
    });
    const listed = (properties: Properties, form: (name: string, value: string) => string): string =>
      Object.entries(properties)
        .map(([key, value]) => form(identifier(key), literal(value)))
        .join(', ');
    const marks = listed(attributes, (key, value) => `${key} = ${value}`);
    const values = listed(parameters, (key, value) => `.${key}(${value})`);
    if (marks) this.out.add(`  (* ${marks} *)\n`);
    this.out.add(
      `  ${identifier(exactName(type, 'cell type', VERILOG))} ${values && `#(${values}) `}${this.newName(name || 'cell')} (${connections.join(', ')});\n`,
    );
  }

  private spareWire(): string {
    const name = this.newName('unused');
    this.out.add(`  wire ${name};\n`);
    return name;
  }

  private declareBlackBoxes(): void {
    const byType = new Map<string, Box[]>();
    for (const box of this.netlist.boxes)
      if (!box.type.startsWith('$_') && !this.library.deviceOf(box.type)?.isPrimitive(box.type))
        appendTo(byType, box.type, box);
    if (byType.size === 0) return;
    this.out.add(`\n\`ifdef ${BLACK_BOX_MACRO}\n`);
    for (const [type, boxes] of byType) {
      const inputs = pinBuses(new Map(boxes.flatMap((box) => [...box.inputs])));
      const outputs = pinBuses(new Map(boxes.flatMap((box) => [...box.outputs])));
      const ports = [...new Map([...inputs, ...outputs])].map(([pin, bits]) => {
        const direction = !outputs.has(pin) ? 'input' : inputs.has(pin) ? 'inout' : 'output';
        return `${direction} ${rangeOf({ offset: 0, upto: false, bits })}${identifier(pin)}`;
      });
      const parameters = new Set(boxes.flatMap((box) => Object.keys(box.parameters)));
      const body = [...parameters].map((name) => `  parameter ${identifier(name)} = 0;\n`).join('');
      this.out.add(`(* blackbox *) module ${identifier(type)} (${ports.join(', ')});\n${body}endmodule\n`);
    }
    this.out.add('`endif\n');
  }
}

function rangeOf({ offset, upto, bits }: Omit<Bus<unknown>, 'name'>): string {
  const last = offset + bits.length - 1;
  return bits.length === 1 && offset === 0 ? '' : upto ? `[${offset}:${last}] ` : `[${last}:${offset}] `;
}

function literal(value: string | number): string {
  const bits = bitsOf(value);
  return typeof value === 'number' ? String(value) : bits ? `${bits.length}'b${bits}` : stringLiteral(value);
}

function expression({ cover: { cubes, value } }: LogicFunction, inputs: string[]): string {
  const products = cubes.map((cube) => {
    const literals = inputs.flatMap((input, i) =>
      cube[i] === '-' ? [] : cube[i] === '1' ? input : `~${input}`,
    );
    return literals.join(' & ') || "1'b1";
  });
  const sum = products.join(' | ') || "1'b0";
  return value ? sum : `~(${sum})`;
}
