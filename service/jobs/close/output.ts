import { basename } from 'node:path';
import { Kind } from '../../../engine/netlist/types.ts';
import { readManifest } from '../../../engine/prove/certificate/check.ts';
import { describeChanges } from '../../../engine/report/changes/cell-changes.ts';
import { listChanges } from '../../../engine/report/changes/change-list.ts';
import { explainLimits } from '../../../engine/report/explain/limits.ts';
import { proofSummary } from '../../../engine/report/model/closure.ts';
import type {
  ClockResult,
  ClosureReport,
  FileDigest,
  Outcome,
} from '../../../engine/report/model/closure.ts';
import { protectedRegisters } from '../../../engine/report/timing/details.ts';
import { judgeTiming } from '../../../engine/report/timing/verdict.ts';
import { counted } from '../../../engine/report/wording.ts';
import { assert } from '../../../engine/support/errors.ts';
import { manifest } from '../../installation.ts';
import type { ConstrainedDesign } from '../../io/constrained-design.ts';
import { filesOf, sha256 } from '../../io/files.ts';
import type { FileContent } from '../../io/files.ts';
import { designStage } from '../../tools/implement.ts';
import { designName } from '../timing/job.ts';
import type { Delivery } from './escalate.ts';
import { CLOSE_DEFAULTS } from './request.ts';
import type { SignOff } from './sign-off.ts';

interface Finished extends SignOff, Delivery {
  files: ReadonlyMap<string, FileContent>;
  tools: Record<string, string>;
}

export function closureReport(job: Finished): ClosureReport {
  const { request, design, accepted, before } = job;
  const { curve, moves, successors } = accepted.candidate;
  const { report: proof } = accepted.verification;
  assert(proof.verdict === 'equivalent', 'only a proved round is reported');
  const both = <T>(measure: (own: ConstrainedDesign) => T) => ({
    before: measure(design),
    after: measure(accepted.design),
  });
  const { changes, nameMap } = describeChanges(design, accepted.design, successors);
  const wasHeldBack = request.stopAt !== undefined || request.only !== undefined;
  const limits = explainLimits(accepted.design, wasHeldBack ? undefined : design);
  const inputs = [...filesOf(request.given.design), request.given.sdf, request.sdc, request.pcf].filter(
    (file) => file !== undefined,
  );
  return {
    design: designName(request.given.design),
    device: design.device.name,
    family: design.family.title,
    package: design.packageName,
    die: { width: design.device.width, height: design.device.height },
    outcome: outcomeOf(job, limits[0]?.headline),
    stage: accepted.candidate.stage,
    proof: proofSummary(proof),
    provedBitstream: readManifest(accepted.verification.certificate).bitstream?.name,
    clocks: clockResults(job),
    timing: { before, after: accepted.after },
    cells: both(({ logicCellCount }) => logicCellCount),
    registers: both(({ netlist }) => netlist.nodesOfKind(Kind.Register).length),
    curve: withChangedCells(curve, changes.length),
    moves,
    changes,
    changeList: accepted.design === design ? [] : listChanges(design, accepted.design),
    nameMap,
    protectedRegisters: protectedRegisters(design),
    limits,
    inputLimits: accepted.design === design ? limits : explainLimits(design),
    notes: notesOf(job),
    options: optionsOf(job),
    seed: request.seed ?? CLOSE_DEFAULTS.seed,
    inputs: inputs.map(({ name, bytes }) => digest(basename(name), bytes)),
    outputs: Array.from(job.files, ([name, content]) => digest(name, content)),
    tools: {
      reflop: manifest().version,
      ...job.tools,
      'cadical-wasm': manifest().dependencies['cadical-wasm'],
    },
  };
}

/** The search does not count removed cells, or readers of a renamed one. For the result the exact count is known. */
function withChangedCells(
  { points, chosen }: ClosureReport['curve'],
  touchedCells: number,
): ClosureReport['curve'] {
  return {
    chosen,
    points: points.map((point, index) => (index === chosen ? { ...point, touchedCells } : point)),
  };
}

function outcomeOf({ accepted, searched, dropped }: Finished, limit: string | undefined): Outcome {
  const { status } = judgeTiming(accepted.after);
  if (status === 'missed') return { kind: 'target-missed' };
  if (accepted.candidate.stage !== undefined) return { kind: status === 'met' ? 'target-met' : 'improved' };
  if (status === 'met') return { kind: 'unchanged', reason: 'The design meets its targets as it is.' };
  if (status === 'incomplete')
    return { kind: 'unchanged', reason: 'Timing is judged only in part, and that part passes.' };
  if (searched?.clock === undefined)
    return {
      kind: 'unchanged',
      reason: 'No path runs from a clock back to the same clock, so there is no frequency to raise.',
    };
  if (dropped.length > 0) return { kind: 'unchanged', reason: 'No faster result passed its sign-off.' };
  return {
    kind: 'unchanged',
    reason: `No change that is allowed makes it faster.${limit ? ` The limit: ${limit.toLowerCase()}.` : ''}`,
  };
}

function clockResults({ before, accepted }: Finished): Record<string, ClockResult> {
  const results = Object.entries(before.clocks).map(([name, { mhz, targetMhz }]): [string, ClockResult] => [
    name,
    {
      beforeMhz: mhz,
      predictedMhz: accepted.candidate.predictedMhz.get(name) ?? null,
      routedMhz: accepted.after.clocks[name]?.mhz ?? null,
      nextpnrMhz: accepted.after.clocks[name]?.nextpnrMhz ?? null,
      targetMhz,
    },
  ]);
  return Object.fromEntries(results);
}

function notesOf({ request, design, searched, accepted, dropped }: Finished): string[] {
  const notes = dropped.map((reason) => `A faster result was dropped because ${reason}.`);
  notes.push(...(request.notes ?? []));
  if (request.misrouted) {
    notes.push(
      `nextpnr led ${counted(request.misrouted.length, 'net')} to carry logic by the wrong pins, so a bitstream of its routes computes wrongly. That is mended; "before" is that result, placed.json.`,
    );
  }
  const caveat = design.family.bitstreams?.caveat;
  if (caveat) notes.push(caveat);
  if (request.stopAt) notes.push(`The search was told to stop at ${request.stopAt.mhz} MHz.`);
  if (searched?.wasCutShort)
    notes.push('The time limit cut the search short, so another run may give other bytes.');
  if (!request.wasRouted && !request.misrouted)
    notes.push('The design was routed first; "before" is that result, placed.json.');
  if (request.pcf && ['placed', 'routed'].includes(designStage(request.given.design)))
    notes.push(
      `The design was placed already, so it keeps its pins; of ${basename(request.pcf.name)} only the frequencies were read.`,
    );
  if (accepted.reference.bytes !== request.given.design.bytes) {
    notes.push(
      `The proof is against placed.json. It does not cover the way there from ${basename(request.given.design.name)}.`,
    );
  }
  return notes;
}

function optionsOf({ request }: Finished): ClosureReport['options'] {
  const options = {
    freq: request.freqMhz,
    'max-added': request.maxAddedPercent ?? CLOSE_DEFAULTS.maxAddedPercent,
    'time-limit': request.timeLimitSeconds,
    jobs: request.jobs ?? CLOSE_DEFAULTS.jobs,
    'cross-check': request.crossCheck ? 'on' : undefined,
    only: request.only,
    pin: request.pinned?.join(' ') || undefined,
    freeze: request.frozen?.join(' ') || undefined,
    'keep-out': request.keepOut?.join(' ') || undefined,
  };
  return Object.fromEntries(
    Object.entries(options).flatMap(([name, value]) => (value === undefined ? [] : [[name, value]])),
  );
}

function digest(name: string, content: FileContent): FileDigest {
  return { name, bytes: Buffer.byteLength(content), sha256: sha256(content) };
}
