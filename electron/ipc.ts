import { dialog, ipcMain } from 'electron';
import type { BrowserWindow, IpcMainInvokeEvent, OpenDialogOptions } from 'electron';
import { dialogPurpose } from '../service/contract.ts';
import type { DialogPurpose } from '../service/contract.ts';
import type { Workbench } from '../service/workbench/workbench.ts';
import { Channel, PAGE_URL } from './addresses.ts';

const DIALOGS: Record<DialogPurpose, OpenDialogOptions> = {
  open: {
    title: 'Open a project or a design',
    properties: ['openFile', 'multiSelections'],
    filters: [
      {
        name: 'Projects, designs and constraints',
        extensions: [
          'reflop',
          'json',
          'v',
          'sv',
          'vh',
          'svh',
          'hex',
          'mem',
          'sdf',
          'sdc',
          'pcf',
          'lpf',
          'gz',
        ],
      },
      { name: 'All files', extensions: ['*'] },
    ],
  },
  export: {
    title: 'Export to a folder',
    buttonLabel: 'Export',
    properties: ['openDirectory', 'createDirectory'],
  },
};

/** Carries the contract over IPC, for the window's own page and no frame inside it. */
export function serveContract(workbench: Workbench, window: BrowserWindow): void {
  const handle = (channel: string, answer: (payload: unknown) => Promise<unknown>): void =>
    ipcMain.handle(channel, async ({ senderFrame }: IpcMainInvokeEvent, payload: unknown) => {
      if (senderFrame !== window.webContents.mainFrame || !senderFrame.url.startsWith(PAGE_URL)) {
        throw new Error('Only the workbench page may send messages.');
      }
      return answer(payload);
    });

  handle(Channel.Call, (message) => workbench.call(message));
  handle(Channel.ChoosePaths, async (purpose) => {
    const { canceled, filePaths } = await dialog.showOpenDialog(
      window,
      DIALOGS[dialogPurpose.parse(purpose)],
    );
    return canceled ? [] : filePaths;
  });
  const unsubscribe = workbench.session.subscribe((state) => window.webContents.send(Channel.State, state));
  window.on('closed', unsubscribe);
}
