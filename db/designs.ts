import { digest, putFile } from './blobs.ts';
import type { DesignRecord, FileEntry, NewDesign, StoredFile } from './records.ts';
import type { Database } from './sqlite.ts';

/** Two designs are one if these files agree; what they were made from, and their names, do not count. */
const DEFINING_ROLES = ['netlist', 'sdf'];

export function listDesigns(database: Database): DesignRecord[] {
  const files = database.prepare<[number], FileEntry>(
    `SELECT role, name, size, sha256 FROM design_files JOIN blobs USING (sha256)
     WHERE design_id = ? ORDER BY design_files.rowid`,
  );
  return database
    .prepare<[], Omit<DesignRecord, 'files'>>('SELECT id, name, device, package FROM designs ORDER BY id')
    .all()
    .map((design) => ({ ...design, files: files.all(design.id) }));
}

function findDesign(database: Database, design: NewDesign): DesignRecord | undefined {
  const identity = (files: { role: string; sha256: string }[]): string =>
    DEFINING_ROLES.map((role) => files.find((file) => file.role === role)?.sha256).join();
  const wanted = identity(design.files.map(({ role, bytes }) => ({ role, sha256: digest(bytes) })));
  return listDesigns(database).find(({ files }) => identity(files) === wanted);
}

/** Returns the design's id, which is an old one if the project holds the design already. */
export function putDesign(database: Database, design: NewDesign): number {
  const known = findDesign(database, design);
  if (known) return known.id;
  const { lastInsertRowid: id } = database
    .prepare('INSERT INTO designs (name, device, package) VALUES (?, ?, ?)')
    .run(design.name, design.device, design.package);
  putDesignFiles(database, Number(id), design.files);
  const place = database.prepare('INSERT INTO placements VALUES (?, @cell, @type, @x, @y, @slot)');
  for (const placement of design.placements) place.run(id, placement);
  return Number(id);
}

/** A file takes the place of any that has its role and name. */
export function putDesignFiles(database: Database, designId: number, files: StoredFile[]): void {
  const addFile = database.prepare('INSERT OR REPLACE INTO design_files VALUES (?, @role, @name, @sha256)');
  for (const file of files) addFile.run(designId, putFile(database, file));
}

/** Leaves a design that a run or the workspace refers to. */
export function deleteDesignIfUnused(database: Database, designId: number): void {
  const use = database.prepare(
    `SELECT 1 FROM runs WHERE @designId IN (design_id, result_design_id)
     UNION SELECT 1 FROM workspace WHERE design_id = @designId`,
  );
  if (use.get({ designId })) return;
  for (const table of ['placements', 'design_files'])
    database.prepare(`DELETE FROM ${table} WHERE design_id = ?`).run(designId);
  database.prepare('DELETE FROM designs WHERE id = ?').run(designId);
}
