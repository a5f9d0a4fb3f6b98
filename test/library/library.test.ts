import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { reflop, ROOT, scratchFolder } from '../support/environment.ts';
import { exampleFiles } from '../support/projects.ts';

const project = scratchFolder();
const example = (name) => join(ROOT, 'examples', name);
const node = (...args) => spawnSync(process.execPath, args, { cwd: project, encoding: 'utf8' });

/** The value of an expression in a process of its own, which must then end by itself. */
function evaluated(expression, module = './consumer.mjs') {
  const script = `import * as it from '${module}'; console.log(JSON.stringify(await (${expression})));`;
  const { stdout, stderr } = node('--input-type=module', '-e', script);
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}
const called = (name, ...args) => evaluated(`it.${name}(...${JSON.stringify(args)})`);

let compiler;
beforeAll(() => {
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(ROOT, join(project, 'node_modules', 'reflop'), 'junction');
  copyFileSync(join(ROOT, 'test', 'library', 'consumer.ts'), join(project, 'consumer.mts'));
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', skipDefaultLibCheck: true };
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  compiler = node(join(ROOT, 'node_modules', 'typescript', 'bin', 'tsc'));
});

test('a strict consumer compiles against the declarations, which need no other package', () => {
  expect([compiler.stdout, compiler.status]).toEqual(['', 0]);
});

test('the package exports these names and no others', () => {
  expect(evaluated('Object.keys(it)', 'reflop').join(' ')).toBe(
    'InputError check close retime route time verify',
  );
});

test('a netlist is retimed, proved and rechecked in memory', () => {
  expect(called('retimeAndProve', example('pipeline.blif'))).toEqual([
    3,
    'equivalent',
    'accepted',
    'Reading',
  ]);
});

test('a design is timed and closed, and the files that come back are those written', () => {
  const [design, output] = [exampleFiles(), join(project, 'closed')];
  const { mhz, outcome, bitstream } = called('closeIfSlow', design, 88, output);
  expect([mhz < 88, outcome]).toEqual([true, 'target-met']);
  expect(Buffer.from(Object.values(bitstream)).equals(readFileSync(join(output, 'closed.bin')))).toBe(true);
});

test('a clock gets a target of its own', () => {
  expect(called('verdictAt', exampleFiles(), 200)).toBe('missed');
});

test('a design of several files in memory is proved with its macros and parameters', () => {
  expect(called('proveSources', 5)).toBe('accepted');
});

test('a route has the delay that the command line gives', () => {
  const problem = example('blocks.route.json');
  expect(called('delayOf', problem)).toBe(JSON.parse(reflop(['route', problem, '--json']).stdout).delayPs);
});

test('a bad option or a missing file is an InputError that names it', () => {
  expect(called('refusals', example('pipeline.blif'))).toEqual([
    'option "pined"',
    'option "freqMhz"',
    'absent.blif',
  ]);
});
