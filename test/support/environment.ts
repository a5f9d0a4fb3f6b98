import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const REFLOP = join(ROOT, 'dist', 'reflop.js');

/** A path in the reference material that lies beside the checkout. */
export const shared = (...segments) => join(ROOT, '..', 'shared', ...segments);
export const corpus = (...segments) => shared('corpus', ...segments);

export const onPath = (tool) =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, tool))
    .find(existsSync);

/** For `test.skipIf`: true if 'shared' or a named program is absent. Under CI nothing is skipped. */
export const lacks = (...needs) =>
  !process.env.CI && needs.some((need) => (need === 'shared' ? !existsSync(shared()) : !onPath(need)));

/** Runs the built command line. */
export function reflop(args, options = {}) {
  const run = spawnSync(process.execPath, [REFLOP, ...args], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    ...options,
  });
  return { status: run.status, stdout: run.stdout, stderr: run.stderr };
}

/** A new empty folder, removed when the process ends. */
export function scratchFolder() {
  scratchRoot ??= mkdtempSync(join(tmpdir(), 'reflop-test-'));
  return mkdtempSync(join(scratchRoot, 'case-'));
}

let scratchRoot;
process.on('exit', () => scratchRoot && rmSync(scratchRoot, { recursive: true, force: true }));

/** An environment in which a time limit only sets the effort, so that a busy machine gives the results of a quiet one. */
export const STOPPED_CLOCK = { ...process.env, NODE_OPTIONS: '--import=data:text/javascript,Date.now=()=>0' };
