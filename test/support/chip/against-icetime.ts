// Closes a mixed design, and has IceStorm's own timer look at the bitstream before and after.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NO_ARC } from '../../../engine/arch/delays.ts';
import { Kind } from '../../../engine/netlist/types.ts';
import { Role } from '../../../engine/place/placement.ts';
import { findSlacks } from '../../../engine/timing/analysis/slacks.ts';
import { constrainDesign } from '../../../service/io/constrained-design.ts';
import { readInput } from '../../../service/io/files.ts';
import { readPlacedDesign } from '../../../service/io/placed-design.ts';
import { reflop, scratchFolder, STOPPED_CLOCK } from '../environment.ts';
import { mixedDesign } from './mixed-design.ts';

const PLACEMENTS = 3;
/** Of processor time. */
const PLACING_SECONDS = 15;

/** Synthesises and places Verilog with the Yosys and nextpnr on PATH, into `placed.json`, `.sdf` and `.asc`. */
export function place({ verilog, device, packageName }, folder = scratchFolder(), ...more: string[]): string {
  const options = { cwd: folder, encoding: 'utf8', stdio: 'pipe' } as const;
  writeFileSync(join(folder, 'top.v'), verilog);
  execFileSync('yosys', ['-q', '-p', 'synth_ice40 -top top -json synth.json', 'top.v'], options);
  const files = '--json synth.json --write placed.json --sdf placed.sdf --asc placed.asc';
  const nextpnr = `nextpnr-ice40 -q --${device} --package ${packageName} --timing-allow-fail ${files} ${more.join(' ')}`;
  // The router of nextpnr 0.4 never finishes on a few placements.
  for (let seed = 1; seed <= PLACEMENTS; seed++) {
    const run = spawnSync(
      'sh',
      ['-c', `ulimit -t ${PLACING_SECONDS}; exec ${nextpnr} --seed ${seed}`],
      options,
    );
    if (run.status === 0) return folder;
    if (!run.signal) throw new Error(run.stderr);
  }
  throw new Error(`nextpnr could not route ${folder}`);
}

/** A folder that holds the design from an earlier run is not placed again. */
export function closeMixedDesign(seed: number, seconds: number, folder = scratchFolder()) {
  const design = mixedDesign(seed);
  if (!existsSync(join(folder, 'placed.asc'))) place(design, folder);
  rmSync(join(folder, 'out'), { recursive: true, force: true });
  const args = [
    'close',
    'placed.json',
    '-o',
    'out',
    '--time-limit',
    String(seconds),
    '--jobs',
    '1',
    '--json',
  ];
  const { status, stdout, stderr } = reflop(args, {
    cwd: folder,
    env: STOPPED_CLOCK,
  });
  if (status !== 0 && status !== 4) throw new Error(`Seed ${seed}: ${stderr}`);
  const [before, after] = ['placed', 'out/closed'].map((stem) =>
    timedByBoth(design.device, join(folder, stem)),
  );
  return { ...design, before, after, report: JSON.parse(stdout) };
}

/** How far Reflop's frequency may lie above icetime's. */
const ALLOWED = 1.03;
/** What icetime adds to every path for the clock's jitter. */
const MARGIN_PS = 100;

/** Each has a `cause` where that is known to lie with icetime. */
export function disagreements({ before, after, isKnownToIcetime }: ReturnType<typeof closeMixedDesign>) {
  const causeAt = ({ dspMode, endsUnread }) => {
    if (dspMode && !isKnownToIcetime) return `icetime takes the DSP for ${dspMode}`;
    return endsUnread ? "icetime's path ends in the half of an accumulator that nothing reads" : undefined;
  };
  const marginAt = ({ icetimePs, reflopPs }) =>
    icetimePs - MARGIN_PS <= ALLOWED * reflopPs
      ? "it is within 3% without icetime's fixed margin of 0.1 ns"
      : undefined;
  const longerAt = ({ icetimePs, wholePs }) =>
    icetimePs <= wholePs ? 'a longer path, which icetime loses, sets the figure' : undefined;
  const found = Object.entries({ before, after }).flatMap(([when, timed]) =>
    timed.icetimePs > ALLOWED * timed.reflopPs
      ? {
          what: `${when}, ${timed.reflopPs} ps against icetime's ${timed.icetimePs}`,
          cause: causeAt(timed) ?? marginAt(timed) ?? longerAt(timed),
        }
      : [],
  );
  if (after.icetimePs <= before.icetimePs) return found;
  const cause =
    (after.wholePs <= before.wholePs ? whyLost(before, isKnownToIcetime) : undefined) ??
    whyHarmless(before, after);
  return [
    ...found,
    { what: `by icetime, ${before.icetimePs} ps became ${after.icetimePs}`, cause: cause ?? causeAt(after) },
  ];
}

/** Where icetime does not see the input's longest path, the others may grow up to that. */
function whyLost({ wholePs, reflopPs, icetimePs, passesDsp }, isKnownToIcetime) {
  if (wholePs > reflopPs) return "icetime loses the input's longest path at the end of a carry chain";
  const isCut = passesDsp && !isKnownToIcetime && reflopPs > ALLOWED * icetimePs;
  return isCut ? "icetime takes the DSP on the input's longest path for another mode" : undefined;
}

/** A path may grow where another, which icetime does not weigh, set the period. */
function whyHarmless(before, { wholePs }) {
  if (wholePs <= before.unseenPs)
    return "the clock's longest path is at a pad register or a hard block, where icetime does not look";
  const isShort = before.cycles < 1 && wholePs <= before.wholePs / before.cycles;
  return isShort
    ? "the input's longest path has only part of a cycle, and icetime knows no edges"
    : undefined;
}

export function timedByBoth(device: string, stem: string) {
  const design = constrainDesign(readPlacedDesign(readInput(`${stem}.json`), readInput(`${stem}.sdf`)));
  const { delayPs: wholePs, passesDsp, unseenPs, cycles } = longestInterior(design);
  const [{ cells }] = Object.values(JSON.parse(readFileSync(`${stem}.json`, 'utf8')).modules);
  cutChainEnds(design, cells);
  return {
    wholePs,
    passesDsp,
    unseenPs,
    cycles,
    reflopPs: longestInterior(design).delayPs,
    ...icetime(device, stem, Object.values(cells)),
  };
}

/**
 * icetime makes a tile's carry input only if the tile's first cell has its carry logic on. So it loses the paths of
 * a chain that ends with a tile, and is read by the next tile's first LUT.
 */
function cutChainEnds({ netlist, placement, delays }, cells) {
  for (const carry of netlist.nodesOfKind(Kind.Gate).filter((gate) => placement.role(gate) === Role.Carry)) {
    for (const edge of netlist.fanouts(carry)) {
      const reader = netlist.sink(edge);
      const hasCarry = /1/.test(cells[netlist.annotation(reader)?.cell]?.parameters.CARRY_ENABLE);
      if (!hasCarry && placement.y(reader) !== placement.y(carry)) delays.cellPs[edge] = NO_ARC;
    }
  }
}

/** What `icetime -i` looks for: the longest path that neither starts nor ends in a pad, on any clocks and without skew. */
function longestInterior(design) {
  const { netlist, latenessesPs, periphery } = design;
  const { analyser, ends } = findSlacks(design);
  const padBoxes = new Set([...periphery.padPins.values()].flat().map((pin) => netlist.boxPin(pin).box));
  const isInPad = (node) => !netlist.isRegister(node) && padBoxes.has(netlist.boxPin(node).box);
  const isUnseen = (node) =>
    isInPad(node) || (!netlist.isRegister(node) && /^SB_/.test(netlist.boxPin(node).box.type));
  const isInDsp = (node) => netlist.annotation(node)?.cell.endsWith('_DSP');
  const paths = ends
    .map(({ end, launch, delayPs, requirement }) => {
      const edges = analyser.pathTo(end, launch);
      const [start, sink] = [netlist.source(edges[0]), netlist.sink(end)];
      return {
        delayPs: delayPs - (latenessesPs.get(start) ?? 0) + (latenessesPs.get(sink) ?? 0),
        passesDsp: [start, ...edges.map((edge) => netlist.sink(edge))].some(isInDsp),
        isSeen: !isInPad(start) && !isUnseen(sink),
        cycles: requirement.cycles,
      };
    })
    .sort((a, b) => b.delayPs - a.delayPs);
  const unseen = paths.find(({ isSeen, cycles }) => cycles && !isSeen);
  return { ...paths.find(({ isSeen }) => isSeen), unseenPs: unseen?.delayPs ?? 0 };
}

function icetime(device: string, stem: string, cells) {
  const args = ['-d', device, '-i', '-j', `${stem}.icetime`, `${stem}.asc`];
  if (!existsSync(`${stem}.icetime`)) execFileSync('icetime', args, { stdio: 'pipe' });
  const [steps] = JSON.parse(readFileSync(`${stem}.icetime`, 'utf8'));
  const dspMode = steps.map((step) => step.cell_type).find((type) => type.startsWith('SB_MAC16'));
  const end = steps.at(-1);
  const endsInUpperHalf = end.cell_type.startsWith('SB_MAC16_ACC') && /^[AC]\[/.test(end.cell_in_port);
  return {
    icetimePs: Math.round(1000 * end.delay_ns),
    dspMode,
    endsUnread: endsInUpperHalf && !readsUpperHalf(cells),
  };
}

/** Whether any cell reads a DSP's upper outputs, by nextpnr's netlist alone. */
function readsUpperHalf(cells) {
  const bitsAt = (isChosen) =>
    cells.flatMap((cell) =>
      Object.entries(cell.connections).flatMap(([pin, bits]) => (isChosen(cell, pin) ? bits : [])),
    );
  const read = new Set(bitsAt((cell, pin) => cell.port_directions[pin] === 'input'));
  const isUpper = ({ type }, pin) =>
    type === 'ICESTORM_DSP' && /^(O_(1[6-9]|[23]\d)|CO|ACCUMCO|SIGNEXTOUT)$/.test(pin);
  return bitsAt(isUpper).some((bit) => read.has(bit));
}
