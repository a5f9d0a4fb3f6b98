import { Delays } from '../../../engine/arch/delays.ts';
import { DesignState } from '../../../engine/closure/state/design-state.ts';
import { Lineage } from '../../../engine/closure/state/lineage.ts';
import { Ice40Device } from '../../../engine/families/ice40/device.ts';
import { PARTS } from '../../../engine/families/ice40/parts.ts';
import { BUFFER, LogicFunction, MAJORITY } from '../../../engine/netlist/logic-function.ts';
import { Netlist } from '../../../engine/netlist/netlist.ts';
import { FALSE, Kind, TRUE } from '../../../engine/netlist/types.ts';
import { DelayModel } from '../../../engine/place/delay-model.ts';
import { Placement, Role } from '../../../engine/place/placement.ts';
import { findProtections } from '../../../engine/retime/protected.ts';
import { Random } from '../../../engine/support/random.ts';
import { PathGroups } from '../../../engine/timing/analysis/path-groups.ts';
import { readChipDatabase } from '../../../service/tools/ice40/chip-database.ts';

export const device = new Ice40Device('hx1k', PARTS.get('hx1k'), readChipDatabase);

const SUM = LogicFunction.of(4, (_, a, b, carry) => a ^ b ^ carry);
const LAST_PIN = LogicFunction.of(4, (_a, _b, _c, d) => d);

/**
 * A small random design in iCE40 cells, placed legally: LUTs, an adder on a carry chain, and registers with
 * enables, resets and sets of both kinds, some on the falling edge or a second clock.
 */
export function placedCircuit(seed) {
  const random = new Random(seed);
  const netlist = new Netlist(`placed${seed}`);
  const placement = new Placement(netlist, device);
  const fixed = (node, role, y) => (placement.fix(node, role, 0, y, `X0/Y${y}/${node}`), node);
  const inputs = [0, 1].map((i) => fixed(netlist.addInput(`in${i}`), Role.Fixed, 3 + i));
  const clocks = [0, 1].map((i) => fixed(netlist.addInput(`clk${i}`), Role.Global, 8));
  const registers = Array.from({ length: 5 + random.below(3) }, (_, i) => netlist.declare(`q${i}`));
  const signals = [...registers, ...registers, ...inputs];
  const recent = () => signals[signals.length - 1 - random.below(1 + random.below(signals.length))];
  const tiles = [4, 5, 6, 7, 8].flatMap((x) => [2, 4, 6, 8, 10].map((y) => placement.siteAt(x, y, 0)));
  const freshTile = () => tiles.splice(random.below(tiles.length), 1)[0];
  const addLut = (fn, pins, site, name) => {
    const lut = netlist.addGate(fn, pins, name);
    placement.put(lut, Role.Lut, site);
    return lut;
  };
  const randomLut = (site, name, pick) => {
    const used = [...new Set(Array.from({ length: 1 + random.below(4) }, pick))];
    let fn;
    do fn = LogicFunction.fromTable(used.length, random.word());
    while (used.some((_, pin) => !fn.dependsOn(pin)));
    const padded = LogicFunction.of(4, (...bits) => fn.evaluate(bits));
    return addLut(padded, [...used, FALSE, FALSE, FALSE].slice(0, 4), site, name);
  };

  for (let i = 0; i < 2; i++) signals.push(randomLut(freshTile(), `early${i}`, () => random.pick(registers)));
  const base = freshTile();
  let carry = FALSE;
  for (let bit = 0; bit < 3; bit++) {
    const [a, b] = [random.pick(registers), random.pick(signals.slice(0, 2 * registers.length + 4))];
    signals.push(addLut(SUM, [FALSE, a, b, carry], base + bit, `sum${bit}`));
    carry = netlist.addGate(MAJORITY, [a, b, carry], `carry${bit}`);
    placement.put(carry, Role.Carry, base + bit);
  }
  signals.push(addLut(LAST_PIN, [FALSE, FALSE, FALSE, carry], base + 3, 'overflow'));
  for (let i = 0; i < 5; i++) signals.push(randomLut(freshTile(), `g${i}`, recent));

  const throughGlobalBuffer = (signal) => fixed(netlist.addGate(BUFFER, [signal], 'global'), Role.Global, 9);
  const controlSet = () => {
    const resetMode = random.below(3) ? 'sync-enabled' : 'async';
    const reset = random.below(2) ? FALSE : random.pick(resetMode === 'async' ? inputs : signals);
    const enable = random.below(2) ? TRUE : recent();
    return {
      clock: clocks[Number(random.below(10) === 0)],
      fallingEdge: random.below(10) === 0,
      enable: enable !== TRUE && random.below(3) === 0 ? throughGlobalBuffer(enable) : enable,
      reset,
      resetMode: reset === FALSE ? 'sync-enabled' : resetMode,
    };
  };
  const classes = Array.from({ length: 1 + random.below(3) }, controlSet);
  for (const register of registers) {
    const site = freshTile();
    const data = randomLut(site, `${netlist.nameOf(register)}$lut`, recent);
    netlist.defineRegister(register, { data, ...random.pick(classes), resetValue: random.below(2) });
    placement.put(register, Role.Register, site);
  }
  for (let i = 0; i < 3; i++) fixed(netlist.addOutput(`out${i}`, recent()), Role.Fixed, 5 + i);
  return placement;
}

/** The state of a placed circuit, timed by the wire model alone. */
export function stateOf(placement, rules = {}) {
  const { netlist } = placement;
  const delays = new Delays(netlist);
  const model = new DelayModel(placement, delays);
  for (let node = 0; node < netlist.nodeCount; node++) model.describe(node);
  const input = {
    netlist,
    placement,
    delays,
    lineage: new Lineage(netlist.journal, netlist.nodeCount),
    moves: new Map(),
  };
  const protections = findProtections(netlist, { pads: [...netlist.inputs, ...netlist.outputs] });
  const sited = [...protections.nodes.keys()].filter((node) => netlist.kind(node) === Kind.Register);
  const problem = {
    input,
    groups: PathGroups.withPortsAsPads(netlist),
    rules: {
      protections,
      sited: new Set(sited.flatMap((node) => placement.cellAt(placement.siteOf(node)))),
      lockedEdges: new Set(),
      reservedSites: new Set(),
      takesCells: () => true,
      maxAddedCells: 8,
      isRetimingOnly: false,
      ...rules,
    },
  };
  return new DesignState(problem, input);
}
