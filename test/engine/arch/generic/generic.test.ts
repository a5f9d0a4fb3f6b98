import { expect, test } from 'vitest';
import { findAdders } from '../../../../engine/arch/generic/adders.ts';
import {
  DEFAULT_PLACEMENT_MODEL,
  placementDelays,
} from '../../../../engine/arch/generic/placement-delays.ts';
import { sdfDelays } from '../../../../engine/arch/generic/sdf-delays.ts';
import { CELL_LIBRARY } from '../../../../engine/families/families.ts';
import { readBlif } from '../../../../engine/formats/blif/reader.ts';
import { readSdf } from '../../../../engine/formats/sdf/reader.ts';
import { retimed } from '../../retime/retimed.ts';

const bytes = (text) => new TextEncoder().encode(text);
const blif = (text) => readBlif(bytes(`.model top\n${text}\n.end\n`), CELL_LIBRARY).netlist;
const sdf = (cells) => readSdf(bytes(`(DELAYFILE (SDFVERSION "3.0") (DIVIDER /) (TIMESCALE 1ps) ${cells})`));
const periodOf = (netlist, delays) => retimed(netlist, {}, {}, { delays }).report.before.period;

const TWO_GATES = `.inputs a b clk\n.outputs y\n.latch a q re clk 0\n.names q b g\n11 1\n.names g b h\n10 1\n.latch h y re clk 0`;

test('a placement costs each gate, each register and the Manhattan distance', () => {
  const netlist = blif(TWO_GATES);
  const positions = new Map([
    ['q', { x: 0, y: 0 }],
    ['g', { x: 3, y: 4 }],
    ['h', { x: 1, y: 4 }],
  ]);
  expect(periodOf(netlist, placementDelays(netlist, positions, DEFAULT_PLACEMENT_MODEL))).toBeCloseTo(
    0.5 + 0.7 + 0.4 + 0.2 + 0.4 + 0.1,
  );
  positions.delete('g');
  positions.set('G', { x: 3, y: 4 });
  expect(() => placementDelays(netlist, positions, DEFAULT_PLACEMENT_MODEL)).toThrow(
    /"g" has no position.*no cell "G"/,
  );
});

test('an SDF finds unnamed cells by their signals, and their pins by their wires', () => {
  const netlist = blif(TWO_GATES);
  const { delays, untimed } = sdfDelays(
    netlist,
    sdf(`(CELL (CELLTYPE "top") (INSTANCE) (DELAY (ABSOLUTE
      (INTERCONNECT q/Q g/P (30)) (INTERCONNECT b g/R (1)) (INTERCONNECT g/Y h/A (40)) (INTERCONNECT h/Y y/D (5)))))
    (CELL (CELLTYPE "ff") (INSTANCE q) (DELAY (ABSOLUTE (IOPATH (posedge C) Q (100)))))
    (CELL (CELLTYPE "lut") (INSTANCE g) (DELAY (ABSOLUTE (IOPATH P Y (200)) (IOPATH R Y (250)))))
    (CELL (CELLTYPE "ff") (INSTANCE y) (TIMINGCHECK (SETUP D (posedge C) (60))))`),
    CELL_LIBRARY,
  );
  expect(periodOf(netlist, delays)).toBeCloseTo((100 + 30 + 200 + 40 + 5 + 60) / 1000);
  expect(untimed.map((node) => netlist.nameOf(node))).toEqual(['h']);
});

test('an SDF gives library cells the arcs of their pins', () => {
  const netlist = blif('.inputs a b\n.outputs y\n.subckt $_AND_ A=a B=b Y=y\n.cname and');
  const { delays } = sdfDelays(
    netlist,
    sdf('(CELL (CELLTYPE "$_AND_") (INSTANCE and) (DELAY (ABSOLUTE (IOPATH A Y (10)) (IOPATH B Y (20)))))'),
    CELL_LIBRARY,
  );
  const gate = netlist.fanin(netlist.outputs[0], 0);
  expect([0, 1].map((pin) => delays.cellPs[netlist.faninEdge(gate, pin)])).toEqual([10, 20]);
});

test('an SDF of another design is refused', () => {
  const other = sdf('(CELL (CELLTYPE "lut") (INSTANCE stranger) (DELAY (ABSOLUTE (IOPATH A Y (1)))))');
  expect(() => sdfDelays(blif(TWO_GATES), other, CELL_LIBRARY)).toThrow(/"stranger".*another design/);
});

test('registers cross an adder whole', () => {
  const bits = [0, 1, 2];
  const adder = bits.flatMap((i) => [
    `.latch a${i} p${i} re clk 0`,
    `.latch b${i} q${i} re clk 0`,
    `.subckt SB_CARRY I0=p${i} I1=q${i} CI=c${i} CO=c${i + 1}`,
    `.subckt SB_LUT4 I1=p${i} I2=q${i} I3=c${i} O=s${i}\n.param LUT_INIT 1100001100111100`,
  ]);
  const tail = '.names s0 t\n0 1\n.names t u\n0 1';
  const netlist = blif(
    ['.inputs clk a0 a1 a2 b0 b1 b2', '.outputs u s1 s2 c3', '.names c0', ...adder, tail].join('\n'),
  );
  expect(findAdders(netlist).map((gates) => gates.length)).toEqual([6]);
  const { report } = retimed(netlist, { listsChanges: true });
  expect(report.after.period).toBe(2);
  expect(Object.keys(report.changes.lags).sort()).toEqual(['c1', 'c2', 'c3', 's0', 's1', 's2']);
});

test('registers at a pad cell stay, and so does the logic before the clock of a box', () => {
  const netlist = blif(`.inputs pin clk a\n.outputs y z
.subckt SB_IO PACKAGE_PIN=pin D_IN_0=in
.latch in first re clk 0\n.names first y\n0 1
.latch a on re clk 0\n.names on clk gated\n11 1
.subckt SB_RAM40_4K RCLK=gated RDATA[0]=z`);
  const reasons = Object.fromEntries(
    retimed(netlist).report.protected.map(({ name, reason }) => [name, reason]),
  );
  expect(reasons).toEqual({
    first: expect.stringMatching(/from pad/),
    on: expect.stringMatching(/drives a/),
  });
});
