import { expect, test } from 'vitest';
import { Aig, nodeOf, not } from '../../../../engine/logic/aig/aig.ts';
import { CnfEncoder } from '../../../../engine/logic/aig/cnf.ts';
import { WordSimulator } from '../../../../engine/logic/aig/simulate.ts';
import { CircuitSolver } from '../../../../engine/logic/sat/circuit/solver.ts';
import { DerivationChecker, gateClause, NO_CLAUSE } from '../../../../engine/logic/sat/derivation.ts';
import { loadSolver } from '../../../../engine/logic/sat/solver.ts';
import { Random } from '../../../../engine/support/random.ts';

function randomGraph(random, inputCount, gateCount) {
  const aig = new Aig();
  const signals = Array.from({ length: inputCount }, () => aig.addInput());
  const any = () => random.pick(signals) ^ random.below(2);
  for (let i = 0; i < gateCount; i++)
    signals.push(random.below(2) ? aig.xor(any(), any()) : aig.mux(any(), any(), any()));
  return { aig, any };
}

test('the circuit solver agrees with CaDiCaL, its partial models hold, and its refutations are checked', async () => {
  const newSolver = await loadSolver();
  const random = new Random(3);
  const answers = { satisfiable: 0, unsatisfiable: 0 };
  for (let round = 0; round < 40; round++) {
    const { aig, any } = randomGraph(random, 14, 100);
    const checker = new DerivationChecker(aig);
    const [solver, cadical] = [new CircuitSolver(aig, checker), newSolver()];
    const cnf = new CnfEncoder(aig, cadical);
    const solve = (literals) => cadical.solve(literals.map((literal) => cnf.encode(literal)));
    const conditions = [];
    solver.begin();
    for (let query = 0; query < 100; query++) {
      conditions.push(any());
      solver.assume(conditions.at(-1));
      const answer = solver.search(Infinity, new Uint8Array(aig.size));
      expect(answer).toBe(solve(conditions));
      answers[answer]++;
      if (answer === 'unsatisfiable') {
        expect(conditions).toEqual(expect.arrayContaining(solver.core.filter((literal) => literal > 1)));
        expect(solve(solver.core)).toBe(answer);
        expect(checker.refutes((literal) => solver.core.includes(literal))).toBe(true);
        conditions.length = 0;
        solver.begin();
        continue;
      }
      const simulator = new WordSimulator(aig);
      for (const input of aig.inputs) simulator.words[input] = random.word();
      for (const literal of solver.trail.literals.subarray(0, solver.trail.size))
        simulator.words[nodeOf(literal)] = (literal & 1) - 1;
      simulator.settle();
      expect(conditions.every((literal) => simulator.word(literal) === -1)).toBe(true);
    }
    cadical.dispose();
  }
  expect(Math.min(answers.satisfiable, answers.unsatisfiable)).toBeGreaterThan(200);
});

test('whatever the hints, the checker accepts only clauses that are true in every row', () => {
  const ROWS = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0];
  const random = new Random(4);
  let accepted = 0;
  for (let round = 0; round < 300; round++) {
    const { aig } = randomGraph(random, ROWS.length, 2);
    const simulator = new WordSimulator(aig);
    simulator.words.set(ROWS, 1);
    simulator.settle();
    const checker = new DerivationChecker(aig);
    const some = (most, make) => Int32Array.from({ length: 1 + random.below(most) }, make);
    const hint = () =>
      random.below(4) ? gateClause(random.below(aig.size + 1), random.below(4)) : -random.below(3);
    for (let attempt = 0; attempt < 200; attempt++) {
      const [id, clause] = [-random.below(3), some(3, () => random.below(2 * aig.size))];
      checker.derive(id || NO_CLAUSE, clause, some(3, hint));
      if (!checker.refutes((literal) => clause.includes(not(literal)))) continue;
      accepted++;
      expect(clause.reduce((word, literal) => word | simulator.word(literal), 0)).toBe(-1);
    }
  }
  expect(accepted).toBeGreaterThan(1000);
});
