import { permuted } from '../../logic/resynthesis/term.ts';
import type { NodeId } from '../../netlist/types.ts';
import type { Placement } from '../../place/placement.ts';

/** Equal for two gates whose cells are alike. `drivers` names the fanins, whose order counts unless routes choose it. */
export function gateAsWritten(
  { netlist, device }: Placement,
  gate: NodeId,
  drivers: readonly string[],
): string {
  const fn = netlist.functionOf(gate);
  if (!device.cell.routesChoosePins) return JSON.stringify([fn.table, drivers]);
  const order = [...drivers.keys()].sort(
    (a, b) => Number(drivers[a] > drivers[b]) - Number(drivers[a] < drivers[b]),
  );
  return JSON.stringify([permuted(fn, order).table, order.map((pin) => drivers[pin])]);
}
