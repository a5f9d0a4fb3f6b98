import { ChevronLeft, ChevronRight, Spline } from 'lucide-react';
import type { PathStep, StepKind, TimingPath, TimingReport } from '../../service/contract.ts';
import * as format from '../format.ts';
import { selectCell, selectPath, useStore } from '../state/store.ts';
import { Button } from './controls.tsx';
import { Slack } from './heat.tsx';
import { Name, SourceName } from './name.tsx';
import { Empty, Panel } from './panel.tsx';
import { Table } from './table.tsx';
import type { Column } from './table.tsx';

export const KIND_NAMES: Record<StepKind, string> = {
  pad: 'Pad',
  register: 'Register',
  block: 'Block',
  lut: 'LUT',
  carry: 'Carry',
  buffer: 'Buffer',
};

/** What `pathIndex` counts: the setup paths, the worst of each clock crossing, and the hold paths. */
export const allPaths = ({ paths, crossings, hold }: TimingReport): TimingPath[] => [
  ...paths,
  ...crossings.flatMap(({ path }) => path ?? []),
  ...(hold.paths ?? []),
];

export const useSelectedPath = (timing: TimingReport): TimingPath | undefined =>
  allPaths(timing).at(useStore((store) => store.pathIndex));

/** A path that has no target has no slack. */
export const slackOf = ({ slackPs, hasTarget }: TimingPath): number | null =>
  hasTarget === false ? null : slackPs;

/** A path's delay as a bar, step by step, logic and wire in turn. `fullPs` fills the width. */
export function DelayBar({ path, fullPs }: { path: TimingPath; fullPs: number }) {
  const share = Math.round((100 * path.wirePs) / path.delayPs);
  const text = `Logic ${format.ns(path.logicPs)} ns, wire ${format.ns(path.wirePs)} ns (${share}%)`;
  return (
    <div
      className="delay-bar"
      role="img"
      aria-label={text}
      title={text}
      style={{ width: `${(100 * path.delayPs) / fullPs}%` }}
    >
      <i className="logic" style={{ flexGrow: path.logicPs }} />
      <i className="wire" style={{ flexGrow: path.wirePs }} />
    </div>
  );
}

const STEP_COLUMNS: Column<PathStep>[] = [
  { title: 'Cell', width: 54, cell: (step) => <span className="muted">{KIND_NAMES[step.kind]}</span> },
  { title: 'Signal', width: '5fr', kind: 'name', cell: (step) => <Name of={step} /> },
  {
    title: 'Source',
    width: '4fr',
    kind: 'name',
    cell: (step) => <SourceName source={step.sources[0]} />,
  },
  { title: 'Fan-out', width: 44, kind: 'number', cell: (step) => step.fanout },
  {
    title: 'Wire',
    width: 34,
    kind: 'number',
    cell: (step, index) => (index > 0 ? format.ns(step.wirePs) : ''),
  },
  { title: 'Logic', width: 34, kind: 'number', cell: (step) => format.ns(step.logicPs) },
  { title: 'Total', width: 38, kind: 'number', cell: (step) => format.ns(step.arrivalPs) },
];

function PathTimes({ path }: { path: TimingPath }) {
  const times = {
    Arrival: path.arrivalPs,
    Required: path.hasTarget === false ? null : path.requiredPs,
    Skew: path.skewPs,
    Uncertainty: path.uncertaintyPs || undefined,
  };
  return (
    <div className="inline times">
      {Object.entries(times).map(
        ([term, ps]) =>
          ps !== undefined && (
            <span key={term}>
              <span className="muted">{term}</span> {format.ns(ps)}
            </span>
          ),
      )}
    </div>
  );
}

/** The selected path, cell by cell. */
export function PathPanel({ timing, narrow }: { timing: TimingReport; narrow?: boolean }) {
  const paths = allPaths(timing);
  const index = useStore((store) => store.pathIndex);
  const cell = useStore((store) => store.cell);
  const path = paths.at(index);
  if (!path) {
    return (
      <Panel title="Path">
        <Empty icon={Spline} title="No timed path" />
      </Panel>
    );
  }
  return (
    <Panel
      title={`Path ${index + 1}`}
      detail={
        <>
          {path.check === 'hold' && 'hold, '}
          {format.ns(path.delayPs)} ns, slack <Slack ps={slackOf(path)} />
        </>
      }
      footer={<PathTimes path={path} />}
      tools={
        <div className="button-row">
          <Button
            look="quiet"
            icon={ChevronLeft}
            title="Previous path"
            disabled={index === 0}
            onClick={() => selectPath(index - 1)}
          />
          <Button
            look="quiet"
            icon={ChevronRight}
            title="Next path"
            disabled={index === paths.length - 1}
            onClick={() => selectPath(index + 1)}
          />
        </div>
      }
    >
      <Table
        key={index}
        label="Steps of the path"
        columns={STEP_COLUMNS.filter(({ title }) => !(narrow && title === 'Source'))}
        rows={path.steps}
        selected={path.steps.findIndex((step) => step.cell === cell)}
        onSelect={(step) => selectCell(step.cell)}
      />
    </Panel>
  );
}
