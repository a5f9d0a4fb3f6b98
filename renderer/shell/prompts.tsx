import type { FormEvent, ReactNode } from 'react';
import type { WorkbenchState } from '../../service/contract.ts';
import { Button } from '../components/controls.tsx';
import { exportTo, open } from '../state/actions.ts';
import { call } from '../state/host.ts';
import { attempt, update } from '../state/store.ts';
import type { Prompt } from '../state/store.ts';

interface DialogProps {
  title: string;
  action: string;
  onSubmit(valueOf: (field: string) => string): Promise<void>;
  children: ReactNode;
}

const dismiss = (): void => update({ prompt: undefined });
const showModal = (dialog: HTMLDialogElement | null): void => dialog?.showModal();

function Dialog({ title, action, onSubmit, children }: DialogProps) {
  const submit = (event: FormEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const fields = new FormData(event.currentTarget);
    dismiss();
    void onSubmit((field) => String(fields.get(field)).trim());
  };
  return (
    <dialog ref={showModal} aria-label={title} onClose={dismiss}>
      <form className="stack" onSubmit={submit}>
        <h2>{title}</h2>
        {children}
        <div className="inline">
          <span className="grow" />
          <Button onClick={dismiss}>Cancel</Button>
          <Button look="primary" type="submit">
            {action}
          </Button>
        </div>
      </form>
    </dialog>
  );
}

/** The questions that have no native dialog, in a browser or at all. */
export function PromptDialog({ prompt, service }: { prompt: Prompt; service: WorkbenchState }) {
  switch (prompt.kind) {
    case 'project-path':
      return (
        <Dialog title="Open by path" action="Open" onSubmit={(valueOf) => open({ paths: [valueOf('path')] })}>
          <p className="muted">A project opens in place. A design brings the SDF file that lies beside it.</p>
          <input className="input mono" name="path" aria-label="Path" required />
        </Dialog>
      );
    case 'export':
      return (
        <Dialog
          title={`Export run ${prompt.runId}`}
          action="Export"
          onSubmit={(valueOf) => exportTo(prompt.runId, valueOf('folder'))}
        >
          <p className="muted">The folder is made if need be. Files of the same names are replaced.</p>
          <input
            className="input mono"
            name="folder"
            aria-label="Folder"
            required
            defaultValue={`${service.project?.path.replace(/\.reflop$/i, '')}-run-${prompt.runId}`}
          />
        </Dialog>
      );
    case 'delete':
      return (
        <Dialog
          title={`Delete run ${prompt.runId}?`}
          action="Delete"
          onSubmit={() => attempt(() => call('deleteRun', { runId: prompt.runId }))}
        >
          <p className="muted">
            Its files, its proof and its result leave the project for good. A result that other work starts
            from stays.
          </p>
        </Dialog>
      );
    case 'part':
      return (
        <Dialog
          title="Which part?"
          action="Place and route"
          onSubmit={(valueOf) =>
            open({
              ...prompt.request,
              part: { device: valueOf('device'), package: valueOf('package') },
              sources: { top: valueOf('top') || undefined },
            })
          }
        >
          <p className="muted wrap">{prompt.design} is not placed yet, so nextpnr runs first.</p>
          <div className="inline">
            <select className="input grow" name="device" aria-label="Device" defaultValue="hx8k">
              {service.devices.map((device) => (
                <option key={device}>{device}</option>
              ))}
            </select>
            <input
              className="input grow"
              name="package"
              aria-label="Package"
              placeholder="Package, such as ct256"
              required
            />
          </div>
          <input
            className="input"
            name="top"
            aria-label="Top module"
            placeholder="Top module, if the Verilog leaves it open"
          />
        </Dialog>
      );
  }
}
