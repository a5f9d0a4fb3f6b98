// Pads with no register in them, and tri-state buffers at ports, as plain ports and wires.
import { someOf } from '../../../formats/netlist/builder.ts';
import { numericParameter } from '../../../formats/yosys/document.ts';
import { FALSE, Kind, TRUE } from '../../../netlist/types.ts';
import type { NodeId } from '../../../netlist/types.ts';
import type { Block, Side } from '../../../prove/align/side.ts';
import { drivenValue } from '../../../prove/align/tristate.ts';
import { FIXED_STRENGTH } from '../cell-types.ts';

export const PAD_PIN = 'PACKAGE_PIN';
/** The parameters of a pad that say nothing of the pin itself. */
const LOGICAL_PARAMETERS = ['PIN_TYPE', 'NEG_TRIGGER'];

// The fields of PIN_TYPE.
const INPUT_MODE = 0b000011;
const DIRECT_INPUT = 0b000001;
const OUTPUT_MODE = 0b001100;
const DIRECT_OUTPUT = 0b001000;
export const ENABLE_MODE = 0b110000;
export const NEVER_DRIVEN = 0b000000;
export const ALWAYS_DRIVEN = 0b010000;
const DIRECT_ENABLE = 0b100000;

interface Pad {
  block: Block;
  port: string;
  input?: NodeId;
  output?: NodeId;
}

/**
 * Dissolves the plain pads. Two pads of one port that differ in their pull-up, their standard or the pin that
 * the user fixed stay boxes, and so are never proved equal.
 */
export function dissolvePads(sides: readonly [Side, Side]): void {
  const pads = sides.map(padsOf);
  const arePlaced = sides.every(({ isPacked }) => isPacked);
  if (arePlaced) {
    const pairs = [...pads[0].values()].flatMap((pad) => {
      const partner = pads[1].get(pad.port);
      return partner ? [[pad, partner]] : [];
    });
    for (const pair of pairs) recordPlacement(pair.map(({ block }) => block));
    const moved = pairs.filter(([a, b]) => a.block.attributes.NEXTPNR_BEL !== b.block.attributes.NEXTPNR_BEL);
    if (moved.length > 0)
      sides[1].notes.push(`On another pin than in the other design: ${someOf(moved.map(([a]) => a.port))}.`);
  }
  sides.forEach((side, index) => {
    const uncompared: string[] = [];
    for (const pad of pads[index].values()) {
      const partner = pads[1 - index].get(pad.port);
      // The global network has the pin's value whatever the pad's mode.
      if (pad.input !== undefined) side.bypass(pad.block, 'GLOBAL_BUFFER_OUTPUT', pad.input);
      if (!isPlain(side, pad) || (partner && settingsOf(partner) !== settingsOf(pad))) continue;
      if (!partner && settingsOf(pad) !== '') uncompared.push(pad.port);
      dissolve(side, pad);
    }
    if (uncompared.length === 0) return;
    side.notes.push(
      `The other design has no pad to compare the pull-up or standard with: ${someOf(uncompared)}.`,
    );
  });
}

export function padsOf(side: Side): Map<string, Pad> {
  const { netlist } = side;
  const pads = new Map<string, Pad>();
  for (const block of side.ofType('SB_IO')) {
    const [input, driver] = [side.signalAt(block, PAD_PIN), block.outputs.get(PAD_PIN)];
    const [output, second] =
      driver === undefined ? [] : netlist.fanouts(driver).map((edge) => netlist.sink(edge));
    const port = input ?? output;
    const isOnPort =
      (input === undefined || netlist.kind(input) === Kind.Input) &&
      (driver === undefined || (netlist.kind(output) === Kind.Output && second === undefined));
    if (port !== undefined && isOnPort)
      pads.set(netlist.nameOf(port), { block, port: netlist.nameOf(port), input, output });
  }
  return pads;
}

/** Makes parameters of the attributes that reach the bitstream. */
function recordPlacement(blocks: Block[]): void {
  const areFixed = blocks.every(
    ({ attributes }) => 'BEL' in attributes || numericParameter(attributes, 'BEL_STRENGTH') >= FIXED_STRENGTH,
  );
  for (const { attributes, parameters } of blocks) {
    if (areFixed) parameters.site = attributes.NEXTPNR_BEL ?? attributes.BEL;
    for (const name of ['PULLUP', 'PULLUP_RESISTOR']) {
      if (name in attributes) parameters[`${name} attribute`] = attributes[name];
    }
  }
}

function settingsOf({ block }: Pad): string {
  const settings = Object.entries(block.parameters).filter(([name]) => !LOGICAL_PARAMETERS.includes(name));
  return settings
    .map((setting) => JSON.stringify(setting))
    .sort()
    .join();
}

function isPlain(side: Side, { block, input, output }: Pad): boolean {
  if (!/^[01]*$/.test(String(block.parameters.PIN_TYPE ?? ''))) return false;
  const mode = numericParameter(block.parameters, 'PIN_TYPE');
  const enable = mode & ENABLE_MODE;
  const readsDirectly =
    (mode & INPUT_MODE) === DIRECT_INPUT && (input !== undefined || enable === ALWAYS_DRIVEN);
  const drivesDirectly =
    (mode & OUTPUT_MODE) === DIRECT_OUTPUT && enable !== ENABLE_MODE && output !== undefined;
  const isPlainPin = (pin: string): boolean => pin === PAD_PIN || (pin === 'D_IN_0' && readsDirectly);
  const readsPlainly = [...block.outputs.keys()].every((pin) => isPlainPin(pin) || !side.isRead(block, pin));
  const readsItself = input === undefined && side.signalAt(block, 'D_OUT_0') === block.outputs.get('D_IN_0');
  return (
    readsPlainly &&
    (enable === NEVER_DRIVEN || drivesDirectly) &&
    !(readsItself && side.isRead(block, 'D_IN_0'))
  );
}

function dissolve(side: Side, { block, port, input, output }: Pad): void {
  const mode = numericParameter(block.parameters, 'PIN_TYPE') & ENABLE_MODE;
  const at = (pin: string): NodeId => side.signalAt(block, pin) ?? FALSE;
  if (side.isRead(block, 'D_IN_0')) side.bypass(block, 'D_IN_0', input ?? at('D_OUT_0'));
  if (mode === NEVER_DRIVEN && input !== undefined) side.bypass(block, PAD_PIN, input);
  else if (output !== undefined) {
    const enable = mode === DIRECT_ENABLE ? at('OUTPUT_ENABLE') : mode === ALWAYS_DRIVEN ? TRUE : FALSE;
    side.bypass(block, PAD_PIN, drivenValue(side, at('D_OUT_0'), enable));
    if (enable !== TRUE || input !== undefined) side.enables.set(port, enable);
  }
  side.remove(block);
}
