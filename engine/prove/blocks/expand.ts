// A hard block that synthesis has inferred has no partner in the source, so it is replaced by the logic that it is.
import { busPins } from '../../formats/cells/library.ts';
import { bitsOf } from '../../formats/netlist/properties.ts';
import type { ReadNetlist } from '../../formats/netlist/builder.ts';
import { BUFFER } from '../../netlist/logic-function.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { FALSE, TRUE } from '../../netlist/types.ts';
import type { Box, NodeId } from '../../netlist/types.ts';
import { listed, pairBoxes } from '../model/pairing.ts';
import type { Both } from '../model/pairing.ts';
import { LogicBuilder } from './logic-builder.ts';
import { multiply } from './multiplier.ts';

/** The type of the box that stands for a `*` in the source, with the pins and parameters of Yosys's `$mul`. */
export const MULTIPLIER_TYPE = 'reflop_multiplier';

export const OLD_DATA_ASSUMPTION =
  'A read of an address that is written at the same moment gives the old data, which the device does not promise.';

/** A box as its model sees it. */
export interface Instance {
  logic: LogicBuilder;
  input(pin: string, whenOpen?: NodeId): NodeId;
  /** The output pins that something reads. */
  readPins: string[];
  /** 0 if it is not given. An x reads as 0. */
  parameter(name: string): bigint;
  /** A parameter that is text. Empty if it is not given. */
  word(name: string): string;
}

/** What one type of hard block does, once it is aligned. */
export interface BlockModel {
  type: string;
  /** Matches each setting that the model knows, as `NAME=VALUE`. A block with any other is left as it is. */
  parameters: RegExp;
  /** So is one whose pins are used in a way that the model does not cover. */
  fits?(instance: Instance): boolean;
  /** Of a block that multiplies: the bits of each operand. */
  operandWidth?: number;
  /** Where the model says more than the device promises. */
  assumption?: string;
  /** Returns the signal of each output pin that is read. */
  build(instance: Instance): Map<string, NodeId>;
}

export interface Inferred {
  side: number;
  box: Box;
  model: BlockModel;
}

/** The blocks with no partner, of the types that the other netlist has fewer of, and that have a model. */
export function inferredBlocks(netlists: Both<Netlist>, models: readonly BlockModel[]): Inferred[] {
  const count = (side: number, type: string): number =>
    netlists[side].boxes.filter((box) => box.type === type).length;
  const isUnderstood = (side: number, box: Box, model: BlockModel): boolean =>
    Object.entries(box.parameters).every(([name, value]) =>
      model.parameters.test(`${name}=${bitsOf(value) ?? value}`),
    ) && model.fits?.(instanceOf(netlists[side], box)) !== false;
  return pairBoxes(netlists).unpaired.flatMap((boxes, side) =>
    boxes.flatMap((box) => {
      const model = models.find(({ type }) => type === box.type);
      const isInferred = model && count(side, box.type) > count(1 - side, box.type);
      return isInferred && isUnderstood(side, box, model) ? [{ side, box, model }] : [];
    }),
  );
}

/** Replaces the blocks by gates and registers, and the multipliers of the source too if a block multiplies. */
export function expandBlocks(pair: Both<ReadNetlist>, blocks: readonly Inferred[]): void {
  const sliceWidth = blocks.find(({ model }) => model.operandWidth)?.model.operandWidth;
  for (const [side, { netlist, notes }] of pair.entries()) {
    for (const box of netlist.boxes.filter(({ type }) => type === MULTIPLIER_TYPE))
      if (sliceWidth) replace(netlist, box, (instance) => buildMultiplier(instance, sliceWidth));
    const own = blocks.filter((block) => block.side === side);
    for (const { box, model } of own) replace(netlist, box, (instance) => model.build(instance));
    for (const model of new Set(own.map((block) => block.model))) {
      const names = listed(own.filter((block) => block.model === model).map(({ box }) => box.name));
      notes.push(
        `Compared as the logic that Reflop's model of the ${model.type} gives: ${names}. ${model.assumption ?? ''}`.trim(),
      );
    }
  }
}

function instanceOf(netlist: Netlist, { inputs, outputs, parameters }: Box): Instance {
  const numbers = new Map(
    Object.entries(parameters).map(([name, value]) => [
      name,
      BigInt(`0b0${bitsOf(value)?.replace(/[xz]/g, '0') ?? ''}`),
    ]),
  );
  return {
    logic: new LogicBuilder(netlist),
    input(pin, whenOpen = FALSE) {
      const node = inputs.get(pin);
      return node === undefined ? whenOpen : plain(netlist, netlist.fanin(node, 0));
    },
    readPins: [...outputs].flatMap(([pin, node]) => (netlist.fanoutCount(node) > 0 ? pin : [])),
    parameter: (name) => numbers.get(name) ?? 0n,
    word: (name) => String(parameters[name] ?? ''),
  };
}

function replace(netlist: Netlist, box: Box, build: BlockModel['build']): void {
  const instance = instanceOf(netlist, box);
  const firstNew = netlist.nodeCount;
  const signals = build(instance);
  for (const node of box.inputs.values()) netlist.remove(node);
  const needed = new Set<NodeId>();
  for (const [pin, node] of box.outputs) {
    const signal = instance.readPins.includes(pin) ? (signals.get(pin) ?? FALSE) : FALSE;
    netlist.defineGate(node, BUFFER, [signal]);
    needed.add(signal);
  }
  // The parts that this use of the block leaves idle would only give the prover hard questions of no use.
  for (const node of needed)
    if (node >= firstNew) for (const fanin of netlist.fanins(node)) needed.add(fanin);
  for (let node = firstNew as NodeId; node < netlist.nodeCount; node++)
    if (!needed.has(node)) netlist.remove(node);
  netlist.boxes.splice(netlist.boxes.indexOf(box), 1);
}

/** Packing puts constants behind gates of their own, and an earlier replacement leaves buffers. */
function plain(netlist: Netlist, signal: NodeId): NodeId {
  const passed = new Set<NodeId>();
  let node = signal;
  for (
    ;
    netlist.isGate(node) && netlist.functionOf(node) === BUFFER && !passed.has(node);
    node = netlist.fanin(node, 0)
  )
    passed.add(node);
  if (!netlist.isGate(node)) return node;
  const [fn, fanins] = [netlist.functionOf(node), netlist.fanins(node)];
  if (fanins.some((fanin, pin) => fanin > TRUE && fn.dependsOn(pin))) return node;
  return fn.evaluate(fanins.map((fanin) => Number(fanin === TRUE))) ? TRUE : FALSE;
}

function buildMultiplier({ logic, input, parameter }: Instance, sliceWidth: number): Map<string, NodeId> {
  const pinsOf = (port: string): string[] => busPins(port, Number(parameter(`${port}_WIDTH`)));
  const isSigned = parameter('A_SIGNED') > 0 && parameter('B_SIGNED') > 0;
  const [a, b] = ['A', 'B'].map((port) => ({ bits: pinsOf(port).map((pin) => input(pin)), isSigned }));
  const product = multiply(logic, a, b, pinsOf('Y').length, sliceWidth);
  return new Map(pinsOf('Y').map((pin, place) => [pin, product[place]]));
}
