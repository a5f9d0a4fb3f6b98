import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { sha256 } from '../../service/io/files.ts';
import { lacks, reflop, REFLOP, ROOT, scratchFolder, shared } from '../support/environment.ts';
import { icetimeMhz } from '../support/icetime.ts';
import { exampleFiles } from '../support/projects.ts';

const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const moduleOf = (...path) => Object.values(readJson(...path).modules)[0];

function close(design, ...options) {
  const folder = join(scratchFolder(), 'out');
  const run = reflop(['close', design, '-o', folder, ...options]);
  return { ...run, folder, report: existsSync(folder) ? readJson(folder, 'report.json') : undefined };
}

const QUICK = ['--time-limit', '20'];

describe('closing Verilog with two clocks, both edges, RAM, resets and synchronisers', () => {
  let run, before, after;
  beforeAll(() => {
    run = close(
      join(ROOT, 'test', 'cli', 'hazards.v'),
      '--device',
      'hx1k',
      '--package',
      'tq144',
      '--time-limit',
      '30',
    );
    expect(run.status, run.stderr).toBe(0);
    [before, after] = ['placed.json', 'closed.json'].map((name) => moduleOf(run.folder, name));
  });

  const driverOf = (module, net) => {
    const [bit] = module.netnames[net].bits;
    return Object.entries(module.cells).find(([, { connections }]) => connections.O?.[0] === bit);
  };

  test('speeds the slowest clock up as predicted, slows none, and drops no round', () => {
    const clocks = Object.values(run.report.clocks).filter(({ beforeMhz }) => beforeMhz !== null);
    expect(clocks[0].routedMhz).toBeGreaterThan(1.1 * clocks[0].beforeMhz);
    for (const { beforeMhz, predictedMhz, routedMhz } of clocks) {
      expect(routedMhz).toBeGreaterThanOrEqual(beforeMhz);
      expect(predictedMhz / routedMhz).toBeCloseTo(1, 2);
    }
    expect(run.report.notes.filter((note) => note.includes('dropped'))).toEqual([]);
    expect(run.report.cells.after).toBeLessThanOrEqual(1.1 * run.report.cells.before);
  });

  test('writes what the report lists, with a certificate that is accepted', () => {
    for (const { name, sha256: hash } of run.report.outputs)
      expect(sha256(readFileSync(join(run.folder, name)))).toBe(hash);
    expect(readFileSync(join(run.folder, 'closed.bin')).includes(Buffer.from('7eaa997e', 'hex'))).toBe(true);
    const files = ['certificate', 'placed.json', 'closed.json'].map((name) => join(run.folder, name));
    expect(reflop(['check', ...files]).status).toBe(0);
  });

  test('leaves the synchronisers and the kept wires as they were', () => {
    const kept = Object.keys(before.netnames).filter((net) => 'keep' in before.netnames[net].attributes);
    expect(kept.length).toBeGreaterThan(0);
    for (const net of ['button_meta', 'button_sync', 'flag_meta', 'flag_sync', ...kept]) {
      const [[oldName, oldCell], [newName, newCell]] = [driverOf(before, net), driverOf(after, net)];
      expect([newName, newCell.attributes.NEXTPNR_BEL]).toEqual([oldName, oldCell.attributes.NEXTPNR_BEL]);
    }
  });

  test('lists every cell that changed, and gives the others back whole', () => {
    const changed = new Set(run.report.changes.map(({ cell }) => cell));
    for (const name of new Set([...Object.keys(before.cells), ...Object.keys(after.cells)])) {
      if (changed.has(name)) continue;
      expect(after.cells[name].attributes).toEqual(before.cells[name].attributes);
      expect(after.cells[name].parameters).toEqual(before.cells[name].parameters);
    }
    const removed = run.report.changes.filter(({ change }) => change === 'removed');
    for (const { cell } of removed)
      expect(run.report.nameMap[cell].every((heir) => heir in after.cells)).toBe(true);
  });

  test.skipIf(lacks('icebox_vlog'))('writes a bitstream that IceStorm decodes to the same behaviour', () => {
    const unchanged = close(join(run.folder, 'placed.json'), '--freq', '1');
    expect(unchanged.report.changes).toEqual([]);
    const decoded = [unchanged, run].map(({ folder }) => {
      const path = join(scratchFolder(), 'chip.v');
      writeFileSync(
        path,
        execFileSync('icebox_vlog', ['-s', join(folder, 'closed.asc')], { maxBuffer: 2 ** 26 }),
      );
      return path;
    });
    const report = JSON.parse(reflop(['verify', ...decoded, '--json', '--time-limit', '90']).stdout);
    expect(report.verdict).toBe('equivalent');
    expect(readFileSync(decoded[0], 'utf8')).not.toBe(readFileSync(decoded[1], 'utf8'));
  });

  test.skipIf(lacks('shared', 'berkeley-abc'))('is legal, equivalent and as fast by the referee', () => {
    const files = ['placed.json', 'closed.json'].map((name) => join(run.folder, name));
    const judged = spawnSync(shared('tools', 'referee'), ['judge', ...files], {
      cwd: ROOT,
      encoding: 'utf8',
    });
    const { verdict, illegal, before: old, after: now } = JSON.parse(judged.stdout);
    expect([verdict, illegal]).toEqual(['equivalent', []]);
    for (const [clock, mhz] of Object.entries(now.mhz))
      expect(run.report.clocks[clock].nextpnrMhz).toBeCloseTo(mhz, 1);
    for (const path of ['inputNs', 'outputNs']) expect(now[path]).toBeLessThanOrEqual(1.02 * old[path]);
  });
});

describe('closing the placed example', () => {
  const clockOf = ({ report }) => Object.values(report.clocks)[0];

  test('meets a near target with few changes, keeps the other routes and unknown attributes, and repeats', () => {
    const design = exampleFiles(({ cells }) =>
      Object.values(cells).forEach(({ attributes }) => (attributes.vendor_note = 'mine')),
    );
    const [first, second] = [close(design, '--freq', '90'), close(design, '--freq', '90')];
    expect([first.status, first.report.outcome.kind]).toEqual([0, 'target-met']);
    expect(first.report.changes.length).toBeLessThan(0.1 * first.report.cells.before);
    expect(second.report).toEqual(first.report);

    const [before, after] = [moduleOf(design), moduleOf(first.folder, 'closed.json')];
    const wires = ({ attributes }) => attributes.ROUTING.split(';').sort().join();
    const nets = Object.keys(before.netnames);
    const kept = nets.filter(
      (net) => net in after.netnames && wires(after.netnames[net]) === wires(before.netnames[net]),
    );
    expect(kept.length).toBeGreaterThan(0.75 * nets.length);
    for (const name in before.cells) expect(after.cells[name]?.attributes.vendor_note ?? 'mine').toBe('mine');
  });

  test.skipIf(lacks('icetime'))("gains as much by IceStorm's timing of the bitstream", () => {
    const run = close(exampleFiles(), '--freq', '105');
    expect(clockOf(run).routedMhz).toBeGreaterThan(1.2 * clockOf(run).beforeMhz);
    expect(Math.abs(icetimeMhz(run.folder) / clockOf(run).routedMhz - 1)).toBeLessThan(0.04);
  });

  test('with --only retime, changes the logic by retiming alone', () => {
    const run = close(exampleFiles(), '--only', 'retime', '--freq', '95');
    expect(clockOf(run).routedMhz).toBeGreaterThanOrEqual(95);
    expect(Object.keys(run.report.moves).filter((kind) => !/register|undone/.test(kind))).toEqual([]);
    expect(run.report.changeList.map(({ kind }) => kind)).toContain('retimed');
  });

  test('writes its best for a target out of reach, with exit status 4, within every limit given', () => {
    const run = close(
      exampleFiles(),
      ...QUICK,
      '--freq',
      '900',
      '--max-added',
      '0',
      '--keep-out',
      '1,1,5,16',
      '--pin',
      'near_marker',
    );
    expect([run.status, run.report.outcome.kind]).toEqual([4, 'target-missed']);
    expect(clockOf(run).routedMhz).toBeGreaterThan(clockOf(run).beforeMhz);
    expect(run.report.cells.after).toBeLessThanOrEqual(run.report.cells.before);
    const arrived = run.report.changes.filter(
      ({ from, to }) => to && JSON.stringify(from) !== JSON.stringify(to),
    );
    expect(arrived.length).toBeGreaterThan(0);
    expect(arrived.filter(({ to }) => to.x <= 5)).toEqual([]);
    const pinned = run.report.protectedRegisters.filter(({ reason }) => reason.includes('named by the user'));
    expect(pinned.length).toBeGreaterThan(0);
    expect(arrived.filter(({ cell }) => pinned.some((register) => register.cell === cell))).toEqual([]);
  });

  test('gives a design that meets its target back unchanged, and says why', () => {
    const run = close(exampleFiles(), '--freq', '20', '--pcf', join(ROOT, 'examples', 'frame_sync.pcf'));
    expect([run.status, run.report.changes]).toEqual([0, []]);
    expect(run.stdout).toContain('is unchanged. The design meets its targets');
    expect(run.stdout).toContain('of frame_sync.pcf only the frequencies were read');
  });

  test('stops at Ctrl-C and leaves no file', async () => {
    const parent = scratchFolder();
    const child = spawn(process.execPath, [REFLOP, 'close', exampleFiles(), '-o', join(parent, 'out')]);
    child.stderr.on('data', (text) => String(text).includes('Closing') && child.kill('SIGINT'));
    expect((await once(child, 'exit'))[0]).toBe(130);
    expect(readdirSync(parent)).toEqual([]);
  });
});

describe('bad input gets exit status 2, one message and no output', () => {
  function refusal(design, ...options) {
    const run = close(design, ...options);
    expect([run.status, run.report]).toEqual([2, undefined]);
    expect(run.stderr).not.toMatch(/\n\s+at /);
    return run.stderr.trim().split('\n').at(-1);
  }

  test('a file that is cut off', () => {
    const design = exampleFiles();
    writeFileSync(design, readFileSync(design).subarray(0, 5000));
    expect(refusal(design)).toMatch(/example\.json: line 1/);
  });

  test('an SDF file from another design', () => {
    const design = exampleFiles();
    const sdf = design.replace('.json', '.sdf');
    writeFileSync(sdf, readFileSync(sdf, 'utf8').replaceAll('window', 'porthole'));
    expect(refusal(design)).toMatch(/example\.sdf: cell "porthole.*another design/);
  });

  test('another family of devices', () => {
    const design = exampleFiles(({ settings }) => (settings['arch.type'] = 'lifcl-40'));
    expect(refusal(design)).toMatch(/example\.json: .*"lifcl-40" is not an iCE40/);
  });

  test('a device or package other than the one that the design is placed on', () => {
    expect(refusal(exampleFiles(), '--device', 'hx8k')).toContain('made it for "hx1k", not "hx8k"');
    expect(refusal(exampleFiles(), '--device', 'iCE40HX1K', '--package', 'vq100')).toContain('not "vq100"');
  });

  test('Verilog with no device', () => {
    expect(refusal(join(ROOT, 'examples', 'frame_sync.v'))).toMatch(/frame_sync\.v: .*--device/);
  });
});

test('the demo takes Verilog that misses its clock to a proved bitstream that meets it', () => {
  const run = reflop(['demo', '--json'], { cwd: scratchFolder() });
  const { outcome, clocks } = JSON.parse(run.stdout);
  const [{ beforeMhz, targetMhz, routedMhz }] = Object.values(clocks);
  expect([run.status, outcome.kind]).toEqual([0, 'target-met']);
  expect(beforeMhz).toBeLessThan(targetMhz);
  expect(routedMhz).toBeGreaterThanOrEqual(targetMhz);
});
