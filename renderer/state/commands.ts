import type { MenuCommand, ViewName } from '../../service/contract.ts';
import { cancelJob, chooseAndOpen, closeProject, exportRun, openExample } from './actions.ts';
import { desktop } from './host.ts';
import { show, useStore } from './store.ts';
import { switchTheme } from './theme.ts';

/** The first nine have the keys 1 to 9. */
export const VIEW_NAMES = [
  ...(['start', 'overview', 'paths', 'floorplan', 'region', 'constraints'] as const),
  ...(['close', 'changes', 'signoff', 'history', 'route'] as const),
] satisfies ViewName[];

async function exportSelectedRun(): Promise<void> {
  const { runId, service } = useStore.getState();
  const id = runId ?? service?.project?.runs[0]?.id;
  if (id !== undefined) await exportRun(id);
}

const ACTIONS: Record<Exclude<MenuCommand, `show-${string}`>, () => Promise<void>> = {
  open: chooseAndOpen,
  'open-example': openExample,
  'close-project': closeProject,
  export: exportSelectedRun,
  cancel: cancelJob,
  'switch-theme': switchTheme,
};

/** With Ctrl or ⌘. In Electron the menu has these keys. */
const CHORDS: Record<string, MenuCommand | undefined> = { o: 'open', e: 'export', '.': 'cancel' };

function perform(command: MenuCommand): void {
  const view = VIEW_NAMES.find((name) => command === `show-${name}`);
  if (view) show(view);
  else void ACTIONS[command as keyof typeof ACTIONS]();
}

function commandFor({ key, ctrlKey, metaKey, altKey, target }: KeyboardEvent): MenuCommand | undefined {
  if (ctrlKey || metaKey) return desktop ? undefined : CHORDS[key];
  const isTyping = (target as Element).closest(
    'input:not([type=range], [type=checkbox]), textarea, select, dialog',
  );
  const view = VIEW_NAMES[Number(key) - 1] as ViewName | undefined;
  return view && !isTyping && !altKey ? `show-${view}` : undefined;
}

export function listenForCommands(): void {
  desktop?.onCommand(perform);
  window.addEventListener('keydown', (event) => {
    const command = commandFor(event);
    if (!command) return;
    event.preventDefault();
    perform(command);
  });
}
