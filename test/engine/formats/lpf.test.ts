import { expect, test } from 'vitest';
import { readLpf } from '../../../engine/formats/lpf/reader.ts';

const read = (text) => readLpf(Buffer.from(text)).frequencies;

test('frequencies are read in any unit, across lines and comments', () => {
  const text = `BLOCK RESETPATHS; # FREQUENCY PORT "no" 1 MHZ;\r
    LOCATE COMP "clk" SITE "G2"; FREQUENCY PORT "clk" 25.0 MHz;
    // a second clock
    FREQUENCY NET
      slow[0] 32768 HZ;`;
  expect(read(text)).toEqual([
    { name: 'clk', mhz: 25, line: 2 },
    { name: 'slow[0]', mhz: expect.closeTo(0.032768), line: 4 },
  ]);
});

test.each([
  ['\nFREQUENCY PORT "clk" 25;', /line 2: FREQUENCY needs/],
  ['FREQUENCY PORT "clk" 0 MHZ;', /line 1: FREQUENCY needs/],
  ['FREQUENCY PORT "clk" 25 MHZ', /has no end/],
  ['set_io clk 21\n', /"set_io" is no LPF statement/],
])('%j is refused', (text, message) => {
  expect(() => read(text)).toThrow(message);
});
