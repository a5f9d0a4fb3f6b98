// Inout ports that are used one way only, which synthesis may turn into inputs and outputs.
import { isUndriven } from '../../formats/netlist/builder.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { FALSE, Kind, TRUE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import type { Side } from './side.ts';

interface Inout {
  name: string;
  input: NodeId;
  output: NodeId;
}

export function simplifyInouts([first, second]: readonly [Side, Side]): void {
  const mayFloat = new Set(
    [first, second].flatMap((side) =>
      inoutsOf(side.netlist).flatMap((port) => (isAlwaysDriven(side, port) ? [] : port.name)),
    ),
  );
  for (const side of [first, second]) {
    const { netlist } = side;
    for (const port of inoutsOf(netlist)) {
      // Asked again, since what was done for another port may have put this one in its own cone.
      if (!mayFloat.has(port.name) && isAlwaysDriven(side, port))
        side.redirect(port.input, netlist.fanin(port.output, 0));
    }
  }
  dropIdleDirections(first, second);
  dropIdleDirections(second, first);
}

function inoutsOf(netlist: Netlist): Inout[] {
  const inputs = new Map(netlist.inputs.map((input) => [netlist.nameOf(input), input]));
  return netlist.outputs.flatMap((output) => {
    const name = netlist.nameOf(output);
    const input = inputs.get(name);
    return input === undefined ? [] : { name, input, output };
  });
}

/** True if the pin has its driver's value at all times. A box may let it go, and the pin may not feed itself. */
function isAlwaysDriven({ netlist, enables, hasInouts }: Side, { name, input, output }: Inout): boolean {
  if (!hasInouts || (enables.get(name) ?? TRUE) !== TRUE || isUndriven(netlist, output)) return false;
  const cone = new Set(netlist.fanins(output));
  for (const node of cone) {
    if (node === input || netlist.kind(node) === Kind.BoxOutput) return false;
    if (netlist.isGate(node)) for (const fanin of netlist.fanins(node)) cone.add(fanin);
  }
  return true;
}

/** Takes away the half of an inout port that does nothing, where the other netlist does not have it. */
function dropIdleDirections(side: Side, { netlist: other }: Side): void {
  if (!side.hasInouts) return;
  const { netlist } = side;
  const [otherInputs, otherOutputs] = [other.inputs, other.outputs].map(
    (ports) => new Set(ports.map((port) => other.nameOf(port))),
  );
  for (const { name, input, output } of inoutsOf(netlist)) {
    if (otherInputs.has(name) === otherOutputs.has(name)) continue;
    const isNeverDriven = netlist.fanin(output, 0) === input || side.enables.get(name) === FALSE;
    if (otherInputs.has(name) && isNeverDriven) side.removePort(output);
    else if (otherOutputs.has(name) && !side.hasReaders(input)) side.removePort(input);
  }
}
