// Finds what an SDC pattern names in a packed design, where synthesis has renamed most cells.
import type { Periphery } from '../../arch/periphery.ts';
import type { ObjectKind, ObjectQuery } from '../../formats/sdc/values.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { Kind } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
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
    const registers = this.registers.filter((register) => {
      const cell = netlist.annotation(register)?.cell ?? '';
      const stem = periphery.registerStem(cell);
      return [netlist.nameOf(register), cell, ...(stem ? [stem, `${stem}[*]`] : [])].some(matches);
    });
    const pads = new Set([...periphery.padPins.values()].flat().map((pin) => netlist.boxPin(pin).box));
    const blocks = netlist.boxes.filter((box) => !pads.has(box) && matches(box.name));
    return [
      ...registers,
      ...blocks.flatMap(({ inputs, outputs }) => [...inputs.values(), ...outputs.values()]),
    ];
  }

  private pins(pattern: string): NodeId[] {
    const [, cell, pin] = /^(.*)[/|]([^/|]*)$/.exec(pattern) ?? [];
    if (cell === undefined) return [];
    const matches = this.matcher(pin);
    return this.cells(cell).filter((node) =>
      this.netlist.isRegister(node) ? REGISTER_PINS.some(matches) : matches(this.netlist.boxPin(node).pin),
    );
  }
}
