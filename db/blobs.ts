import { createHash } from 'node:crypto';
import { constants, deflateSync, inflateSync } from 'node:zlib';
import { damaged } from './project-file.ts';
import type { FileEntry, StoredFile } from './records.ts';
import type { Database } from './sqlite.ts';

/** A design of a hundred megabytes is hashed by several hands on its way in. No file's bytes are ever changed. */
const digests = new WeakMap<Uint8Array, string>();

export function digest(bytes: Uint8Array): string {
  const hash = digests.get(bytes) ?? createHash('sha256').update(bytes).digest('hex');
  digests.set(bytes, hash);
  return hash;
}

const deflations = new WeakMap<Uint8Array, Buffer>();

/** A caller that is waiting anyway can have this done ahead of `putFile`. */
export function deflated(bytes: Uint8Array): Buffer {
  const packed = deflations.get(bytes) ?? deflateSync(bytes, { level: constants.Z_BEST_SPEED });
  deflations.set(bytes, packed);
  return packed;
}

/** Stores the file's content unless it is there already, and returns the row that refers to it. */
export function putFile(database: Database, { role, name, bytes }: StoredFile): Omit<FileEntry, 'size'> {
  const sha256 = digest(bytes);
  if (!database.prepare('SELECT 1 FROM blobs WHERE sha256 = ?').get(sha256))
    database.prepare('INSERT INTO blobs VALUES (?, ?, ?)').run(sha256, bytes.length, deflated(bytes));
  return { role, name, sha256 };
}

/** SQLite checks its own pages but not what they hold, so every read is checked against its hash. */
export function getBlob(database: Database, sha256: string): Uint8Array {
  const row = database
    .prepare<[string], { size: number; deflated: Buffer }>(
      'SELECT size, deflated FROM blobs WHERE sha256 = ?',
    )
    .get(sha256);
  const bytes = row && inflated(row.deflated, row.size);
  if (!bytes || digest(bytes) !== sha256) throw damaged(database.name);
  return bytes;
}

function inflated(packed: Buffer, size: number): Buffer | undefined {
  try {
    return inflateSync(packed, { maxOutputLength: Math.max(size, 1) });
  } catch {
    return undefined;
  }
}

/** Drops the content that nothing refers to any more. */
export function deleteUnusedBlobs(database: Database): void {
  database.exec(
    `DELETE FROM blobs WHERE sha256 NOT IN (
       SELECT sha256 FROM design_files UNION SELECT sha256 FROM run_files UNION SELECT sha256 FROM constraint_files
       UNION SELECT first_sha256 FROM proofs UNION SELECT second_sha256 FROM proofs)`,
  );
}
