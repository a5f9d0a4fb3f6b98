import { serveInWorker } from '../../workers/workers.ts';
import { verifyOnThisThread } from './verify.ts';

await serveInWorker(verifyOnThisThread);
