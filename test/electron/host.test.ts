import { existsSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { Channel } from '../../electron/addresses.ts';
import { scratchFolder } from '../support/environment.ts';
import { exampleProject, textUpload, TOGGLE } from '../support/projects.ts';
import { app, contextBridge, dialog, handlers, Menu, protocol, session, windows } from './stand-in.ts';

vi.mock('electron', () => import('./stand-in.ts'));

const launchedWith = exampleProject();
const commands = [];
let window, bridge, state;

beforeAll(async () => {
  vi.stubEnv('REFLOP_HOME', scratchFolder());
  process.argv = ['reflop', '--some-switch', launchedWith];
  await import('../../electron/preload.ts');
  [, bridge] = contextBridge.exposeInMainWorld.mock.lastCall;
  bridge.onState((sent) => (state = sent));
  bridge.onCommand((...args) => commands.push(args));
  await import('../../electron/main.ts');
  await vi.waitUntil(() => state?.project, 30_000);
  [window] = windows;
});
afterAll(() => app.emit('will-quit'));

const menuItem = (label) =>
  Menu.setApplicationMenu.mock.lastCall[0]
    .flatMap((menu) => menu.submenu ?? [])
    .find((item) => item.label === label);

function isPrevented(emitter, name) {
  const preventDefault = vi.fn();
  emitter.emit(name, { preventDefault });
  return preventDefault.mock.calls.length > 0;
}

test('the file that started the application is opened and becomes a recent document', () => {
  expect(state.project.path).toBe(launchedWith);
  expect(app.addRecentDocument).toHaveBeenCalledWith(launchedWith);
});

test('the window is isolated and sandboxed, goes nowhere, and is granted nothing', () => {
  const { webPreferences } = window.options;
  expect(webPreferences).toMatchObject({ contextIsolation: true, sandbox: true, nodeIntegration: false });
  expect(existsSync(webPreferences.preload)).toBe(true);
  expect(isPrevented(window.webContents, 'will-navigate')).toBe(true);
  expect(window.webContents.setWindowOpenHandler.mock.lastCall[0]()).toEqual({ action: 'deny' });
  const grant = vi.fn();
  session.defaultSession.setPermissionRequestHandler.mock.lastCall[0](window.webContents, 'media', grant);
  expect(grant).toHaveBeenCalledWith(false);
});

test('the page comes from its own scheme, under the content policy', async () => {
  const [scheme, serve] = protocol.handle.mock.lastCall;
  const { url } = window.webContents.mainFrame;
  expect(new URL(url).protocol).toBe(`${scheme}:`);
  const response = serve({ url });
  expect(response.headers.get('content-security-policy')).toContain("default-src 'none'");
  expect(await response.text()).toContain('main.js');
  expect(serve({ url: `${url}main.js` }).status).toBe(200);
});

test('a call from the page reaches the engine', async () => {
  const reply = await bridge.call({ method: 'timing', params: { designId: 1 } });
  expect(reply.result.device).toBe('hx1k');
});

test('every message is validated, and only the page may send one', async () => {
  expect(await bridge.call({ method: 'timing', params: { designId: -1 } })).toMatchObject({ ok: false });
  await expect(bridge.choosePaths('anything')).rejects.toThrow();
  for (const senderFrame of [null, { ...window.webContents.mainFrame }]) {
    await expect(
      handlers.get(Channel.Call)({ senderFrame }, { method: 'refresh', params: {} }),
    ).rejects.toThrow(/Only/);
  }
});

test('dialogs are native, and a cancelled one gives no path', async () => {
  dialog.showOpenDialog.mockResolvedValueOnce({ canceled: false, filePaths: ['out'] });
  expect(await bridge.choosePaths('export')).toEqual(['out']);
  expect(dialog.showOpenDialog.mock.lastCall[1].properties).toContain('openDirectory');
  dialog.showOpenDialog.mockResolvedValueOnce({ canceled: true, filePaths: ['out'] });
  expect(await bridge.choosePaths('open')).toEqual([]);
});

test('a menu item sends its command to the page, and nothing with it', () => {
  expect(menuItem('Floorplan').accelerator).toBe('CmdOrCtrl+4');
  menuItem('Floorplan').click();
  expect(commands).toEqual([['show-floorplan']]);
});

test('closing the window during a job asks first', async () => {
  expect(isPrevented(window, 'close')).toBe(false);
  const netlist = textUpload('toggle.blif', TOGGLE);
  const job = bridge.call({ method: 'verify', params: { first: netlist, second: netlist } });
  dialog.showMessageBoxSync.mockReturnValueOnce(0);
  expect(menuItem('Cancel Run').enabled).toBe(true);
  expect(isPrevented(window, 'close')).toBe(true);
  expect((await job).ok).toBe(true);
  expect(menuItem('Cancel Run').enabled).toBe(false);
});

test('the file association and the recent menu open projects in the one window', async () => {
  const [second, third] = [exampleProject(), exampleProject()];
  app.emit('second-instance', {}, ['reflop', basename(second)], dirname(second));
  await vi.waitUntil(() => state.project.path === second);
  app.emit('open-file', { preventDefault() {} }, third);
  await vi.waitUntil(() => state.project.path === third);
  menuItem('Open Recent').submenu[2].click();
  await vi.waitUntil(() => state.project.path === launchedWith);
  expect(windows).toHaveLength(1);

  app.emit('open-file', { preventDefault() {} }, join(scratchFolder(), 'gone.reflop'));
  await vi.waitUntil(() => dialog.showErrorBox.mock.calls.length > 0);
  expect(dialog.showErrorBox.mock.lastCall[1]).toContain('no such project');
});

test('Verilog that is named at the start has the page ask for the part', async () => {
  const path = join(scratchFolder(), 'blink.v');
  writeFileSync(path, 'module top(input a, output b); assign b = !a; endmodule');
  app.emit('open-file', { preventDefault() {} }, path);
  await vi.waitUntil(() => state.needsPart, 30_000);
  expect(state.needsPart).toEqual({ design: 'blink.v', request: { paths: [path] } });
});

test('a start that fails says so and ends the process, which frees its lock', async () => {
  vi.resetModules();
  const electron = await import('electron');
  electron.protocol.handle.mockImplementationOnce(() => {
    throw new Error('no scheme');
  });
  await import('../../electron/main.ts');
  await vi.waitUntil(() => electron.app.exit.mock.calls.length > 0, 30_000);
  expect(electron.dialog.showErrorBox).toHaveBeenLastCalledWith('Reflop cannot start', 'no scheme');
  expect(electron.app.exit).toHaveBeenCalledWith(1);
});
