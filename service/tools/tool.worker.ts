import { serveInWorker } from '../workers/workers.ts';
import { runEmbedded } from './wasi-sandbox.ts';

await serveInWorker(runEmbedded);
