import { TrendingUp } from 'lucide-react';
import type { TimingPath, TimingReport } from '../../../service/contract.ts';
import { Checklist } from '../../components/checklist.tsx';
import { Button, Legend } from '../../components/controls.tsx';
import { Slack } from '../../components/heat.tsx';
import { LimitNote } from '../../components/limit-note.tsx';
import { Name } from '../../components/name.tsx';
import { Loaded, Panel } from '../../components/panel.tsx';
import { DelayBar, slackOf } from '../../components/path-panel.tsx';
import { Table } from '../../components/table.tsx';
import type { Column } from '../../components/table.tsx';
import { TargetField } from '../../components/target-field.tsx';
import type { DesignProps } from '../../components/with-timing.tsx';
import * as format from '../../format.ts';
import { useDesignCall } from '../../state/queries.ts';
import { selectPath, show, useStore } from '../../state/store.ts';
import { endOf } from '../paths/path-rows.ts';
import { Clocks, misses } from './clocks.tsx';
import { Histogram } from './histogram.tsx';

function pathColumns({ paths }: TimingReport): Column<TimingPath>[] {
  const fullPs = Math.max(...paths.map((path) => path.delayPs));
  return [
    { title: 'Slack', width: 44, kind: 'number', cell: (path) => <Slack ps={slackOf(path)} /> },
    { title: 'From', width: '2fr', kind: 'name', cell: (path) => <Name of={path.steps[0]} /> },
    { title: 'To', width: '2fr', kind: 'name', cell: (path) => <Name of={endOf(path)} /> },
    { title: 'Delay', width: 38, kind: 'number', cell: (path) => format.ns(path.delayPs) },
    { title: '', width: '1fr', cell: (path) => <DelayBar path={path} fullPs={fullPs} /> },
  ];
}

function Limits({ designId, timing }: DesignProps) {
  const tools = Object.values(timing.clocks).some(misses) && (
    <Button look="primary" icon={TrendingUp} onClick={() => show('close')}>
      Close the gap…
    </Button>
  );
  return (
    <Panel title="What limits the clock" tools={tools}>
      <Loaded query={useDesignCall('limits', designId)} what="the limits">
        {(limits) => (
          <div className="stack padded sections">
            {limits.map((limit) => (
              <LimitNote key={limit.clock} limit={limit} showsClock={limits.length > 1} />
            ))}
            {limits.length === 0 && (
              <p className="muted">No path runs from a clock back to the same clock.</p>
            )}
          </div>
        )}
      </Loaded>
    </Panel>
  );
}

export function Overview(props: DesignProps) {
  const { designId, timing } = props;
  const pathIndex = useStore((store) => store.pathIndex);
  const endpoints = timing.histogram.reduce((sum, bin) => sum + bin.endpoints, 0);
  const totalPs = timing.totalNegativeSlackPs ?? 0;
  return (
    <div className="split overview">
      <div className="split overview-top">
        <Panel title="Clocks" tools={<TargetField />}>
          <Clocks timing={timing} />
        </Panel>
        <Limits {...props} />
      </div>
      <div className="split halves">
        <Panel
          title="Worst paths"
          detail="in ns; a double click opens one"
          tools={<Legend entries={{ Logic: '--logic', Wire: '--wire' }} />}
        >
          <Table
            label="Worst paths"
            columns={pathColumns(timing)}
            rows={timing.paths}
            selected={pathIndex < timing.paths.length ? pathIndex : -1}
            onSelect={(_path, index) => selectPath(index)}
            onActivate={() => show('paths')}
            empty="No path is timed."
          />
        </Panel>
        <div className="split overview-side">
          <Panel
            title="Slack"
            detail={
              <>
                {format.counted(endpoints, 'end point')}
                {totalPs < 0 && (
                  <>
                    ; total negative slack <Slack ps={totalPs} /> ns
                  </>
                )}
              </>
            }
          >
            <Histogram bins={timing.histogram} />
          </Panel>
          <Panel title="Checks">
            <Loaded query={useDesignCall('checklist', designId)} what="the checks">
              {(checks) => <Checklist checks={checks} />}
            </Loaded>
          </Panel>
        </div>
      </div>
    </div>
  );
}
