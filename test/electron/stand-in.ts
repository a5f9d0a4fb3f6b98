// As much of Electron as the host uses. It records what it is told, and joins the two ends of IPC.
import { EventEmitter } from 'node:events';
import { vi } from 'vitest';

export const app = Object.assign(new EventEmitter(), {
  isPackaged: true,
  setName: vi.fn(),
  quit: vi.fn(),
  exit: vi.fn(),
  addRecentDocument: vi.fn(),
  requestSingleInstanceLock: () => true,
  whenReady: async () => {},
  getPath: () => 'documents',
});

export const windows = [];

export class BrowserWindow extends EventEmitter {
  webContents = Object.assign(new EventEmitter(), {
    mainFrame: { url: 'about:blank' },
    setWindowOpenHandler: vi.fn(),
    send: (channel, payload) => ipcRenderer.emit(channel, { sender: ipcRenderer }, structuredClone(payload)),
  });
  setProgressBar = vi.fn();
  focus = vi.fn();
  isMinimized = () => false;

  constructor(readonly options) {
    super();
    windows.push(this);
  }

  async loadURL(url) {
    this.webContents.mainFrame.url = url;
  }
}

export const handlers = new Map();
export const ipcMain = { handle: (channel, handler) => handlers.set(channel, handler) };
export const ipcRenderer = Object.assign(new EventEmitter(), {
  async invoke(channel, payload) {
    const event = { senderFrame: windows[0].webContents.mainFrame };
    return structuredClone(await handlers.get(channel)(event, structuredClone(payload)));
  },
});

export const contextBridge = { exposeInMainWorld: vi.fn() };
export const webUtils = { getPathForFile: vi.fn() };
export const nativeTheme = { shouldUseDarkColors: false };
export const protocol = { registerSchemesAsPrivileged: vi.fn(), handle: vi.fn() };
export const session = {
  defaultSession: { setPermissionRequestHandler: vi.fn(), setPermissionCheckHandler: vi.fn() },
};
export const dialog = { showOpenDialog: vi.fn(), showErrorBox: vi.fn(), showMessageBoxSync: vi.fn() };
export const Menu = { buildFromTemplate: (template) => template, setApplicationMenu: vi.fn() };
