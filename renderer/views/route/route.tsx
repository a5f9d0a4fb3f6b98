import { FolderOpen, Route } from 'lucide-react';
import { Button } from '../../components/controls.tsx';
import { Empty } from '../../components/panel.tsx';
import { WithTiming } from '../../components/with-timing.tsx';
import { call, pickFiles, upload } from '../../state/host.ts';
import { attempt, update, useShownDesignId, useStore } from '../../state/store.ts';
import { DesignRoutes } from './connections.tsx';
import { ProblemRoute } from './problem.tsx';

const openProblem = (): Promise<void> =>
  attempt(async () => {
    const [file] = await pickFiles();
    if (file) update({ problem: await call('readRouteProblem', { file: await upload(file) }) });
  });

const openSample = (): Promise<void> =>
  attempt(async () => update({ problem: await call('readRouteProblem', {}) }));

export function RouteView() {
  const problem = useStore((store) => store.problem);
  const designId = useShownDesignId();
  const tools = (
    <>
      <Button icon={FolderOpen} onClick={() => void openProblem()}>
        Open a problem…
      </Button>
      {problem ? (
        <Button onClick={() => update({ problem: undefined })}>
          {designId ? 'Back to the design' : 'Close the problem'}
        </Button>
      ) : (
        <Button onClick={() => void openSample()}>Sample problem</Button>
      )}
    </>
  );
  if (problem) return <ProblemRoute {...problem} tools={tools} />;
  if (designId)
    return (
      <WithTiming purpose="route it">
        {(props) => <DesignRoutes key={designId} {...props} tools={tools} />}
      </WithTiming>
    );
  return (
    <Empty icon={Route} title="Nothing to route" actions={tools}>
      Open a design to route its worst connections, or a problem file to route one net around blockages.
    </Empty>
  );
}
