import { Aig, literalOf, mapped, ZERO } from '../../../logic/aig/aig.ts';
import type { Literal } from '../../../logic/aig/aig.ts';
import { copyFrame, freeLiterals } from '../../../logic/aig/unroll.ts';
import type { Budget } from '../../budget.ts';
import type { Lemma } from '../../certificate/lemma.ts';

/**
 * Register correspondence by hashing alone: all registers start in the class of 0, as at power-up, and a class
 * splits until its members' next states hash alike. It needs no solver, and still sees round loops.
 */
export function twinRegisters(aig: Aig, budget: Budget): Lemma['equalities'] {
  const frame = new Aig();
  const inputs = freeLiterals(frame, aig.inputs);
  const free = new Int32Array(aig.size);
  for (const register of aig.registers) free[register] = frame.addInput();

  let leaders = aig.registers.map(() => ZERO);
  for (let classCount = 0; ;) {
    budget.spend(2 * aig.size);
    const map = copyFrame(
      aig,
      frame,
      inputs,
      leaders.map((leader) => mapped(free, leader)),
    );
    // By old leader and next state. The constant leads those of its class that stay 0.
    const classes = new Map<number, Literal>().set(0, ZERO);
    leaders = aig.registers.map((register, index) => {
      const key = mapped(map, aig.nexts[index]) * literalOf(aig.size) + leaders[index];
      const leader = classes.get(key) ?? literalOf(register);
      classes.set(key, leader);
      return leader;
    });
    if (classes.size === classCount) break;
    classCount = classes.size;
  }
  return leaders
    .map((leader, index): [Literal, Literal] => [literalOf(aig.registers[index]), leader])
    .filter(([register, leader]) => register !== leader);
}
