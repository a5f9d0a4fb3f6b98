import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { getBlob } from './blobs.ts';
import { listDesigns, putDesign, putDesignFiles } from './designs.ts';
import { createProjectFile, explained, openProjectFile } from './project-file.ts';
import type {
  DesignRecord,
  FileEntry,
  NewDesign,
  NewRun,
  RunRecord,
  StoredFile,
  Workspace,
} from './records.ts';
import { deleteRun, getProofReport, listRuns, putRun } from './runs.ts';
import type { Database } from './sqlite.ts';
import { getWorkspace, listConstraintFiles, putConstraintFile, putWorkspace } from './workspace.ts';

export interface ProjectContents {
  path: string;
  workspace: Workspace;
  constraintFiles: FileEntry[];
  designs: DesignRecord[];
  /** The newest first. */
  runs: RunRecord[];
}

/** One `.reflop` file. Every change is one transaction, and several processes may have the file open. */
export class Project {
  private constructor(
    readonly path: string,
    private readonly database: Database,
  ) {}

  /** Refuses a file that is foreign, newer or damaged, and brings an older one up to date. */
  static open(path: string): Project {
    return new Project(resolve(path), openProjectFile(path));
  }

  static openOrCreate(path: string): Project {
    if (!existsSync(path)) createProjectFile(path);
    return Project.open(path);
  }

  close(): void {
    this.database.close();
  }

  /** All but the content of files and the rows of single cells. */
  contents(): ProjectContents {
    return this.transact('deferred', () => ({
      path: this.path,
      workspace: getWorkspace(this.database),
      constraintFiles: listConstraintFiles(this.database),
      designs: listDesigns(this.database),
      runs: listRuns(this.database),
    }));
  }

  read({ role, name, sha256 }: FileEntry): StoredFile {
    return { role, name, bytes: this.transact('deferred', () => getBlob(this.database, sha256)) };
  }

  proofReport(runId: number): unknown {
    return this.transact('deferred', () => getProofReport(this.database, runId));
  }

  addDesign(design: NewDesign): number {
    return this.atomically(() => putDesign(this.database, design));
  }

  addRun(run: NewRun): number {
    return this.atomically(() => putRun(this.database, run));
  }

  addDesignFiles(designId: number, files: StoredFile[]): void {
    this.atomically(() => putDesignFiles(this.database, designId, files));
  }

  deleteRun(runId: number): void {
    this.atomically(() => deleteRun(this.database, runId));
  }

  updateWorkspace(change: Partial<Workspace>): void {
    this.atomically(() => putWorkspace(this.database, { ...getWorkspace(this.database), ...change }));
  }

  setConstraintFile(role: string, file?: Omit<StoredFile, 'role'>): void {
    this.atomically(() => putConstraintFile(this.database, role, file));
  }

  /** Lands all the changes that `work` makes, or none. Calls nest. */
  atomically<T>(work: () => T): T {
    return this.transact('immediate', work);
  }

  private transact<T>(lock: 'deferred' | 'immediate', work: () => T): T {
    try {
      return this.database.transaction(work)[lock]();
    } catch (error) {
      throw explained(error, this.path);
    }
  }
}
