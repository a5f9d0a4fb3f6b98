import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { existsSync, readFileSync } from 'node:fs';
import { REFLOP, scratchFolder } from '../support/environment.ts';

/** Runs a whole process and measures its wall time. */
export function timed(command, args, options = {}) {
  const start = performance.now();
  const run = spawnSync(command, args, { encoding: 'utf8', maxBuffer: 2 ** 30, ...options });
  return { ...run, seconds: (performance.now() - start) / 1000 };
}

/** Runs the command line as a whole process, and adds its peak memory and processor time. */
export function timedReflop(args, options = {}) {
  const file = join(scratchFolder(), 'usage.json');
  const hook = `import{writeFileSync}from'node:fs';
    process.on('exit',()=>writeFileSync(${JSON.stringify(file)},JSON.stringify(process.resourceUsage())))`;
  const preload = ['--import', `data:text/javascript,${encodeURIComponent(hook)}`];
  // Node reads the certificates that this names before it runs any program, which takes as long as a small proof.
  const env = { ...(options.env ?? process.env), NODE_EXTRA_CA_CERTS: undefined };
  const run = timed(process.execPath, [...preload, REFLOP, ...args], { ...options, env });
  const usage = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
  return { ...run, peakMb: usage.maxRSS / 1024, cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6 };
}

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** Prints a Markdown table's head, and returns the function that prints a row. */
export function table(...headings) {
  const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  row(...headings);
  row(...headings.map(() => '---'));
  return row;
}
