import { CELL_LIBRARY } from '../../../engine/families/families.ts';
import { loadSolver } from '../../../engine/logic/sat/solver.ts';
import { labelOf } from '../../../engine/netlist/naming.ts';
import type { Netlist } from '../../../engine/netlist/netlist.ts';
import { Kind } from '../../../engine/netlist/types.ts';
import { genericSetting } from '../../../engine/retime/standalone/generic-setting.ts';
import type { RealDelays } from '../../../engine/retime/standalone/generic-setting.ts';
import { retimeNetlist } from '../../../engine/retime/standalone/retime.ts';
import type { RetimeGoals } from '../../../engine/retime/standalone/retime.ts';
import { inFile } from '../../../engine/support/errors.ts';
import type { ProgressListener } from '../../../engine/support/progress.ts';
import { loadNetlist, netlistBytes } from '../../io/load-netlist.ts';
import type { LoadedNetlist } from '../../io/load-netlist.ts';
import { serveInWorker } from '../../workers/workers.ts';
import type { RetimeRequest, RetimeWork } from './request.ts';

const CURVE_POINTS = 32;
/** Above this many cells, each point of the curve takes long enough to be left out unless it is needed. */
const MAX_CELLS_FOR_FREE_CURVE = 10_000;

await serveInWorker(retime);

async function retime(request: RetimeRequest, onProgress: ProgressListener): Promise<RetimeWork> {
  onProgress({ stage: 'Reading' });
  const [loaded, newSolver] = await Promise.all([
    loadNetlist(request.netlist, { top: request.top, onProgress }),
    loadSolver(),
  ]);
  const real = await readDelays(request, loaded);
  const psPerUnit = real ? 1000 : 1;
  const inPs = (time?: number): number | undefined => time && time * psPerUnit;

  onProgress({ stage: 'Retiming' });
  const { netlist, report, unknown } = inFile(request.netlist.name, () => {
    const setting = genericSetting(loaded.netlist, { ...request, holdPs: inPs(request.hold) }, real);
    return retimeNetlist(
      setting,
      { ...goalsOf(request, loaded.netlist), targetPs: inPs(request.period) },
      newSolver,
    );
  });
  report.notes.unshift(...loaded.notes);
  if (loaded.isPacked)
    report.notes.push('The result is not placed; `reflop close` retimes a design and keeps it placed.');

  const write = (): Promise<Uint8Array> => netlistBytes(netlist, request.outputName, loaded);
  const witness = unknown.length > 0 && !request.skipProof ? await write() : undefined;
  for (const node of unknown) netlist.defineRegister(node, { ...netlist.register(node), initial: 'x' });
  return { report, bytes: await write(), witness };
}

function goalsOf({ limits = {}, ...request }: RetimeRequest, netlist: Netlist): RetimeGoals {
  const cells = netlist.nodesOfKind(Kind.Gate).length + netlist.nodesOfKind(Kind.Register).length;
  const fraction = (percent?: number): number | undefined => percent && percent / 100;
  const hasLimits = Object.values(limits).some((limit) => limit !== undefined);
  return {
    minArea: request.minArea,
    keepsResetSequence: request.keepResetSequence,
    listsChanges: request.listChanges,
    curvePoints: request.fullCurve || hasLimits || cells <= MAX_CELLS_FOR_FREE_CURVE ? CURVE_POINTS : 0,
    maxGain: fraction(limits.maxGainPercent),
    minGain: fraction(limits.minGainPercent),
    maxMoves: limits.maxMoves,
    maxMovesWithoutGain: limits.maxMovesWithoutGain,
    maxAddedRegisters: limits.maxAddedPercent && (cells * limits.maxAddedPercent) / 100,
  };
}

/** Undefined for unit delay. It may add notes to `loaded`, and for nextpnr's own SDF it reads the netlist anew. */
async function readDelays(request: RetimeRequest, loaded: LoadedNetlist): Promise<RealDelays | undefined> {
  const { sdf, placement } = request;
  if (placement) {
    const { readPlacementCsv } = await import('../../../engine/formats/csv/placement.ts');
    const { DEFAULT_PLACEMENT_MODEL, placementDelays } =
      await import('../../../engine/arch/generic/placement-delays.ts');
    const model = { ...DEFAULT_PLACEMENT_MODEL, ...request.placementModel };
    const delays = inFile(placement.name, () =>
      placementDelays(loaded.netlist, readPlacementCsv(placement.bytes), model),
    );
    return { delays, newRegister: model };
  }
  if (!sdf) return undefined;
  if (loaded.isPacked) {
    const { netlist, delays } = (await import('../../io/placed-design.ts')).readPlacedDesign(
      request.netlist,
      sdf,
    );
    loaded.netlist = netlist;
    return { delays };
  }
  const { readSdf } = await import('../../../engine/formats/sdf/reader.ts');
  const { sdfDelays } = await import('../../../engine/arch/generic/sdf-delays.ts');
  const { delays, untimed } = inFile(sdf.name, () =>
    sdfDelays(loaded.netlist, readSdf(sdf.bytes), CELL_LIBRARY),
  );
  if (untimed.length > 0)
    loaded.notes.push(
      `Cells that ${sdf.name} leaves out take no time: ${untimed.length}, such as ${labelOf(loaded.netlist, untimed[0])}.`,
    );
  return { delays };
}
