import { SquareDashed } from 'lucide-react';
import { useMemo, useState } from 'react';
import type { KeepOut, TimedCell } from '../../../service/contract.ts';
import { CellPanel } from '../../components/cell-panel.tsx';
import { Button, Legend, SearchField, Select } from '../../components/controls.tsx';
import { Slack } from '../../components/heat.tsx';
import { Name } from '../../components/name.tsx';
import { Panel } from '../../components/panel.tsx';
import { PathPanel, useSelectedPath } from '../../components/path-panel.tsx';
import { Table } from '../../components/table.tsx';
import type { Column } from '../../components/table.tsx';
import type { DesignProps } from '../../components/with-timing.tsx';
import { ZoomButtons } from '../../components/zoom-buttons.tsx';
import * as format from '../../format.ts';
import { updateWorkspace } from '../../state/actions.ts';
import { usePathRoutes } from '../../state/queries.ts';
import { selectCell, useStore } from '../../state/store.ts';
import { createCamera, WHOLE_DEVICE, ZOOM_STEP, zoomBy } from './camera.ts';
import { COLOURINGS } from './colouring.tsx';
import { DeviceCanvas } from './device-canvas.tsx';
import { layersOf } from './paint.ts';

const MATCH_COLUMNS: Column<TimedCell>[] = [
  { title: 'Signal', width: '1fr', kind: 'name', cell: (cell) => <Name of={cell} /> },
  { title: 'Site', width: 118, cell: (cell) => <span className="muted">{format.site(cell.site)}</span> },
  { title: 'Slack', width: 44, kind: 'number', cell: (cell) => <Slack ps={cell.slackPs} /> },
];

/** By name, signal or source line; an exact match first, then the most critical. */
function search(cells: TimedCell[], query: string): TimedCell[] {
  const text = query.trim().toLowerCase();
  const isExact = (cell: TimedCell): number => Number(format.nameOf(cell).toLowerCase() === text);
  const slackOf = (cell: TimedCell): number => cell.slackPs ?? Number.MAX_VALUE;
  return cells
    .filter(({ cell, signal, label = '', sources }) =>
      [label, cell, signal, ...sources.map(format.sourceLine)].some((name) =>
        name.toLowerCase().includes(text),
      ),
    )
    .sort((a, b) => isExact(b) - isExact(a) || slackOf(a) - slackOf(b));
}

export function FloorplanView({ designId, timing, project }: DesignProps) {
  const [camera] = useState(() => createCamera());
  const [query, setQuery] = useState('');
  const [isDrawing, setIsDrawing] = useState(false);
  const [colourBy, setColourBy] = useState<keyof typeof COLOURINGS>('slack');
  const path = useSelectedPath(timing);
  const routes = usePathRoutes(designId, path);
  const selected = useStore((store) => store.cell);
  const { keepOuts } = project.workspace;

  const colouring = useMemo(() => COLOURINGS[colourBy](timing), [timing, colourBy]);
  const matches = useMemo(() => (query.trim() ? search(timing.cells, query) : undefined), [timing, query]);
  const layers = useMemo(() => {
    const found = new Set(matches);
    return matches
      ? layersOf(timing, (cell) => (found.has(cell) ? 'accent' : 'line-strong'))
      : colouring.layers;
  }, [timing, colouring, matches]);

  const addKeepOut = (region: KeepOut): void => {
    setIsDrawing(false);
    void updateWorkspace({ keepOuts: [...keepOuts, region] });
  };
  const tools = (
    <>
      <Select
        label="Colour"
        options={{ slack: 'Slack', module: 'Module', utilisation: 'Utilisation' }}
        value={colourBy}
        onChange={setColourBy}
      />
      <SearchField
        label="Search cells"
        placeholder="Signal, cell, file:line"
        value={query}
        onChange={(event) => setQuery(event.target.value)}
        onKeyDown={({ key }) => key === 'Enter' && selectCell(matches?.[0]?.cell)}
      />
      <Button
        icon={SquareDashed}
        aria-pressed={isDrawing}
        title="Drag a region where closure may put no cell"
        onClick={() => setIsDrawing(!isDrawing)}
      >
        Keep-out
      </Button>
      <ZoomButtons
        onZoom={(steps) => zoomBy(camera, ZOOM_STEP ** steps)}
        onFit={() => camera.setState(WHOLE_DEVICE)}
      />
    </>
  );
  const footer = (
    <>
      {colouring.legend}
      <Legend
        entries={{
          'RAM and DSP': '--tile-ram',
          Pads: '--tile-io',
          ...(keepOuts.length > 0 && { 'Keep-out': 'hatched' }),
        }}
      />
    </>
  );
  return (
    <div className="split with-inspector">
      <Panel
        title="Floorplan"
        detail={format.counted(timing.logicCells ?? timing.cells.length, 'logic cell')}
        tools={tools}
        footer={footer}
      >
        <DeviceCanvas
          label="Floorplan"
          camera={camera}
          device={timing.floorplan}
          cells={timing.cells}
          layers={layers}
          path={path}
          routes={routes}
          keepOuts={keepOuts}
          onDrawRegion={isDrawing ? addKeepOut : undefined}
        />
      </Panel>
      <div className="column">
        {matches ? (
          <Panel title="Matches" detail={format.whole(matches.length)}>
            <Table
              label="Matching cells"
              columns={MATCH_COLUMNS}
              rows={matches}
              selected={matches.findIndex(({ cell }) => cell === selected)}
              onSelect={({ cell }) => selectCell(cell)}
              empty="No cell, net or source line has this in its name."
            />
          </Panel>
        ) : (
          <PathPanel timing={timing} narrow />
        )}
        <CellPanel cells={timing.cells} />
      </div>
    </div>
  );
}
