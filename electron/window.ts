import { BrowserWindow, nativeTheme, protocol, session } from 'electron';
import { installedFile } from '../service/installation.ts';
import type { Workbench } from '../service/workbench/workbench.ts';
import { PAGE_URL, SCHEME } from './addresses.ts';

/** Must run before the application is ready. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
}

/** Serves the page's files, under the same content policy as `reflop ui`, and grants it no permission. */
export function servePage(workbench: Workbench): void {
  protocol.handle(SCHEME, (request) => {
    const { status, headers, body } = workbench.resource(new URL(request.url).pathname.slice(1));
    return new Response(new Uint8Array(body), { status, headers });
  });
  session.defaultSession.setPermissionRequestHandler((_contents, _permission, grant) => grant(false));
  session.defaultSession.setPermissionCheckHandler(() => false);
}

export function createWindow(): BrowserWindow {
  const window = new BrowserWindow({
    title: 'Reflop',
    width: 1440,
    height: 900,
    minWidth: 1024,
    minHeight: 640,
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#111419' : '#f3f4f6',
    webPreferences: {
      preload: installedFile('dist', 'preload.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  window.webContents.on('will-navigate', (event) => event.preventDefault());
  window.webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  return window;
}

export const loadPage = (window: BrowserWindow): Promise<void> => window.loadURL(PAGE_URL);
