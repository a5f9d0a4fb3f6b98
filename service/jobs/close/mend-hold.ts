import { repairHold } from '../../../engine/closure/hold/repair.ts';
import { writeYosysDocument } from '../../../engine/formats/yosys/document.ts';
import { nameCells } from '../../../engine/place/cell-names.ts';
import { checkHold, isViolated } from '../../../engine/timing/constraints/hold.ts';
import { finish } from './finish.ts';
import type { Finishing, Written } from './finish.ts';
import { closureProblem } from './problem.ts';
import type { Candidate } from './search.ts';

/**
 * The search sees only setup, so hold is mended afterwards, on the design as it was written and read back.
 * Undefined if hold is met, or no detour helps.
 */
export async function withHoldMended(
  candidate: Candidate,
  { design }: Written,
  job: Finishing,
): Promise<{ candidate: Candidate; written: Written } | undefined> {
  if (job.request.only || !checkHold(design).ends.some(isViolated)) return undefined;
  const { problem, editable } = closureProblem(design, { ...job.request, frozen: undefined });
  const routes = repairHold(design, problem, editable.wiring);
  if (!routes) return undefined;
  const { placement } = problem.input;
  const cellNames = nameCells(placement, design.placement, design.family.madeUpName);
  const json = writeYosysDocument(editable.write({ placement, routes, cellNames }));
  const mended = { ...candidate, json, stage: candidate.stage ?? 'routes' } as const;
  return {
    candidate: mended,
    written: await finish(mended, { ...job, wiring: job.wiring ?? editable.wiring }),
  };
}
