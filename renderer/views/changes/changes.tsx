import { FileDiff, Play, Undo2 } from 'lucide-react';
import { useState } from 'react';
import type { Change, ProjectContents, Rejection, RunRecord } from '../../../service/contract.ts';
import { Badge, Button, SearchField } from '../../components/controls.tsx';
import { Slack } from '../../components/heat.tsx';
import { Empty, Facts, Loaded, Panel } from '../../components/panel.tsx';
import { SourcePanel } from '../../components/source-panel.tsx';
import { Table } from '../../components/table.tsx';
import type { Column } from '../../components/table.tsx';
import * as format from '../../format.ts';
import { closeDesign, updateWorkspace } from '../../state/actions.ts';
import { useCall, useRun } from '../../state/queries.ts';
import { show, useIsBusy, useProject } from '../../state/store.ts';
import { ChangeMap } from './change-map.tsx';

/** Names stand between backticks. */
function Summary({ text }: { text: string }) {
  return text.split('`').map((part, index) =>
    index % 2 ? (
      <code key={index} className="mono">
        {part}
      </code>
    ) : (
      part
    ),
  );
}

const gainPs = ({ slackPs: { before, after } }: Change): number | null =>
  before === null || after === null ? null : after - before;

function Detail({ change }: { change: Change }) {
  const { summary, slackPs, logic, cells, nets } = change;
  const lines = (texts: string[]) => (
    <div className="mono stack tight">
      {texts.map((text, index) => (
        <div key={index}>{text}</div>
      ))}
    </div>
  );
  const sites = cells.map(({ from, to }) =>
    [...new Set([from ? format.site(from) : 'new', to ? format.site(to) : 'removed'])].join(' → '),
  );
  return (
    <Facts
      rows={[
        ['What', <Summary text={summary} />],
        gainPs(change) !== null && [
          'Slack',
          <>
            <Slack ps={slackPs.before} /> → <Slack ps={slackPs.after} /> ns on the worst path through it
          </>,
        ],
        logic.before.length > 0 && ['Before', lines(logic.before)],
        logic.after.length > 0 && ['After', lines(logic.after)],
        sites.length > 0 && ['Cells', sites.join(', ')],
        nets.length > 0 && [
          'Rerouted',
          <span className="mono">{nets.map(({ label }) => label).join(', ')}</span>,
        ],
      ]}
    />
  );
}

interface Props {
  project: ProjectContents;
  run: RunRecord;
  changes: Change[];
}

function ChangeList({ project: { workspace }, run, changes }: Props) {
  const [filter, setFilter] = useState('');
  const [chosen, setChosen] = useState(changes[0]);
  const isBusy = useIsBusy();
  const rejections = workspace.rejections ?? [];
  const designId = Number(run.designId);
  const rejectionOf = ({ frozen }: Change): Rejection | undefined =>
    rejections.find((each) => each.designId === designId && each.frozen.join() === frozen.join());
  const toggle = (change: Change): Promise<void> => {
    const [rejection, { summary, frozen }] = [rejectionOf(change), change];
    return updateWorkspace({
      rejections: rejection
        ? rejections.filter((each) => each !== rejection)
        : [...rejections, { designId, summary, frozen }],
    });
  };
  const closeAgain = async (): Promise<void> => {
    await updateWorkspace({ designId });
    await closeDesign();
  };

  const rows = changes.filter(({ summary, logic, nets }) =>
    [summary, ...logic.before, ...logic.after, ...nets.map(({ label }) => label)]
      .join('\n')
      .toLowerCase()
      .includes(filter.trim().toLowerCase()),
  );
  const columns: Column<Change>[] = [
    {
      title: '#',
      width: 26,
      kind: 'number',
      cell: (change) => <span className="muted">{changes.indexOf(change) + 1}</span>,
    },
    {
      title: 'Change',
      width: '1fr',
      cell: (change) => (
        <>
          {rejectionOf(change) && <Badge tone="bad">Rejected</Badge>} <Summary text={change.summary} />
        </>
      ),
      tooltip: ({ summary }) => summary,
    },
    { title: 'Path gain, ns', width: 74, kind: 'number', cell: (change) => format.slackNs(gainPs(change)) },
  ];
  const rejected = changes.filter(rejectionOf).length;
  const total = (of: (change: Change) => unknown[]): number => changes.flatMap(of).length;
  const footer = rejected > 0 && (
    <>
      <span>{format.counted(rejected, 'change')} rejected</span>
      <Button look="primary" icon={Play} disabled={isBusy} onClick={() => void closeAgain()}>
        Close again
      </Button>
    </>
  );
  return (
    <div className="split changes">
      <Panel
        title="Changes"
        detail={`run ${run.id}: ${format.counted(
          total(({ cells }) => cells),
          'cell',
        )}, ${format.counted(
          total(({ nets }) => nets),
          'net',
        )} rerouted`}
        tools={
          <SearchField
            label="Filter changes"
            placeholder="Signal, module, file:line"
            value={filter}
            onChange={({ target }) => setFilter(target.value)}
          />
        }
        footer={footer}
      >
        <Table
          label="Changes"
          columns={columns}
          rows={rows}
          selected={rows.indexOf(chosen)}
          onSelect={setChosen}
          empty="No change matches."
        />
      </Panel>
      <ChangeMap run={run} changes={changes} chosen={chosen} />
      <Panel
        title={`Change ${changes.indexOf(chosen) + 1}`}
        tools={
          <Button
            icon={Undo2}
            aria-pressed={Boolean(rejectionOf(chosen))}
            title="Have later runs leave these cells and nets as they were"
            onClick={() => void toggle(chosen)}
          >
            {rejectionOf(chosen) ? 'Rejected' : 'Reject'}
          </Button>
        }
      >
        <Detail change={chosen} />
      </Panel>
      <SourcePanel marked={chosen.sources} focus={chosen.sources[0]} />
    </div>
  );
}

export function ChangesView() {
  const project = useProject();
  const run = useRun(({ kind }) => kind === 'close');
  const query = useCall('changes', run && { runId: run.id });
  if (!project || !run) {
    return (
      <Empty
        icon={FileDiff}
        title="No changes yet"
        actions={project && <Button onClick={() => show('close')}>Go to Close</Button>}
      >
        Each change that a closure makes is listed here in the terms of your RTL, for you to accept or reject.
      </Empty>
    );
  }
  return (
    <Loaded query={query} what="the changes">
      {(changes) =>
        changes.length > 0 ? (
          <ChangeList key={run.id} project={project} run={run} changes={changes} />
        ) : (
          <Empty icon={FileDiff} title={`Run ${run.id} changed nothing`} />
        )
      }
    </Loaded>
  );
}
