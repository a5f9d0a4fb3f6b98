// Planted faults in small random circuits, with exhaustive search as the judge.
import { Kind } from '../../../engine/netlist/types.ts';
import { loadSolver } from '../../../engine/logic/sat/solver.ts';
import { discharge } from '../../../engine/prove/certificate/discharge.ts';
import { ProofRefused } from '../../../engine/prove/certificate/lemma.ts';
import { obligationsOf } from '../../../engine/prove/certificate/obligations.ts';
import { confirm } from '../../../engine/prove/confirm.ts';
import { buildProduct } from '../../../engine/prove/model/product.ts';
import { zeroEqualities } from '../../../engine/prove/problem.ts';
import { prove } from '../../../engine/prove/prove.ts';
import { Random } from '../../../engine/support/random.ts';
import { firstDifference } from '../../support/exhaustive.ts';
import { randomCircuit } from '../../support/random-circuit.ts';
import { plantFault, scramble, shuffleNames } from './transform.ts';

const FAULTS_PER_CIRCUIT = 20;
const EFFORT = 20;
/** Simulation finds nearly every fault of so small a circuit, so most faults are given to the others alone. */
const SCHEDULES = [undefined, 'signals,bmc', undefined, 'names,lags,bmc', 'retime,codes,bmc'];

/** The search lets a lone clock tick in every cycle. An idle second clock makes room for reset pulses between edges. */
export function oracle(a, b) {
  const isAsync = (netlist) => (node) =>
    netlist.register(node).resetMode === 'async' && netlist.register(node).reset > 0;
  if (![a, b].some((netlist) => netlist.nodesOfKind(Kind.Register).some(isAsync(netlist))))
    return firstDifference(a, b);
  const idle = a.clone();
  idle.addRegister({ data: 0, clock: idle.addInput('idle') });
  return firstDifference(idle, b);
}

export function isRight(result, cycle = Infinity) {
  if (result.verdict === 'equivalent') return cycle === Infinity;
  if (result.verdict === 'undecided') return result.safeCycles <= cycle;
  return result.trace.isShortest ? result.trace.cycle === cycle : result.trace.cycle >= cycle;
}

/** The lemmas of a true proof, altered so as to pass for a proof of `product`. */
function forged(lemmas, product, random) {
  const lemma = structuredClone(
    random.pick(lemmas) ?? { auxiliary: [], equalities: [], clauses: [], depth: 1 },
  );
  const anyLiteral = () => random.below(2 * product.aig.size);
  const alterations = [
    () => {},
    () => (lemma.depth = random.below(4)),
    () => Object.assign(lemma, { depth: 1 + random.below(3), distinctStates: true }),
    () => lemma.clauses.push([anyLiteral(), anyLiteral()]),
    () => lemma.equalities.splice(random.below(lemma.equalities.length), 1),
    () => ((random.pick(lemma.equalities) ?? [])[1] = anyLiteral()),
  ];
  random.pick(alterations)();
  // The faulty circuit numbers its gates otherwise, so all but the registers and the targets is often left out.
  if (random.below(2)) {
    const ofRegisters = lemma.equalities.filter((pair) =>
      pair.every((literal) => !product.aig.isGate(literal >> 1)),
    );
    lemma.equalities = [...new Map([...ofRegisters, ...zeroEqualities(product.targets)])];
    lemma.auxiliary = [];
  }
  return [lemma];
}

/** Both the checker of `reflop check` and the one that the prover runs on its own proofs must refuse. */
function fateOf(product, lemmas, newSolver) {
  try {
    const obligations = [...obligationsOf(product, lemmas)];
    const accepts = (check) => obligations.every((each) => check(each, newSolver, {}) === 'unsatisfiable');
    return accepts(discharge) || accepts(confirm) ? 'accepted' : 'disproved';
  } catch (error) {
    if (error instanceof ProofRefused) return 'unfit';
    throw error;
  }
}

/** `wrong` lists the faults with a wrong verdict, and `forgeries` counts the false certificates by their fate. */
export async function runCampaign(faultCount, firstSeed = 1) {
  const newSolver = await loadSolver();
  const verdicts = { equivalent: 0, different: 0, undecided: 0 };
  const forgeries = { unfit: 0, disproved: 0, accepted: 0 };
  const wrong = [];
  for (let seed = firstSeed; seed < firstSeed + faultCount / FAULTS_PER_CIRCUIT; seed++) {
    const random = new Random(seed);
    const size = { registers: 2 + random.below(4), gates: 5 + random.below(8), controls: seed % 4 === 0 };
    const original = randomCircuit(seed, size);
    const revised = scramble(original, random, 15);
    if (random.below(2)) shuffleNames(revised, random);
    const { proof } = await prove(original, revised, { effortLimit: EFFORT });
    for (let fault = 0; fault < FAULTS_PER_CIRCUIT; fault++) {
      const faulty = revised.clone();
      plantFault(faulty, random);
      const cycle = oracle(original, faulty);
      const engine = SCHEDULES[fault % SCHEDULES.length];
      const result = await prove(original, faulty, { engine, effortLimit: engine ? EFFORT / 20 : EFFORT });
      verdicts[result.verdict]++;
      if (!isRight(result, cycle)) wrong.push(`seed ${seed}, fault ${fault}`);
      if (cycle === undefined || fault % 2 === 1) continue;
      const product = buildProduct([original, faulty], { portsByOrder: false }, ['a', 'b']);
      forgeries[fateOf(product, forged(proof?.lemmas ?? [], product, random), newSolver)]++;
    }
  }
  return { verdicts, wrong, forgeries };
}
