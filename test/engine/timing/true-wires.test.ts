import { expect, test } from 'vitest';
import { uniformDelays } from '../../../engine/arch/generic/unit-delays.ts';
import { NOT } from '../../../engine/netlist/logic-function.ts';
import { Netlist } from '../../../engine/netlist/netlist.ts';
import { clockPeriodsPs, TimingAnalyser } from '../../../engine/timing/analysis/analyser.ts';
import { PathGroups } from '../../../engine/timing/analysis/path-groups.ts';
import { correctFalsePasses } from '../../../engine/timing/analysis/true-wires.ts';

test.each([
  ['far from the target, the figure stands', 1100, 1000],
  ['a pass that the true delay turns into a miss shows it', 1005, 1010],
  ['a miss keeps its figure', 900, 1000],
])('with a wire that is 1%% slower than the tool says: %s', (_, targetPs, periodPs) => {
  const netlist = new Netlist('toggle');
  const [clock, q] = [netlist.addInput('clk'), netlist.declare('q')];
  const inverter = netlist.addGate(NOT, [q]);
  netlist.defineRegister(q, { data: inverter, clock });
  const delays = uniformDelays(netlist, { gatePs: 1000, launchPs: 0, setupPs: 0 });
  const groups = new PathGroups(netlist);
  const trueWiresPs = new Map([[netlist.faninEdge(inverter, 0), 10]]);
  correctFalsePasses({ netlist, delays, groups, trueWiresPs }, new Map([[clock, targetPs]]));
  expect(clockPeriodsPs(new TimingAnalyser(netlist, delays, groups)).get(clock)).toBe(periodPs);
});
