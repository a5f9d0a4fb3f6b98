import { Download, ShieldCheck } from 'lucide-react';
import type { RunRecord } from '../../../service/contract.ts';
import { Checklist } from '../../components/checklist.tsx';
import { Button } from '../../components/controls.tsx';
import { Empty, Loaded, Panel } from '../../components/panel.tsx';
import { Table } from '../../components/table.tsx';
import type { Column } from '../../components/table.tsx';
import { exportRun } from '../../state/actions.ts';
import { useCall, useRun } from '../../state/queries.ts';
import { update, useProject } from '../../state/store.ts';
import { OutcomeBadge, runSubject } from '../history/runs.tsx';
import { CompareForm } from './compare-form.tsx';
import { Verdict } from './verdict.tsx';

const hasProof = (run: RunRecord): boolean => run.verdict !== null;

function RunChecklist({ runId }: { runId: number }) {
  return (
    <Loaded query={useCall('signOff', { runId })} what="the checklist">
      {({ tone, headline, checks }) => (
        <section className="sign-off" aria-label="Checklist">
          <h3 className={tone}>{headline}</h3>
          <Checklist checks={checks} />
        </section>
      )}
    </Loaded>
  );
}

export function SignOffView() {
  const project = useProject();
  const run = useRun(hasProof);
  const query = useCall('proofReport', run && { runId: run.id });
  const runs = project?.runs.filter(hasProof) ?? [];
  const subject = (each: RunRecord): string => (project ? runSubject(project, each) : '');
  const columns: Column<RunRecord>[] = [
    { title: 'Run', width: 22, kind: 'number', cell: ({ id }) => id },
    { title: 'Job', width: '1fr', cell: subject, tooltip: subject },
    { title: 'Verdict', width: 92, cell: ({ verdict }) => <OutcomeBadge outcome={verdict ?? ''} /> },
  ];
  return (
    <div className="split with-list">
      <div className="column">
        <CompareForm />
        <Panel title="Proofs">
          <Table
            label="Proofs"
            columns={columns}
            rows={runs}
            selected={run && runs.indexOf(run)}
            onSelect={({ id }) => update({ runId: id })}
            empty="None yet."
          />
        </Panel>
      </div>
      {run ? (
        <Panel
          title={`Run ${run.id}`}
          detail={subject(run)}
          tools={
            <Button look="primary" icon={Download} onClick={() => void exportRun(run.id)}>
              Export…
            </Button>
          }
        >
          {run.kind === 'close' && <RunChecklist runId={run.id} />}
          <Loaded query={query} what="the proof">
            {(report) => <Verdict key={run.id} runId={run.id} report={report} />}
          </Loaded>
        </Panel>
      ) : (
        <Empty icon={ShieldCheck} title="Nothing to sign off yet">
          Every result of Close is proved equivalent and appears here. You can also compare any two netlists.
        </Empty>
      )}
    </div>
  );
}
