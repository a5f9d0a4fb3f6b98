import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readResetSequence } from '../../engine/formats/reset-sequence/reader.ts';
import { readStartUp } from '../../service/jobs/verify/start-up.ts';
import { reflop, scratchFolder } from '../support/environment.ts';

const cwd = scratchFolder();
const toggle = (rows) => `.model t\n.inputs rst\n.outputs q\n.latch d q 3\n.names rst q d\n${rows}\n.end\n`;
writeFileSync(join(cwd, 'a.blif'), toggle('00 1'));
writeFileSync(join(cwd, 'b.blif'), toggle('1- 0\n-1 0'));

function verify(sequence, ...options) {
  writeFileSync(join(cwd, 'reset.txt'), sequence);
  return reflop(
    ['verify', 'a.blif', 'b.blif', '--unknown-init', '--reset-sequence', 'reset.txt', ...options],
    { cwd },
  );
}

test('verify and check both name the weaker claim', { timeout: 60_000 }, () => {
  const claim = 'after the reset sequence of 2 cycles and 1 more';
  const verified = verify('2: rst=1\n', '--after', '1', '-o', 'proof');
  expect(verified).toMatchObject({ status: 0, stdout: expect.stringContaining(claim) });
  const checked = reflop(['check', 'proof', 'a.blif', 'b.blif'], { cwd });
  expect(checked).toMatchObject({ status: 0, stdout: expect.stringContaining(claim) });
  expect(checked.stdout).toContain('rst=1 for 2 cycles, then any inputs for 1 cycle');
  expect(verify('rst=0\n').status).toBe(1);
});

test('a reset sequence may be in UTF-16 and packed, like any input', () => {
  const file = join(cwd, 'reset.gz');
  writeFileSync(file, gzipSync(Buffer.from('\ufeff2: rst=1\r\n', 'utf16le')));
  expect(readStartUp({ resetSequence: file }).cycles).toEqual([[['rst', 1]], [['rst', 1]]]);
});

test('a sequence that names no input, or is too long, is bad input', { timeout: 60_000 }, () => {
  expect(verify('reset=1\n')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/no input "reset".*rst/),
  });
  expect(verify('rst=1\n', '--after', '99999')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('too long'),
  });
});

test('a reset sequence has comments, repeats and cycles that hold nothing', () => {
  const both = [
    ['rst', 1],
    ['mode[0]', 0],
  ];
  expect(readResetSequence('# start\r\n2: rst = 1 mode[0]=0 # hold\r\n\r\n-\r\n', 9)).toEqual([
    both,
    both,
    [],
  ]);
});

test.for([
  ['rst=1\nrst=2', 'line 2: "rst=2" does not set'],
  ['rst=1 rst=0', 'set twice'],
  ['3:', 'does not set'],
  ['99999999999999999999: rst=1', 'too long'],
  ['# nothing', 'no cycle'],
])('the reset sequence %j is refused', ([text, message]) => {
  expect(() => readResetSequence(text, 9)).toThrow(message);
});
