// Pads with no register or delay in them, as plain ports and wires.
import { someOf } from '../../../formats/netlist/builder.ts';
import { numericParameter } from '../../../formats/yosys/document.ts';
import { NOT } from '../../../netlist/logic-function.ts';
import { FALSE, Kind, TRUE } from '../../../netlist/types.ts';
import type { NodeId } from '../../../netlist/types.ts';
import type { Block, Side } from '../../../prove/align/side.ts';
import { drivenValue } from '../../../prove/align/tristate.ts';
import { belOf, FIXED_STRENGTH, PAD_CELL, PLL_CELL, wordOf } from '../cell-types.ts';

/** The attributes that reach the bitstream are in capitals. These say only where a cell is. */
const PLACING_ATTRIBUTE = /^(NEXTPNR_BEL|BEL|BEL_STRENGTH|LOC)$|[a-z]/;

/** Makes parameters of a pad's standard and pull-up, and of a PLL's filter, so that they are compared. */
export function recordAttributes(side: Side): void {
  for (const { attributes, parameters } of side.isPacked
    ? [PAD_CELL, PLL_CELL, 'DCSC'].flatMap((type) => side.ofType(type))
    : [])
    for (const name in attributes)
      if (!PLACING_ATTRIBUTE.test(name)) parameters[`${name} attribute`] = attributes[name];
}

interface Pad {
  block: Block;
  input?: NodeId;
  output?: NodeId;
}

/** Two pads of one port that differ in a setting, or in the pin that the user fixed, stay boxes and are never proved equal. */
export function dissolvePads(sides: readonly [Side, Side]): void {
  const pads = sides.map(padsOf);
  const arePlaced = sides.every(({ isPacked }) => isPacked);
  const moved: string[] = [];
  for (const [port, { block }] of arePlaced ? pads[0] : []) {
    const pair = [block, pads[1].get(port)?.block ?? block];
    if (belOf(pair[0]) !== belOf(pair[1])) moved.push(port);
    if (pair.every(({ attributes }) => numericParameter(attributes, 'BEL_STRENGTH') >= FIXED_STRENGTH))
      for (const own of pair) own.parameters.site = belOf(own);
  }
  if (moved.length > 0) sides[1].notes.push(`On another pin than in the other design: ${someOf(moved)}.`);
  sides.forEach((side, index) => {
    for (const [port, pad] of pads[index]) {
      const partner = arePlaced ? pads[1 - index].get(port) : undefined;
      if (isPlain(pad) && (!partner || settingsOf(partner) === settingsOf(pad))) dissolve(side, port, pad);
    }
  });
}

function padsOf(side: Side): Map<string, Pad> {
  const { netlist } = side;
  const pads = new Map<string, Pad>();
  for (const block of side.ofType(PAD_CELL)) {
    const [input, driver] = [side.signalAt(block, 'B'), block.outputs.get('B')];
    const [output, second] =
      driver === undefined ? [] : netlist.fanouts(driver).map((edge) => netlist.sink(edge));
    const isOnPort =
      (input === undefined || netlist.kind(input) === Kind.Input) &&
      (driver === undefined || (netlist.kind(output) === Kind.Output && second === undefined));
    const port = input ?? output;
    if (port !== undefined && isOnPort) pads.set(netlist.nameOf(port), { block, input, output });
  }
  return pads;
}

const settingsOf = ({ block }: Pad): string => JSON.stringify(Object.entries(block.parameters).sort());

function isPlain({ block, input, output }: Pad): boolean {
  const drives = wordOf(block.parameters, 'DIR', 'INPUT') !== 'INPUT';
  const isDirect = Object.keys(block.parameters).every(
    (name) => !/^(DATA|TRI)MUX/.test(name) || wordOf(block.parameters, name, '').startsWith('PADD'),
  );
  return (
    isDirect &&
    [...block.inputs.keys()].every((pin) => /^[BIT]$/.test(pin)) &&
    (!drives || (output !== undefined && block.inputs.has('I'))) &&
    (input !== undefined || (drives && !block.outputs.has('O')))
  );
}

function dissolve(side: Side, port: string, { block, input, output }: Pad): void {
  const drives = wordOf(block.parameters, 'DIR', 'INPUT') !== 'INPUT';
  if (input !== undefined) side.bypass(block, 'O', input);
  if (!drives && input !== undefined) side.bypass(block, 'B', input);
  else if (output !== undefined) {
    const floats = side.signalAt(block, 'T');
    const enable = floats === undefined ? TRUE : side.netlist.addGate(NOT, [floats]);
    side.bypass(block, 'B', drivenValue(side, side.signalAt(block, 'I') ?? FALSE, enable));
    if (enable !== TRUE || input !== undefined) side.enables.set(port, enable);
  }
  side.remove(block);
}
