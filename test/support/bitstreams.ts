import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { prove } from '../../engine/prove/prove.ts';
import { loadNetlistPair } from '../../service/io/load-netlist.ts';
import { ROOT, scratchFolder } from './environment.ts';

export const NATIVE_TOOLS = ['yosys', 'nextpnr-ice40', 'icepack'];
export const bitstreamDesign = (name) => join(ROOT, 'test', 'engine', 'families', 'ice40', 'bitstream', name);

export const run = (tool, args, cwd) =>
  execFileSync(tool, args, { cwd, encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 28 });

export const fileIn = (folder, name) => ({ name, bytes: readFileSync(join(folder, name)) });

const netlists = new Map();

/** Takes Verilog through the native tools. The folder has `placed.json`, `.sdf`, `.asc` and `.bin`. */
export function place(source, device, packageName, { define = 'NOTHING', pins = {}, args = [] } = {}) {
  const folder = scratchFolder();
  const key = `${source} ${define}`;
  if (!netlists.has(key)) {
    run('yosys', ['-q', '-p', `read_verilog -D${define} ${source}; synth_ice40 -json synth.json`], folder);
    netlists.set(key, join(folder, 'synth.json'));
  }
  const pcf = Object.entries(pins).map(([port, pin]) => `set_io ${port} ${pin}\n`);
  writeFileSync(join(folder, 'pins.pcf'), pcf.join(''));
  run(
    'nextpnr-ice40',
    [
      ...[
        `--${device}`,
        '--package',
        packageName,
        '--json',
        netlists.get(key),
        '--timing-allow-fail',
        ...args,
      ],
      ...['--pcf', 'pins.pcf', '--pcf-allow-unconstrained'],
      ...['--write', 'placed.json', '--sdf', 'placed.sdf', '--asc', 'placed.asc'],
    ],
    folder,
  );
  run('icepack', ['placed.asc', 'placed.bin'], folder);
  return folder;
}

/** The verdict on two files, and the names of the points at which they differ. */
export async function compare(first, second) {
  const [a, b] = await loadNetlistPair([first, second]);
  const outcome = await prove(a.netlist, b.netlist, { effortLimit: 200 });
  const differences = outcome.verdict === 'different' ? outcome.trace.differences : [];
  return { verdict: outcome.verdict, said: differences.map(({ name }) => name).join('; ') };
}

/** An `.asc` file whose bits can be flipped. A bit is `{ line, column, weight }`, where a digit of a RAM has four. */
export class EditableAsc {
  constructor(bytes) {
    this.lines = bytes
      .toString()
      .split('\n')
      .filter((line) => !line.startsWith('.sym'));
    /** By heading, such as `.logic_tile 1 2`: the index of its first row. */
    this.sections = new Map(
      this.lines.flatMap((line, index) => (/^\.(\w+_tile|ram_data) /.test(line) ? [[line, index + 1]] : [])),
    );
  }

  bitAt(heading, row, column, weight = 1) {
    return { heading, line: this.sections.get(heading) + row, column, weight };
  }

  isSet({ line, column, weight }) {
    return (parseInt(this.lines[line][column], 16) & weight) !== 0;
  }

  bitsOf(heading) {
    const weights = heading.startsWith('.ram_data') ? [1, 2, 4, 8] : [1];
    const { length } = this.lines[this.sections.get(heading)];
    return Array.from({ length: 16 * length }).flatMap((_, index) =>
      weights.map((weight) => this.bitAt(heading, Math.floor(index / length), index % length, weight)),
    );
  }

  flipped(bits) {
    const lines = [...this.lines];
    for (const { line, column, weight } of bits) {
      const digit = (parseInt(lines[line][column], 16) ^ weight).toString(16);
      lines[line] = lines[line].slice(0, column) + digit + lines[line].slice(column + 1);
    }
    return { name: 'flipped.asc', bytes: Buffer.from(lines.join('\n')) };
  }
}
