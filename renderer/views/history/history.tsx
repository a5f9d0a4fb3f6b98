import { Download, GitBranch, History, Trash2 } from 'lucide-react';
import { useState } from 'react';
import type { FileEntry, ProjectContents, RunRecord } from '../../../service/contract.ts';
import { Button, Segmented } from '../../components/controls.tsx';
import { Empty, Panel } from '../../components/panel.tsx';
import { Table } from '../../components/table.tsx';
import type { Column } from '../../components/table.tsx';
import * as format from '../../format.ts';
import { continueFrom, exportRun } from '../../state/actions.ts';
import { runFileUrl } from '../../state/host.ts';
import { useRun } from '../../state/queries.ts';
import { show, update, useIsBusy, useProject } from '../../state/store.ts';
import { useTheme } from '../../state/theme.ts';
import { Comparison } from './comparison.tsx';
import { optionsText, OutcomeBadge, runSubject, touchedCells } from './runs.tsx';

const REPORT = 'report.html';

function runColumns(project: ProjectContents): Column<RunRecord>[] {
  const slowest = (run: RunRecord) => run.clocks.at(0);
  return [
    { title: 'Run', width: 26, kind: 'number', cell: (run) => run.id },
    {
      title: 'Started',
      width: 116,
      cell: (run) => <span className="muted">{format.dateAndTime(run.startedAt)}</span>,
    },
    { title: 'Job', width: '1fr', cell: (run) => runSubject(project, run), tooltip: optionsText },
    { title: 'Outcome', width: 110, cell: (run) => <OutcomeBadge outcome={run.outcome} /> },
    { title: 'Target', width: 56, kind: 'number', cell: (run) => format.mhz(slowest(run)?.targetMhz) },
    { title: 'Before', width: 56, kind: 'number', cell: (run) => format.mhz(slowest(run)?.beforeMhz) },
    {
      title: 'Routed',
      width: 56,
      kind: 'number',
      cell: (run) => <b>{format.mhz(slowest(run)?.routedMhz)}</b>,
    },
    {
      title: 'Gain',
      width: 56,
      kind: 'number',
      cell: (run) => format.gain(slowest(run)?.beforeMhz, slowest(run)?.routedMhz),
    },
    { title: 'Changed', width: 56, kind: 'number', cell: touchedCells },
    { title: 'Time', width: 70, kind: 'number', cell: (run) => format.duration(run.seconds) },
  ];
}

function fileColumns(run: RunRecord): Column<FileEntry>[] {
  const link = ({ name }: FileEntry) => (
    <a className="link" href={runFileUrl(run.id, name)} download={format.baseName(name)}>
      {name}
    </a>
  );
  return [
    { title: 'File', width: 260, kind: 'name', cell: link },
    { title: 'Size', width: 70, kind: 'number', cell: (file) => format.fileSize(file.size) },
    {
      title: 'SHA-256',
      width: '1fr',
      kind: 'name',
      cell: (file) => <span className="muted">{file.sha256}</span>,
    },
  ];
}

function RunDetail({ project, run }: { project: ProjectContents; run: RunRecord }) {
  const [tab, setTab] = useState<'files' | 'report'>('files');
  const [otherId, setOtherId] = useState(0);
  const isBusy = useIsBusy();
  const { theme } = useTheme();
  const others = project.runs.filter(({ id }) => id !== run.id);
  const other = others.find(({ id }) => id === otherId);
  const outputs = run.files.filter(({ role }) => role === 'output');
  const hasReport = outputs.some(({ name }) => name === REPORT);

  const tools = (
    <>
      {hasReport && !other && (
        <Segmented
          label="What to show"
          options={{ files: 'Files', report: 'Report' }}
          value={tab}
          onChange={setTab}
        />
      )}
      <select
        className="input"
        aria-label="Compare with"
        disabled={others.length === 0}
        value={other?.id ?? 0}
        onChange={(event) => setOtherId(Number(event.target.value))}
      >
        <option value={0}>{other ? 'Stop comparing' : 'Compare with…'}</option>
        {others.map(({ id }) => (
          <option key={id} value={id}>
            Compare with run {id}
          </option>
        ))}
      </select>
      {run.resultDesignId !== null && (
        <Button
          icon={GitBranch}
          disabled={isBusy}
          title="Make this run's result the design that the next run starts from"
          onClick={() => void continueFrom(run)}
        >
          Continue from here
        </Button>
      )}
      <Button
        icon={Trash2}
        title="Delete this run"
        disabled={isBusy}
        onClick={() => update({ prompt: { kind: 'delete', runId: run.id } })}
      />
      <Button
        look="primary"
        icon={Download}
        disabled={outputs.length === 0}
        onClick={() => void exportRun(run.id)}
      >
        Export…
      </Button>
    </>
  );
  const content = () => {
    if (other) return <Comparison project={project} a={other} b={run} />;
    if (tab === 'report' && hasReport)
      return (
        <iframe
          key={run.id}
          className="report"
          title="Report"
          sandbox=""
          src={`${theme}/${runFileUrl(run.id, REPORT)}`}
        />
      );
    return (
      <Table
        label="Files of the run"
        columns={fileColumns(run)}
        rows={outputs}
        empty="This run wrote no file."
      />
    );
  };
  return (
    <Panel title={`Run ${run.id}`} detail={optionsText(run)} tools={tools}>
      {content()}
    </Panel>
  );
}

export function HistoryView() {
  const project = useProject();
  const run = useRun();
  if (!project || !run) {
    return (
      <Empty
        icon={History}
        title="No runs yet"
        actions={project && <Button onClick={() => show('close')}>Go to Close</Button>}
      >
        Every closure and every comparison is kept in the project, with its files and its proof.
      </Empty>
    );
  }
  return (
    <div className="split history">
      <Panel title="Runs" detail="frequencies in MHz, of the slowest clock">
        <Table
          label="Runs"
          columns={runColumns(project)}
          rows={project.runs}
          selected={project.runs.indexOf(run)}
          onSelect={({ id }) => update({ runId: id })}
          onActivate={() => show('signoff')}
        />
      </Panel>
      <RunDetail project={project} run={run} />
    </div>
  );
}
