import { Cpu, FolderOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ProjectContents, TimingReport } from '../../service/contract.ts';
import { chooseAndOpen, openExample } from '../state/actions.ts';
import { call } from '../state/host.ts';
import { useDesignCall } from '../state/queries.ts';
import { attempt, useIsBusy, useProject, useShownDesignId } from '../state/store.ts';
import { Button } from './controls.tsx';
import { Empty, Loaded } from './panel.tsx';

export interface DesignProps {
  designId: number;
  timing: TimingReport;
  project: ProjectContents;
}

export const removeConstraints = (): Promise<void> => attempt(() => call('removeConstraints', {}));

/** The empty, waiting and error states of every view that shows a design. */
export function WithTiming({
  purpose,
  of = 'shown',
  children,
}: {
  purpose: string;
  /** The design that is shown, or the one that the next run starts from. */
  of?: 'shown' | 'start';
  children(props: DesignProps): ReactNode;
}) {
  const project = useProject();
  const shownId = useShownDesignId();
  const designId = of === 'shown' ? shownId : project?.workspace.designId;
  const query = useDesignCall('timing', designId);
  const isBusy = useIsBusy();
  if (!project || !designId) {
    const actions = (
      <>
        <Button look="primary" icon={FolderOpen} disabled={isBusy} onClick={() => void chooseAndOpen()}>
          Open files…
        </Button>
        <Button disabled={isBusy} onClick={() => void openExample()}>
          Open the example
        </Button>
      </>
    );
    return (
      <Empty icon={Cpu} title="No design is open" actions={actions}>
        Open or drop a placed design to {purpose}.
      </Empty>
    );
  }
  const remedies = (
    <>
      <Button onClick={() => void query.refetch()}>Try again</Button>
      {project.constraintFiles.some(({ role }) => role === 'sdc') && (
        <Button onClick={() => void removeConstraints()}>Remove the SDC file</Button>
      )}
    </>
  );
  return (
    <Loaded query={query} what="the timing" remedies={remedies}>
      {(timing) => children({ designId, timing, project })}
    </Loaded>
  );
}
