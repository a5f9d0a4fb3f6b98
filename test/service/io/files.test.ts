import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MAX_FILE_BYTES } from '../../../engine/formats/text/limits.ts';
import {
  checkOutputFile,
  checkOutputFolder,
  readInput,
  sha256,
  writeOutput,
  writeOutputs,
} from '../../../service/io/files.ts';
import { ROOT, scratchFolder } from '../../support/environment.ts';
import * as fs from 'node:fs';

const write = (folder, files, inputs?) => writeOutputs(folder, new Map(Object.entries(files)), inputs);

function contentsOf(folder) {
  const names = fs.readdirSync(folder, { recursive: true }).sort();
  const files = names.filter((name) => fs.statSync(join(folder, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, fs.readFileSync(join(folder, name), 'utf8')]));
}

test('a path may have spaces and accents, and its folders are made', () => {
  const path = join(scratchFolder(), 'mes résultats', 'zähler 1.txt');
  writeOutput(path, 'abc');
  expect(sha256(readInput(path).bytes)).toMatch(/^ba7816bf8f01cfea/);
});

test('a missing file, a folder and a file past the limit each get their own message', () => {
  const folder = scratchFolder();
  fs.writeFileSync(join(folder, 'huge'), '');
  fs.truncateSync(join(folder, 'huge'), MAX_FILE_BYTES + 1);
  expect(() => readInput(join(folder, 'absent'))).toThrow('absent: there is no such file');
  expect(() => readInput(folder)).toThrow('this is a folder');
  expect(() => readInput(join(folder, 'huge'))).toThrow('huge: the content is larger than the limit');
});

test("a second run replaces its own files and its subfolder's stale ones, and leaves the user's", () => {
  const folder = scratchFolder();
  write(folder, {
    'a.json': '1',
    'a.bin': '1',
    'notes.json': 'mine',
    'certificate/old.cnf': '1',
    'certificate/why.txt': 'mine',
  });
  write(folder, { 'a.json': '2', 'a.bin': undefined, 'certificate/new.cnf': '2' });
  expect(contentsOf(folder)).toEqual({
    'a.json': '2',
    'notes.json': 'mine',
    'certificate/new.cnf': '2',
    'certificate/why.txt': 'mine',
  });
});

test('a subfolder whose results no longer hold goes with them', () => {
  const folder = scratchFolder();
  write(folder, { 'certificate/base.cnf': '1', 'certificate/step.cnf': '1' });
  write(folder, { 'trace.vcd': '2', 'certificate/base.cnf': undefined });
  expect(fs.readdirSync(folder)).toEqual(['trace.vcd']);
});

test('an input is never overwritten, even through a link, and then nothing is written', () => {
  const folder = scratchFolder();
  const [input, link] = [join(folder, 'closed.json'), join(scratchFolder(), 'link.json')];
  fs.writeFileSync(input, 'input');
  fs.symlinkSync(input, link);
  const attempts = [
    () => write(folder, { 'first.txt': '', 'closed.json': '' }, [link]),
    () => writeOutput(link, '', [input]),
    () => checkOutputFolder(folder, ['closed.json'], [input]),
    () => checkOutputFile(link, [input]),
  ];
  for (const attempt of attempts) expect(attempt).toThrow('the output would overwrite an input');
  expect(contentsOf(folder)).toEqual({ 'closed.json': 'input' });
});

test('a failure part of the way through leaves the earlier results as they were', () => {
  const folder = scratchFolder();
  write(folder, { 'a.json': 'old' });
  fs.symlinkSync(join(folder, 'nowhere'), join(folder, 'certificate'));
  expect(() => write(folder, { 'a.json': 'new', 'certificate/x.cnf': 'new' })).toThrow(folder);
  expect(fs.readdirSync(folder).sort()).toEqual(['a.json', 'certificate']);
  expect(fs.readFileSync(join(folder, 'a.json'), 'utf8')).toBe('old');
});

test('the early check leaves no trace, and refuses a file where a folder is needed', () => {
  const folder = scratchFolder();
  checkOutputFolder(join(folder, 'new', 'deeper'), ['a']);
  expect(fs.readdirSync(folder)).toEqual([]);
  fs.writeFileSync(join(folder, 'file'), '');
  expect(() => checkOutputFolder(join(folder, 'file'), [])).toThrow('a file stands where a folder is needed');
  expect(() => checkOutputFile(folder)).toThrow('this is a folder');
});

/** The message from writing two files in another process, which `shell` and `script` first put limits on. */
function messageUnderLimits(folder, shell, script) {
  const program = `const { writeOutputs } = await import(${JSON.stringify(join(ROOT, 'service', 'io', 'files.ts'))}); ${script}
    try { writeOutputs(process.argv[1], new Map([['a', 'new'], ['b', Buffer.alloc(1e7)]])); }
    catch (error) { console.log(error.name, error.message); }`;
  const node = [process.execPath, '--import', 'tsx', '--input-type=module', '-e', program, folder];
  return spawnSync('sh', ['-c', `${shell} exec "$@"`, 'sh', ...node], { cwd: ROOT, encoding: 'utf8' }).stdout;
}

test.skipIf(process.platform === 'win32')(
  'a full disk and an unwritable folder give one message and damage nothing',
  () => {
    const folder = scratchFolder();
    write(folder, { a: 'old' });
    expect(messageUnderLimits(folder, 'ulimit -f 4096;', '')).toContain(
      `InputError ${folder}: the disk is full`,
    );
    fs.chmodSync(folder, 0o555);
    const asNobody = 'if (process.getuid() === 0) process.setuid(65534);';
    expect(messageUnderLimits(folder, '', asNobody)).toContain(
      `InputError ${folder}: you may not write here`,
    );
    fs.chmodSync(folder, 0o755);
    expect(fs.readdirSync(folder)).toEqual(['a']);
    expect(contentsOf(folder)).toEqual({ a: 'old' });
  },
);
