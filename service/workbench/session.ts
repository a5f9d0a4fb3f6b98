import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Project } from '../../db/project.ts';
import type { ProjectContents } from '../../db/project.ts';
import { sideFilesOf } from '../../db/project-file.ts';
import { FAMILIES } from '../../engine/families/families.ts';
import { paretoFront } from '../../engine/report/changes/curve.ts';
import type { Job, WorkbenchState } from '../contract.ts';
import { InputError } from '../errors.ts';
import { manifest } from '../installation.ts';
import { DEMO_DESIGN } from '../io/demo-design.ts';
import type { JobControl } from '../workers/workers.ts';
import { Preferences } from './preferences.ts';

export type StateListener = (state: WorkbenchState) => void;

const PROGRESS_INTERVAL_MS = 100;

function withPoint(curve: Job['curve'], point: Job['point']): Job['curve'] {
  if (!point || (curve && curve.clock !== point.clock)) return curve;
  const { clock, ...figures } = point;
  return { clock, points: paretoFront([...(curve?.points ?? []), figures]) };
}

/** What one running workbench holds: the open project and the job in hand. */
export class Session {
  readonly preferences: Preferences;
  private readonly listeners = new Set<StateListener>();
  private readonly version = manifest().version;
  private readonly ending = new AbortController();
  private opened?: { project: Project; contents: ProjectContents };
  private running?: { job: Job; aborter: AbortController };
  private needsPart: WorkbenchState['needsPart'];

  /** `folder` takes the projects that are made for imported designs. */
  constructor(private readonly folder: string) {
    this.preferences = new Preferences(folder);
  }

  get state(): WorkbenchState {
    const { name, description } = DEMO_DESIGN;
    return {
      version: this.version,
      devices: FAMILIES.flatMap(({ parts }) => parts),
      example: { name, description },
      ...this.preferences.values,
      project: this.opened?.contents,
      job: this.running?.job,
      needsPart: this.needsPart,
    };
  }

  /** The open project, for work that cannot do without one. */
  get project(): Project {
    if (!this.opened) throw new InputError({}, 'No project is open', 'Open a project or a design first');
    return this.opened.project;
  }

  /** For short work that is no job, and must not outlive the session. */
  get background(): JobControl {
    return { signal: this.ending.signal };
  }

  /** Calls the listener at once, and at every change. Returns the way to stop. */
  subscribe(listener: StateListener): () => void {
    this.listeners.add(listener);
    listener(this.state);
    return () => this.listeners.delete(listener);
  }

  /** Reads the project anew and tells the listeners. */
  refresh(): void {
    if (this.opened) this.opened.contents = this.opened.project.contents();
    this.announce();
  }

  /** Makes `project` the open one, in place of any other. */
  adopt(project: Project | undefined): void {
    const opened = project && { project, contents: project.contents() };
    if (project !== this.opened?.project) this.opened?.project.close();
    this.opened = opened;
    if (project) this.preferences.addRecent(project.path);
    this.announce();
  }

  askForPart(question: WorkbenchState['needsPart']): void {
    this.needsPart = question;
    this.announce();
  }

  openOrCreate(path: string): void {
    this.adopt(Project.openOrCreate(path));
  }

  /** A path for a new project, where no file is yet. */
  freshPath(name: string): string {
    const stem = join(
      this.folder,
      name
        .replace(/[^\p{L}\p{N}_ .-]+/gu, '_')
        .replace(/^\.*/, '')
        .slice(0, 80) || 'design',
    );
    for (let copy = 1; ; copy++) {
      const path = copy === 1 ? `${stem}.reflop` : `${stem}-${copy}.reflop`;
      if (![path, ...sideFilesOf(path)].some((file) => existsSync(file))) return path;
    }
  }

  requireIdle(): void {
    if (this.running) throw new InputError({}, 'Another job is running', 'Wait for it, or cancel it');
  }

  async runJob<T>(kind: Job['kind'], stage: string, work: (control: JobControl) => Promise<T>): Promise<T> {
    this.requireIdle();
    this.needsPart = undefined;
    const job: Job = { kind, stage, startedAt: new Date().toISOString() };
    const running = (this.running = { job, aborter: new AbortController() });
    let announced = job;
    const ticker = setInterval(() => {
      if (announced !== running.job) this.announce();
      announced = running.job;
    }, PROGRESS_INTERVAL_MS);
    this.announce();
    try {
      return await work({
        signal: running.aborter.signal,
        onProgress: ({ stage, detail, fraction = running.job.fraction, point }) =>
          (running.job = { ...job, stage, detail, fraction, curve: withPoint(running.job.curve, point) }),
      });
    } catch (error) {
      running.aborter.signal.throwIfAborted();
      throw error;
    } finally {
      clearInterval(ticker);
      this.running = undefined;
      this.refresh();
    }
  }

  cancel(): void {
    this.running?.aborter.abort();
  }

  end(): void {
    this.listeners.clear();
    this.cancel();
    this.ending.abort();
    this.adopt(undefined);
  }

  private announce(): void {
    for (const listener of this.listeners) listener(this.state);
  }
}
