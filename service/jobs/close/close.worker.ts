import { serveInWorker } from '../../workers/workers.ts';
import { closeOnThisThread } from './close.ts';

await serveInWorker(closeOnThisThread);
