import { verifyOnThisThread } from './verify.ts';
import { serveInWorker } from '../../workers/workers.ts';

await serveInWorker(verifyOnThisThread);
