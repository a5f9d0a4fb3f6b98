import { ChevronDown, ChevronRight } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import type { TimingPath, TimingReport } from '../../../service/contract.ts';
import { CellPanel } from '../../components/cell-panel.tsx';
import { SearchField, Segmented, Select } from '../../components/controls.tsx';
import { Slack } from '../../components/heat.tsx';
import { Name } from '../../components/name.tsx';
import { Panel } from '../../components/panel.tsx';
import { allPaths, PathPanel, slackOf, useSelectedPath } from '../../components/path-panel.tsx';
import { SourcePanel } from '../../components/source-panel.tsx';
import { Table } from '../../components/table.tsx';
import type { Column } from '../../components/table.tsx';
import type { DesignProps } from '../../components/with-timing.tsx';
import * as format from '../../format.ts';
import { selectPath, show, useStore } from '../../state/store.ts';
import { arrange, clocksOf, endOf } from './path-rows.ts';
import type { Grouping, PathRow } from './path-rows.ts';

const KINDS = { setup: 'Setup', hold: 'Hold', crossings: 'Clock crossings' };
const GROUPINGS: Record<Grouping, string> = {
  none: 'No groups',
  clock: 'By clock',
  module: 'By module',
  end: 'By end point',
};

type Kind = keyof typeof KINDS;

interface Field extends Pick<Column<PathRow>, 'title' | 'width' | 'kind'> {
  keyOf(path: TimingPath): number | string;
  show(path: TimingPath): ReactNode;
}

const time = (title: string, width: number, of: (path: TimingPath) => number | null | undefined): Field => ({
  title,
  width,
  kind: 'number',
  keyOf: (path) => of(path) ?? Number.MAX_VALUE,
  show: (path) => format.ns(of(path)),
});
const count = (title: string, width: number, of: (path: TimingPath) => number): Field => ({
  title,
  width,
  kind: 'number',
  keyOf: of,
  show: of,
});

const FIELDS: Field[] = [
  { ...time('Slack', 50, slackOf), show: (path) => <Slack ps={slackOf(path)} /> },
  {
    title: 'From',
    width: '3fr',
    kind: 'name',
    keyOf: ({ steps }) => format.nameOf(steps[0]),
    show: ({ steps }) => <Name of={steps[0]} />,
  },
  {
    title: 'To',
    width: '3fr',
    kind: 'name',
    keyOf: (path) => format.nameOf(endOf(path)),
    show: (path) => <Name of={endOf(path)} />,
  },
  { title: 'Clock', width: '2fr', kind: 'name', keyOf: clocksOf, show: clocksOf },
  time('Arrival', 50, (path) => path.arrivalPs),
  time('Required', 60, (path) => (path.hasTarget === false ? null : path.requiredPs)),
  time('Skew', 42, (path) => path.skewPs),
  time('Logic', 42, (path) => path.logicPs),
  time('Wire', 42, (path) => path.wirePs),
  count('Cells', 40, ({ steps }) => steps.length),
  count('Fan-out', 54, ({ steps }) => Math.max(...steps.slice(0, -1).map(({ fanout }) => fanout ?? 0))),
];

function GroupName({ name, size, isOpen }: NonNullable<PathRow['group']>) {
  return (
    <span className="inline">
      {isOpen ? <ChevronDown /> : <ChevronRight />}
      <b className="clip">{name}</b>
      <span className="muted">{format.counted(size, 'path')}</span>
    </span>
  );
}

function kindAt(timing: TimingReport, index: number): Kind {
  if (index < timing.paths.length) return 'setup';
  return allPaths(timing)[index]?.check === 'hold' ? 'hold' : 'crossings';
}

function PathList({ timing }: { timing: TimingReport }) {
  const pathIndex = useStore((store) => store.pathIndex);
  const [kind, setKind] = useState(() => kindAt(timing, pathIndex));
  const [filter, setFilter] = useState('');
  const [grouping, setGrouping] = useState<Grouping>('none');
  const [opened, setOpened] = useState<ReadonlySet<string>>(new Set());
  const [order, setOrder] = useState<Field & { sign: 1 | -1 }>();

  const ofKind = (wanted: Kind): PathRow[] =>
    allPaths(timing).flatMap((path, index) => (kindAt(timing, index) === wanted ? { path, index } : []));
  const rows = arrange(ofKind(kind), { filter, grouping, opened, order });
  const [cursor, setCursor] = useState(0);
  const selected =
    rows[cursor]?.index === pathIndex ? cursor : rows.findLastIndex(({ index }) => index === pathIndex);

  const toggle = ({ name, isOpen }: NonNullable<PathRow['group']>): void =>
    setOpened(new Set(isOpen ? [...opened].filter((other) => other !== name) : [...opened, name]));
  const columns = FIELDS.map((field): Column<PathRow> => {
    const sign = order?.title === field.title ? order.sign : undefined;
    return {
      ...field,
      cell: ({ path, group }) =>
        group && field.title === 'From' ? (
          <div onClick={() => toggle(group)} onDoubleClick={(event) => event.stopPropagation()}>
            <GroupName {...group} />
          </div>
        ) : (
          field.show(path)
        ),
      sort: {
        direction: sign && (sign > 0 ? 'ascending' : 'descending'),
        toggle() {
          const next = { ...field, sign: sign === 1 ? -1 : 1 } as const;
          setOrder(next);
          // The list follows its selection, and should show its new top.
          selectPath(
            arrange(ofKind(kind), { filter, grouping, opened, order: next }).at(0)?.index ?? pathIndex,
          );
        },
      },
    };
  });
  const totalPs = kind === 'hold' ? timing.hold.totalNegativeSlackPs : timing.totalNegativeSlackPs;
  const tools = (
    <>
      <Segmented
        label="Kind of path"
        options={KINDS}
        value={kind}
        onChange={(next) => {
          setKind(next);
          selectPath(ofKind(next).at(0)?.index ?? pathIndex);
        }}
      />
      <Select label="Group" options={GROUPINGS} value={grouping} onChange={setGrouping} />
      <SearchField
        label="Filter paths"
        placeholder="Signal, module, clock, file:line"
        value={filter}
        onChange={({ target }) => setFilter(target.value)}
      />
    </>
  );
  return (
    <Panel
      title="Paths"
      detail={
        kind === 'crossings' ? (
          'the worst of each, in ns'
        ) : (
          <>
            in ns; total negative slack <Slack ps={totalPs ?? 0} />
          </>
        )
      }
      tools={tools}
    >
      <Table
        label="Paths"
        columns={columns}
        rows={rows}
        selected={selected}
        onSelect={({ index }, row) => {
          setCursor(row);
          selectPath(index);
        }}
        onActivate={({ group }) => (group ? toggle(group) : show('floorplan'))}
        empty={filter ? 'None of the listed paths matches.' : 'The design has no such path.'}
      />
    </Panel>
  );
}

export function PathsView({ timing }: DesignProps) {
  const steps = useSelectedPath(timing)?.steps ?? [];
  const cell = useStore((store) => store.cell);
  return (
    <div className="split paths">
      <PathList timing={timing} />
      <div className="split halves">
        <PathPanel timing={timing} />
        <div className="column">
          <SourcePanel
            marked={steps.flatMap(({ sources }) => sources.slice(0, 1))}
            focus={steps.find((step) => step.cell === cell)?.sources[0]}
          />
          <CellPanel cells={timing.cells} />
        </div>
      </div>
    </div>
  );
}
