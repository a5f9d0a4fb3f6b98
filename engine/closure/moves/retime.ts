import { gateTerm } from '../../logic/resynthesis/term.ts';
import { RegisterPin } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { feedsRegister } from '../../place/delay-model.ts';
import { moveBackward, moveForward } from '../../retime/apply/moves.ts';
import type { DesignState } from '../state/design-state.ts';
import { lower } from './controls.ts';
import { copyOf } from './copy.ts';
import type { Move } from './move.ts';
import { resynthesise } from './resynthesise.ts';

/** After a register has moved forward over `gate`: it has the gate's old signal, and the gate is a cycle early. */
export function noteForward({ netlist, lineage }: DesignState, gate: NodeId, register: NodeId): void {
  lineage.update(register, { isMatched: true });
  lineage.update(gate, { isMatched: false, isAnchor: false, isIntact: false });
  netlist.rename(register, netlist.nameOf(gate));
  netlist.rename(gate, `${netlist.nameOf(gate)}_next`);
}

/** After `register` has moved backward over `gate`: the gate has the register's old signal. */
export function noteBackward({ netlist, lineage }: DesignState, gate: NodeId, register: NodeId): void {
  const { isMatched } = lineage.of(register);
  lineage.update(gate, { isMatched, isAnchor: isMatched, isIntact: false });
  if (netlist.isRegister(register)) return;
  lineage.setHeir(register, gate);
  netlist.rename(gate, netlist.nameOf(register));
}

/**
 * Lets `gate` read copies of its registers whose controls are alike, by turning into logic what they differ
 * in. The copies live only until the move has taken them. Returns the new gates.
 */
function alignControls(state: DesignState, gate: NodeId, registers: readonly NodeId[]): NodeId[] {
  const { netlist } = state;
  const differIn = (pin: number): boolean =>
    new Set(registers.map((register) => netlist.fanin(register, pin))).size > 1;
  const lowering = { enable: differIn(RegisterPin.Enable), reset: differIn(RegisterPin.Reset) };
  if (!lowering.enable && !lowering.reset) return [];
  return registers.flatMap((register) => {
    const copy = copyOf(state, register);
    const gates = lower(state, copy, lowering);
    netlist.redirect(copy, register);
    netlist
      .fanins(gate)
      .forEach((fanin, pin) => fanin === register && netlist.rewire(netlist.faninEdge(gate, pin), copy));
    return gates;
  });
}

/** Computes a LUT that reads only registers one cycle early. */
export const retimeForward: Move = {
  name: 'registers moved forward',
  edit(context, pivot) {
    const { state, random } = context;
    const { netlist } = state;
    if (!state.isLut(pivot) || state.isProtected(pivot) || !state.lineage.of(pivot).isMatched) return false;
    const registers = gateTerm(netlist, pivot).inputs;
    if (
      registers.length === 0 ||
      !registers.every((node) => netlist.isRegister(node) && !state.isProtected(node))
    )
      return false;
    if (registers.length === 1 && feedsRegister(netlist, pivot)) return false;

    const dataLuts = registers.map((register) => netlist.fanin(register, RegisterPin.Data));
    const lowered = alignControls(state, pivot, registers);
    const move = moveForward(netlist, pivot, state.rules.protections);
    if (!move.moved) return false;
    const [register] = move.added;
    noteForward(state, pivot, register);
    if (state.rules.isRetimingOnly) return true;

    state.model.cover();
    state.delays.launchPs[register] = state.placement.device.cellDelays.clockToOutputPs;
    state.weights.adopt(register);
    const wires = dataLuts.filter(
      (lut) => !state.isProtected(lut) && gateTerm(netlist, lut).inputs.length <= 1,
    );
    resynthesise(context, {
      root: pivot,
      reader: register,
      including: [...lowered, ...wires],
      expansions: random.below(3),
    });
    return true;
  },
};

/** Moves a register back over its LUT, turning late controls into logic first so that they move too. */
export const retimeBackward: Move = {
  name: 'registers moved backward',
  edit({ state }, pivot) {
    const { netlist, weights } = state;
    const register =
      state.isLut(pivot) && feedsRegister(netlist, pivot) ? netlist.sink(netlist.firstFanout(pivot)) : pivot;
    if (!netlist.isRegister(register) || state.isProtected(register)) return false;
    const weightOf = (pin: number): number => weights.ofEdge(netlist.faninEdge(register, pin));
    const [enable, reset] = [weightOf(RegisterPin.Enable), weightOf(RegisterPin.Reset)];
    if (enable + reset > weightOf(RegisterPin.Data))
      lower(state, register, { enable: enable > reset, reset: true });

    const lut = netlist.fanin(register, RegisterPin.Data);
    const { inputs } = gateTerm(netlist, lut);
    if (inputs.length === 0 || (inputs.length === 1 && !state.isCarry(inputs[0]))) return false;
    if (state.lineage.of(lut).isAnchor) return false;
    const move = moveBackward(netlist, register, state.rules.protections);
    if (move.moved) noteBackward(state, move.gate, register);
    return move.moved;
  },
};
