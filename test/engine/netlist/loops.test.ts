import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LogicFunction } from '../../../engine/netlist/logic-function.ts';
import { cutLoops, findLoops, freezeLoops } from '../../../engine/netlist/loops.ts';
import { Netlist } from '../../../engine/netlist/netlist.ts';
import { gateOrder } from '../../../engine/netlist/order.ts';

const SIZE = 9;
const gateSpec = fc.tuple(fc.nat(15), fc.nat(SIZE + 3), fc.nat(SIZE + 3));

test('the loops are those that following every path finds, and frozen or cut they can be ordered', () => {
  fc.assert(
    fc.property(fc.array(gateSpec, { minLength: SIZE, maxLength: SIZE }), (specs) => {
      const netlist = new Netlist();
      const gates = specs.map(() => netlist.declare());
      const input = netlist.addInput('a');
      specs.forEach(([table, ...pins], index) =>
        netlist.defineGate(
          gates[index],
          LogicFunction.fromTable(2, table),
          pins.map((pin) => gates[pin] ?? input),
        ),
      );
      const read = (node) => netlist.fanins(node).filter((_, pin) => netlist.functionOf(node).dependsOn(pin));
      const coneOf = (gate) => {
        const cone = new Set(read(gate));
        for (const node of cone) for (const fanin of read(node)) cone.add(fanin);
        return cone;
      };
      const loops = findLoops(netlist);
      for (const gate of gates) {
        const mates = gates.filter((other) => coneOf(gate).has(other) && coneOf(other).has(gate));
        expect(new Set(loops.find((loop) => loop.includes(gate)))).toEqual(new Set(mates));
      }
      const frozen = netlist.clone();
      freezeLoops(frozen);
      cutLoops(netlist, loops.flat());
      for (const own of [frozen, netlist]) expect(gateOrder(own)).toHaveLength(SIZE);
    }),
  );
});
