import { useMemo, useState } from 'react';
import type {
  CellSite,
  ClosureReport,
  Floorplan,
  RunRecord,
  TimingReport,
} from '../../../service/contract.ts';
import { Legend } from '../../components/controls.tsx';
import { heatScale } from '../../components/heat.tsx';
import { Loaded, Panel } from '../../components/panel.tsx';
import { DelayBar } from '../../components/path-panel.tsx';
import * as format from '../../format.ts';
import { useDesignCall, usePathRoutes } from '../../state/queries.ts';
import { createCamera, framing } from '../floorplan/camera.ts';
import type { Camera } from '../floorplan/camera.ts';
import { DeviceCanvas } from '../floorplan/device-canvas.tsx';
import { layersOf } from '../floorplan/paint.ts';

interface SideProps {
  side: 'before' | 'after';
  designId: number | null;
  report: ClosureReport;
  camera: Camera;
}

function Picture({ side, designId, report, camera, timing }: SideProps & { timing: TimingReport }) {
  const path = report.timing[side].paths.at(0);
  const layers = useMemo(() => {
    const scale = heatScale(timing);
    const changed = new Set(report.changes.map(({ cell }) => cell));
    return layersOf(timing, ({ cell, slackPs }) => {
      if (side === 'before') return scale.tokenOf(slackPs);
      return changed.has(cell) ? 'mark' : 'heat-4';
    });
  }, [timing, report, side]);
  return (
    <DeviceCanvas
      label={`Floorplan ${side}`}
      camera={camera}
      device={timing.floorplan}
      cells={timing.cells}
      layers={layers}
      path={path}
      routes={usePathRoutes(designId, path)}
    />
  );
}

function Side(props: SideProps) {
  const { side, designId, report } = props;
  const path = report.timing[side].paths.at(0);
  const fullPs = Math.max(
    ...[report.timing.before, report.timing.after].map(({ paths }) => paths.at(0)?.delayPs ?? 0),
  );
  const footer = path && (
    <div className="worst-path">
      <span className="clip">
        <b>{format.ns(path.delayPs)} ns</b>{' '}
        <span className="muted">
          through {format.counted(path.steps.length, 'cell')}: logic {format.ns(path.logicPs)}, wire{' '}
          {format.ns(path.wirePs)}
        </span>
      </span>
      <DelayBar path={path} fullPs={fullPs} />
    </div>
  );
  return (
    <Panel
      title={side === 'before' ? 'Before' : 'After'}
      detail={`${format.whole(report.cells[side])} logic cells`}
      tools={<Legend entries={side === 'before' ? { Critical: '--heat-0' } : { Changed: '--mark' }} />}
      footer={footer}
    >
      <Loaded query={useDesignCall('timing', designId)} what="the floorplan">
        {(timing) => <Picture {...props} timing={timing} />}
      </Loaded>
    </Panel>
  );
}

function sitesOfNote({ changes, timing }: ClosureReport): CellSite[] {
  const steps = [timing.before, timing.after].flatMap(({ paths }) => paths.at(0)?.steps ?? []);
  return [...changes.map(({ to }) => to), ...steps.map(({ site }) => site)].filter((site) => site !== null);
}

/** The two floorplans with their worst paths. They pan and zoom as one. */
export function BeforeAndAfter({
  run,
  report,
  device,
}: {
  run: RunRecord;
  report: ClosureReport;
  device: Floorplan;
}) {
  const [camera] = useState(() => createCamera(framing(sitesOfNote(report), device)));
  return (
    <>
      <Side side="before" designId={run.designId} report={report} camera={camera} />
      <Side side="after" designId={run.resultDesignId} report={report} camera={camera} />
    </>
  );
}
