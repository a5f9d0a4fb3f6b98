#!/usr/bin/env node
import { Command, CommanderError, Help } from 'commander';
import { writeFault } from '../service/io/files.ts';
import { manifest } from '../service/installation.ts';
import { addCheckCommand } from './commands/check.ts';
import { addCloseCommand } from './commands/close.ts';
import { addDemoCommand } from './commands/demo.ts';
import { addRetimeCommand } from './commands/retime.ts';
import { addRouteCommand } from './commands/route.ts';
import { addStandInsCommand } from './commands/stand-ins.ts';
import { addTimingCommand } from './commands/timing.ts';
import { addUiCommand } from './commands/ui.ts';
import { addVerifyCommand } from './commands/verify.ts';
import { withDeviceOption } from './design-options.ts';
import { ExitStatus } from './exit-status.ts';
import { reportFailure } from './failure.ts';
import { interruption } from './terminal.ts';

const program = new Command('reflop')
  .description('Timing closure for placed FPGA designs: retime, reroute, and prove the result equivalent.')
  .version(manifest().version)
  .configureHelp({
    subcommandTerm: (command) => command.name(),
    // A command's own options come before the groups that it shares with others.
    groupItems: (...items) =>
      new Map(
        [...new Help().groupItems(...items)].sort(
          ([a], [b]) => Number(b === 'Options:') - Number(a === 'Options:'),
        ),
      ),
  })
  .showHelpAfterError('Run with --help for the options and an example.')
  .addHelpText('after', '\nStart with `reflop demo`. `reflop COMMAND --help` has the options and an example.')
  .exitOverride();

// Commands load their engines only when they run, so that start-up stays short.
addCloseCommand(program);
addDemoCommand(program);
addRetimeCommand(program);
addVerifyCommand(program);
addCheckCommand(program);
addRouteCommand(program);
addTimingCommand(program);
addUiCommand(program);
addStandInsCommand(program);

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? ExitStatus.Done : ExitStatus.BadInput;
  return reportFailure(error, interruption);
}

// A reader that has seen enough, as `head` has, is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.exit(report(writeFault(error, 'standard output')));
});

try {
  await program.parseAsync(withDeviceOption(process.argv));
} catch (error) {
  process.exitCode = report(error);
}
