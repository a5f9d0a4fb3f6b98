// Finds what an SDC pattern names in a packed design, where synthesis has renamed most cells.
import type { Periphery } from '../../arch/periphery.ts';
import type { ObjectKind, ObjectQuery } from '../../formats/sdc/values.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { Kind } from '../../netlist/types.ts';
import type { Box, NodeId } from '../../netlist/types.ts';
import { wildcardMatcher } from '../../support/wildcards.ts';

// An exception covers a whole register, which is right for these pins and too much for an enable or reset.
const REGISTER_PINS = ['D', 'Q', 'C', 'CK', 'CLK', 'O', 'I0', 'I1', 'I2', 'I3'];

export class DesignObjects {
  private readonly signals: NodeId[];
  private readonly registers: NodeId[];

  constructor(
    private readonly netlist: Netlist,
    private readonly periphery: Periphery,
  ) {
    this.registers = netlist.nodesOfKind(Kind.Register);
    const boxOutputs = netlist.nodesOfKind(Kind.BoxOutput);
    this.signals = [...netlist.inputs, ...boxOutputs, ...netlist.nodesOfKind(Kind.Gate), ...this.registers];
  }

  /** The ports, registers, box pins or signals that the query names. Clocks are not among them. */
  find({ kind, pattern }: ObjectQuery): NodeId[] {
    const { inputs, outputs } = this.netlist;
    const finders: Record<ObjectKind, (() => NodeId[])[]> = {
      clock: [],
      input: [() => this.named(inputs, pattern)],
      output: [() => this.named(outputs, pattern)],
      port: [() => this.named([...inputs, ...outputs], pattern)],
      net: [() => this.named(this.signals, pattern)],
      cell: [() => this.cells(pattern)],
      pin: [() => this.pins(pattern)],
      any: [],
    };
    finders.any = [...finders.port, ...finders.cell, ...finders.net, ...finders.pin];
    for (const finder of finders[kind]) {
      const found = finder();
      if (found.length > 0) return found;
    }
    return [];
  }

  /** What a `-through` names: signals that paths leave by, and pins that they end at. */
  findPassed(query: ObjectQuery): { signals: NodeId[]; ends: NodeId[] } {
    const { netlist, periphery } = this;
    const atPads = (nodes: NodeId[]) => nodes.flatMap((node) => periphery.padPins.get(node) ?? [node]);
    const sorted = (nodes: NodeId[], isEnd: (node: NodeId) => boolean) => ({
      signals: nodes.filter((node) => !isEnd(node)),
      ends: nodes.filter(isEnd),
    });
    const isBoxInput = (node: NodeId): boolean => netlist.kind(node) === Kind.BoxInput;
    if (query.kind !== 'pin') {
      const found = atPads(this.find(query));
      const isCell = query.kind === 'cell';
      if (!isCell) return sorted(found, isBoxInput);
      const gates = this.gatesOfCells(query.pattern);
      return { signals: [...found.filter((node) => !isBoxInput(node)), ...gates], ends: found };
    }
    const [cell, pin] = splitPin(query.pattern);
    const isOutput = ['Q', 'O', 'COUT'].includes(pin);
    const pins = this.pins(query.pattern);
    const gates = this.gatesOfCells(cell).filter(
      (gate) => periphery.outputPin(gate) === pin && pins.length === 0,
    );
    // The pin of a module's instance is, in a flat design, the net of that name.
    const found =
      pins.length + gates.length > 0 ? [...pins, ...gates] : this.named(this.signals, query.pattern);
    return sorted(
      found,
      (node) => isBoxInput(node) || (pins.includes(node) && netlist.isRegister(node) && !isOutput),
    );
  }

  /**
   * Tests a name as it stands and as its author wrote it. Yosys joins the levels of a hierarchy with dots, and
   * names things after their neighbours: `sum*` must not catch a register that merely reads `sum`.
   */
  matcher(pattern: string): (name: string) => boolean {
    const { periphery } = this;
    const dotted = (name: string): string => name.replace(/[/|]/g, '.');
    const matches = wildcardMatcher(dotted(pattern));
    const takesGenerated = periphery.isGenerated(pattern) || /^\*+$/.test(pattern);
    return (name) =>
      (takesGenerated || !periphery.isGenerated(name)) &&
      (matches(dotted(name)) || matches(dotted(periphery.plainName(name))));
  }

  private named(nodes: NodeId[], pattern: string): NodeId[] {
    const matches = this.matcher(pattern);
    return nodes.filter((node) => matches(this.netlist.nameOf(node)));
  }

  /** A register goes by the signal that it drives, and by its cell. */
  private cells(pattern: string): NodeId[] {
    const { netlist, periphery } = this;
    const matches = this.matcher(pattern);
    // A cell's name gives away its register's bus but not its bit, so only a pattern for all bits may go by it.
    const matchesBus = this.matcher(pattern.replace(/\[\*\]$/, ''));
    const registers = this.registers.filter((register) => {
      const cell = netlist.annotation(register)?.cell ?? '';
      const stem = periphery.registerStem(cell);
      return matches(netlist.nameOf(register)) || matches(cell) || (stem !== undefined && matchesBus(stem));
    });
    // nextpnr names the pads that it adds after their ports, which are no cells.
    const pads = new Set([...periphery.padPins.values()].flat().map((pin) => netlist.boxPin(pin).box));
    const isAdded = (box: Box): boolean => pads.has(box) && periphery.plainName(box.name) !== box.name;
    const blocks = netlist.boxes.filter((box) => !isAdded(box) && matches(box.name));
    return [
      ...registers,
      ...blocks.flatMap(({ inputs, outputs }) => [...inputs.values(), ...outputs.values()]),
    ];
  }

  private gatesOfCells(pattern: string): NodeId[] {
    const { netlist } = this;
    const matches = this.matcher(pattern);
    return netlist.nodesOfKind(Kind.Gate).filter((gate) => matches(netlist.annotation(gate)?.cell ?? ''));
  }

  private pins(pattern: string): NodeId[] {
    const [cell, pin] = splitPin(pattern);
    if (cell === '') return [];
    const matches = this.matcher(pin);
    return this.cells(cell).filter((node) =>
      this.netlist.isRegister(node) ? REGISTER_PINS.some(matches) : matches(this.netlist.boxPin(node).pin),
    );
  }
}

function splitPin(pattern: string): [cell: string, pin: string] {
  const [, cell = '', pin = ''] = /^(.*)[/|]([^/|]*)$/.exec(pattern) ?? [];
  return [cell, pin];
}
