// Users put Reflop's stand-ins on PATH under nextpnr's own name, so a search for nextpnr must pass them by.
import { accessSync, constants, realpathSync, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

/** Where the stand-ins lie in any installation of Reflop. */
const STAND_IN = /[/\\]dist[/\\]stand-ins[/\\][^/\\]+$/;

/**
 * The programs that Reflop has started on the way to this process. A script that wraps a stand-in looks like
 * nextpnr, and shows only by running: the stand-in inside it then finds it listed here, and looks further.
 */
const STARTED = 'REFLOP_STARTED';

const started = (): string[] => process.env[STARTED]?.split(delimiter) ?? [];

export const wasStartedByReflop = (): boolean => started().length > 0;

/** The environment in which to start `program`. */
export function environmentFor(program: string): NodeJS.ProcessEnv {
  return { ...process.env, [STARTED]: [...started(), resolve(program)].join(delimiter) };
}

/** The path of the first of `names` that is on PATH. */
export function findProgram(names: readonly string[]): string | undefined {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  const extension = process.platform === 'win32' ? '.exe' : '';
  return names
    .flatMap((name) => folders.map((folder) => resolve(folder, name + extension)))
    .find((path) => isProgram(path) && !started().includes(path) && !STAND_IN.test(realpathSync(path)));
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
