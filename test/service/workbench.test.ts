import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { connect } from '../../db/sqlite.ts';
import { DEMO_DESIGN } from '../../service/io/demo-design.ts';
import { Workbench } from '../../service/workbench/workbench.ts';
import { scratchFolder } from '../support/environment.ts';
import { exampleProject, placedExample, STICKY, textUpload, TOGGLE } from '../support/projects.ts';

const { json, sdf } = placedExample();
let home, workbench;

beforeEach(() => {
  vi.stubEnv('REFLOP_HOME', '');
  home = scratchFolder();
  workbench = new Workbench(home);
});
afterEach(() => workbench.session.end());

async function call(method, params = {}) {
  const reply = await workbench.call({ method, params });
  if (!reply.ok) throw new Error(`${reply.error.kind}: ${reply.error.message}`);
  return reply.result;
}

const project = () => workbench.session.state.project;
const projectsAtHome = () => readdirSync(home).filter((name) => name.endsWith('.reflop'));

async function openExampleAfter(sql = '') {
  const path = exampleProject();
  connect(path, {}).exec(sql).close();
  await call('open', { paths: [path] });
}

test('a design that is opened by path brings its SDF file, and is stored as it was given', async () => {
  const folder = scratchFolder();
  const packed = gzipSync(json);
  writeFileSync(join(folder, 'top.json.gz'), packed);
  writeFileSync(join(folder, 'top.sdf'), sdf);
  expect(await call('open', { paths: [join(folder, 'top.json.gz')] })).toEqual({ kind: 'design' });

  const [{ files }] = project().designs;
  expect(files.map(({ name }) => name)).toEqual(['top.json.gz', 'top.sdf']);
  expect(packed.equals(workbench.session.project.read(files[0]).bytes)).toBe(true);
  expect(readFileSync(project().path).includes(folder)).toBe(false);
});

test('a second import makes a second project, and both are recent after a restart', async () => {
  const uploads = [textUpload('../top.json', json), textUpload('top.sdf', sdf)];
  await call('open', { uploads });
  await call('open', { uploads });
  expect(projectsAtHome()).toEqual(['top-2.reflop', 'top.reflop']);
  expect(new Workbench(home).session.state.recent.map(({ path }) => path)).toEqual(
    projectsAtHome().map((name) => join(home, name)),
  );
});

test.each([
  [
    'a design that is cut off',
    [
      ['top.json', json.slice(0, 5000)],
      ['top.sdf', sdf],
    ],
    /^input: top\.json: line/,
  ],
  ['an SDF file alone', [['top.sdf', sdf]], /^input: top\.sdf: the design is missing/],
  [
    'two designs',
    [
      ['a.json', json],
      ['b.json', json],
    ],
    /^input: b\.json: .* together with a\.json/,
  ],
  ['a project that is none', [['top.reflop', json]], /^input: top\.reflop: this is not a Reflop project/],
])('%s is refused by name and leaves nothing behind', async (_name, files, message) => {
  await expect(
    call('open', { uploads: files.map(([name, text]) => textUpload(name, text)) }),
  ).rejects.toThrow(message);
  expect(projectsAtHome()).toEqual([]);
  expect(workbench.session.state).toMatchObject({ project: undefined, job: undefined });
});

test('a design that is not placed asks for its part', async () => {
  expect(await call('open', { paths: [DEMO_DESIGN.verilog] })).toEqual({
    kind: 'needs-part',
    design: 'frame_sync.v',
  });
});

test('a project that is uploaded is opened as a copy', async () => {
  await call('open', {
    uploads: [{ name: 'mine.reflop', base64: readFileSync(exampleProject(), 'base64') }],
  });
  expect(project()).toMatchObject({ path: join(home, 'mine.reflop'), runs: [{ id: 1 }] });
});

test('the target and the SDC file decide the slack; a bad SDC file changes nothing', async () => {
  await openExampleAfter();
  const target = async () => Object.values((await call('timing', { designId: 1 })).clocks)[0].targetMhz;
  await call('open', { uploads: [textUpload('slow.sdc', 'create_clock -period 40 [get_ports clk]')] });
  await expect(call('open', { uploads: [textUpload('bad.sdc', 'create_clock -period {')] })).rejects.toThrow(
    /bad\.sdc/,
  );
  expect(await target()).toBe(25);
  await call('removeConstraints');
  await call('updateWorkspace', { targetMhz: 60 });
  expect(await target()).toBeCloseTo(60);
});

test('a comparison needs no design, and is kept with its trace', async () => {
  const runId = await call('verify', {
    first: textUpload('a.blif', TOGGLE),
    second: textUpload('b.blif', STICKY),
  });
  expect(await call('proofReport', { runId })).toMatchObject({ verdict: 'different', cycle: 2 });
  const folder = scratchFolder();
  await call('exportRun', { runId, folder });
  expect(readdirSync(folder)).toEqual(['report.html', 'report.json', 'trace.vcd']);
});

test('one job runs at a time, and a cancelled one records nothing', async () => {
  await openExampleAfter();
  const closing = call('closeDesign');
  await expect(call('previewClosure')).rejects.toThrow(/Another job/);
  await expect(call('closeProject')).rejects.toThrow(/Another job/);
  await call('cancel');
  await expect(closing).rejects.toThrow(/^cancelled/);
  expect(project().runs).toHaveLength(1);
});

test('the certificate check believes the stored files, not the stored verdict', async () => {
  await openExampleAfter(
    `UPDATE run_files SET sha256 = (SELECT first_sha256 FROM proofs) WHERE role = 'second'`,
  );
  expect(await call('checkCertificate', { runId: 1 })).toMatchObject({
    verdict: 'refused',
    reason: expect.stringContaining('another file'),
  });
});

test('a stored name cannot lead an export out of its folder', async () => {
  await openExampleAfter(`UPDATE run_files SET name = '../closed.bin' WHERE name = 'closed.bin'`);
  const parent = scratchFolder();
  await expect(call('exportRun', { runId: 1, folder: join(parent, 'out') })).rejects.toThrow(/damaged/);
  expect(readdirSync(parent)).toEqual([]);
});

test("a run's report is served in a sandbox", async () => {
  await openExampleAfter();
  const { status, headers } = workbench.resource('runs/1/report.html');
  expect(status).toBe(200);
  expect(headers['content-security-policy']).toMatch(/^sandbox; default-src 'none'/);
});

test('the committed project of format 1 opens, times, proves and exports', async () => {
  await openExampleAfter();
  const [run] = project().runs;
  expect(run).toMatchObject({ kind: 'close', verdict: 'equivalent', designId: 1, resultDesignId: 2 });
  const { clocks } = await call('timing', { designId: 2 });
  expect(clocks[run.clocks[0].clock].nextpnrMhz).toBeCloseTo(run.clocks[0].routedMhz, 1);
  expect(await call('sourceLine', { file: 'frame_sync.v', line: 6 })).toBe('module frame_sync #(');
  expect(await call('closureReport', { runId: 1 })).toMatchObject({ design: 'frame_sync' });
  const runId = await call('verify', { first: { designId: 1 }, second: { designId: 2 } });
  expect(await call('proofReport', { runId })).toMatchObject({ verdict: 'equivalent' });
  const folder = scratchFolder();
  await call('exportRun', { runId: 1, folder });
  expect(existsSync(join(folder, 'closed.bin'))).toBe(true);
});
