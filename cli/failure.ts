import { InputError } from '../service/errors.ts';
import { WorkerLostError } from '../service/workers/workers.ts';
import { ExitStatus } from './exit-status.ts';

/** Tells the user why a command ends, and gives its exit status. */
export function reportFailure(error: unknown, interruption: AbortSignal): number {
  if (interruption.aborted) {
    console.error('reflop: interrupted.');
    return ExitStatus.Interrupted;
  }
  if (error instanceof InputError) {
    console.error(`reflop: ${error.message}`);
    return ExitStatus.BadInput;
  }
  if (error instanceof WorkerLostError) console.error(`reflop: ${error.message} Nothing was written.`);
  else console.error('reflop: this is a fault in Reflop itself; please report it with the input.\n', error);
  return ExitStatus.Fault;
}
