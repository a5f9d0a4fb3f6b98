// Rewrites registers into the kinds that a format can hold. Each function gives a copy, or the netlist
// itself if there is nothing to do.
import { LogicFunction, NOT, OR } from '../../netlist/logic-function.ts';
import type { Bit } from '../../netlist/logic-function.ts';
import { lowerControls } from '../../netlist/lower-controls.ts';
import { declareDerived, labelOf } from '../../netlist/naming.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { FALSE, IMPLICIT_CLOCK, Kind, RegisterPin, TRUE } from '../../netlist/types.ts';
import type { NodeId, Register } from '../../netlist/types.ts';
import { InputError } from '../../support/errors.ts';
import { quoted } from '../text/text.ts';

type RegisterTest = (register: Register) => boolean;

export const isAsynchronous: RegisterTest = ({ reset, resetMode }) =>
  reset !== FALSE && resetMode === 'async';
export const hasControls: RegisterTest = ({ enable, reset }) => enable !== TRUE || reset !== FALSE;

function rewritten(
  original: Netlist,
  applies: RegisterTest,
  rewrite: (copy: Netlist, node: NodeId) => void,
): Netlist {
  const registers = original.nodesOfKind(Kind.Register).filter((node) => applies(original.register(node)));
  if (registers.length === 0) return original;
  const copy = original.clone();
  for (const node of registers) rewrite(copy, node);
  return copy;
}

/** Enables and resets become logic. An asynchronous reset also gets a gate that forces the output at once. */
export function withControlsAsLogic(original: Netlist, applies: RegisterTest = () => true): Netlist {
  return rewritten(
    original,
    (register) => hasControls(register) && applies(register),
    (netlist, node) => {
      let state = node;
      const register = netlist.register(node);
      if (isAsynchronous(register)) {
        state = netlist.defineRegister(declareDerived(netlist, node, 'state'), {
          ...register,
          resetMode: 'sync',
        });
        const forced = LogicFunction.of(2, (held, resets) => (resets ? register.resetValue : held));
        netlist.defineGate(node, forced, [state, register.reset]);
      }
      lowerControls(netlist, state, { enable: true, reset: true });
    },
  );
}

/** For formats with one unnamed clock and plain flip-flops. A named clock stays as an input that nothing reads. */
export function withOnePlainClock(netlist: Netlist, format: string): Netlist {
  const cure = 'Write BLIF, Yosys JSON or Verilog instead';
  const [box] = netlist.boxes;
  if (box)
    throw new InputError({ place: `cell ${quoted(box.name)}` }, `${format} cannot hold a ${box.type}`, cure);
  let first: NodeId | undefined;
  for (const node of netlist.nodesOfKind(Kind.Register)) {
    const { clock, fallingEdge } = netlist.register(node);
    const isFromOutside = clock === IMPLICIT_CLOCK || netlist.kind(clock) === Kind.Input;
    if (fallingEdge || !isFromOutside || clock !== (first ??= clock)) {
      const place = `register ${quoted(labelOf(netlist, node))}`;
      throw new InputError({ place }, `${format} has only the rising edge of one outside clock`, cure);
    }
  }
  return withControlsAsLogic(netlist);
}

/** For formats in which every clock is a signal. */
export function withNamedClock(original: Netlist, applies: RegisterTest = () => true): Netlist {
  let port: NodeId | undefined;
  return rewritten(
    original,
    (register) => register.clock === IMPLICIT_CLOCK && applies(register),
    (netlist, node) => {
      const taken =
        port === undefined ? [...netlist.inputs, ...netlist.outputs].map((p) => netlist.nameOf(p)) : [];
      let name = 'clock';
      while (taken.includes(name)) name += '_';
      netlist.rewire(netlist.faninEdge(node, RegisterPin.Clock), (port ??= netlist.addInput(name)));
    },
  );
}

/** For devices whose synchronous reset acts only while the enable is high. */
export function withResetUnderEnable(original: Netlist): Netlist {
  return rewritten(
    original,
    ({ enable, reset, resetMode }) => resetMode === 'sync' && enable !== TRUE && reset !== FALSE,
    (netlist, node) => {
      const register = netlist.register(node);
      const enable = netlist.defineGate(declareDerived(netlist, node, 'en'), OR, [
        register.enable,
        register.reset,
      ]);
      netlist.defineRegister(node, { ...register, enable, resetMode: 'sync-enabled' });
    },
  );
}

/** A register that starts at 1 is stored inverted. The tables around it absorb the inverters where they can. */
export function startingAtZero(original: Netlist, applies: RegisterTest = () => true): Netlist {
  return rewritten(
    original,
    (register) => register.initial === 1 && applies(register),
    (netlist, node) => {
      const register = netlist.register(node);
      const stored = netlist.defineRegister(declareDerived(netlist, node, 'n'), {
        ...register,
        data: complement(netlist, register.data),
        initial: 0,
        resetValue: (1 - register.resetValue) as Bit,
      });
      netlist.defineGate(node, NOT, [stored]);
      for (const edge of netlist.fanouts(node)) {
        const [reader, pin] = [netlist.sink(edge), netlist.pinOf(edge)];
        if (!isTable(netlist, reader)) continue;
        const fn = netlist.functionOf(reader);
        const flipped = LogicFunction.of(fn.arity, (...bits) =>
          fn.evaluate(bits.with(pin, (1 - bits[pin]) as Bit)),
        );
        netlist.defineGate(reader, flipped, netlist.fanins(reader).with(pin, stored));
      }
      if (netlist.fanoutCount(node) === 0 && !netlist.annotation(node)?.keep) netlist.remove(node);
    },
  );
}

function isTable(netlist: Netlist, node: NodeId): boolean {
  const isFixedFunction = netlist.annotation(node)?.dedicated !== undefined;
  return netlist.isGate(node) && netlist.functionOf(node).table !== undefined && !isFixedFunction;
}

/** For the one reader that is about to leave `node`. */
function complement(netlist: Netlist, node: NodeId): NodeId {
  if (node === FALSE || node === TRUE) return node === FALSE ? TRUE : FALSE;
  const inverse = declareDerived(netlist, node, 'n');
  if (!isTable(netlist, node) || netlist.fanoutCount(node) > 1 || netlist.annotation(node)?.keep) {
    return netlist.defineGate(inverse, NOT, [node]);
  }
  const { arity, table = 0 } = netlist.functionOf(node);
  netlist.defineGate(inverse, LogicFunction.fromTable(arity, ~table), netlist.fanins(node));
  netlist.remove(node);
  return inverse;
}
