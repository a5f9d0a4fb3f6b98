import { Menu } from 'electron';
import type { MenuItemConstructorOptions } from 'electron';
import type { MenuCommand, ViewName, WorkbenchState } from '../service/contract.ts';

/** The first nine have the keys 1 to 9, as on the page. */
const VIEW_LABELS: Record<ViewName, string> = {
  start: 'Start',
  overview: 'Overview',
  paths: 'Paths',
  floorplan: 'Floorplan',
  region: 'Critical Region',
  constraints: 'Constraints',
  close: 'Close',
  changes: 'Changes',
  signoff: 'Sign-off',
  history: 'History',
  route: 'Route',
};

const SEPARATOR = { type: 'separator' } as const;

export interface MenuActions {
  /** The page carries commands out, so that a menu item and its button cannot drift apart. */
  send(command: MenuCommand): void;
  open(paths: string[]): void;
}

export function installMenu({ project, recent, job }: WorkbenchState, { send, open }: MenuActions): void {
  const item = (label: string, command: MenuCommand, accelerator?: string, enabled = true) => ({
    label,
    accelerator,
    enabled,
    click: () => send(command),
  });
  const isMac = process.platform === 'darwin';
  const template: MenuItemConstructorOptions[] = [
    ...(isMac ? [{ role: 'appMenu' } as const] : []),
    {
      label: '&File',
      submenu: [
        item('Open…', 'open', 'CmdOrCtrl+O'),
        {
          label: 'Open Recent',
          enabled: recent.length > 0,
          // A single & would mark the item's access key.
          submenu: recent.map(({ path }) => ({
            label: path.replaceAll('&', '&&'),
            click: () => open([path]),
          })),
        },
        item('Open the Example', 'open-example'),
        SEPARATOR,
        item('Export Run…', 'export', 'CmdOrCtrl+E', Boolean(project?.runs.length)),
        item('Cancel Run', 'cancel', 'CmdOrCtrl+.', job !== undefined),
        SEPARATOR,
        item('Close Project', 'close-project', 'CmdOrCtrl+W', project !== undefined),
        ...(isMac ? [] : [{ role: 'quit' } as const]),
      ],
    },
    { role: 'editMenu' },
    {
      label: '&View',
      submenu: [
        ...Object.entries(VIEW_LABELS).map(([view, label], index) =>
          item(label, `show-${view as ViewName}`, index < 9 ? `CmdOrCtrl+${index + 1}` : undefined),
        ),
        SEPARATOR,
        item('Switch Theme', 'switch-theme'),
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'togglefullscreen' },
      ],
    },
    isMac ? { role: 'windowMenu' } : { label: '&Help', submenu: [{ role: 'about' }] },
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}
