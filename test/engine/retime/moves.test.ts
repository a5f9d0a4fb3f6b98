import { expect, test } from 'vitest';
import { AND, LogicFunction, NOT, OR } from '../../../engine/netlist/logic-function.ts';
import { lowerControls } from '../../../engine/netlist/lower-controls.ts';
import { Netlist } from '../../../engine/netlist/netlist.ts';
import { FALSE, Kind } from '../../../engine/netlist/types.ts';
import { moveBackward, moveForward } from '../../../engine/retime/apply/moves.ts';
import { findProtections } from '../../../engine/retime/protected.ts';
import { Random } from '../../../engine/support/random.ts';
import { firstDifference } from '../../support/exhaustive.ts';
import { randomCircuit } from '../../support/random-circuit.ts';

const structure = (netlist) =>
  Array.from({ length: netlist.nodeCount }, (_, node) => [netlist.kind(node), netlist.fanins(node)]);

test('random moves and lowerings keep the behaviour, and the journal undoes them', () => {
  const made = { forward: 0, backward: 0, lowered: 0 };
  for (let seed = 0; seed < 120; seed++) {
    const original = randomCircuit(seed, { controls: seed % 3 > 0, gates: 6 });
    const netlist = original.clone();
    const random = new Random(seed);
    netlist.journal.attempt(() => {
      for (let step = 0; step < 3; step++) {
        const register = () => random.pick(netlist.nodesOfKind(Kind.Register));
        made.forward += netlist.nodesOfKind(Kind.Gate).some((gate) => moveForward(netlist, gate).moved);
        made.backward += moveBackward(netlist, register()).moved;
        const lowering = { enable: random.below(2) === 1, reset: random.below(2) === 1 };
        made.lowered += lowerControls(netlist, register(), lowering).length;
      }
      expect(firstDifference(original, netlist), `seed ${seed}`).toBeUndefined();
      return false;
    });
    expect(structure(netlist)).toEqual(structure(original));
  }
  expect(Math.min(...Object.values(made))).toBeGreaterThan(50);
});

test('constant and ignored pins need no register', () => {
  const netlist = new Netlist();
  const [a, b] = [netlist.addInput('a'), netlist.addInput('b')];
  const lut = LogicFunction.of(3, (x, _ignored, zero) => !x && !zero);
  const gate = netlist.addGate(lut, [netlist.addRegister({ data: a }), b, FALSE], 'g');
  netlist.addOutput('y', gate);
  const { added } = moveForward(netlist, gate);
  expect(netlist.register(added[0])).toMatchObject({ data: gate, initial: 1 });
  expect(moveBackward(netlist, added[0]).added).toHaveLength(1);
});

test('a backward move reuses a register that is there, and otherwise prefers 0', () => {
  const netlist = new Netlist();
  const [a, b] = [netlist.addInput('a'), netlist.addInput('b')];
  const existing = netlist.addRegister({ data: b, initial: 1 });
  const register = netlist.addRegister({ data: netlist.addGate(OR, [a, b]), initial: 1 });
  netlist.addOutput('y', netlist.addGate(AND, [existing, register]));
  const { gate, added } = moveBackward(netlist, register);
  expect(netlist.fanins(gate)).toEqual([added[0], existing]);
  expect(netlist.register(added[0]).initial).toBe(0);
  expect(netlist.nameOf(added[0])).toBe('a_rt');
});

test('a register that drives a pad stays for it while a copy moves', () => {
  const netlist = new Netlist();
  const register = netlist.addRegister(
    { data: netlist.addGate(AND, [netlist.addInput('a'), netlist.addInput('b')]) },
    'q',
  );
  const pad = netlist.addOutput('pad', register);
  netlist.addOutput('y', netlist.addGate(NOT, [register]));
  const original = netlist.clone();
  const protections = findProtections(netlist, { pads: [pad] });
  expect(moveBackward(netlist, register, protections).removed).toEqual([]);
  expect(netlist.fanouts(register).map((edge) => netlist.sink(edge))).toEqual([pad]);
  expect(firstDifference(original, netlist)).toBeUndefined();
  expect(moveBackward(netlist, register, protections).reason).toBe('q drives pad pad');
});

test('registers with different enables do not move forward together', () => {
  const netlist = new Netlist();
  const [a, e, f] = ['a', 'e', 'f'].map((name) => netlist.addInput(name));
  const gate = netlist.addGate(
    AND,
    [e, f].map((enable) => netlist.addRegister({ data: a, enable })),
  );
  expect(moveForward(netlist, gate)).toMatchObject({ moved: false, cause: 'controls' });
});
