import type { LogicFunction } from '../../netlist/logic-function.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { FALSE, IMPLICIT_CLOCK, Kind, RegisterPin, TRUE } from '../../netlist/types.ts';
import type { Box, NodeId, Properties } from '../../netlist/types.ts';
import { appendTo } from '../../support/arrays.ts';
import { LATCH_CELLS } from '../cells/library.ts';
import type { CellLibrary } from '../cells/library.ts';
import { cellStyle, CellWriter, fittedTo, isMapped } from '../cells/writer.ts';
import type { WrittenCell } from '../cells/writer.ts';
import { isUndriven } from '../netlist/builder.ts';
import { keepReason } from '../netlist/marks.ts';
import { bitsOf, stringLiteral } from '../netlist/properties.ts';
import {
  hasControls,
  isAsynchronous,
  startingAtZero,
  withControlsAsLogic,
  withNamedClock,
} from '../netlist/register-forms.ts';
import { exactName, signalNames, spelled } from '../netlist/signal-names.ts';
import type { Spelling } from '../netlist/signal-names.ts';
import { OutputText } from '../text/output-text.ts';

const BLIF: Spelling = { format: 'BLIF', forbidden: /[\s\p{Cc}#]|^"|\\$/gu };
const PIN_SPELLING: Spelling = { format: 'BLIF', forbidden: /[\s\p{Cc}#="\\]/gu };
const NAMES_PER_LINE = 8;

/**
 * Plain BLIF, which ABC and VPR read: enables and synchronous resets become logic, and only boxes and
 * asynchronous resets need a `.subckt`. With `keepsCells`, library cells stay cells, with their names and
 * attributes, as Yosys writes them.
 */
export function writeBlif(netlist: Netlist, library: CellLibrary, { keepsCells = false } = {}): Uint8Array {
  return new BlifWriter(netlist, library, keepsCells).write();
}

class BlifWriter {
  private readonly out = new OutputText();
  private readonly covers = new Map<LogicFunction, string>();
  private readonly netlist: Netlist;
  private readonly names: string[];
  private readonly cells: CellWriter;
  private readonly isMapped: boolean;
  private readsFalse = false;

  constructor(
    original: Netlist,
    library: CellLibrary,
    private readonly keepsCells: boolean,
  ) {
    const style = keepsCells ? cellStyle(original, library) : 'gates';
    const lowered = keepsCells
      ? original
      : withControlsAsLogic(original, (register) => !isAsynchronous(register));
    this.isMapped = isMapped(style);
    // Other tools pass over the initial value of a cell, and take it to be 0.
    this.netlist = this.isMapped
      ? fittedTo(style, lowered)
      : startingAtZero(withNamedClock(lowered, hasControls), hasControls);
    this.names = signalNames(this.netlist, BLIF);
    this.cells = new CellWriter(this.netlist, style, library);
  }

  write(): Uint8Array {
    const { netlist, names, out } = this;
    out.add(`.model ${spelled(netlist.name, BLIF)}\n`);
    this.writeList(
      '.inputs',
      netlist.inputs.map((port) => names[port]),
    );
    this.writeList(
      '.outputs',
      netlist.outputs.map((port) => names[port]),
    );
    for (const register of netlist.nodesOfKind(Kind.Register)) this.writeRegister(register);
    for (const box of netlist.boxes) this.writeBox(box);
    for (let node = 0 as NodeId; node < netlist.nodeCount; node++) {
      if (netlist.isGate(node)) this.writeGate(node);
    }
    for (const port of netlist.outputs.filter((output) => !isUndriven(netlist, output))) {
      const driver = netlist.fanin(port, 0);
      if (driver === FALSE || driver === TRUE)
        out.add(`.names ${names[port]}\n${driver === TRUE ? '1\n' : ''}`);
      else if (names[driver] !== names[port]) out.add(`.names ${names[driver]} ${names[port]}\n1 1\n`);
    }
    if (this.readsFalse || this.isData(FALSE)) out.add(`.names ${names[FALSE]}\n`);
    if (this.isData(TRUE)) out.add(`.names ${names[TRUE]}\n1\n`);
    out.add('.end\n');
    this.declareBoxes();
    return out.bytes();
  }

  /** True if a constant is read other than as the absence of a register's control, or by a port. */
  private isData(constant: NodeId): boolean {
    const { netlist } = this;
    const idlePin = constant === TRUE ? RegisterPin.Enable : RegisterPin.Reset;
    return netlist.fanouts(constant).some((edge) => {
      const kind = netlist.kind(netlist.sink(edge));
      return kind !== Kind.Output && (kind !== Kind.Register || netlist.pinOf(edge) !== idlePin);
    });
  }

  private writeList(keyword: string, names: string[]): void {
    if (names.length === 0) return;
    this.out.add(keyword);
    names.forEach((name, i) =>
      this.out.add(i > 0 && i % NAMES_PER_LINE === 0 ? ` \\\n ${name}` : ` ${name}`),
    );
    this.out.add('\n');
  }

  private writeRegister(node: NodeId): void {
    const { names } = this;
    const register = this.netlist.register(node);
    if (this.isMapped || hasControls(register)) return this.writeCell(this.cells.cellOf(node));
    const { data, clock, fallingEdge, initial } = register;
    const clockName = clock === IMPLICIT_CLOCK ? 'NIL' : names[clock];
    const control =
      clock === IMPLICIT_CLOCK && !fallingEdge ? '' : `${fallingEdge ? 'fe' : 're'} ${clockName} `;
    this.out.add(`.latch ${names[data]} ${names[node]} ${control}${initial === 'x' ? 2 : initial}\n`);
    if (this.keepsCells) this.writeAnnotation(node);
  }

  private writeGate(node: NodeId): void {
    const { netlist, names } = this;
    if (this.isMapped || (this.keepsCells && netlist.annotation(node)?.type))
      return this.writeCell(this.cells.cellOf(node));
    if (this.cells.isPolarity(node)) return;
    const fn = netlist.functionOf(node);
    let line = '.names ';
    for (let pin = 0; pin < fn.arity; pin++) line += `${names[netlist.fanin(node, pin)]} `;
    this.out.add(`${line}${names[node]}\n${this.rowsOf(fn)}`);
    if (this.keepsCells) this.writeAnnotation(node);
  }

  private rowsOf(fn: LogicFunction): string {
    let rows = this.covers.get(fn);
    if (rows === undefined) {
      // ABC wants a row under every gate that has inputs.
      const { cubes, value } = fn.cover;
      rows =
        cubes.length === 0
          ? `${'-'.repeat(fn.arity)} ${1 - value}\n`
          : cubes.map((cube) => `${cube} ${value}\n`).join('');
      this.covers.set(fn, rows);
    }
    return rows;
  }

  private writeBox(box: Box): void {
    const cell = this.cells.boxCell(box);
    const level = [...LATCH_CELLS].find(([, type]) => type === box.type)?.[0];
    const [data, output, enable] = ['D', 'Q', 'E'].map((pin) => this.names[cell.pins.get(pin) ?? -1]);
    if (!level || !data || !output || !enable) return this.writeCell(cell);
    this.out.add(`.latch ${data} ${output} ${level} ${enable} ${cell.initial ?? 2}\n`);
    if (box.name !== output) this.writeExtras(box.name, {}, {});
  }

  private writeCell(cell: WrittenCell | undefined): void {
    if (!cell) return;
    const { name, type, parameters, attributes, pins, initial } = cell;
    const bindings = [...pins].map(
      ([pin, signal]) => ` ${exactName(pin, 'pin', PIN_SPELLING)}=${this.names[signal]}`,
    );
    this.readsFalse ||= [...pins.values()].includes(FALSE);
    this.out.add(`.subckt ${exactName(type, 'cell type', BLIF)}${bindings.join('')}\n`);
    for (const parameter in parameters) exactName(parameter, 'parameter', BLIF);
    const { init: _stale, ...others } = attributes;
    this.writeExtras(name, parameters, initial === undefined ? others : { ...others, init: String(initial) });
  }

  private writeAnnotation(node: NodeId): void {
    const annotation = this.netlist.annotation(node);
    if (!annotation) return;
    const { cell = '', attributes = {}, keep } = annotation;
    this.writeExtras(cell, {}, keep && !keepReason(attributes) ? { ...attributes, keep: 1 } : attributes);
  }

  private writeExtras(name: string, parameters: Properties, attributes: Properties): void {
    const lines = (keyword: string, properties: Properties): string[] =>
      Object.entries(properties).map(
        ([key, value]) => `${keyword} ${spelled(key, BLIF)} ${bitsOf(value) ?? stringLiteral(value)}\n`,
      );
    if (name !== '') this.out.add(`.cname ${spelled(name, BLIF)}\n`);
    this.out.add([...lines('.attr', attributes), ...lines('.param', parameters)].join(''));
  }

  /** Every reader knows Yosys's own cells; the others need their pins' directions. */
  private declareBoxes(): void {
    const byType = new Map<string, Box[]>();
    for (const box of this.netlist.boxes) if (!box.type.startsWith('$_')) appendTo(byType, box.type, box);
    for (const [type, boxes] of byType) {
      this.out.add(`\n.model ${type}\n`);
      for (const side of ['inputs', 'outputs'] as const) {
        const pins = new Set(boxes.flatMap((box) => [...box[side].keys()]));
        this.writeList(`.${side}`, [...pins]);
      }
      this.out.add('.blackbox\n.end\n');
    }
  }
}
