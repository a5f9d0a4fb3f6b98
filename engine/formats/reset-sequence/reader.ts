import type { Bit } from '../../netlist/logic-function.ts';
import { InputError } from '../../support/errors.ts';

const EXAMPLE =
  'Write one cycle to a line, as in "rst=1 en=0", "4: rst=1" for four cycles, or "-" to hold nothing';

/**
 * Reads the inputs that are held in each cycle after power-up. A line is one cycle, or `N:` cycles, and lists
 * `input=0` or `input=1`. `#` starts a comment.
 */
export function readResetSequence(text: string, mostCycles: number): [input: string, value: Bit][][] {
  const cycles: [string, Bit][][] = [];
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    const content = line.replace(/(^|\s)#.*/, '').trim();
    if (content === '') continue;
    const refuse = (problem: string, cure = EXAMPLE): never => {
      throw new InputError({ place: `line ${index + 1}` }, problem, cure);
    };
    const [, count = '1', settings] = /^(?:(\d+)\s*:)?\s*(.*)$/s.exec(content) ?? [];
    const held = new Map<string, Bit>();
    for (const setting of settings === '-' ? [] : settings.replace(/\s*=\s*/g, '=').split(/\s+/)) {
      const [, name, bit] = /^(.+)=([01])$/.exec(setting) ?? [];
      if (name === undefined)
        refuse(`${JSON.stringify(setting.slice(0, 40))} does not set an input to 0 or 1`);
      if (held.has(name)) refuse(`"${name}" is set twice`, 'Give each cycle a line of its own');
      held.set(name, bit === '1' ? 1 : 0);
    }
    if (cycles.length + Number(count) > mostCycles)
      refuse('the sequence is too long', `Give at most ${mostCycles} cycles`);
    for (let i = 0; i < Number(count); i++) cycles.push([...held]);
  }
  if (cycles.length === 0) throw new InputError({}, 'the reset sequence has no cycle', EXAMPLE);
  return cycles;
}
