// Opening and creating the file itself. One that is refused is never written to.
import { closeSync, mkdirSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../engine/support/errors.ts';
import { APPLICATION_ID, migrate, MIGRATIONS } from './migrations.ts';
import { connect, sqliteCode } from './sqlite.ts';
import type { Database } from './sqlite.ts';

// https://www.sqlite.org/fileformat.html#the_database_header
const HEADER = { bytes: 100, magic: 'SQLite format 3\0', userVersionAt: 60, applicationIdAt: 68 };

export function damaged(file: string): InputError {
  return new InputError({ file }, 'this project is damaged', 'Restore it from a copy; it was left as it is');
}

/** A fault of the disk or the file, as an error that the user can act on. Other errors pass as they are. */
export function explained(error: unknown, file: string): unknown {
  const code = (error as NodeJS.ErrnoException | undefined)?.code ?? '';
  const say = (problem: string, cure: string) => new InputError({ file }, problem, cure);
  if (/^SQLITE_(CORRUPT|NOTADB)/.test(code)) return damaged(file);
  if (/^(SQLITE_FULL|ENOSPC|EDQUOT|EFBIG)/.test(code))
    return say('the disk is full', 'Free some space and try again');
  if (/^SQLITE_BUSY/.test(code))
    return say('another program holds this project', 'Try again when it is done');
  if (/^(SQLITE_(READONLY|CANTOPEN|IOERR)|EACCES|EPERM|EROFS|EEXIST)/.test(code)) {
    return say('this project cannot be read or written', 'Check the permissions of the file and its folder');
  }
  if (/^(ENOENT|ENOTDIR)/.test(code)) return say('there is no such project', 'Check the path');
  if (code === 'EISDIR') return say('this is a folder', 'Name a .reflop file');
  return error;
}

function readHeader(path: string): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    const header = Buffer.alloc(HEADER.bytes);
    return header.subarray(0, readSync(descriptor, header));
  } finally {
    closeSync(descriptor);
  }
}

/** Looks before SQLite does, which would replay a foreign database's journal into it. */
function checkHeader(file: string): void {
  const header = readHeader(file);
  const isOurs =
    header.length === HEADER.bytes &&
    header.toString('latin1').startsWith(HEADER.magic) &&
    header.readUInt32BE(HEADER.applicationIdAt) === APPLICATION_ID;
  if (!isOurs) throw new InputError({ file }, 'this is not a Reflop project', 'Name a .reflop file');
  const version = header.readUInt32BE(HEADER.userVersionAt);
  if (version === 0) throw damaged(file);
  if (version > MIGRATIONS.length) {
    const problem = `this project has format ${version}, and this Reflop reads up to ${MIGRATIONS.length}`;
    throw new InputError({ file }, problem, 'Open it with a newer Reflop');
  }
}

/** Every table and column that the file's own version promises must be there. */
function hasItsSchema(database: Database): boolean {
  const columnsOf = (of: Database): string[] =>
    of
      .prepare<[], string>(
        `SELECT t.name || '.' || c.name FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table'`,
      )
      .pluck()
      .all();
  const model = connect(':memory:', {});
  try {
    migrate(model, MIGRATIONS.slice(0, database.pragma('user_version', { simple: true }) as number));
    const present = new Set(columnsOf(database));
    return columnsOf(model).every((column) => present.has(column));
  } finally {
    model.close();
  }
}

function isSound(database: Database): boolean {
  return (
    database.pragma('quick_check(1)', { simple: true }) === 'ok' &&
    hasItsSchema(database) &&
    (database.pragma('foreign_key_check') as unknown[]).length === 0
  );
}

export function openProjectFile(path: string): Database {
  let database: Database | undefined;
  try {
    checkHeader(path);
    database = connect(path, { fileMustExist: true });
    if (!isSound(database)) throw damaged(path);
    migrate(database);
    return database;
  } catch (error) {
    database?.close();
    throw sqliteCode(error) === 'SQLITE_ERROR' ? damaged(path) : explained(error, path);
  }
}

/** Writes an empty project in one go, and never over an existing file. */
export function createProjectFile(path: string): void {
  const empty = connect(':memory:', {});
  try {
    migrate(empty);
    mkdirSync(dirname(path), { recursive: true });
    writeNewFile(path, empty.serialize());
  } catch (error) {
    throw explained(error, path);
  } finally {
    empty.close();
  }
}

/** What a killed process may leave beside a project. SQLite would play it into any later file of that name. */
export const sideFilesOf = (path: string): string[] =>
  ['journal', 'wal', 'shm'].map((end) => `${path}-${end}`);

/** A part of a project would be refused as damaged ever after, so none is left. */
function writeNewFile(path: string, bytes: Uint8Array): void {
  closeSync(openSync(path, 'wx'));
  try {
    for (const sideFile of sideFilesOf(path)) rmSync(sideFile, { force: true });
    writeFileSync(path, bytes, { flush: true });
  } catch (error) {
    rmSync(path);
    throw error;
  }
}
