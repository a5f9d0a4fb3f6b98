import { Command, CommanderError } from 'commander';
import { InputError } from '../../service/errors.ts';
import { OPTIONS_VARIABLE } from '../../service/stand-in/variable.ts';
import { addCloseCommand } from '../commands/close.ts';
import type { CloseOptions } from '../commands/close.ts';

export interface StandInOptions extends Partial<CloseOptions> {
  always?: boolean;
  /** Whether these options make nextpnr's word that timing is met not enough. */
  asksForSignOff?: boolean;
}

/** nextpnr's own arguments say what the design is, and where the results go. */
const SET_BY_NEXTPNR = ['--output', '--json', '--sdf', '--pcf', '--lpf'];

const SIGN_OFF_OPTIONS = ['always', 'sdc', 'freq', 'strict'];

/** The options of `reflop close` that make sense here. */
export function readOptions(words: string[]): StandInOptions {
  const program = new Command();
  addCloseCommand(program);
  const usable = program.commands[0].options.filter(
    ({ long = '', hidden, helpGroupHeading = 'Options:' }) =>
      helpGroupHeading === 'Options:' && !hidden && !SET_BY_NEXTPNR.includes(long),
  );
  const command = usable
    .reduce((own, option) => own.addOption(option), new Command())
    .option('--always', 'write a sign-off report even if nextpnr meets timing')
    .helpOption(false)
    .configureOutput({ writeErr() {} })
    .exitOverride();
  try {
    const options = command.parse(words, { from: 'user' }).opts();
    return { ...options, asksForSignOff: SIGN_OFF_OPTIONS.some((name) => name in options) };
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    const problem = error.message.replace(/^error: |\n.*|\.$/gs, '');
    throw new InputError(
      { place: OPTIONS_VARIABLE },
      problem,
      `The options are ${command.options.map(({ long }) => long).join(', ')}`,
    );
  }
}
