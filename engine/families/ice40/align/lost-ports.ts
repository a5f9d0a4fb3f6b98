// When nextpnr reads a packed design and writes it again, it leaves out the ports. Their pads and nets remain.
import { bitName } from '../../../formats/netlist/signal-names.ts';
import { nameTable, numericParameter } from '../../../formats/yosys/document.ts';
import type { YosysBit, YosysModule, YosysPort } from '../../../formats/yosys/document.ts';
import { FALSE } from '../../../netlist/types.ts';
import type { Side } from '../../../prove/align/side.ts';
import { ALWAYS_DRIVEN, ENABLE_MODE, NEVER_DRIVEN, PAD_PIN, padsOf } from './pads.ts';

/** A port for each pad, named after the net on its pin, and going the ways that the pad is used. */
export function withPortsOfPads(module: YosysModule): YosysModule {
  const names = new Map<YosysBit, string>();
  for (const [name, net] of Object.entries(module.netnames)) {
    net.bits.forEach((bit, position) => names.has(bit) || names.set(bit, bitName(name, net, position)));
  }
  const ports = nameTable<YosysPort>();
  for (const { type, parameters, connections } of Object.values(module.cells)) {
    const name = type === 'SB_IO' ? names.get(connections[PAD_PIN]?.[0]) : undefined;
    if (name === undefined) continue;
    const enable = numericParameter(parameters, 'PIN_TYPE') & ENABLE_MODE;
    const direction = enable === NEVER_DRIVEN ? 'input' : enable === ALWAYS_DRIVEN ? 'output' : 'inout';
    ports[name] = { direction, bits: connections[PAD_PIN] };
  }
  return { ...module, ports };
}

/** Gives such ports the directions that the other design declares. What each pad does is compared all the same. */
export function adoptDirections(side: Side, { netlist: other }: Side): void {
  const { netlist } = side;
  const [inputs, outputs] = [other.inputs, other.outputs].map(
    (ports) => new Set(ports.map((port) => other.nameOf(port))),
  );
  for (const { block, port, input, output } of padsOf(side).values()) {
    if (input === undefined && inputs.has(port)) side.connect(block, PAD_PIN, netlist.addInput(port));
    if (output === undefined && outputs.has(port)) {
      const driver = netlist.declare(`${block.name}/${PAD_PIN}`);
      side.adopt(block, PAD_PIN, driver);
      netlist.addOutput(port, driver);
    }
    const isOnlyOutput = outputs.has(port) && !inputs.has(port);
    if (input !== undefined && isOnlyOutput && netlist.fanoutCount(input) === 1) {
      side.disconnect(block, PAD_PIN);
      side.removePort(input);
    }
    if (output !== undefined && inputs.has(port) && !outputs.has(port)) {
      side.removePort(output);
      side.bypass(block, PAD_PIN, FALSE);
    }
  }
}
