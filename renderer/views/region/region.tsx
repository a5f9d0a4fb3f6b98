import { Lock, LockOpen, Waypoints } from 'lucide-react';
import { useDeferredValue, useMemo, useRef, useState } from 'react';
import type { TimedCell } from '../../../service/contract.ts';
import { CellPanel } from '../../components/cell-panel.tsx';
import { Button, Legend, Segmented } from '../../components/controls.tsx';
import { HeatLegend, heatScale, Slack } from '../../components/heat.tsx';
import { Name } from '../../components/name.tsx';
import { Empty, Panel } from '../../components/panel.tsx';
import { KIND_NAMES, useSelectedPath } from '../../components/path-panel.tsx';
import { Table } from '../../components/table.tsx';
import type { Column } from '../../components/table.tsx';
import { useSize } from '../../components/use-size.ts';
import type { DesignProps } from '../../components/with-timing.tsx';
import { ZoomButtons } from '../../components/zoom-buttons.tsx';
import * as format from '../../format.ts';
import { togglePin } from '../../state/actions.ts';
import { selectCell, update, useStore } from '../../state/store.ts';
import { GraphCanvas, ROW_PX } from './graph-canvas.tsx';
import type { GraphControls } from './graph-canvas.tsx';
import { fold, foldChains, regionGraph } from './region-graph.ts';
import type { RegionGraph, RegionNode } from './region-graph.ts';

/** More than this is neither readable nor quick to draw. */
const MAX_NODES = 360;
const LEAST_ROWS = 4;
const ROWS_PER_UNFOLDING = 20;

const canBePinned = ({ kind, fixedBecause }: TimedCell): boolean => kind === 'register' && !fixedBecause;

function cellColumns(pinned: string[]): Column<TimedCell>[] {
  const state = (cell: TimedCell) => {
    if (cell.fixedBecause)
      return (
        <span className="inline muted">
          <Lock />
          <span className="clip">{cell.fixedBecause.replace(/^is (the )?/, '')}</span>
        </span>
      );
    if (!canBePinned(cell)) return <span className="muted">{KIND_NAMES[cell.kind]}</span>;
    const isPinned = pinned.includes(cell.cell);
    return (
      <button
        type="button"
        className="pin"
        tabIndex={-1}
        aria-pressed={isPinned}
        title={isPinned ? 'Free this register' : 'Lock this register'}
        onClick={() => void togglePin(cell.cell)}
      >
        {isPinned ? <Lock /> : <LockOpen />}
        {isPinned ? 'Locked' : 'Free'}
      </button>
    );
  };
  return [
    { title: 'Signal', width: '1fr', kind: 'name', cell: (cell) => <Name of={cell} /> },
    { title: 'Slack', width: 44, kind: 'number', cell: (cell) => <Slack ps={cell.slackPs} /> },
    { title: 'State', width: '1fr', cell: state, tooltip: (cell) => cell.fixedBecause ?? '' },
  ];
}

function CellList({ cells, pinned }: { cells: TimedCell[]; pinned: string[] }) {
  const [filter, setFilter] = useState<'registers' | 'all'>('registers');
  const selected = useStore((store) => store.cell);
  const rows = filter === 'all' ? cells : cells.filter(({ kind }) => kind === 'register');
  return (
    <Panel
      title="In the window"
      detail={format.whole(rows.length)}
      tools={
        <Segmented
          label="Cells to list"
          options={{ registers: 'Registers', all: 'All' }}
          value={filter}
          onChange={setFilter}
        />
      }
    >
      <Table
        label="Cells in the window"
        columns={cellColumns(pinned)}
        rows={rows}
        selected={rows.findIndex(({ cell }) => cell === selected)}
        onSelect={({ cell }) => selectCell(cell)}
        onActivate={(cell) => canBePinned(cell) && void togglePin(cell.cell)}
        empty="No register is in the window."
      />
    </Panel>
  );
}

const cellsOf = ({ nodes }: RegionGraph): TimedCell[] => [
  ...new Set(nodes.toSorted((a, b) => a.slackPs - b.slackPs).flatMap((node) => node.cells)),
];

export function RegionView({ timing, project }: DesignProps) {
  const controls = useRef<GraphControls>(null);
  const [stage, size] = useSize();
  const [unfolded, setUnfolded] = useState<number[]>([]);
  const windowPercent = useStore((store) => store.windowPercent);
  const path = useSelectedPath(timing);
  const [foldsChains, setFoldsChains] = useState(true);
  const { pinned } = project.workspace;

  const drawnPercent = useDeferredValue(windowPercent);
  const scale = useMemo(() => heatScale(timing), [timing]);
  const whole = useMemo(() => {
    const plain = regionGraph(timing, drawnPercent);
    return foldsChains ? foldChains(plain) : plain;
  }, [timing, drawnPercent, foldsChains]);
  const cells = useMemo(() => cellsOf(whole), [whole]);
  const graph = useMemo(() => {
    const columns = new Set(whole.nodes.map((node) => node.column)).size;
    const mostRows = whole.nodes.length > MAX_NODES ? MAX_NODES / columns : Infinity;
    const rows = Math.max(LEAST_ROWS, Math.floor(Math.min((size?.height ?? 0) / ROW_PX - 1, mostRows)));
    const rowsOf = (column: number): number =>
      rows + ROWS_PER_UNFOLDING * unfolded.filter((at) => at === column).length;
    return fold(whole, rowsOf, new Set(path?.steps.map((step) => step.cell)));
  }, [whole, size, unfolded, path]);
  const folded = graph.nodes.reduce((sum, node) => sum + (node.role === 'fold' ? node.cells.length : 0), 0);

  const pick = (node: RegionNode | undefined): void =>
    node?.role === 'fold' ? setUnfolded([...unfolded, node.column]) : selectCell(node?.cells[0].cell);
  const tools = (
    <>
      {unfolded.length > 0 && <Button onClick={() => setUnfolded([])}>Fold again</Button>}
      <label className="inline nowrap">
        <input
          type="checkbox"
          checked={foldsChains}
          onChange={({ target }) => setFoldsChains(target.checked)}
        />
        Fold carries
      </label>
      <label className="inline nowrap">
        Slack window
        <input
          type="range"
          min={0}
          max={timing.region.windowPercent}
          value={windowPercent}
          onChange={(event) => update({ windowPercent: event.target.valueAsNumber })}
        />
      </label>
      <output className="slider-value">{windowPercent}%</output>
      <ZoomButtons onZoom={(steps) => controls.current?.zoom(steps)} onFit={() => controls.current?.fit()} />
    </>
  );
  const footer = (
    <>
      <HeatLegend scale={scale} />
      <Legend
        entries={{
          Register: 'shape',
          LUT: 'shape round',
          Carry: 'shape diamond',
          'RAM or block': 'shape hexagon',
          'Back into it': 'shape arrow',
          'Cannot move': 'shape fixed',
          Locked: 'shape pinned',
        }}
      />
      <span className="muted">Edges show wire delays in ns</span>
    </>
  );
  const detail = format.counted(cells.length, 'cell') + (folded ? `, ${format.whole(folded)} folded` : '');
  return (
    <div className="split with-inspector">
      <Panel title="Critical region" detail={detail} tools={tools} footer={footer}>
        {cells.length === 0 ? (
          <Empty icon={Waypoints} title="No timed path">
            There is no critical region to draw.
          </Empty>
        ) : (
          <div ref={stage} className="stage">
            {size && (
              <GraphCanvas
                ref={controls}
                graph={graph}
                scale={scale}
                path={path}
                pinned={pinned}
                size={size}
                onPick={pick}
              />
            )}
          </div>
        )}
      </Panel>
      <div className="column">
        <CellList cells={cells} pinned={pinned} />
        <CellPanel cells={timing.cells} />
      </div>
    </div>
  );
}
