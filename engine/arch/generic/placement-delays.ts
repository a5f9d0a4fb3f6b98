import type { Position } from '../../formats/csv/placement.ts';
import { quoted } from '../../formats/text/text.ts';
import { labelOf } from '../../netlist/naming.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { isConstant } from '../../netlist/pins.ts';
import { Kind } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { InputError } from '../../support/errors.ts';
import type { Delays } from '../delays.ts';
import { cellNameOf } from './cell-names.ts';
import { uniformDelays } from './unit-delays.ts';
import type { CellTimes } from './unit-delays.ts';

export interface PlacementModel extends CellTimes {
  /** For each unit of Manhattan distance. */
  wirePs: number;
}

/** Round figures for a small FPGA, with tiles as the unit of distance. */
export const DEFAULT_PLACEMENT_MODEL: PlacementModel = {
  gatePs: 400,
  launchPs: 500,
  setupPs: 100,
  wirePs: 100,
};

/** A register, buffer or inverter without a position stands at its driver. A port or box without one costs no wire. */
export function placementDelays(
  netlist: Netlist,
  positions: ReadonlyMap<string, Position>,
  model: PlacementModel,
): Delays {
  const placed: (Position | undefined)[] = [];
  const unused = new Set(positions.keys());
  for (let node = 0 as NodeId; node < netlist.nodeCount; node++) {
    // VPR names the cell of an output so, as its signal has the port's name.
    const names =
      netlist.kind(node) === Kind.Output
        ? [`out:${netlist.nameOf(node)}`, netlist.nameOf(node)]
        : [cellNameOf(netlist, node), netlist.nameOf(node)];
    placed[node] = positions.get(names[0]) ?? positions.get(names[1]);
    for (const name of names) unused.delete(name);
  }
  const gates = netlist.nodesOfKind(Kind.Gate).filter((gate) => !isConstant(netlist, gate));
  const missing = gates.find((gate) => !placed[gate] && netlist.faninCount(gate) > 1);
  if (missing !== undefined) {
    const [stranger] = unused;
    const hint = stranger === undefined ? '' : `, and the netlist has no cell ${quoted(stranger)}`;
    throw new InputError(
      {},
      `the gate ${quoted(labelOf(netlist, missing))} has no position${hint}`,
      'Give a row for every gate, under the name of its cell or of its output',
    );
  }
  placeAtDrivers(netlist, placed);

  const delays = uniformDelays(netlist, model);
  for (let edge = 0 as EdgeId; edge < netlist.edgeCount; edge++) {
    const [from, to] = [placed[netlist.source(edge)], placed[netlist.sink(edge)]];
    if (from && to) delays.wirePs[edge] = model.wirePs * (Math.abs(from.x - to.x) + Math.abs(from.y - to.y));
  }
  return delays;
}

function placeAtDrivers(netlist: Netlist, placed: (Position | undefined)[]): void {
  const pending = [...placed.keys()].filter((node) => placed[node]) as NodeId[];
  for (const node of pending) {
    for (const edge of netlist.fanouts(node)) {
      const reader = netlist.sink(edge);
      if (
        placed[reader] ||
        netlist.pinOf(edge) > 0 ||
        !(netlist.isRegister(reader) || netlist.isGate(reader))
      )
        continue;
      placed[reader] = placed[node];
      pending.push(reader);
    }
  }
}
