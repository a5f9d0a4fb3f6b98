import type { Bit } from './logic-function.ts';

/** A node drives exactly one signal, so its id names the signal too. */
export type NodeId = number & { readonly __id: 'node' };
/** One input pin of one node, and so one connection. */
export type EdgeId = number & { readonly __id: 'edge' };

export const NO_NODE = -1 as NodeId;
export const NO_EDGE = -1 as EdgeId;

export const FALSE = 0 as NodeId;
export const TRUE = 1 as NodeId;
/** The one clock of formats that name none, such as AIGER. */
export const IMPLICIT_CLOCK = 2 as NodeId;

export const Kind = {
  /** Declared and not yet defined, or removed. */
  Vacant: 0,
  /** `FALSE`, `TRUE` and `IMPLICIT_CLOCK`. */
  Constant: 1,
  Input: 2,
  Output: 3,
  Gate: 4,
  Register: 5,
  /** An input pin of a box: like an output of the design, it has one fanin and no fanout. */
  BoxInput: 6,
  /** An output pin of a box: like an input of the design, it has no fanin. */
  BoxOutput: 7,
} as const;
export type Kind = (typeof Kind)[keyof typeof Kind];

/** The four fanins of every register. Enable and reset are active high. */
export const RegisterPin = { Data: 0, Clock: 1, Enable: 2, Reset: 3 } as const;

export type InitialValue = Bit | 'x';

/**
 * - `sync`: acts at the clock edge, whatever the enable.
 * - `sync-enabled`: acts at the clock edge while the enable is high, and only then.
 * - `async`: forces the output at once, and the state with it.
 */
export type ResetMode = 'sync' | 'sync-enabled' | 'async';

/** What registers must share to move together. */
export interface ControlSet {
  clock: NodeId;
  fallingEdge: boolean;
  /** `TRUE` where there is none. */
  enable: NodeId;
  /** `FALSE` where there is none. */
  reset: NodeId;
  resetMode: ResetMode;
}

export interface Register extends ControlSet {
  data: NodeId;
  resetValue: Bit;
  initial: InitialValue;
}

export type Properties = Readonly<Record<string, string | number>>;

/** A hard block or black box. Its behaviour is unknown, so its pins are end points. */
export interface Box {
  name: string;
  type: string;
  parameters: Properties;
  attributes: Properties;
  /** By pin name; bit i of a wide pin is `pin[i]`. */
  inputs: Map<string, NodeId>;
  outputs: Map<string, NodeId>;
  /** For a pad: the pins by which it meets the fabric. */
  padPins?: RegExp;
  /** The input pins that the device's library knows to be sampled by a clock. */
  sampledPins?: RegExp;
}

/** The annotated `type` of an output that stands for a fault in a chip's configuration. Its name describes it. */
export const CONFIGURATION_POINT = '$configuration';

/** What a file said about a node beyond its function. Most nodes of a plain netlist have none. */
export interface Annotation {
  /** The instance that holds the node, where the format names instances apart from nets. */
  cell?: string;
  /** The instance's library cell, such as `$_AND_`, and its parameters as they were spelled. */
  type?: string;
  parameters?: Properties;
  /** The instance's attributes, `src` among them. */
  attributes?: Properties;
  /** Set for a gate that is hardware of its own, and no LUT. */
  dedicated?: 'carry' | 'buffer';
  /** Further names of the signal. */
  aliases?: readonly string[];
  /** The pins that the file leaves undriven or gives an x. They are tied to `FALSE`. */
  undefinedPins?: readonly number[];
  /** Why the node must be left alone, such as `marked keep`. Its signal keeps its function and its cycle. */
  keep?: string;
  /** True for a gate in a combinational loop that the design has on purpose. */
  isOnLoop?: boolean;
}
