// Nodes that carry the same signal, because they compute the same function of the same inputs.
import { ascending, gateTerm, sameInputs, sameTerm } from '../../logic/resynthesis/term.ts';
import type { Term } from '../../logic/resynthesis/term.ts';
import { hasReset, sameControlNets } from '../../netlist/control-sets.ts';
import { BUFFER } from '../../netlist/logic-function.ts';
import { NO_EDGE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { feedsRegister } from '../../place/delay-model.ts';
import type { DesignState } from './design-state.ts';

/** The unprotected LUTs that have exactly the term's inputs, with their own terms. */
export function lutsOver(state: DesignState, term: Term): [NodeId, Term][] {
  const { netlist } = state;
  if (term.inputs.length === 0) return [];
  const rarest = term.inputs.reduce((a, b) => (netlist.fanoutCount(a) <= netlist.fanoutCount(b) ? a : b));
  const luts: NodeId[] = [];
  for (let edge = netlist.firstFanout(rarest); edge !== NO_EDGE; edge = netlist.nextFanout(edge)) {
    const lut = netlist.sink(edge);
    const isLike = state.isLut(lut) && sameInputs(gateTerm(netlist, lut), term);
    if (isLike && !luts.includes(lut) && !state.isProtected(lut)) luts.push(lut);
  }
  return luts.sort(ascending).map((lut): [NodeId, Term] => [lut, gateTerm(netlist, lut)]);
}

/** The other LUTs or registers that the readers of `node` could read instead. */
export function twinsOf(state: DesignState, node: NodeId): NodeId[] {
  const { netlist } = state;
  if (netlist.isRegister(node)) return registerTwins(state, node);
  return lutsFor(state, gateTerm(netlist, node)).filter(
    (lut) => lut !== node && !feedsRegister(netlist, lut),
  );
}

function lutsFor(state: DesignState, term: Term): NodeId[] {
  return lutsOver(state, term).flatMap(([lut, own]) => (sameTerm(own, term) ? [lut] : []));
}

/** A register's LUT either is a buffer of its data or computes that itself, so both kinds are looked for. */
function registerTwins(state: DesignState, node: NodeId): NodeId[] {
  const { netlist } = state;
  const own = netlist.register(node);
  const term = gateTerm(netlist, own.data);
  const source = term.fn === BUFFER && state.isLut(term.inputs[0]) ? gateTerm(netlist, term.inputs[0]) : term;
  const computing = lutsFor(state, source);
  const buffering = [...computing, ...(term.fn === BUFFER ? term.inputs : [])].flatMap((signal) =>
    lutsFor(state, { inputs: [signal], fn: BUFFER }),
  );
  return [...new Set([...computing, ...buffering])]
    .filter((lut) => feedsRegister(netlist, lut))
    .map((lut) => netlist.sink(netlist.firstFanout(lut)))
    .filter((register) => {
      if (register === node || state.isProtected(register)) return false;
      const other = netlist.register(register);
      const resetsAlike =
        !hasReset(own) || (other.resetMode === own.resetMode && other.resetValue === own.resetValue);
      return sameControlNets(own, other) && other.initial === own.initial && resetsAlike;
    });
}
