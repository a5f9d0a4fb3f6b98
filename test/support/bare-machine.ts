// A machine that has Node, npm, git and a shell's tools, and neither Python nor a compiler nor any FPGA tool.
import { spawnSync } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { onPath, scratchFolder } from './environment.ts';

export function bareMachine() {
  const [programs, project] = [scratchFolder(), scratchFolder()];
  symlinkSync(process.execPath, join(programs, 'node'));
  for (const name of ['npm', 'git', 'sh', 'basename', 'sed', 'uname'])
    symlinkSync(onPath(name), join(programs, name));
  writeFileSync(join(project, 'package.json'), '{ "private": true }');

  // Under `npm test` the environment tells npm of the checkout, and may name a Python.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/python|^npm_(?!config)|prefix$/i.test(name),
  );
  const env = {
    ...Object.fromEntries(inherited),
    PATH: [join(project, 'node_modules', '.bin'), programs].join(delimiter),
    // No binary is fetched for the SQLite of Node 20, so the outcome does not depend on the network.
    npm_config_build_from_source: 'true',
    npm_config_prefer_offline: 'true',
  };
  const run = (program, args, more = {}) =>
    spawnSync(program, args, { cwd: project, encoding: 'utf8', env: { ...env, ...more } });
  return { project, run };
}
