// The generic device: any netlist, with unit delays or with those that a file gives.
import type { Delays } from '../../arch/delays.ts';
import { findAdders } from '../../arch/generic/adders.ts';
import { uniformDelays, UNIT_TIMES } from '../../arch/generic/unit-delays.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { Kind } from '../../netlist/types.ts';
import type { DirectionName, RegisterTimes } from '../problem.ts';
import { findProtections } from '../protected.ts';
import { clockNamed, peripheryOf } from './generic-periphery.ts';
import type { PortRole } from './generic-periphery.ts';
import type { RetimeSetting } from './retime.ts';

export interface GenericOptions {
  ports?: PortRole;
  /** Names or patterns of registers and gates to leave alone. */
  keep?: string[];
  /** The name of the one clock to retime. */
  clock?: string;
  only?: DirectionName;
  holdPs?: number;
  unknownInitialValues?: boolean;
}

export interface RealDelays {
  delays: Delays;
  newRegister?: RegisterTimes;
}

/** With unit delay unless `real` is given. */
export function genericSetting(
  netlist: Netlist,
  options: GenericOptions = {},
  real?: RealDelays,
): RetimeSetting {
  const { ports = 'auto', keep, clock, only, holdPs, unknownInitialValues } = options;
  const delays = real?.delays ?? uniformDelays(netlist);
  return {
    problem: {
      netlist,
      delays,
      newRegister: real ? real.newRegister : UNIT_TIMES,
      protections: findProtections(netlist, { ...peripheryOf(netlist, ports), names: keep }),
      groups: findAdders(netlist),
      clock: clock === undefined ? undefined : clockNamed(netlist, clock),
      only,
      holdPs,
      unknownInitialValues,
    },
    gatePs: real ? medianGatePs(netlist, delays) : UNIT_TIMES.gatePs,
    unit: real ? 'ns' : 'levels',
  };
}

/** With its wire, since a gate that is added needs one too. */
function medianGatePs(netlist: Netlist, delays: Delays): number {
  const edges = netlist
    .nodesOfKind(Kind.Gate)
    .flatMap((gate) => netlist.fanins(gate).map((_, pin) => netlist.faninEdge(gate, pin)));
  const timesPs = new Float64Array(edges.map((edge) => delays.edgePs(edge)).filter(Number.isFinite)).sort();
  return timesPs[timesPs.length >> 1] ?? 0;
}
