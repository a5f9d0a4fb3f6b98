import { expect, test } from 'vitest';
import { loadSolver } from '../../../../engine/logic/sat/solver.ts';

const newSolver = await loadSolver();

function pigeonhole(holes) {
  const solver = newSolver();
  const sits = Array.from({ length: holes + 1 }, () =>
    Array.from({ length: holes }, () => solver.newVariable()),
  );
  sits.forEach((pigeon, i) => {
    solver.addClause(pigeon);
    for (const other of sits.slice(0, i))
      pigeon.forEach((seat, hole) => solver.addClause([-seat, -other[hole]]));
  });
  return solver;
}

test('a model gives values to literals of both signs, and to variables in no clause', () => {
  const solver = newSolver();
  const [a, b, unused] = [solver.newVariable(), solver.newVariable(), solver.newVariable()];
  solver.addClause([a, b]);
  expect(solver.solve([-a])).toBe('satisfiable');
  expect([a, -a, b, -b].map((literal) => solver.value(literal))).toEqual([false, true, true, false]);
  expect(solver.value(unused)).toBe(!solver.value(-unused));
});

test('a core names the assumptions in the conflict, and no model can be read beside it', () => {
  const solver = newSolver();
  const [a, b, c] = [solver.newVariable(), solver.newVariable(), solver.newVariable()];
  solver.addClause([a, b]);
  expect(solver.solve([c, -a, -b])).toBe('unsatisfiable');
  expect(solver.core()).toEqual([-a, -b]);
  expect(() => solver.value(a)).toThrow(/Broken invariant/);
  expect(solver.solve()).toBe('satisfiable');
});

test('a conflict budget or a deadline ends a hard search, and holds for one call', () => {
  expect(pigeonhole(14).solve([], { deadlineMs: performance.now() + 20 })).toBe('unknown');
  const solver = pigeonhole(6);
  expect(solver.solve([], { conflicts: 5 })).toBe('unknown');
  expect(solver.solve()).toBe('unsatisfiable');
});
