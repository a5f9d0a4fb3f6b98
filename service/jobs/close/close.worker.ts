import { closeOnThisThread } from './close.ts';
import { serveInWorker } from '../../workers/workers.ts';

await serveInWorker(closeOnThisThread);
