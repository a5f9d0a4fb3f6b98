import { Columns2, TrendingUp } from 'lucide-react';
import type { ClosureReport, CurvePoint, RunRecord } from '../../../service/contract.ts';
import { Legend } from '../../components/controls.tsx';
import { Empty, Loaded, Panel } from '../../components/panel.tsx';
import type { DesignProps } from '../../components/with-timing.tsx';
import * as format from '../../format.ts';
import { closeDesign } from '../../state/actions.ts';
import { call } from '../../state/host.ts';
import { useCall, useRun } from '../../state/queries.ts';
import { attempt, update, useStore } from '../../state/store.ts';
import { BeforeAndAfter } from './before-after.tsx';
import { Curve } from './curve.tsx';
import { Result } from './result.tsx';
import { Settings } from './settings.tsx';

const explore = (): Promise<void> =>
  attempt(async () => update({ preview: await call('previewClosure', useStore.getState().limits) }));

/** Rounded down, so that the point itself meets the target made from it. */
const realise = (clock: string, { mhz }: CurvePoint): void =>
  void closeDesign({ clock, mhz: Math.floor(mhz * 100) / 100 });

const CURVE_LEGEND = (
  <Legend entries={{ Predicted: 'shape round predicted', Routed: 'shape diamond routed' }} />
);

/** The explored curve if there is one, else that of the run in hand, else the one that the shown run recorded. */
function TradeOff({
  timing,
  run,
  report,
}: Pick<DesignProps, 'timing'> & { run?: RunRecord; report?: ClosureReport }) {
  const job = useStore((store) => store.service?.job);
  const preview = useStore((store) => store.preview) ?? job?.curve;
  const isBusy = job !== undefined;
  const clock = preview?.clock ?? run?.clocks.at(0)?.clock ?? '';
  const points = preview?.points ?? report?.curve.points;
  const chosen = report?.curve.points.at(report.curve.chosen);
  const realised = chosen && { ...chosen, routedMhz: report?.clocks[clock]?.routedMhz ?? null };
  if (preview && preview.points.length < 2 && !isBusy) {
    return (
      <Panel title="Frequency against changes">
        <Empty icon={TrendingUp} title="The search found no gain">
          A longer time limit or more added cells may find one.
        </Empty>
      </Panel>
    );
  }
  if (!points?.length) {
    return (
      <Panel title="Frequency against changes">
        <Empty icon={TrendingUp} title={isBusy ? 'Working…' : 'How much change is it worth?'}>
          Explore the trade-off to see the frequency that each amount of change buys, then click the point to
          close to.
        </Empty>
      </Panel>
    );
  }
  return (
    <Panel
      title="Frequency against changes"
      detail={`${format.clockName(clock)} in MHz; ${isBusy ? 'searching…' : 'click a point to close to it'}`}
      tools={realised && CURVE_LEGEND}
    >
      <Curve
        points={points}
        targetMhz={timing.clocks[clock]?.targetMhz ?? null}
        realised={realised}
        onPick={isBusy ? undefined : (point) => realise(clock, point)}
      />
    </Panel>
  );
}

export function CloseView({ designId, timing, project }: DesignProps) {
  const run = useRun((each) => each.kind === 'close' && each.designId === designId);
  const query = useCall('closureReport', run && { runId: run.id });
  return (
    <div className="split with-settings">
      <Settings
        designId={designId}
        timing={timing}
        project={project}
        onExplore={() => void explore()}
        onClose={() => void closeDesign()}
      />
      <div className="split close">
        <TradeOff timing={timing} run={run} report={query.data} />
        {run ? (
          <Loaded query={query} what={`run ${run.id}`}>
            {(report) => (
              <div className="split outcome">
                <BeforeAndAfter key={run.id} run={run} report={report} device={timing.floorplan} />
                <Result run={run} report={report} />
              </div>
            )}
          </Loaded>
        ) : (
          <Empty icon={Columns2} title="No result yet">
            Closing retimes the design, reroutes it and proves it equivalent. Before and after then appear
            here.
          </Empty>
        )}
      </div>
    </div>
  );
}
