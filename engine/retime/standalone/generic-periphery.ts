// What a bare netlist lets one guess of its pads and clocks.
import { labelOf } from '../../netlist/naming.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { isConstant, traceWire } from '../../netlist/pins.ts';
import { Kind, RegisterPin } from '../../netlist/types.ts';
import type { Box, NodeId } from '../../netlist/types.ts';
import { InputError } from '../../support/errors.ts';
import type { ProtectionOptions } from '../protected.ts';

/**
 * - `pads`: the netlist is a whole chip.
 * - `internal`: it is a block, and its ports are synchronous.
 * - `auto`: as `internal`, but a bare chain of two registers on an input is taken for a synchroniser.
 */
export type PortRole = 'auto' | 'pads' | 'internal';

const CLOCK_PIN = /(^|_)[RW]?(CLK|CLOCK)N?(_?[AB\d])?$/i;
/** The pins of Yosys's latches and unusual flip-flops on which a glitch changes the state. */
const STORAGE_CELL = /^\$_(DLATCH|DFFSR|ALDFF|SR)/;

export function peripheryOf(netlist: Netlist, ports: PortRole): ProtectionOptions {
  const padPins = netlist.boxes.flatMap(({ inputs, outputs, padPins: names }) =>
    [...inputs, ...outputs].filter(([pin]) => names?.test(pin)).map(([, node]) => node),
  );
  return {
    pads: ports === 'pads' ? [...padPins, ...netlist.inputs, ...netlist.outputs] : padPins,
    possiblePads: ports === 'auto' ? netlist.inputs : [],
    sampledPins: netlist.boxes.flatMap(({ inputs, sampledPins }) =>
      [...inputs].filter(([pin]) => sampledPins?.test(pin)).map(([, node]) => node),
    ),
    boxClocks: new Map(netlist.boxes.flatMap((box) => clockedPins(netlist, box))),
  };
}

/** Of several clocks, a pin has the one that starts with its own letter, as `RADDR` has `RCLK`. */
function clockedPins(
  netlist: Netlist,
  { type, inputs, outputs, padPins }: Box,
): [pin: NodeId, clock: NodeId][] {
  const isClock = (pin: string): boolean => (STORAGE_CELL.test(type) ? pin !== 'D' : CLOCK_PIN.test(pin));
  const clocks = [...inputs].filter(
    ([pin, node]) => isClock(pin) && !isConstant(netlist, netlist.fanin(node, 0)),
  );
  return [...inputs, ...outputs].flatMap(([pin, node]): [NodeId, NodeId][] => {
    if (isClock(pin) && inputs.has(pin)) return clocks.some(([name]) => name === pin) ? [[node, node]] : [];
    const clock = clocks.length === 1 ? clocks[0] : clocks.find(([name]) => name[0] === pin[0]);
    return clock && !STORAGE_CELL.test(type) && !padPins ? [[node, clock[1]]] : [];
  });
}

/** The clock signal that has this name, or whose source has. */
export function clockNamed(netlist: Netlist, name: string): NodeId {
  const clocks = [
    ...new Set(
      netlist.nodesOfKind(Kind.Register).map((register) => netlist.fanin(register, RegisterPin.Clock)),
    ),
  ];
  const isNamed = (node: NodeId): boolean =>
    netlist.nameOf(node) === name || netlist.annotation(node)?.aliases?.includes(name) === true;
  const clock = clocks.find(isNamed) ?? clocks.find((signal) => isNamed(traceWire(netlist, signal).origin));
  if (clock !== undefined) return clock;
  const known = clocks
    .filter((signal) => netlist.kind(signal) !== Kind.Constant)
    .map((signal) => labelOf(netlist, signal));
  const cure =
    known.length > 0 ? `Choose from ${known.join(', ')}` : 'Leave the clock out, as the netlist names none';
  throw new InputError({}, `no register is clocked by "${name}"`, cure);
}
