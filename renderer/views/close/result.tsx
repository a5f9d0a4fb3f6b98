import { ArrowRight } from 'lucide-react';
import type { ClosureReport, RunRecord } from '../../../service/contract.ts';
import { Button } from '../../components/controls.tsx';
import { LimitNote } from '../../components/limit-note.tsx';
import { Bullets, Panel } from '../../components/panel.tsx';
import * as format from '../../format.ts';
import { inspect } from '../../state/actions.ts';
import { update } from '../../state/store.ts';
import { OutcomeBadge } from '../history/runs.tsx';

export function Result({ run, report }: { run: RunRecord; report: ClosureReport }) {
  const notes = [...(report.outcome.kind === 'unchanged' ? [report.outcome.reason] : []), ...report.notes];
  const footer = (
    <div className="inline grow">
      <Button title="Show the result in the other views" onClick={() => inspect(run)}>
        Inspect
      </Button>
      <span className="grow" />
      <Button onClick={() => update({ view: 'changes', runId: run.id })}>Review changes</Button>
      <Button onClick={() => update({ view: 'signoff', runId: run.id })}>Sign off</Button>
    </div>
  );
  return (
    <Panel
      title="Result"
      detail={`run ${run.id}, ${format.duration(run.seconds)}`}
      tools={<OutcomeBadge outcome={run.outcome} />}
      footer={footer}
    >
      <div className="stack padded sections">
        {run.clocks.map(({ clock, beforeMhz, predictedMhz, routedMhz }) => (
          <div key={clock}>
            <div className="inline">
              <span className="mono clip grow" title={clock}>
                {format.clockName(clock)}
              </span>
              <span className="muted nowrap">predicted {format.mhz(predictedMhz)}</span>
            </div>
            <div className="inline baseline">
              <span className="muted">{format.mhz(beforeMhz)}</span>
              <ArrowRight className="muted nudged" aria-label="to" />
              <span className="figure">{format.mhz(routedMhz)}</span>
              <span className="muted grow clip">MHz routed</span>
              <b className={(routedMhz ?? 0) > (beforeMhz ?? 0) ? 'good' : 'muted'}>
                {format.gain(beforeMhz, routedMhz)}
              </b>
            </div>
          </div>
        ))}
        {report.limits.map((limit) => (
          <LimitNote key={limit.clock} limit={limit} showsClock={report.limits.length > 1} />
        ))}
        {notes.length > 0 && <Bullets items={notes} />}
      </div>
    </Panel>
  );
}
