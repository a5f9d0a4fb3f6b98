// How a run and its designs are named, in every view.
import type { ProjectContents, RunRecord } from '../../../service/contract.ts';
import { Badge } from '../../components/controls.tsx';
import type { Tone } from '../../components/controls.tsx';
import * as format from '../../format.ts';

const OUTCOMES: Record<string, [label: string, tone: Tone] | undefined> = {
  improved: ['Improved', 'good'],
  'target-met': ['Target met', 'good'],
  'target-missed': ['Target missed', 'bad'],
  unchanged: ['Unchanged', 'plain'],
  equivalent: ['Equivalent', 'good'],
  different: ['Different', 'bad'],
  undecided: ['Undecided', 'plain'],
};

export function OutcomeBadge({ outcome }: { outcome: string }) {
  const [label, tone] = OUTCOMES[outcome] ?? [outcome, 'plain'];
  return <Badge tone={tone}>{label}</Badge>;
}

export function designLabel({ designs, runs }: ProjectContents, designId: number | null): string {
  const maker = runs.findLast((run) => run.resultDesignId === designId && run.designId !== designId);
  if (maker) return `Result of run ${maker.id}`;
  return designs.find(({ id }) => id === designId)?.files.find(({ role }) => role === 'netlist')?.name ?? '';
}

interface DesignSelectProps {
  label: string;
  project: ProjectContents;
  value: number;
  disabled?: boolean;
  onChange(designId: number): void;
}

export function DesignSelect({ label, project, onChange, ...rest }: DesignSelectProps) {
  return (
    <select
      className="input"
      aria-label={label}
      onChange={({ target }) => onChange(Number(target.value))}
      {...rest}
    >
      {project.designs.map(({ id }) => (
        <option key={id} value={id}>
          {designLabel(project, id)}
        </option>
      ))}
    </select>
  );
}

/** What a run worked on. */
export function runSubject(project: ProjectContents, run: RunRecord): string {
  if (run.kind === 'close')
    return `Close ${designLabel(project, run.designId).replace(/^Result/, 'the result')}`;
  const [first, second] = ['first', 'second'].map(
    (role) => run.files.find((file) => file.role === role)?.name,
  );
  return `Compare ${first} with ${second}`;
}

export const touchedCells = (run: RunRecord): string =>
  run.kind === 'close'
    ? format.whole(Object.values(run.changes).reduce((sum, count) => sum + count, 0))
    : '–';

export const optionsText = ({ options }: RunRecord): string =>
  Object.entries(options)
    .map(([name, value]) => `${name} ${value}`)
    .join(' · ');
