import { deleteUnusedBlobs, putFile } from './blobs.ts';
import { deleteDesignIfUnused, putDesign } from './designs.ts';
import type { ClockRecord, FileEntry, NewRun, RunRecord } from './records.ts';
import type { Database } from './sqlite.ts';

export function putRun(database: Database, run: NewRun): number {
  const [designId, resultDesignId] = [run.design, run.result].map((design) =>
    design ? putDesign(database, design) : null,
  );
  const { lastInsertRowid: id } = database
    .prepare(
      `INSERT INTO runs (kind, outcome, design_id, result_design_id, started_at, seconds, reflop_version, options)
       VALUES (@kind, @outcome, @designId, @resultDesignId, @startedAt, @seconds, @reflopVersion, @options)`,
    )
    .run({ ...run, designId, resultDesignId, options: JSON.stringify(run.options) });

  const addFile = database.prepare('INSERT INTO run_files VALUES (?, @role, @name, @sha256)');
  for (const file of run.files) addFile.run(id, putFile(database, file));
  const addClock = database.prepare(
    'INSERT INTO run_clocks VALUES (?, @clock, @beforeMhz, @predictedMhz, @routedMhz, @targetMhz)',
  );
  for (const clock of run.clocks) addClock.run(id, clock);
  const addMove = database.prepare('INSERT INTO moves VALUES (?, ?, ?, ?)');
  for (const { cell, change, origins } of run.moves) addMove.run(id, cell, change, JSON.stringify(origins));
  if (run.proof) {
    database
      .prepare('INSERT INTO proofs VALUES (?, @verdict, @firstSha256, @secondSha256, @report)')
      .run(id, { ...run.proof, report: JSON.stringify(run.proof.report) });
  }
  return Number(id);
}

/** Its result goes too, unless other work starts from it. The design that it was given stays. */
export function deleteRun(database: Database, runId: number): void {
  const resultId = database
    .prepare<[number], number | null>('SELECT nullif(result_design_id, design_id) FROM runs WHERE id = ?')
    .pluck()
    .get(runId);
  for (const table of ['run_files', 'run_clocks', 'moves', 'proofs'])
    database.prepare(`DELETE FROM ${table} WHERE run_id = ?`).run(runId);
  database.prepare('DELETE FROM runs WHERE id = ?').run(runId);
  if (resultId) deleteDesignIfUnused(database, resultId);
  deleteUnusedBlobs(database);
}

type RunRow = Omit<RunRecord, 'options' | 'clocks' | 'files' | 'changes'> & { options: string };

/** The newest first. */
export function listRuns(database: Database): RunRecord[] {
  const runs = database.prepare<[], RunRow>(
    `SELECT id, kind, outcome, design_id AS designId, result_design_id AS resultDesignId,
            started_at AS startedAt, seconds, reflop_version AS reflopVersion, options, verdict
     FROM runs LEFT JOIN proofs ON run_id = id ORDER BY id DESC`,
  );
  const clocks = database.prepare<[number], ClockRecord>(
    `SELECT clock, before_mhz AS beforeMhz, predicted_mhz AS predictedMhz, routed_mhz AS routedMhz,
            target_mhz AS targetMhz
     FROM run_clocks WHERE run_id = ? ORDER BY rowid`,
  );
  const files = database.prepare<[number], FileEntry>(
    `SELECT role, name, size, sha256 FROM run_files JOIN blobs USING (sha256)
     WHERE run_id = ? ORDER BY run_files.rowid`,
  );
  const changes = database
    .prepare<[number], [string, number]>(
      'SELECT change, count(*) FROM moves WHERE run_id = ? GROUP BY change',
    )
    .raw();
  return runs.all().map((run) => ({
    ...run,
    options: JSON.parse(run.options) as RunRecord['options'],
    clocks: clocks.all(run.id),
    files: files.all(run.id),
    changes: Object.fromEntries(changes.all(run.id)),
  }));
}

export function getProofReport(database: Database, runId: number): unknown {
  const text = database
    .prepare<[number], string>('SELECT report FROM proofs WHERE run_id = ?')
    .pluck()
    .get(runId);
  return text === undefined ? undefined : JSON.parse(text);
}
