import { hasEnable, hasSyncReset } from './control-sets.ts';
import { AND, LogicFunction, OR } from './logic-function.ts';
import { declareDerived } from './naming.ts';
import type { Netlist } from './netlist.ts';
import { FALSE, TRUE } from './types.ts';
import type { NodeId } from './types.ts';

export interface Lowering {
  enable?: boolean;
  /** Only a synchronous reset can become logic; an asynchronous one stays. */
  reset?: boolean;
}

/**
 * Turns a register's enable, its synchronous reset or both into one gate before its data pin. That gate
 * reads the old data on pin 0. Where the control that stays was ranked below the one that goes, a second
 * gate keeps the ranking. Returns the new gates, the data gate first; none if there was nothing to lower.
 */
export function lowerControls(netlist: Netlist, node: NodeId, lowering: Lowering): NodeId[] {
  const old = netlist.register(node);
  const lowersEnable = Boolean(lowering.enable) && hasEnable(old);
  const lowersReset = Boolean(lowering.reset) && hasSyncReset(old);
  if (!lowersEnable && !lowersReset) return [];

  const gates: NodeId[] = [];
  const addGate = (suffix: string, fn: LogicFunction, fanins: NodeId[]): NodeId => {
    gates.push(netlist.defineGate(declareDerived(netlist, node, suffix), fn, fanins));
    return gates[gates.length - 1];
  };
  const { data, enable, reset, resetValue, resetMode } = old;
  const lowered = { ...old };
  if (lowersEnable && lowersReset) {
    const next = LogicFunction.of(4, (d, loads, q, resets) => {
      if (resets && (loads || resetMode === 'sync')) return resetValue;
      return loads ? d : q;
    });
    lowered.data = addGate('next', next, [data, enable, node, reset]);
  } else if (lowersEnable) {
    const next = LogicFunction.of(3, (d, loads, q) => (loads ? d : q));
    lowered.data = addGate('next', next, [data, enable, node]);
    if (hasSyncReset(old) && resetMode === 'sync-enabled')
      lowered.reset = addGate('rst', AND, [reset, enable]);
  } else {
    const next = LogicFunction.of(2, (d, resets) => (resets ? resetValue : d));
    lowered.data = addGate('next', next, [data, reset]);
    if (hasEnable(old) && resetMode === 'sync') lowered.enable = addGate('en', OR, [enable, reset]);
  }
  if (lowersEnable) lowered.enable = TRUE;
  if (lowersReset) Object.assign(lowered, { reset: FALSE, resetValue: 0 });
  netlist.defineRegister(node, lowered);
  return gates;
}
