import { createRequire } from 'node:module';
import type Sqlite from 'better-sqlite3';
import { InputError } from '../engine/support/errors.ts';

export type Database = Sqlite.Database;

/** better-sqlite3 13 needs this Node-API version, and crashes the process on an older one. */
const NAPI_OF_VERSION_13 = 10;

let driver: typeof Sqlite | undefined;

function loadDriver(): typeof Sqlite {
  const require = createRequire(import.meta.url);
  const hasVersion13 = Number(process.versions.napi) >= NAPI_OF_VERSION_13;
  try {
    // The build puts version 13 into dist/. This file is one folder below the root, there and in db/ alike.
    const loaded = require(hasVersion13 ? '../dist/sqlite' : 'better-sqlite3-node20') as typeof Sqlite;
    // Only this loads the binary.
    new loaded(':memory:').close();
    return loaded;
  } catch {
    // Version 12 is an optional dependency, which npm leaves out silently if it cannot be compiled.
    const [where, cure] = hasVersion13
      ? [`${process.platform} on ${process.arch}`, 'Use Linux, macOS or Windows, on x64 or arm64']
      : [
          `Node ${process.versions.node}`,
          'Use Node 22.14 or newer, or install Reflop again with Python and a C++ compiler at hand',
        ];
    throw new InputError(
      {},
      `Projects and the workbench need SQLite, which is not installed for ${where}`,
      cure,
    );
  }
}

/** Opens a database that commits to the disk itself and leaves no side file once it is idle. */
export function connect(path: string, options: Sqlite.Options): Database {
  driver ??= loadDriver();
  const database = new driver(path, options);
  try {
    database.pragma('trusted_schema = OFF');
    database.pragma('foreign_keys = ON');
    database.pragma('synchronous = FULL');
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}

/** The code of an error that SQLite raised, such as `SQLITE_FULL`. */
export function sqliteCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' && code.startsWith('SQLITE_') ? code : undefined;
}
