import { decodeText } from '../../../engine/formats/text/text.ts';
import { inFile, InputError } from '../../../engine/support/errors.ts';
import { readInput } from '../../io/files.ts';
import type { NextpnrCommandLine } from '../nextpnr-command-line.ts';
import type { ToolFiles } from '../run.ts';

const ADD_CLOCK = /^ctx\.addClock\((["'])([^\s"'#]+)\1, *([\d.]+)\)$/;

/** The embedded nextpnr has no Python. LiteX's script only gives the clocks, and a PCF can do that as well. */
export function withoutScripts(given: NextpnrCommandLine): {
  commandLine: NextpnrCommandLine;
  files: ToolFiles;
} {
  const [scripts, pcf] = [given.values('pre-pack'), given.value('pcf')];
  if (scripts.length === 0 || pcf === undefined) return { commandLine: given, files: {} };
  const textOf = (path: string): string => inFile(path, () => decodeText(readInput(path).bytes));
  const clocks = scripts.flatMap((file) =>
    textOf(file)
      .split('\n')
      .flatMap((line, index) => {
        if (/^\s*(#|$)/.test(line)) return [];
        const [, , net, mhz] = ADD_CLOCK.exec(line.trim()) ?? [];
        if (net) return [`set_frequency ${net} ${mhz}\n`];
        const problem = 'the embedded nextpnr has no Python, and takes only ctx.addClock("NET", MHZ)';
        throw new InputError({ file, place: `line ${index + 1}` }, problem, 'Install nextpnr-ice40');
      }),
  );
  return {
    commandLine: given.without('pre-pack').with('pcf', 'reflop-pins.pcf'),
    files: { 'reflop-pins.pcf': `${textOf(pcf)}\n${clocks.join('')}` },
  };
}
