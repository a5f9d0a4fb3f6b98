// Pairs two designs by where things are on the die, which is all that a bitstream knows of them.
import { essenceOf } from '../../netlist/essence.ts';
import { AND, BUFFER } from '../../netlist/logic-function.ts';
import { cutLoops, findLoops } from '../../netlist/loops.ts';
import { Netlist } from '../../netlist/netlist.ts';
import { CONFIGURATION_POINT, FALSE, Kind, TRUE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { enableNameOf } from '../model/pairing.ts';
import type { Both } from '../model/pairing.ts';

/** What a proof cannot see and must be the same on both sides, in words. A setting at its default may be absent. */
export type Settings = Record<string, string>;

export interface SitedPin {
  /** The port's name, if the design has names. */
  name?: string;
  /** Where to find it, such as `pin 21`. */
  label?: string;
  settings: Settings;
  /** A vacant node: what is on the pin. */
  level: NodeId;
  /** What the design drives it with, and when. Both are `FALSE` if it never does, or if a block does. */
  value: NodeId;
  enable: NodeId;
}

export interface SitedBlock {
  name?: string;
  type: string;
  settings: Settings;
  /** The signal on every pin that matters with these settings. */
  inputs: Map<string, NodeId>;
  /** Vacant nodes, for the pins that are read. */
  outputs: Map<string, NodeId>;
  /** True if it does nothing but drive its outputs. */
  isPassive: boolean;
}

/** A placed design, or a bitstream. The keys of its maps are sites. */
export interface SitedDesign {
  die: string;
  /** Gates and registers only, with no ports and no boxes. */
  netlist: Netlist;
  /** Which of those nodes is where. It is a hint, by which a bitstream gets its names. */
  logic: Map<string, NodeId>;
  /** Every pin of the die. */
  pins: Map<string, SitedPin>;
  blocks: Map<string, SitedBlock>;
  /** Ways in which it cannot work, such as two drivers on a wire. */
  faults: string[];
  /** Bits that are set and that no model explains. Only a design with the same ones can be equivalent. */
  oddities: string[];
  isBitstream: boolean;
}

const MOST_DIFFERENCES = 50;

/**
 * Gives two netlists that are equivalent only if the designs are. It uses the designs up.
 *
 * Differences that are no matter of logic become outputs that are 0 on one side and 1 on the other. So no prover
 * and no checker can overlook them.
 */
export function alignBySite(designs: Both<SitedDesign>, names: Both<string>): Both<Netlist> {
  const differences = differencesOf(designs, names);
  if (differences.length > 0) return differingAt(differences);

  addPorts(designs);
  addBoxes(designs);
  const [model, copy] = designs[0].isBitstream ? designs.toReversed() : designs;
  for (const { netlist } of designs) bypassBuffers(netlist);
  borrowNames(model, copy);
  const looped = designs.map(({ netlist }) => findLoops(netlist).flat());
  if (looped[0].length !== looped[1].length) {
    const [first, second] = looped.map(({ length }, side) => `${length} in ${names[side]}`);
    return differingAt([`gates in combinational loops: ${first}, ${second}`]);
  }
  designs.forEach(({ netlist }, side) => cutLoops(netlist, looped[side]));
  return [designs[0].netlist, designs[1].netlist];
}

function differencesOf(designs: Both<SitedDesign>, names: Both<string>): string[] {
  const [first, second] = designs;
  const unlike = (subject: string, settings: Both<Settings>): string[] =>
    Object.keys({ ...settings[0], ...settings[1] }).flatMap((key) => {
      const [a, b] = settings.map((own) => own[key] ?? 'unset');
      return a === b ? [] : `${subject}: ${key} is ${a} in ${names[0]}, and ${b} in ${names[1]}`;
    });
  if (first.die !== second.die) return unlike('the device', [{ die: first.die }, { die: second.die }]);

  const differences = designs.flatMap(({ faults, oddities }, side) => {
    const shared = new Set(designs[1 - side].oddities);
    return [...faults, ...oddities.filter((own) => !shared.has(own))].map(
      (text) => `${text} in ${names[side]}`,
    );
  });
  for (const [site, [a, b]] of pairsOf(first.pins, second.pins)) {
    const subject = [a?.name ?? b?.name, a?.label ?? b?.label ?? site].filter(Boolean).join(' on ');
    differences.push(...unlike(subject, [a?.settings ?? {}, b?.settings ?? {}]));
  }
  for (const [site, [a, b]] of pairsOf(first.blocks, second.blocks)) {
    const subject = `${a?.name ?? b?.name ?? (a ?? b)?.type} at ${site}`;
    if (a && b) differences.push(...unlike(subject, [a.settings, b.settings]));
    else if (!(a ?? b)?.isPassive) differences.push(`${subject} is in use only in ${names[a ? 0 : 1]}`);
  }
  return differences;
}

function differingAt(differences: string[]): Both<Netlist> {
  const sideAt = (value: NodeId): Netlist => {
    const netlist = new Netlist();
    for (const text of [...new Set(differences)].slice(0, MOST_DIFFERENCES))
      netlist.annotate(netlist.addOutput(text, value), { type: CONFIGURATION_POINT });
    return netlist;
  };
  return [sideAt(FALSE), sideAt(TRUE)];
}

function addPorts(designs: Both<SitedDesign>): void {
  const atEdges = designs.map(
    ({ pins, blocks }) =>
      new Set([
        ...[...pins.values()].flatMap(({ value, enable }) => [value, enable]),
        ...[...blocks.values()].flatMap(({ inputs }) => [...inputs.values()]),
      ]),
  );
  for (const [site, pair] of pairsOf(designs[0].pins, designs[1].pins)) {
    const name = pair[0]?.name ?? pair[1]?.name ?? site;
    const isRead = pair.some(
      (pin, side) =>
        pin && (designs[side].netlist.fanoutCount(pin.level) > 0 || atEdges[side].has(pin.level)),
    );
    designs.forEach(({ netlist }, side) => {
      const { level = netlist.declare(), value = FALSE, enable = FALSE } = pair[side] ?? {};
      if (isRead) netlist.rename(netlist.defineInput(level), name);
      if (pair.every((pin) => (pin?.enable ?? FALSE) === FALSE)) return;
      const isAlwaysDriven = pair.every((pin) => pin?.enable === TRUE);
      // What a pin would be driven with while it is not is of no account.
      netlist.addOutput(name, isAlwaysDriven ? value : netlist.addGate(AND, [value, enable]));
      if (!isAlwaysDriven) netlist.addOutput(enableNameOf(name), enable);
    });
  }
}

/** What a passive block with no partner puts out may be anything. If that matters, the proof finds it. */
function addBoxes(designs: Both<SitedDesign>): void {
  for (const [site, pair] of pairsOf(designs[0].blocks, designs[1].blocks)) {
    const name = pair[0]?.name ?? pair[1]?.name ?? site;
    pair.forEach((block, side) => {
      const [{ netlist }, other] = [designs[side], designs[1 - side].netlist];
      if (!block) return;
      const box =
        pair[1 - side] && netlist.addBox({ name, type: block.type, parameters: {}, attributes: { site } });
      for (const [pin, node] of block.outputs) {
        netlist.rename(node, `${name}/${pin}`);
        if (box) netlist.defineBoxOutput(node, box, pin);
        else other.addInput(netlist.nameOf(netlist.defineInput(node)));
      }
      if (box) for (const [pin, signal] of block.inputs) netlist.addBoxInput(box, pin, signal);
    });
  }
}

/** Names only guide the prover, but they shape its graph: a certificate checks only as long as these stay as they are. */
function borrowNames(model: SitedDesign, { netlist, logic }: SitedDesign): void {
  for (const [site, node] of logic) {
    const partner = model.logic.get(site);
    if (partner !== undefined) netlist.rename(node, model.netlist.nameOf(partner));
  }
}

/** A router passes nets through spare LUTs, which no netlist shows. A buffer that closes a loop of its own stays. */
function bypassBuffers(netlist: Netlist): void {
  for (const gate of netlist.nodesOfKind(Kind.Gate)) {
    const source = bufferedSignal(netlist, gate);
    if (source === undefined || source === gate) continue;
    netlist.redirect(gate, source);
    netlist.remove(gate);
  }
}

function bufferedSignal(netlist: Netlist, gate: NodeId): NodeId | undefined {
  const own = netlist.functionOf(gate);
  if (own.table === undefined) return undefined;
  const { fn, fanins } = essenceOf(own, netlist.fanins(gate));
  return fn === BUFFER ? fanins[0] : undefined;
}

function pairsOf<T>(first: Map<string, T>, second: Map<string, T>): [site: string, Both<T | undefined>][] {
  return [...new Set([...first.keys(), ...second.keys()])].map((site) => [
    site,
    [first.get(site), second.get(site)],
  ]);
}
