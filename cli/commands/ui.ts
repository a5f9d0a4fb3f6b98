import { InvalidArgumentError } from 'commander';
import type { Command } from 'commander';
import { wholeNumber } from '../arguments.ts';

const HIGHEST_PORT = 65535;

function portNumber(text: string): number {
  const port = wholeNumber(text);
  if (port > HIGHEST_PORT) throw new InvalidArgumentError(`Give a port up to ${HIGHEST_PORT}.`);
  return port;
}

export function addUiCommand(program: Command): void {
  program
    .command('ui')
    .description('Open the workbench in a browser.')
    .argument(
      '[files...]',
      'a .reflop project, which is created if it does not exist; or a design with its other files',
    )
    .option('--port <n>', 'the port on 127.0.0.1 (default: any free one)', portNumber)
    .option('--no-open', 'print the address, but start no browser')
    .addHelpText('after', '\nExample:\n  reflop ui cpu.reflop --port 8040 --no-open')
    .action(async (files: string[], options: { port?: number; open: boolean }) => {
      const { runWorkbench } = await import('../ui/run.ts');
      await runWorkbench(files, options);
    });
}
