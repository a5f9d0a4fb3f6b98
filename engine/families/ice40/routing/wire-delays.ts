import FlatQueue from 'flatqueue';
import type { FixedWireDelays } from '../../../arch/device.ts';
import type { Fabric } from './fabric.ts';

/** Near a corner, so that nearly every distance fits on the die, and off its edge, where spans turn back. */
const ORIGIN = 2;
const SLOTS = 8;

/**
 * The delay from a logic cell to a LUT pin, indexed by `dx * height + dy`: the shortest route on the
 * empty fabric. How far a span reaches depends on the slot that drives it, so the slots are averaged.
 */
export function measureWireDelays(fabric: Fabric, fixed: FixedWireDelays): Int32Array {
  const { width, height } = fabric.database;
  const bySlot = Array.from({ length: SLOTS }, (_, slot) =>
    spanDelaysByTile(fabric, fabric.tileWire(ORIGIN, ORIGIN, `lutff_${slot}:out`)),
  );
  const delays = new Int32Array(width * height);
  for (let dx = 0; dx < width; dx++) {
    for (let dy = 0; dy < height; dy++) {
      const tile = Math.min(ORIGIN + dx, width - 2) * height + Math.min(ORIGIN + dy, height - 2);
      const isNeighbour = dx <= 1 && dy <= 1;
      const spansPs = isNeighbour ? 0 : bySlot.reduce((sum, byTile) => sum + byTile[tile], 0) / SLOTS;
      delays[dx * height + dy] = spansPs + fixed.ontoLocalTrackPs + fixed.intoLutPs;
    }
  }
  return delays;
}

/** Dijkstra's search over the spans: the least delay from `source` to a span that each tile can read. */
function spanDelaysByTile(fabric: Fabric, source: number): Float64Array {
  const { width, height } = fabric.database;
  const byTile = new Float64Array(width * height).fill(Infinity);
  const byWire = new Float64Array(fabric.wireCount).fill(Infinity);
  const queue = new FlatQueue<number>();
  byWire[source] = 0;
  for (let wire: number | undefined = source; wire !== undefined; wire = queue.pop()) {
    for (let id = fabric.firstSwitch[wire]; id < fabric.firstSwitch[wire + 1]; id++) {
      const target = fabric.switchTarget[id];
      if (fabric.isSpan[target]) {
        const delayPs = byWire[wire] + fabric.switchPs[id];
        if (delayPs < byWire[target]) queue.push(target, (byWire[target] = delayPs));
      } else {
        const tile = fabric.left[target] * height + fabric.bottom[target];
        byTile[tile] = Math.min(byTile[tile], byWire[wire]);
      }
    }
  }
  return byTile;
}
