import { resolve } from 'node:path';
import type { Project } from '../../db/project.ts';
import { damaged } from '../../db/project-file.ts';
import type { Params, Results } from '../contract.ts';
import { writeResults } from '../io/result-folder.ts';
import { runOutputs } from './stored.ts';

/** The names that runs give their files. A project may come from anyone, and no other name may reach the disk. */
const OUTPUT_NAME = /^(certificate\/)?\w[\w.-]*$/;

export function exportRun(project: Project, { runId, folder }: Params<'exportRun'>): Results['exportRun'] {
  const files = runOutputs(project, runId);
  if (![...files.keys()].every((name) => OUTPUT_NAME.test(name))) throw damaged(project.path);
  writeResults(folder, files, [project.path]);
  return { folder: resolve(folder), count: files.size };
}
