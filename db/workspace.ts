import { getBlob, putFile } from './blobs.ts';
import type { FileEntry, KeepOut, Rejection, StoredFile, Workspace } from './records.ts';
import type { Database } from './sqlite.ts';

/** Rejections are kept as a constraint file, so they need no table, and a project that has them is still of format 1. */
const REJECTIONS = 'rejections';

function getRejections(database: Database): Pick<Workspace, 'rejections'> {
  const sha256 = database
    .prepare<[string], string>('SELECT sha256 FROM constraint_files WHERE role = ?')
    .pluck()
    .get(REJECTIONS);
  return sha256 ? { rejections: JSON.parse(String(getBlob(database, sha256))) as Rejection[] } : {};
}

export function getWorkspace(database: Database): Workspace {
  const row = database
    .prepare<[], Pick<Workspace, 'designId' | 'targetMhz'>>(
      'SELECT design_id AS designId, target_mhz AS targetMhz FROM workspace',
    )
    .get();
  return {
    designId: row?.designId ?? null,
    targetMhz: row?.targetMhz ?? null,
    pinned: database.prepare<[], string>('SELECT cell FROM pinned_registers ORDER BY rowid').pluck().all(),
    keepOuts: database
      .prepare<[], KeepOut>('SELECT x1, y1, x2, y2 FROM keep_outs ORDER BY rowid')
      .raw()
      .all(),
    ...getRejections(database),
  };
}

export function putWorkspace(database: Database, workspace: Workspace): void {
  const { designId, targetMhz, pinned, keepOuts, rejections = [] } = workspace;
  database.prepare('UPDATE workspace SET design_id = ?, target_mhz = ?').run(designId, targetMhz);
  database.exec('DELETE FROM pinned_registers; DELETE FROM keep_outs');
  const pin = database.prepare('INSERT OR IGNORE INTO pinned_registers VALUES (?)');
  for (const cell of pinned) pin.run(cell);
  const keepOut = database.prepare('INSERT INTO keep_outs VALUES (?, ?, ?, ?)');
  for (const corners of keepOuts) keepOut.run(...corners);
  const file = { name: `${REJECTIONS}.json`, bytes: Buffer.from(JSON.stringify(rejections)) };
  putConstraintFile(database, REJECTIONS, rejections.length > 0 ? file : undefined);
}

export function listConstraintFiles(database: Database): FileEntry[] {
  return database
    .prepare<[string], FileEntry>(
      'SELECT role, name, size, sha256 FROM constraint_files JOIN blobs USING (sha256) WHERE role != ?',
    )
    .all(REJECTIONS);
}

/** Makes `file` the one constraint file of its role, or with none, clears the role. */
export function putConstraintFile(database: Database, role: string, file?: Omit<StoredFile, 'role'>): void {
  database.prepare('DELETE FROM constraint_files WHERE role = ?').run(role);
  if (!file) return;
  database
    .prepare('INSERT INTO constraint_files VALUES (@role, @name, @sha256)')
    .run(putFile(database, { ...file, role }));
}
