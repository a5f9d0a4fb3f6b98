import { FileUp, FolderOpen, Play } from 'lucide-react';
import type { WorkbenchState } from '../../service/contract.ts';
import { Badge, Button } from '../components/controls.tsx';
import { JobProgress } from '../components/job-progress.tsx';
import { chooseAndOpen, open, openExample } from '../state/actions.ts';
import { desktop } from '../state/host.ts';
import { update } from '../state/store.ts';
import * as format from '../format.ts';

const NEXTPNR_COMMAND = 'nextpnr … --write top.json --sdf top.sdf';

export function Start({ service: { recent, project, job, example } }: { service: WorkbenchState }) {
  const isBusy = job !== undefined;
  return (
    <div className="start">
      <div className="start-page">
        <div>
          <h2>Close timing on a placed design</h2>
          <p className="muted">
            See where the time goes, choose how much may change, and export a proved result.
          </p>
        </div>
        <div className="drop-zone">
          {job?.kind === 'import' ? (
            <JobProgress job={job} />
          ) : (
            <>
              <FileUp />
              <h3>Drop a placed design with its SDF file, or a project</h3>
              <code className="mono">{NEXTPNR_COMMAND}</code>
              <p className="muted">
                Constraints and RTL may come along. Verilog or Yosys JSON alone is placed first.
              </p>
              <div className="inline">
                <Button
                  look="primary"
                  icon={FolderOpen}
                  disabled={isBusy}
                  onClick={() => void chooseAndOpen()}
                >
                  Open files…
                </Button>
                {!desktop && (
                  <Button disabled={isBusy} onClick={() => update({ prompt: { kind: 'project-path' } })}>
                    Open by path…
                  </Button>
                )}
              </div>
            </>
          )}
        </div>
        <div className="example inline">
          <div className="grow">
            <h3 className="mono">{example.name}</h3>
            <p className="muted">{example.description}</p>
          </div>
          <Button icon={Play} disabled={isBusy} onClick={() => void openExample()}>
            Open the example
          </Button>
        </div>
        <section aria-label="Recent projects" className="recent">
          <h3>Recent projects</h3>
          {recent.length === 0 && (
            <p className="muted">None yet. Each design that you open becomes a project.</p>
          )}
          {recent.map(({ path, openedAt }) => (
            <button
              key={path}
              type="button"
              disabled={isBusy}
              title={path}
              onClick={() => void open({ paths: [path] })}
            >
              <b className="clip">{format.projectName(path)}</b>
              <span className="muted clip grow">{path}</span>
              {path === project?.path && <Badge>Open</Badge>}
              <span className="muted">{format.dateAndTime(openedAt)}</span>
            </button>
          ))}
        </section>
      </div>
    </div>
  );
}
