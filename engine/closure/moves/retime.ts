import { RegisterPin } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { feedsRegister } from '../../place/delay-model.ts';
import { moveBackward, moveForward } from '../../retime/apply/moves.ts';
import type { Draft } from '../state/design-state.ts';
import { resynthesise } from './resynthesise.ts';
import { gateTerm } from '../../logic/resynthesis/term.ts';
import { lower } from './controls.ts';
import { copyOf } from './copy.ts';
import type { Move } from './move.ts';

/** After a register has moved forward over `gate`: it has the gate's old signal, and the gate is a cycle early. */
export function noteForward({ netlist, lineage }: Draft, gate: NodeId, register: NodeId): void {
  lineage.update(register, { isMatched: true });
  lineage.update(gate, { isMatched: false, isAnchor: false, isIntact: false });
  netlist.rename(register, netlist.nameOf(gate));
  netlist.rename(gate, `${netlist.nameOf(gate)}_next`);
}

/** After `register` has moved backward over `gate`: the gate has the register's old signal. */
export function noteBackward({ netlist, lineage }: Draft, gate: NodeId, register: NodeId): void {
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
function alignControls(draft: Draft, gate: NodeId, registers: NodeId[]): NodeId[] {
  const { netlist } = draft;
  const differIn = (pin: number): boolean =>
    new Set(registers.map((register) => netlist.fanin(register, pin))).size > 1;
  const lowering = { enable: differIn(RegisterPin.Enable), reset: differIn(RegisterPin.Reset) };
  if (!lowering.enable && !lowering.reset) return [];
  return registers.flatMap((register) => {
    const copy = copyOf(draft, register);
    const gates = lower(draft, copy, lowering);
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
  edit(context, subject) {
    const { draft, random } = context;
    const { netlist } = draft;
    if (!draft.isLut(subject) || draft.isProtected(subject) || !draft.lineage.of(subject).isMatched)
      return false;
    const registers = gateTerm(netlist, subject).inputs;
    if (
      registers.length === 0 ||
      !registers.every((node) => netlist.isRegister(node) && !draft.isProtected(node))
    )
      return false;
    if (registers.length === 1 && feedsRegister(netlist, subject)) return false;

    const dataLuts = registers.map((register) => netlist.fanin(register, RegisterPin.Data));
    const lowered = alignControls(draft, subject, registers);
    const move = moveForward(netlist, subject, draft.rules.protections);
    if (!move.moved) return false;
    const [register] = move.added;
    noteForward(draft, subject, register);
    if (draft.rules.isRetimingOnly) return true;

    draft.model.cover();
    draft.delays.launchPs[register] = draft.placement.device.cellDelays.clockToOutputPs;
    draft.weights.adopt(register);
    const wires = dataLuts.filter(
      (lut) => !draft.isProtected(lut) && gateTerm(netlist, lut).inputs.length <= 1,
    );
    resynthesise(context, {
      root: subject,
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
  edit({ draft }, subject) {
    const { netlist, weights } = draft;
    const register =
      draft.isLut(subject) && feedsRegister(netlist, subject)
        ? netlist.sink(netlist.firstFanout(subject))
        : subject;
    if (!netlist.isRegister(register) || draft.isProtected(register)) return false;
    const weightOf = (pin: number): number => weights.ofEdge(netlist.faninEdge(register, pin));
    const [enable, reset] = [weightOf(RegisterPin.Enable), weightOf(RegisterPin.Reset)];
    if (enable + reset > weightOf(RegisterPin.Data))
      lower(draft, register, { enable: enable > reset, reset: true });

    const lut = netlist.fanin(register, RegisterPin.Data);
    const { inputs } = gateTerm(netlist, lut);
    if (inputs.length === 0 || (inputs.length === 1 && !draft.isCarry(inputs[0]))) return false;
    if (draft.lineage.of(lut).isAnchor) return false;
    const move = moveBackward(netlist, register, draft.rules.protections);
    if (move.moved) noteBackward(draft, move.gate, register);
    return move.moved;
  },
};
