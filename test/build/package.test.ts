// The real electron-builder packs the application around an empty stand-in for Electron's runtime.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ROOT, scratchFolder } from '../support/environment.ts';
import { exampleProject, textUpload } from '../support/projects.ts';
import { startServer } from '../support/workbench.ts';

const release = scratchFolder();
const unpacked = (...segments) =>
  join(release, 'linux-unpacked', 'resources', 'app.asar.unpacked', ...segments);

beforeAll(() => {
  const runtime = scratchFolder();
  mkdirSync(join(runtime, 'resources'));
  writeFileSync(join(runtime, 'electron'), '');
  const builder = spawnSync(
    process.execPath,
    [
      ...[
        'node_modules/electron-builder/cli.js',
        '--config',
        'build/electron-builder.yml',
        '--publish',
        'never',
      ],
      ...['--linux', '--x64', '--dir', `-c.electronDist=${runtime}`, `-c.directories.output=${release}`],
    ],
    { cwd: ROOT, encoding: 'utf8', env: { ...process.env, NO_UPDATE_NOTIFIER: '1' } },
  );
  expect(builder.status, builder.stdout + builder.stderr).toBe(0);
});

test("the package holds the host and SQLite's binary as real files, and no development tools", () => {
  const needed = ['dist/desktop.js', 'dist/preload.cjs', 'dist/sqlite/prebuilds/linux-x64.node'];
  expect(needed.filter((file) => !existsSync(unpacked(file)))).toEqual([]);
  expect(
    ['react', 'esbuild', 'better-sqlite3-node20'].filter((name) =>
      existsSync(unpacked('node_modules', name)),
    ),
  ).toEqual([]);
});

test('a job that needs workers, Yosys, the solver and the store runs from the files of the package', async () => {
  // Electron has no need of the older SQLite driver, but a Node 20 that stands in for it does.
  const olderDriver = join('node_modules', 'better-sqlite3-node20');
  mkdirSync(join(release, 'node_modules'));
  if (existsSync(join(ROOT, olderDriver)))
    symlinkSync(realpathSync(join(ROOT, olderDriver)), join(release, olderDriver));

  const server = await startServer([unpacked('dist', 'reflop.js'), 'ui', exampleProject()]);
  try {
    expect((await fetch(`${server.url}main.js`)).status).toBe(200);
    expect((await server.call('timing', { designId: 1 })).result.device).toBe('hx1k');
    const { result: runId } = await server.call('verify', {
      first: textUpload('a.v', 'module m(input a, b, output y); assign y = ~(a & b); endmodule'),
      second: textUpload('b.blif', '.model m\n.inputs a b\n.outputs y\n.names a b y\n0- 1\n-0 1\n.end\n'),
    });
    expect((await server.call('checkCertificate', { runId })).result.verdict).toBe('accepted');
  } finally {
    await server.stop();
  }
});
