import { hasReset } from '../../netlist/control-sets.ts';
import { OR } from '../../netlist/logic-function.ts';
import { lowerControls } from '../../netlist/lower-controls.ts';
import { declareDerived } from '../../netlist/naming.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import type { NodeId } from '../../netlist/types.ts';

/** An output that the `GSR` cell does not have: high while it holds the registers at their power-up values. */
export const GLOBAL_RESET_OUTPUT = 'ACTIVE';

/**
 * Makes the global reset a connection, so that a proof covers it. A register has one reset in the netlist, so one
 * of its own that waits for the clock becomes logic.
 */
export function connectGlobalReset(netlist: Netlist, registers: Iterable<NodeId>, active: NodeId): void {
  for (const node of registers) {
    lowerControls(netlist, node, { reset: true });
    const register = netlist.register(node);
    const reset = hasReset(register)
      ? netlist.defineGate(declareDerived(netlist, node, 'rst'), OR, [register.reset, active])
      : active;
    netlist.defineRegister(node, {
      ...register,
      reset,
      resetMode: 'async',
      resetValue: register.initial === 1 ? 1 : 0,
    });
  }
}
