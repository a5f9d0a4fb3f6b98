import { once } from 'node:events';
import open from 'open';
import { Workbench } from '../../service/workbench/workbench.ts';
import { serve } from './server.ts';

const DESIGN_FILE = /\.(json|s?v|f)(\.gz)?$/i;

/** Serves the workbench until Ctrl-C. */
export async function runWorkbench(
  paths: string[],
  options: { port?: number; open: boolean },
): Promise<void> {
  const workbench = new Workbench();
  try {
    const isDesign = paths.length > 1 || paths.some((path) => DESIGN_FILE.test(path));
    if (isDesign) await workbench.openPaths(paths);
    else for (const path of paths) workbench.session.openOrCreate(path);
    const server = await serve(workbench, options.port);
    const stopped = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
    console.log(server.url);
    console.error('The workbench is running at the address above. Press Ctrl-C to stop it.');
    if (options.open) open(server.url).catch(() => console.error('No browser could be started.'));
    await stopped;
    await server.close();
  } finally {
    workbench.session.end();
  }
}
