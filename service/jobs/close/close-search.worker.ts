import { serveInWorker } from '../../workers/workers.ts';
import { searchClosure } from './search.ts';

await serveInWorker(searchClosure);
