// Changes to a netlist that should keep its behaviour, and faults that usually do not.
import { LogicFunction } from '../../../engine/netlist/logic-function.ts';
import { removeUnread } from '../../../engine/netlist/sweep.ts';
import { Kind } from '../../../engine/netlist/types.ts';
import { moveBackward, moveForward } from '../../../engine/retime/apply/moves.ts';

export function retimeOnce(netlist, random) {
  const [gates, registers] = [netlist.nodesOfKind(Kind.Gate), netlist.nodesOfKind(Kind.Register)];
  if (gates.length === 0 || registers.length === 0) return undefined;
  return random.below(2)
    ? moveForward(netlist, random.pick(gates))
    : moveBackward(netlist, random.pick(registers));
}

/** Absorbs the gate on one pin of `gate`, if the two fit one truth table, and shuffles the pins. */
export function collapse(netlist, gate, random) {
  const [outer, outerFanins] = [netlist.functionOf(gate), netlist.fanins(gate)];
  const absorbed = random.pick(
    outerFanins.filter((fanin, pin) => outer.dependsOn(pin) && netlist.isGate(fanin)),
  );
  if (absorbed === undefined) return;
  const [inner, innerFanins] = [netlist.functionOf(absorbed), netlist.fanins(absorbed)];
  const fanins = [...new Set([...outerFanins, ...innerFanins])]
    .filter((fanin) => fanin !== absorbed)
    .map((fanin) => [random.word(), fanin])
    .sort(([a], [b]) => a - b)
    .map(([, fanin]) => fanin);
  if (fanins.length > 5) return;
  const fn = LogicFunction.of(fanins.length, (...bits) => {
    const given = (node) => bits[fanins.indexOf(node)] ?? 0;
    const result = inner.evaluate(innerFanins.map(given));
    return outer.evaluate(outerFanins.map((node) => (node === absorbed ? result : given(node))));
  });
  netlist.defineGate(gate, fn, fanins);
  removeUnread(netlist, [absorbed]);
}

export function scramble(original, random, steps) {
  const netlist = original.clone();
  for (let step = 0; step < steps; step++) {
    const gates = netlist.nodesOfKind(Kind.Gate);
    if (random.below(5) > 0) retimeOnce(netlist, random);
    else if (gates.length > 0) collapse(netlist, random.pick(gates), random);
  }
  return netlist;
}

export function shuffleNames(netlist, random) {
  const nodes = [...netlist.nodesOfKind(Kind.Gate), ...netlist.nodesOfKind(Kind.Register)];
  const names = nodes.map((node) => netlist.nameOf(node));
  for (const node of nodes) netlist.rename(node, names.splice(random.below(names.length), 1)[0]);
}

export function plantFault(netlist, random) {
  const node = random.pick([...netlist.nodesOfKind(Kind.Gate), ...netlist.nodesOfKind(Kind.Register)]);
  if (node === undefined) return;
  if (netlist.isGate(node)) {
    const { arity, table } = netlist.functionOf(node);
    const fn = LogicFunction.fromTable(arity, table ^ (1 << random.below(1 << arity)));
    netlist.defineGate(node, fn, netlist.fanins(node));
    return;
  }
  const register = netlist.register(node);
  const clocks = netlist.inputs.filter((input) => netlist.nameOf(input).startsWith('clk'));
  const faults = [
    { initial: register.initial === 1 ? 0 : 1 },
    { data: random.pick(netlist.inputs.slice(0, 2)) },
  ];
  if (clocks.length > 0) {
    faults.push(
      { resetValue: 1 - register.resetValue },
      { resetMode: register.resetMode === 'sync' ? 'sync-enabled' : 'sync' },
      { fallingEdge: !register.fallingEdge },
      { clock: clocks.find((clock) => clock !== register.clock) },
    );
  }
  netlist.defineRegister(node, { ...register, ...random.pick(faults) });
}

/** Many small changes that keep names, as timing closure makes them. */
export function retimeLocally(original, random, moveCount) {
  const netlist = original.clone();
  for (let tries = 0, moves = 0; moves < moveCount && tries < 30 * moveCount; tries++) {
    const move = retimeOnce(netlist, random);
    if (!move?.moved) continue;
    moves++;
    if (random.below(2) === 0 || !netlist.isGate(move.gate)) continue;
    for (const edge of netlist.fanouts(move.gate)) {
      if (netlist.isGate(netlist.sink(edge))) collapse(netlist, netlist.sink(edge), random);
    }
  }
  return netlist;
}
