// When the machine fails a run: one message, and nothing damaged or left behind.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { REFLOP, reflop, ROOT, scratchFolder } from '../support/environment.ts';
import { exampleFiles } from '../support/projects.ts';

const lastLine = ({ stderr }) => stderr.trim().split('\n').at(-1);

/** A closure whose target is met already, so that it goes straight to nextpnr. */
function closing(...options) {
  const [parent, temporary] = [scratchFolder(), scratchFolder()];
  return {
    args: ['close', exampleFiles(), '--freq', '20', '--cross-check', '-o', join(parent, 'out'), ...options],
    env: { ...process.env, TMPDIR: temporary },
    leftovers: () => [...readdirSync(parent), ...readdirSync(temporary)],
  };
}

function nextpnrThat(script, version = '0.8') {
  const path = join(scratchFolder(), 'nextpnr');
  writeFileSync(path, `#!/bin/sh\n[ "$1" = --version ] && exec echo "(Version ${version})"\n${script}\n`, {
    mode: 0o755,
  });
  return ['--nextpnr', path];
}

describe.skipIf(process.platform === 'win32')('a native nextpnr', () => {
  test('that fails is quoted', () => {
    const { args, env, leftovers } = closing(...nextpnrThat('echo "ERROR: No route."; exit 1'));
    const run = reflop(args, { env });
    expect([run.status, leftovers()]).toEqual([2, []]);
    expect(lastLine(run)).toMatch(/^reflop: nextpnr failed: No route\./);
  });

  test('that is missing, or has no folder to work in, is found before the search', () => {
    const { args, env } = closing('--nextpnr', 'absent-nextpnr');
    expect(reflop(args, { env }).stderr).toMatch(
      /^Reading the design…\nreflop: absent-nextpnr: there is no such program.*\n$/,
    );
    const file = join(ROOT, 'package.json');
    expect(reflop(args, { env: { ...env, TMPDIR: file } }).stderr).toMatch(
      /^Reading the design…\nreflop: .*json: a file stands.*\n$/,
    );
  });

  test('ends with the run, and its folder goes', async () => {
    const pidFile = join(scratchFolder(), 'pid');
    const { args, env, leftovers } = closing(...nextpnrThat(`echo $$ > "${pidFile}"; exec sleep 600`));
    const child = spawn(process.execPath, [REFLOP, ...args], { env });
    const pid = () => (existsSync(pidFile) ? Number(readFileSync(pidFile, 'utf8')) : 0);
    await expect.poll(pid, { timeout: 100_000 }).toBeGreaterThan(0);
    child.kill('SIGINT');
    expect([(await once(child, 'exit'))[0], leftovers()]).toEqual([130, []]);
    expect(() => process.kill(pid(), 0)).toThrow('ESRCH');
  });
});

test.each(['close', 'close-search'])('the loss of the %s worker is one message', (name) => {
  const killer = join(scratchFolder(), 'killer.cjs');
  writeFileSync(
    killer,
    `if (require('node:worker_threads').isMainThread) return;
    setImmediate(() => process.argv[1].endsWith('${name}.worker.js') && process.exit(1));`,
  );
  // Only the whole search runs on several threads, and only a target beyond reach waits for them all.
  const { args, env, leftovers } = closing('--freq', '900', '--time-limit', '4');
  const run = reflop(args, { env: { ...env, NODE_OPTIONS: `--require ${JSON.stringify(killer)}` } });
  expect([run.status, leftovers()]).toEqual([70, []]);
  expect(lastLine(run)).toBe(
    `reflop: The ${name} worker stopped before it had an answer. Nothing was written.`,
  );
});

describe.skipIf(process.platform !== 'linux')('a full disk', () => {
  const inShell = (line, ...args) =>
    spawnSync('sh', ['-c', line, 'sh', process.execPath, REFLOP, ...args], { encoding: 'utf8' });

  test('under standard output is one message', () => {
    const run = inShell('"$@" > /dev/full', 'route', join(ROOT, 'examples', 'blocks.route.json'), '--json');
    expect(run.status).toBe(2);
    expect(lastLine(run)).toMatch(/^reflop: standard output: the disk is full/);
  });

  test('leaves no part of a new project', () => {
    const folder = scratchFolder();
    const run = inShell('ulimit -f 8; exec "$@"', 'ui', join(folder, 'new.reflop'), '--no-open');
    expect([run.status, readdirSync(folder)]).toEqual([2, []]);
    expect(lastLine(run)).toMatch(/new\.reflop: the disk is full/);
  });
});
