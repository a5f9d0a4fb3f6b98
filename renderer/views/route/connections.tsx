import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { Route } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import type { RoutedConnection } from '../../../service/contract.ts';
import { Button, Legend } from '../../components/controls.tsx';
import { Slack } from '../../components/heat.tsx';
import { Empty, Facts, Loaded, Panel } from '../../components/panel.tsx';
import { RectangleList } from '../../components/rectangle-list.tsx';
import { Table } from '../../components/table.tsx';
import type { Column } from '../../components/table.tsx';
import type { DesignProps } from '../../components/with-timing.tsx';
import * as format from '../../format.ts';
import { updateWorkspace } from '../../state/actions.ts';
import { call } from '../../state/host.ts';
import { selectCell, useStore } from '../../state/store.ts';
import { GridMap } from './grid-map.tsx';

const LEGEND = (
  <>
    <Legend
      entries={{
        'Takes no cell': 'no-buffer',
        'Best site for one cell': 'shape round fixed',
        Repeater: 'buffer',
      }}
    />
    <span className="muted">Drag to draw a keep-out region</span>
  </>
);

function Delays({
  connection: { routedPs, plainPs, delayPs, buffers, bestSite },
}: {
  connection: RoutedConnection;
}) {
  const repeaters = buffers.length ? `${format.ns(delayPs)} ns with ${buffers.length}` : 'None would win';
  return (
    <Facts
      rows={[
        ['As routed', `${format.ns(routedPs)} ns`],
        ['Direct, by the model', `${format.ns(plainPs)} ns`],
        ['Repeaters', repeaters],
        [
          'Through one cell',
          bestSite
            ? `${format.ns(bestSite.delayPs)} ns, at X${bestSite.at[0]} Y${bestSite.at[1]}`
            : 'No tile is free',
        ],
      ]}
    />
  );
}

/** The design's worst connections, or those into one cell. */
export function DesignRoutes({ timing, project, tools }: DesignProps & { tools: ReactNode }) {
  const selected = useStore((store) => store.cell);
  const [to, setTo] = useState<string>();
  const [index, setIndex] = useState(0);
  const { designId, keepOuts } = project.workspace;
  const query = useQuery({
    queryKey: ['connections', project.path, project.constraintFiles, project.workspace, to],
    queryFn: () => call('routeDesign', { designId: designId as number, to }),
    placeholderData: keepPreviousData,
  });
  const connections = query.data?.connections ?? [];
  const connection = connections.at(index);
  const nameOf = (name: string): string => {
    const cell = timing.cells.find((other) => other.cell === name);
    return cell ? format.nameOf(cell) : name;
  };
  const columns: Column<RoutedConnection>[] = [
    {
      title: 'From',
      width: '1fr',
      kind: 'name',
      cell: ({ from }) => nameOf(from.cell),
      tooltip: ({ from }) => from.cell,
    },
    {
      title: 'To',
      width: '1fr',
      kind: 'name',
      cell: (each) => nameOf(each.to.cell),
      tooltip: (each) => each.to.cell,
    },
    { title: 'Wire', width: 32, kind: 'number', cell: ({ routedPs }) => format.ns(routedPs) },
    { title: 'Slack', width: 44, kind: 'number', cell: ({ slackPs }) => <Slack ps={slackPs ?? null} /> },
  ];
  const focusOn = (cell: string | undefined): void => {
    setTo(cell);
    setIndex(0);
  };
  const choose = (each: RoutedConnection, at: number): void => {
    setIndex(at);
    selectCell(each.to.cell);
  };

  return (
    <div className="split with-inspector">
      <Panel
        title="Route"
        detail={connection && `X${connection.from.at.join(' Y')} to X${connection.to.at.join(' Y')}`}
        tools={tools}
        footer={LEGEND}
      >
        <Loaded query={query} what="the routes">
          {(routes) =>
            connection ? (
              <GridMap
                grid={routes}
                noBuffer={routes.noBuffer}
                keepOut={keepOuts}
                source={connection.from.at}
                sink={connection.to.at}
                routes={[{ ...connection, look: 'best' }]}
                highlight={connection.bestSite?.at}
                onDraw={(area) => void updateWorkspace({ keepOuts: [...keepOuts, area] })}
              />
            ) : (
              <Empty icon={Route} title="No connection to route">
                No wire of the general fabric ends here.
              </Empty>
            )
          }
        </Loaded>
      </Panel>
      <div className="column">
        <Panel
          title={to ? 'Connections' : 'Worst connections'}
          detail={to && `into ${nameOf(to)}`}
          tools={
            to ? (
              <Button onClick={() => focusOn(undefined)}>Show the worst</Button>
            ) : (
              <Button
                disabled={!selected}
                title="List the connections that end at the selected cell"
                onClick={() => focusOn(selected)}
              >
                Into the selection
              </Button>
            )
          }
        >
          <Table
            label="Connections"
            columns={columns}
            rows={connections}
            selected={connection ? index : -1}
            onSelect={choose}
            onActivate={(each) => focusOn(each.to.cell)}
          />
        </Panel>
        {connection && (
          <Panel fit title="Delay">
            <Delays connection={connection} />
          </Panel>
        )}
        <Panel fit title="Keep-out regions">
          <div className="padded">
            <RectangleList
              noun="keep-out"
              rectangles={keepOuts}
              grid={timing.floorplan}
              onChange={(areas) => void updateWorkspace({ keepOuts: areas })}
            />
          </div>
        </Panel>
      </div>
    </div>
  );
}
