// One small file for each reader, with most of what its format can say.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readRouteProblem } from '../../engine/buffering/read-problem.ts';
import { readPlacementCsv } from '../../engine/formats/csv/placement.ts';
import { readSdc } from '../../engine/formats/sdc/reader.ts';
import { readSdf } from '../../engine/formats/sdf/reader.ts';
import { ROOT } from './environment.ts';
import { netlistOf, textOf, yosysModule } from './netlist-files.ts';

const example = (name) => readFileSync(join(ROOT, 'examples', name), 'utf8');
const hashComment = (text, remark) => `# ${remark}\n${text}`;
const asNetlist = (name) => async (bytes) => textOf(await netlistOf(name, bytes), 'x.json');

const BLIF = `.model top
.inputs a b \\
 clk
.outputs y z q
.wire_load_slope 0.0
.latch n s re clk 1
.latch a q ah b 0
.names a b s n
1-0 1
-11 1
.subckt half x=a y=s sum=y
.subckt $_SDFFE_PN1P_ C=clk D=n E=a R=b Q=r
.cname held
.attr keep 1
.subckt rom addr[0]=r addr[1]=s out=z
.param content 0110
.end

.model half
.inputs x y
.outputs sum
.names x y t
00 0
11 0
.conn t sum
.end

.model rom
.inputs addr[0] addr[1]
.outputs out
.blackbox
.end
`;

const BENCH = `INPUT(a)
INPUT(b)
OUTPUT(y)
OUTPUT(s)
s = DFF(n)
n = NAND(a, b, s)
one = vdd
t = LUT 0xe8 (a, n, one)
y = XOR(t, b)
`;

const AIGER = `aag 7 2 2 1 3 1
2
4
6 14 1
8 11 8
13
7
10 2 6
12 5 8
14 11 13
i0 a
i1 b
l0 s
o0 y
c
`;

const YOSYS = {
  modules: {
    top: yosysModule(
      { clk: ['input', 2], d: ['input', [3, 4], { offset: 2 }], y: ['output', [8, '1']], io: ['inout', 9] },
      {
        table: ['$lut', { A: [3, 4, 6], Y: 5 }, { WIDTH: 3, LUT: '10010110' }],
        sum: ['$sop', { A: [5, 9], Y: 10 }, { WIDTH: 2, DEPTH: 1, TABLE: '0110' }],
        state: ['$_DFFE_PN0P_', { C: 2, D: 10, E: 3, R: 4, Q: 6 }],
        inner: ['child', { i: 6, o: 7 }],
        ram: ['SB_RAM40_4K', { RADDR: [7, 'x'], RDATA: [8, 11], RCLK: 2 }, { READ_MODE: 1 }],
        driver: ['$_TBUF_', { A: 6, E: 3, Y: 9 }],
      },
      { state: [6, { init: '1', keep: 1 }] },
    ),
    child: yosysModule(
      { i: ['input', 2], o: ['output', 3] },
      { not: ['SB_LUT4', { I0: 2, O: 3 }, { LUT_INIT: 1 }] },
    ),
  },
};

const pad = (pin, net, direction, type) => [
  'SB_IO',
  { PACKAGE_PIN: pin, [direction === 'input' ? 'D_OUT_0' : 'D_IN_0']: net },
  { PIN_TYPE: type },
  { port_directions: { PACKAGE_PIN: 'inout', D_OUT_0: 'input', D_IN_0: 'output' } },
];
const NEXTPNR = {
  modules: {
    top: {
      settings: { pack: '1' },
      ...yosysModule(
        { a: ['input', 2], y: ['output', 3] },
        {
          a$sb_io: pad(2, 4, 'output', '000001'),
          y$sb_io: pad(3, 6, 'input', '011001'),
          global: ['SB_GB', { USER_SIGNAL_TO_GLOBAL_BUFFER: 4, GLOBAL_BUFFER_OUTPUT: 5 }],
          toggle: [
            'ICESTORM_LC',
            { I0: 6, CLK: 5, O: 6, COUT: 7 },
            { LUT_INIT: '01', DFF_ENABLE: '1', CARRY_ENABLE: 1 },
          ],
        },
        { a: [2], y: [3], state: [6] },
      ),
    },
  },
};

const SDF = String.raw`(DELAYFILE
 (SDFVERSION "3.0")
 (DIVIDER /)
 (TIMESCALE 100 ps)
 (CELL (CELLTYPE "top") (INSTANCE )
  (DELAY (ABSOLUTE
   (INTERCONNECT a\[0\]/o core/r/d (1:2:3) (2:2:4))
   (PORT core/r/clk (0.5)))))
 (CELL (CELLTYPE "lut") (INSTANCE a\[0\])
  (DELAY (ABSOLUTE
   (IOPATH i[0] o (::1.5) ())
   (COND i[0] == 1'b1 && (!i[2]) (IOPATH i[1] o (RETAIN (9)) (2))))))
 (CELL (CELLTYPE "ff") (INSTANCE core/r)
  (DELAY (ABSOLUTE (IOPATH (negedge clk) q (3))))
  (TIMINGCHECK
   (SETUPHOLD (posedge d) (negedge clk) (1) (-0.2))
   (SETUP (COND en (negedge d)) (negedge clk) (1.2))
   (WIDTH (posedge clk) (5)))))
`;

const withoutLines = (value) =>
  JSON.parse(JSON.stringify(value, (key, field) => (key === 'line' || key === 'text' ? undefined : field)));

export const SAMPLES = {
  BLIF: {
    text: BLIF,
    read: asNetlist('x.blif'),
    comment: hashComment,
    otherCase: (text) => text.replace(/^\.\w+| (re|ah) /gm, (keyword) => keyword.toUpperCase()),
  },
  bench: {
    text: BENCH,
    read: asNetlist('x.bench'),
    comment: hashComment,
    otherCase: (text) => text.toLowerCase(),
  },
  'ASCII AIGER': { text: AIGER, read: asNetlist('x.aag'), comment: (text, remark) => text + remark },
  'Yosys JSON': {
    text: JSON.stringify(YOSYS, null, 1),
    read: asNetlist('x.json'),
    comment: (text, remark) => text.replace('{', `{"creator": "${remark}",`),
  },
  'nextpnr JSON': { text: JSON.stringify(NEXTPNR, null, 1), read: asNetlist('x.json') },
  SDF: {
    text: SDF,
    read: readSdf,
    comment: (text, remark) => `// ${remark} (\n/* ) */${text}`,
    otherCase: (text) => text.replace(/\b[A-Z]{2,}\b/g, (keyword) => keyword.toLowerCase()),
  },
  SDC: {
    text: example('frame_sync.sdc'),
    read: (bytes) => withoutLines(readSdc(bytes)),
    comment: hashComment,
  },
  'placement CSV': {
    text: 'cell,x,y\nalu.sum, 1.5, 2\n"a,b",-3,4e1\n',
    read: readPlacementCsv,
    comment: hashComment,
    otherCase: (text) => text.replace('cell,x,y', 'CELL,X,Y'),
  },
  'routing problem': {
    text: JSON.stringify({ ...JSON.parse(example('blocks.route.json')), comment: undefined }, null, 1),
    read: readRouteProblem,
  },
};
