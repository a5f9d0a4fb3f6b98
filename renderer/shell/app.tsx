import { Info, Moon, Sun, TriangleAlert, Unplug, X } from 'lucide-react';
import { Fragment, Suspense, useState } from 'react';
import type { DragEvent } from 'react';
import { Button } from '../components/controls.tsx';
import { Empty } from '../components/panel.tsx';
import * as format from '../format.ts';
import { openFiles } from '../state/actions.ts';
import { VIEW_NAMES } from '../state/commands.ts';
import { show, update, useStore } from '../state/store.ts';
import { switchTheme, useTheme } from '../state/theme.ts';
import { ErrorBoundary } from './error-boundary.tsx';
import { PromptDialog } from './prompts.tsx';
import { TopBar } from './top-bar.tsx';
import { VIEWS } from './views.tsx';

function Rail({ version }: { version: string }) {
  const view = useStore((store) => store.view);
  const isDark = useTheme(({ theme }) => theme === 'dark');
  return (
    <nav className="rail" aria-label="Views">
      <div className="brand">
        <img src="icon.svg" alt="" />
        Reflop
      </div>
      {VIEW_NAMES.map((name, index) => {
        const { label, heading, icon: Icon } = VIEWS[name];
        const key = index < 9 ? String(index + 1) : undefined;
        return (
          <Fragment key={name}>
            {heading && <h2>{heading}</h2>}
            <button
              type="button"
              className="rail-item"
              aria-current={name === view ? 'page' : undefined}
              aria-keyshortcuts={key}
              onClick={() => show(name)}
            >
              <Icon />
              <span className="grow">{label}</span>
              <kbd aria-hidden>{key}</kbd>
            </button>
          </Fragment>
        );
      })}
      <span className="grow" />
      <div className="inline rail-foot">
        <span className="muted grow">{version}</span>
        <Button
          look="quiet"
          icon={isDark ? Sun : Moon}
          title="Switch theme"
          onClick={() => void switchTheme()}
        />
      </div>
    </nav>
  );
}

function NoticeBar() {
  const notice = useStore((store) => store.notice);
  if (!notice) return null;
  const isBad = notice.tone === 'bad';
  return (
    <div className={`notice ${isBad ? 'error' : ''}`} role={isBad ? 'alert' : 'status'}>
      {isBad ? <TriangleAlert /> : <Info />}
      <span className="grow wrap">{notice.text}</span>
      <Button look="quiet" icon={X} title="Dismiss" onClick={() => update({ notice: undefined })} />
    </div>
  );
}

export function App() {
  const service = useStore((store) => store.service);
  const view = useStore((store) => store.view);
  const prompt = useStore((store) => store.prompt);
  const isLost = useStore((store) => store.isLost);
  const [isDropTarget, setIsDropTarget] = useState(false);
  if (isLost) {
    return (
      <Empty icon={Unplug} title="Reflop has stopped" isError>
        Finished runs are saved. Start <code className="mono">reflop ui</code> again and open its new address.
      </Empty>
    );
  }
  if (!service) return null;

  const onDragOver = (event: DragEvent): void => {
    event.preventDefault();
    setIsDropTarget(event.dataTransfer.types.includes('Files'));
  };
  const onDrop = (event: DragEvent): void => {
    event.preventDefault();
    setIsDropTarget(false);
    void openFiles([...event.dataTransfer.files]);
  };
  return (
    <div
      className={`app ${isDropTarget ? 'drop-target' : ''}`}
      onDragOver={onDragOver}
      onDragLeave={() => setIsDropTarget(false)}
      onDrop={onDrop}
    >
      <title>{service.project ? `${format.projectName(service.project.path)} – Reflop` : 'Reflop'}</title>
      <Rail version={service.version} />
      <TopBar service={service} />
      <main aria-label={VIEWS[view].label}>
        <NoticeBar />
        <ErrorBoundary key={`${view} ${service.project?.path}`}>
          <Suspense>{VIEWS[view].render(service)}</Suspense>
        </ErrorBoundary>
      </main>
      {prompt && <PromptDialog prompt={prompt} service={service} />}
    </div>
  );
}
