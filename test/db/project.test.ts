import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { migrate, MIGRATIONS } from '../../db/migrations.ts';
import { Project } from '../../db/project.ts';
import { connect } from '../../db/sqlite.ts';
import { InputError } from '../../service/errors.ts';
import { ROOT, scratchFolder } from '../support/environment.ts';
import { sampleDesign, sampleRun } from './sample.ts';

const freshPath = () => join(scratchFolder(), 'my prøject.reflop');

function savedProject() {
  const project = Project.openOrCreate(freshPath());
  project.addRun(sampleRun());
  project.close();
  return project.path;
}

function withSql(path, work) {
  const database = connect(path, {});
  try {
    return work(database);
  } finally {
    database.close();
  }
}

describe('a project', () => {
  test('gives every file back byte for byte', () => {
    const project = Project.openOrCreate(freshPath());
    for (const bytes of [Buffer.alloc(0), Buffer.from('\ufeffa\r\nb\0', 'utf16le'), gzipSync('{}')]) {
      project.addRun(sampleRun(bytes));
      expect(Buffer.from(project.read(project.contents().runs[0].files[0]).bytes)).toEqual(bytes);
    }
  });

  test('is not spoilt by the journal that an earlier one of its name left', () => {
    const path = savedProject();
    // A small cache has SQLite write the journal out in the middle of a transaction.
    const journal = withSql(path, (database) => {
      database.pragma('cache_size = 1');
      database.exec(`BEGIN; DELETE FROM proofs; INSERT INTO blobs VALUES ('x', 0, zeroblob(999999))`);
      return readFileSync(`${path}-journal`);
    });
    rmSync(path);
    writeFileSync(`${path}-journal`, journal);
    const project = Project.openOrCreate(path);
    expect(project.contents()).toMatchObject({ designs: [], runs: [] });
    expect(project.addRun(sampleRun())).toBe(1);
  });

  test('loses a deleted run with all that only it needed', () => {
    const project = Project.openOrCreate(freshPath());
    const [first, second] = ['one', 'two'].map((output) => project.addRun(sampleRun(output)));
    const counts = () =>
      withSql(project.path, (database) =>
        ['runs', 'designs', 'blobs'].map((table) =>
          database.prepare(`SELECT count(*) FROM ${table}`).pluck().get(),
        ),
      );
    expect(counts()).toEqual([2, 2, 5]);
    project.deleteRun(first);
    expect(counts()).toEqual([1, 2, 4]);
    project.deleteRun(second);
    expect(counts()).toEqual([0, 1, 2]);
    expect(project.addRun(sampleRun())).toBe(3);
  });

  test('keeps rejected changes, and is still of format 1', () => {
    const project = Project.open(savedProject());
    const rejections = [{ designId: 1, summary: '`a` moved', frozen: ['a_LC'] }];
    project.updateWorkspace({ rejections });
    project.updateWorkspace({ targetMhz: 5 });
    expect(Project.open(project.path).contents()).toMatchObject({
      workspace: { rejections },
      constraintFiles: [],
    });
    expect(withSql(project.path, (database) => database.pragma('user_version', { simple: true }))).toBe(1);
  });

  test('is one file, in which runs, placements, moves and proofs are rows', () => {
    const path = savedProject();
    expect(readdirSync(dirname(path))).toHaveLength(1);
    const project = Project.open(path);
    const { clocks, options } = sampleRun();
    expect(project.contents().runs).toMatchObject([
      {
        id: 1,
        designId: 1,
        resultDesignId: 2,
        verdict: 'equivalent',
        changes: { added: 1 },
        clocks,
        options,
      },
    ]);
    expect(project.proofReport(1)).toEqual({ n: 1 });
    const rows = withSql(path, (database) =>
      database.prepare('SELECT * FROM placements WHERE design_id = 1').all(),
    );
    expect(rows).toMatchObject(sampleDesign('').placements);
  });

  test('holds a design once, however many runs start from it', () => {
    const project = Project.open(savedProject());
    expect(project.addDesign(sampleDesign('before'))).toBe(1);
    project.addRun(sampleRun());
    expect(project.contents().designs).toHaveLength(2);
  });

  test('keeps its constraints', () => {
    const path = savedProject();
    const workspace = { designId: 2, targetMhz: 74.5, pinned: ['b', 'a'], keepOuts: [[1, 2, 3, 4]] };
    Project.open(path).updateWorkspace(workspace);
    for (const name of ['old.sdc', 'new.sdc'])
      Project.open(path).setConstraintFile('sdc', { name, bytes: Buffer.from(name) });
    expect(Project.open(path).contents()).toMatchObject({
      workspace,
      constraintFiles: [{ name: 'new.sdc' }],
    });
  });

  test('takes no part of a run whose last row fails', () => {
    const project = Project.openOrCreate(freshPath());
    const run = sampleRun();
    expect(() => project.addRun({ ...run, proof: { ...run.proof, firstSha256: 'unknown' } })).toThrow();
    expect(project.contents()).toMatchObject({ runs: [], designs: [] });
  });

  test('keeps what was finished when its writer is killed in a transaction', () => {
    const path = freshPath();
    const writer = spawnSync(process.execPath, ['--import', 'tsx', 'test/db/killed-writer.ts', path], {
      cwd: ROOT,
    });
    expect(writer.signal).toBe('SIGKILL');
    expect(existsSync(`${path}-journal`)).toBe(true);
    expect(statSync(path).size).toBeGreaterThan(2 ** 20);

    const project = Project.open(path);
    const { runs } = project.contents();
    expect(runs.map(({ files }) => String(project.read(files[0]).bytes))).toEqual(['finished']);
    expect(statSync(path).size).toBeLessThan(2 ** 20);
  });

  test('is not written to by being opened and read', () => {
    const path = savedProject();
    const before = readFileSync(path);
    const project = Project.open(path);
    project.contents();
    project.close();
    expect(readFileSync(path).equals(before)).toBe(true);
  });
});

describe('a file is refused and left untouched if it is', () => {
  const edit = (change) => (path) => writeFileSync(path, change(readFileSync(path)));
  const sql = (text) => (path) => withSql(path, (database) => database.exec(text));
  test.each([
    ['empty', edit(() => ''), /not a Reflop project/],
    ['text', edit(() => 'module top; endmodule\n'.repeat(20)), /not a Reflop project/],
    [
      "another program's database",
      sql('PRAGMA application_id = 0; PRAGMA journal_mode = WAL'),
      /not a Reflop project/,
    ],
    ['from a newer Reflop', sql('PRAGMA user_version = 99'), /format 99.*newer Reflop/],
    ['cut off', edit((bytes) => bytes.subarray(0, bytes.length / 2)), /damaged/],
    ['overwritten in the middle', edit((bytes) => bytes.fill(0xa5, 8192, 16384)), /damaged/],
    ['short of a table', sql('DROP TABLE moves'), /damaged/],
    ['short of a row that another refers to', sql('PRAGMA foreign_keys = OFF; DELETE FROM blobs'), /damaged/],
  ])('%s', (_name, spoil, message) => {
    const path = savedProject();
    spoil(path);
    const before = readFileSync(path);
    expect(() => Project.openOrCreate(path)).toThrow(InputError);
    expect(() => Project.openOrCreate(path)).toThrow(message);
    expect(readFileSync(path).equals(before)).toBe(true);
    expect(readdirSync(dirname(path))).toHaveLength(1);
  });
});

test('a stored file that no longer has its hash is never handed out', () => {
  const path = savedProject();
  const [entry] = Project.open(path).contents().runs[0].files;
  withSql(path, (database) =>
    database.exec('UPDATE blobs SET deflated = (SELECT deflated FROM blobs WHERE size = 5)'),
  );
  expect(() => Project.open(path).read(entry)).toThrow(/damaged/);
});

describe('migrations', () => {
  const versionOf = (database) => database.pragma('user_version', { simple: true });

  test('run only the steps that a file lacks, and keep its rows', () => {
    withSql(savedProject(), (database) => {
      migrate(database, [...MIGRATIONS, "ALTER TABLE runs ADD COLUMN note TEXT DEFAULT 'none'"]);
      expect(versionOf(database)).toBe(MIGRATIONS.length + 1);
      expect(database.prepare('SELECT id, note FROM runs').all()).toEqual([{ id: 1, note: 'none' }]);
    });
  });

  test('land together or not at all', () => {
    withSql(savedProject(), (database) => {
      expect(() => migrate(database, [...MIGRATIONS, 'DELETE FROM moves', 'NOT SQL'])).toThrow();
      expect(versionOf(database)).toBe(MIGRATIONS.length);
      expect(database.prepare('SELECT count(*) FROM moves').pluck().get()).toBe(1);
    });
  });
});
