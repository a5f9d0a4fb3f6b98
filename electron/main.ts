import { join, resolve } from 'node:path';
import { app, dialog } from 'electron';
import type { BrowserWindow } from 'electron';
import { failureOf, Workbench } from '../service/workbench/workbench.ts';
import { Channel } from './addresses.ts';
import { serveContract } from './ipc.ts';
import { installMenu } from './menu.ts';
import type { MenuActions } from './menu.ts';
import { createWindow, loadPage, registerScheme, servePage } from './window.ts';

/** The files named on a command line. Unpackaged, the first one is the application itself. */
function filesIn(argv: string[], folder: string): string[] {
  const operands = argv.slice(1).filter((argument) => !argument.startsWith('-'));
  return operands.slice(app.isPackaged ? 0 : 1).map((file) => resolve(folder, file));
}

/** Keeps the menu, the system's recent files and the task bar in step with the service. */
function mirrorState(workbench: Workbench, window: BrowserWindow, actions: MenuActions): void {
  let mirrored = '';
  const unsubscribe = workbench.session.subscribe((state) => {
    const { project, job } = state;
    window.setProgressBar(job ? (job.fraction ?? 0) : -1);
    // Progress comes many times a second, and a new menu would close the one that is open.
    const inMenu = JSON.stringify([project?.path, project?.runs.length, job?.kind]);
    if (inMenu === mirrored) return;
    mirrored = inMenu;
    installMenu(state, actions);
    if (project) app.addRecentDocument(project.path);
  });
  window.on('closed', unsubscribe);
}

function confirmClosing(workbench: Workbench, window: BrowserWindow): void {
  window.on('close', (event) => {
    if (!workbench.session.state.job) return;
    const choice = dialog.showMessageBoxSync(window, {
      type: 'question',
      message: 'A run is in progress.',
      detail: 'Quitting cancels it. Finished runs are already saved.',
      buttons: ['Keep Running', 'Quit'],
    });
    if (choice === 0) event.preventDefault();
  });
}

async function start(): Promise<void> {
  registerScheme();
  const workbench = new Workbench(join(app.getPath('documents'), 'Reflop'));
  const open = async (paths: string[]): Promise<void> => {
    if (paths.length === 0) return;
    await app.whenReady();
    await workbench.openPaths(paths).catch((error: unknown) => {
      const { kind, message } = failureOf(error);
      if (kind !== 'cancelled') dialog.showErrorBox('Cannot open', message);
    });
  };
  // macOS announces the file that started the application before it is ready.
  app.on('open-file', (event, path) => {
    event.preventDefault();
    void open([path]);
  });
  app.on('window-all-closed', () => app.quit());
  app.on('will-quit', () => workbench.session.end());

  await app.whenReady();
  servePage(workbench);
  const window = createWindow();
  serveContract(workbench, window);
  confirmClosing(workbench, window);
  mirrorState(workbench, window, {
    send: (command) => window.webContents.send(Channel.Command, command),
    open: (paths) => void open(paths),
  });
  app.on('second-instance', (_event, argv, folder) => {
    if (window.isMinimized()) window.restore();
    window.focus();
    void open(filesIn(argv, folder));
  });
  await loadPage(window);
  await open(filesIn(process.argv, process.cwd()));
}

/** With no window to close, the process would stay unseen, and its lock would turn every later start away. */
function giveUp(error: unknown): void {
  dialog.showErrorBox('Reflop cannot start', error instanceof Error ? error.message : String(error));
  app.exit(1);
}

app.setName('Reflop');
// No top-level await: Electron becomes ready only once this module has finished loading.
if (app.requestSingleInstanceLock()) start().catch(giveUp);
else app.quit();
