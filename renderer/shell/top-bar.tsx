import type { ProjectContents, WorkbenchState } from '../../service/contract.ts';
import { JobProgress } from '../components/job-progress.tsx';
import * as format from '../format.ts';
import { useShownTiming } from '../state/queries.ts';
import { showDesign, useShownDesignId, useStore } from '../state/store.ts';
import { DesignSelect, OutcomeBadge } from '../views/history/runs.tsx';
import { ClockBadge, misses } from '../views/overview/clocks.tsx';

/** The clock that most needs attention: one that misses its target, else the slowest. */
function LimitingClock() {
  const clocks = Object.entries(useShownTiming().data?.clocks ?? {});
  const [name, clock] = clocks.find(([, each]) => misses(each)) ?? clocks.at(0) ?? [];
  if (!name || !clock) return null;
  return (
    <span className="inline">
      <span className="mono muted clip">{format.clockName(name)}</span>
      <b className="nowrap">{format.mhz(clock.mhz)} MHz</b>
      <ClockBadge clock={clock} />
    </span>
  );
}

/** While a design is shown that has been closed since, so that its own figure is not taken for the last word. */
function LatestResult({ project }: { project: ProjectContents }) {
  const shownId = useShownDesignId();
  const run = project.runs.find(
    ({ designId, resultDesignId }) => designId === shownId && resultDesignId !== shownId,
  );
  if (!run) return null;
  return (
    <button
      type="button"
      className="link inline nowrap"
      title="Show this result"
      onClick={() => showDesign(run.resultDesignId ?? undefined)}
    >
      Run {run.id}: {format.mhz(run.clocks.at(0)?.routedMhz)} MHz <OutcomeBadge outcome={run.outcome} />
    </button>
  );
}

function DesignChoice({ project }: { project: ProjectContents }) {
  const shownId = useShownDesignId();
  const design = project.designs.find(({ id }) => id === shownId);
  if (!design) return <span className="muted">No design yet</span>;
  return (
    <>
      <span className="muted nowrap">
        {design.device.toUpperCase()} · {design.package.toUpperCase()}
      </span>
      <DesignSelect label="Design shown" project={project} value={design.id} onChange={showDesign} />
    </>
  );
}

export function TopBar({ service: { project, job } }: { service: WorkbenchState }) {
  const view = useStore((store) => store.view);
  const isShownInView = view === 'start' && job?.kind === 'import';
  return (
    <header className="top-bar">
      <h1 className={project ? 'clip' : 'muted'} title={project?.path}>
        {project ? format.projectName(project.path) : 'No project'}
      </h1>
      {project && <DesignChoice project={project} />}
      <LimitingClock />
      {project && !job && <LatestResult project={project} />}
      <span className="grow" />
      {job && !isShownInView && <JobProgress job={job} />}
    </header>
  );
}
