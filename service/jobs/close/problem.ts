import { isKeptOut, parseKeepOut } from '../../../engine/buffering/keep-out.ts';
import type { ClosureSettings } from '../../../engine/closure/round.ts';
import type { ClosureProblem } from '../../../engine/closure/state/design-state.ts';
import { withFrozen } from '../../../engine/closure/state/freeze.ts';
import { Lineage } from '../../../engine/closure/state/lineage.ts';
import { findGuards } from '../../../engine/closure/state/rules.ts';
import type { Editable } from '../../../engine/families/family.ts';
import { findIllegalities } from '../../../engine/place/legality.ts';
import { InputError } from '../../../engine/support/errors.ts';
import type { ConstrainedDesign } from '../../io/constrained-design.ts';
import { CLOSE_DEFAULTS } from './request.ts';
import type { CloseOptions, SearchRequest } from './request.ts';

/** What the closure loop needs to know of a design and the user's wishes. */
export function closureProblem(
  design: ConstrainedDesign,
  options: CloseOptions,
): { problem: ClosureProblem; editable: Editable } {
  const { netlist, device, groups } = design;
  const [illegality] = findIllegalities(design.placement);
  if (illegality)
    throw new InputError(
      {},
      `the placement is not legal: ${illegality}`,
      'Place the design again with nextpnr',
    );
  const keptOut = (options.keepOut ?? []).map((region) => parseKeepOut(region, device));
  const editable = design.edit(design.delays);
  const { wiring, placement, delays, opaque } = editable;
  const maxAddedPercent = options.maxAddedPercent ?? CLOSE_DEFAULTS.maxAddedPercent;
  const rules = {
    ...withFrozen(
      findGuards({
        placement,
        wiring,
        protections: design.protections,
        boxClockPins: design.boxClocks.values(),
        opaque,
      }),
      placement,
      options.frozen,
    ),
    takesCells: (x: number, y: number) => !isKeptOut(keptOut, x, y),
    maxAddedCells: Math.floor((design.logicCellCount * maxAddedPercent) / 100),
    isRetimingOnly: options.only === 'retime',
  };
  const lineage = new Lineage(netlist.journal, netlist.nodeCount);
  return {
    problem: { input: { netlist, placement, delays, lineage, moves: new Map() }, groups, rules },
    editable,
  };
}

/** The search works as if it had this long. Only a limit that the user gives is ever enforced. */
const DEFAULT_SECONDS = 120;
/** Proving and reporting take up to about this long. */
const SIGN_OFF_SECONDS = 15;
/** The work is planned for this share of the time that there is, so that a slower machine gives the same bytes. */
const PLANNED_SHARE = 0.42;
/** More than this for each cell, at the default time limit, gains next to nothing. */
const MICROSECONDS_PER_CELL = 95_000;
/** Without a time limit, the work grows with a design beyond this size. */
const LARGE_DESIGN_CELLS = 10_000;

export function effortFor(
  design: ConstrainedDesign,
  { timeLimitSeconds, startedAtMs }: SearchRequest,
): Pick<ClosureSettings, 'work' | 'isOutOfTime'> {
  const limitSeconds = timeLimitSeconds ?? DEFAULT_SECONDS;
  const searchSeconds = Math.max(limitSeconds - SIGN_OFF_SECONDS, limitSeconds / 2);
  const usefulWork = (MICROSECONDS_PER_CELL * design.logicCellCount * limitSeconds) / DEFAULT_SECONDS;
  const { workMicroseconds = 1 } = design.placement.device;
  const scale =
    timeLimitSeconds === undefined
      ? Math.max(1, design.logicCellCount / LARGE_DESIGN_CELLS)
      : 1 / workMicroseconds;
  const plannedWork = 1e6 * searchSeconds * PLANNED_SHARE * scale;
  return {
    work: Math.min(plannedWork, usefulWork / workMicroseconds),
    isOutOfTime: () => timeLimitSeconds !== undefined && Date.now() - startedAtMs > 1000 * searchSeconds,
  };
}
