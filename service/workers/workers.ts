import { once } from 'node:events';
import { MessageChannel, parentPort, Worker, workerData } from 'node:worker_threads';
import type { MessagePort } from 'node:worker_threads';
import { InputError } from '../../engine/support/errors.ts';
import type { Where } from '../../engine/support/errors.ts';
import type { Progress, ProgressListener } from '../../engine/support/progress.ts';
import { installedFile } from '../installation.ts';
import { runNative } from '../tools/native-tool.ts';
import type { NativeRequest, ToolOutcome } from '../tools/tool-request.ts';

/** How a caller follows and stops a long job. */
export interface JobControl {
  signal?: AbortSignal;
  onProgress?: ProgressListener;
}

/** A worker thread ended without an answer: it ran out of memory or was killed. */
export class WorkerLostError extends Error {
  override readonly name = 'WorkerLostError';
}

/** An error loses its class between threads, so those that a caller tells apart travel as data. */
type Answer<Result> =
  | { type: 'result'; result: Result }
  | { type: 'input-error'; where: Where; problem: string; cure: string }
  | { type: 'lost'; message: string };

type WorkerMessage<Result> =
  | Answer<Result>
  | { type: 'progress'; progress: Progress }
  | { type: 'run-program'; request: NativeRequest; replyTo: MessagePort };

/** Electron compresses pointers, which ends a heap at 4 GB. A higher limit would crash the process, not just the worker. */
const HEAP_LIMIT_MB = process.versions.electron ? 3584 : 8192;
/** Twice V8's own. A design is read into objects that all survive, and each collection copies them. */
const YOUNG_HEAP_MB = 96;

/**
 * Runs `<name>.worker.ts` on a thread of its own. Solvers and nextpnr never yield, so ending
 * the thread is the only prompt way to cancel them.
 */
export function runInWorker<Request, Result>(
  name: string,
  request: Request,
  { signal, onProgress }: JobControl = {},
): Promise<Result> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const worker = new Worker(installedFile('dist', `${name}.worker.js`), {
      workerData: request,
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: HEAP_LIMIT_MB, maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
    });
    const ended = new AbortController();
    const settle = (outcome: () => void): void => {
      ended.abort();
      signal?.removeEventListener('abort', abort);
      outcome();
      void worker.terminate();
    };
    const fail = (error: unknown): void => settle(() => reject(error));
    const abort = (): void => fail(signal?.reason);
    const lose = (how: string): void => fail(new WorkerLostError(`The ${name} worker ${how}.`));

    signal?.addEventListener('abort', abort);
    worker.on('message', (message: WorkerMessage<Result>) => {
      if (message.type === 'progress') onProgress?.(message.progress);
      else if (message.type === 'run-program') {
        answerOf(() => runProgram(message.request, ended.signal)).then(
          (answer) => message.replyTo.postMessage(answer),
          fail,
        );
      } else if (message.type === 'result') settle(() => resolve(message.result));
      else fail(errorOf(message));
    });
    worker.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code === 'ERR_WORKER_OUT_OF_MEMORY') lose('ran out of memory');
      else fail(error);
    });
    worker.on('exit', () => lose('stopped before it had an answer'));
  });
}

/** The way to the thread that started this one, if `runInWorker` did. */
let starter: MessagePort | null = null;

/** The body of a `.worker.ts` file: answers the one request that the thread was started with. */
export async function serveInWorker<Request, Result>(
  handle: (request: Request, onProgress: ProgressListener) => Result | Promise<Result>,
): Promise<void> {
  starter = parentPort;
  // A thread with nothing left to wait for waits for V8's compilers, which takes longer than a small job and can
  // deadlock (nodejs/node#54918). An open port keeps it from that until its starter ends it.
  starter?.on('message', () => {});
  const post = (message: WorkerMessage<Result>): void => starter?.postMessage(message);
  post(
    await answerOf(() => handle(workerData as Request, (progress) => post({ type: 'progress', progress }))),
  );
}

/**
 * Runs an installed program. A thread that is ended can neither stop a process nor remove its files,
 * so a worker leaves the run to its starter, which ends it with the worker.
 */
export async function runProgram(request: NativeRequest, signal?: AbortSignal): Promise<ToolOutcome> {
  if (!starter) return runNative(request, signal);
  const { port1: replies, port2: replyTo } = new MessageChannel();
  starter.postMessage({ type: 'run-program', request, replyTo } satisfies WorkerMessage<never>, [replyTo]);
  try {
    const [answer] = (await once(replies, 'message', { signal })) as [Answer<ToolOutcome>];
    if (answer.type === 'result') return answer.result;
    throw errorOf(answer);
  } finally {
    replies.close();
  }
}

async function answerOf<Result>(work: () => Result | Promise<Result>): Promise<Answer<Result>> {
  try {
    return { type: 'result', result: await work() };
  } catch (error) {
    if (error instanceof WorkerLostError) return { type: 'lost', message: error.message };
    if (!(error instanceof InputError)) throw error;
    return { type: 'input-error', where: error.where, problem: error.problem, cure: error.cure };
  }
}

function errorOf(answer: Exclude<Answer<unknown>, { type: 'result' }>): Error {
  if (answer.type === 'lost') return new WorkerLostError(answer.message);
  return new InputError(answer.where, answer.problem, answer.cure);
}
