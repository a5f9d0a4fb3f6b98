// What the stand-in adds to a build that meets timing, and an installation from a git URL with nothing but Node.
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { bareMachine } from '../support/bare-machine.ts';
import { ROOT, scratchFolder } from '../support/environment.ts';
import { table, timed } from './measure.ts';

const STAND_IN = join(ROOT, 'dist', 'stand-ins', 'nextpnr-ice40');
const ROUNDS = 5;

/** Copies of the example in a chain. Small designs are the hard case, since starting Node takes the same time for all. */
const SIZES = [1, 4];
const PART = '--hx1k --package tq144';

const chain = (copies) => `module top(input clk, input rx, output tx);
    wire [${copies}:0] link; assign link[0] = rx; assign tx = link[${copies}];
    for (genvar i = 0; i < ${copies}; i = i + 1) begin
      wire [10:0] all; reg parity; always @(posedge clk) parity <= ^all; assign link[i + 1] = parity;
      frame_sync copy(clk, link[i], all[7:0], all[8], all[9], all[10]);
    end
  endmodule`;

/** The processor time of a command and all its children, which other work on the machine disturbs least. */
function cpuSeconds(command, cwd) {
  const { status, stdout, stderr } = timed('bash', ['-c', `TIMEFORMAT='%3U %3S'; time ${command}`], {
    cwd,
  });
  if (status !== 0) throw new Error(stdout + stderr);
  const [user, system] = stderr.trim().split('\n').at(-1).split(' ').map(Number);
  return user + system;
}

/** Other work only ever adds time, so the least of several runs counts. */
function overhead() {
  const row = table(
    'Logic cells',
    'Yosys and icepack, s',
    'nextpnr, s',
    'Stand-in, s',
    'Added to nextpnr',
    'Added to the build',
  );
  for (const copies of SIZES) {
    const cwd = scratchFolder();
    copyFileSync(join(ROOT, 'examples', 'frame_sync.v'), join(cwd, 'frame_sync.v'));
    writeFileSync(join(cwd, 'top.sv'), chain(copies));
    const synthesis = cpuSeconds(
      "yosys -q -p 'synth_ice40 -top top -json top.json' frame_sync.v top.sv",
      cwd,
    );
    const route = (program) =>
      cpuSeconds(`'${program}' -q -l log ${PART} --json top.json --asc top.asc`, cwd);
    const rounds = Array.from({ length: ROUNDS }, () => [route('nextpnr-ice40'), route(STAND_IN)]);
    const [plain, own] = [0, 1].map((side) => Math.min(...rounds.map((round) => round[side])));
    const rest = synthesis + cpuSeconds('icepack top.asc top.bin', cwd);
    const added = (whole) => `${((100 * (own - plain)) / whole).toFixed(1)}%`;
    const [, cells] = /ICESTORM_LC: +(\d+)/.exec(readFileSync(join(cwd, 'log'), 'utf8'));
    row(cells, rest.toFixed(2), plain.toFixed(2), own.toFixed(2), added(plain), added(plain + rest));
  }
}

/** It installs the last commit. npm builds it from the lock file, as `npm ci` does in a checkout. */
function gitInstall() {
  const { project, run } = bareMachine();
  const steps = [
    ['npm', 'install', `git+${pathToFileURL(ROOT)}`],
    ['reflop-nextpnr-ice40', '--version'],
    'reflop close node_modules/reflop/examples/frame_sync.v --hx1k --package tq144 --freq 90 -o out'.split(
      ' ',
    ),
  ];
  for (const [program, ...args] of steps) {
    const { status, stdout, stderr } = run(program, args);
    if (status !== 0) throw new Error(stdout + stderr);
  }
  const isClosed = existsSync(join(project, 'out', 'closed.bin'));
  console.log(
    `\nInstalled from a git URL with no Python or compiler. The example ${isClosed ? 'closes' : 'FAILS'}.`,
  );
}

export default function flowsBenchmark([chosen]) {
  if (chosen !== 'git') overhead();
  if (chosen !== 'overhead') gitInstall();
}
