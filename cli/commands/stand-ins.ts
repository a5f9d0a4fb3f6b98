import type { Command } from 'commander';
import { installedFile } from '../../service/installation.ts';

export function addStandInsCommand(program: Command): void {
  program
    .command('stand-ins')
    .description("Print the folder that holds Reflop's stand-ins for nextpnr, under nextpnr's own names.")
    .addHelpText('after', '\nExample:\n  reflop stand-ins\n  PATH="$(reflop stand-ins):$PATH" make')
    .action(() => console.log(installedFile('dist', 'stand-ins')));
}
