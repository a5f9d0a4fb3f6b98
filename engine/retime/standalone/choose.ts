// Picks the point of the curve to realise: the shortest period that the target, the limits and the initial values allow.
import { present } from '../../support/errors.ts';
import { goalOf, lastWithinLimits } from '../solve/curve.ts';
import type { CurveLimits, CurvePoint } from '../solve/curve.ts';
import { ROUNDING_PS } from '../solve/path-timer.ts';
import type { Failure, Solution, Variant } from './variant.ts';

export interface Choice {
  solution: Solution;
  curve: CurvePoint[];
  /** Whether a limit, rather than the netlist, has kept the period from being shorter. */
  isLimited: boolean;
  /** Why the next shorter period could not be had. */
  failure: Failure | undefined;
}

interface Candidate {
  variant: Variant;
  periodPs: number;
}

/** Each lowering adds gates whose delay may call for another. */
const MAX_LOWERINGS = 4;

const isSolved = (outcome: Solution | Failure): outcome is Solution => 'realisation' in outcome;

/** Besides its two ends, the curve gets at most `curvePoints` points, each solved as exactly as the result. */
export function chooseSolution(original: Variant, limits: CurveLimits, curvePoints: number): Choice {
  const goalPs = goalOf(original.start, limits);
  const first = { variant: original, periodPs: Math.max(goalPs, original.start.periodPs) };
  if (goalPs > 0 && curvePoints === 0) {
    const solution = original.solve(goalPs);
    if (isSolved(solution))
      return {
        solution,
        curve: withStart(original, [solution.point]),
        isLimited: goalPs > (limits.targetPs ?? 0),
        failure: undefined,
      };
  }

  const descent = new Descent(first, goalPs);
  let variant: Variant | undefined = original;
  for (let lowerings = 0; variant; lowerings++) {
    descent.descend(variant);
    const mayGain = descent.reachedPs > goalPs + ROUNDING_PS && lowerings < MAX_LOWERINGS;
    variant = mayGain ? variant.lowered(goalPs, descent.reachedPs) : undefined;
  }

  const samples = descent.sample(curvePoints);
  // A gate that stands for a control takes as much room as a register.
  const withGates = samples.map(({ candidate, point }) => ({
    ...point,
    registers: point.registers + candidate.variant.controlGates.length,
  }));
  const last = lastWithinLimits([original.start, ...withGates], limits);
  return {
    solution: last === 0 ? original.unmoved() : descent.solutionOf(samples[last - 1].candidate),
    curve: withStart(
      original,
      samples.map(({ point }) => point),
    ),
    isLimited:
      last < samples.length || (descent.reachedPs <= goalPs + ROUNDING_PS && goalPs > (limits.targetPs ?? 0)),
    failure: descent.failure,
  };
}

const withStart = ({ start }: Variant, points: CurvePoint[]): CurvePoint[] => [
  start,
  ...points.filter(({ moves }) => moves > 0),
];

/** Collects ever shorter periods that can be realised. */
class Descent {
  failure: Failure | undefined;
  private readonly candidates: Candidate[];
  /** Only the latest, since a solution is as large as the netlist. */
  private latest: { candidate: Candidate; solution: Solution } | undefined;

  constructor(
    first: Candidate,
    private readonly goalPs: number,
  ) {
    this.candidates = [first];
  }

  get reachedPs(): number {
    return this.candidates[this.candidates.length - 1].periodPs;
  }

  /** A period that fails rules out all shorter ones, so the last that works is found by bisection. */
  descend(variant: Variant): void {
    const periodsPs = variant
      .periodsPs(this.goalPs)
      .filter((periodPs) => periodPs < this.reachedPs - ROUNDING_PS);
    const candidates = periodsPs.map((periodPs) => ({ variant, periodPs }));
    let [working, failing] = [-1, candidates.length];
    let failure: Failure | undefined;
    for (let next = failing - 1; next > working; next = (working + failing) >> 1) {
      const outcome = variant.solve(periodsPs[next]);
      if (isSolved(outcome))
        [working, this.latest] = [next, { candidate: candidates[next], solution: outcome }];
      else [failing, failure] = [next, outcome];
    }
    this.candidates.push(...candidates.slice(0, working + 1));
    if (working >= 0 || variant.controlGates.length === 0) this.failure = failure;
  }

  /** Evenly spread candidates and the last one, with strictly falling periods. */
  sample(count: number): { candidate: Candidate; point: CurvePoint }[] {
    const { candidates } = this;
    const final = candidates[candidates.length - 1];
    const last = { candidate: final, point: this.solutionOf(final).point };
    const inner = candidates.slice(1, -1);
    const stride = Math.max(1, inner.length / count);
    const samples: { candidate: Candidate; point: CurvePoint }[] = [];
    for (let i = stride - 1; i < inner.length; i += stride) {
      const candidate = inner[Math.floor(i)];
      if (candidate.periodPs >= (samples.at(-1)?.point.periodPs ?? Infinity) - ROUNDING_PS) continue;
      const outcome = candidate.variant.solve(candidate.periodPs);
      if (isSolved(outcome) && outcome.point.periodPs > last.point.periodPs + ROUNDING_PS)
        samples.push({ candidate, point: outcome.point });
    }
    return [...samples, last];
  }

  solutionOf(candidate: Candidate): Solution {
    if (this.latest?.candidate !== candidate) {
      const outcome = candidate.variant.solve(candidate.periodPs);
      this.latest = {
        candidate,
        solution: present(isSolved(outcome) ? outcome : undefined, 'a solution that was found before'),
      };
    }
    return this.latest.solution;
  }
}
