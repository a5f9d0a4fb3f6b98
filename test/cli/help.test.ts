import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { reflop, ROOT } from '../support/environment.ts';

const manual = readFileSync(join(ROOT, 'docs', 'commands.md'), 'utf8');
const matches = (text, pattern) =>
  [...new Set(Array.from(text.matchAll(pattern), ([, match]) => match))].sort();
const section = (title) => manual.split(new RegExp(`\n### ${title}\n`, 'i'))[1].split('\n#')[0];
const commands = matches(manual, /^### ([a-z-]+)$/gm);

test('the manual has a section for each command', () => {
  expect(matches(reflop(['--help']).stdout, /^ {2}(?!help)([\w-]+) {2}/gm)).toEqual(commands);
});

test.each(commands)('%s --help has an example, and the options that the manual lists', (command) => {
  const { stdout } = reflop([command, '--help']);
  expect(stdout).toMatch(new RegExp(`Examples?:\n  reflop ${command}`));
  const shared = matches(section(command), /\(#([\w-]+)\)/g).map((anchor) =>
    section(anchor.replace('-', ' ')),
  );
  expect(matches([section(command), ...shared].join(), /`(--[\w-]+)/g)).toEqual(
    matches(stdout, /^ {2}(?:-\w, )?(?!--help)(--[\w-]+)/gm),
  );
});
