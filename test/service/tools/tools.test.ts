import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readSdf } from '../../../engine/formats/sdf/reader.ts';
import { readYosysDocument, topModule } from '../../../engine/formats/yosys/document.ts';
import { readInput } from '../../../service/io/files.ts';
import { loadNetlist } from '../../../service/io/load-netlist.ts';
import { runIcepack, runNextpnr, toolVersions } from '../../../service/tools/ice40/run.ts';
import { designStage, implement } from '../../../service/tools/implement.ts';
import { ToolError } from '../../../service/tools/run.ts';
import { scratchFolder } from '../../support/environment.ts';
import { fileOf, load, yosysJson } from '../../support/netlist-files.ts';

const toggle = fileOf(
  'toggle.json',
  yosysJson(
    { clk: ['input', 2], q: ['output', 3] },
    {
      not: ['SB_LUT4', { I0: 3, O: 4 }, { LUT_INIT: 1 }, { port_directions: { I0: 'input', O: 'output' } }],
      state: [
        'SB_DFF',
        { C: 2, D: 4, Q: 3 },
        {},
        { port_directions: { C: 'input', D: 'input', Q: 'output' } },
      ],
    },
  ),
);
const SMALL = { design: toggle, device: 'lp384', packageName: 'qn32' };

test('a netlist becomes a routed design, and then a bitstream', async () => {
  const result = await implement(SMALL);
  expect([result.stage, designStage(fileOf('x', result.json))]).toEqual(['synthesised', 'routed']);
  const args = ['--lp384', '--package', 'qn32', '--json', 'in', '--no-pack', '--no-place', '--asc', 'out'];
  const { files, log } = await runNextpnr(args, { in: result.json });
  expect(log).toContain('Program finished normally');
  const synchronisationWord = Buffer.from([0x7e, 0xaa, 0x99, 0x7e]);
  expect(Buffer.from(await runIcepack(files.out)).includes(synchronisationWord)).toBe(true);
});

test('a cell with markup, spaces and quotes in its name is found again in the routed design and its SDF', async () => {
  const name = '<b>a</b> <img src=x onerror=alert(1)> "zähler"; \\ $x';
  const text = toggle.bytes.toString().replace('"not"', () => JSON.stringify(name));
  const { json, sdf } = await implement({ ...SMALL, design: fileOf('x.json', text) });
  expect(topModule(readYosysDocument(json)).module.cells).toHaveProperty([`${name}_LC`]);
  const { instances, interconnects } = readSdf(sdf);
  expect(instances.has(`${name}_LC`)).toBe(true);
  expect(
    interconnects.filter(({ from, to }) => from.cell === `${name}_LC` && to.cell === from.cell),
  ).toHaveLength(1);
});

test.each([
  [{ device: undefined }, 'toggle.json: the design is not placed, and no device is named'],
  [{ device: 'xc7a35t' }, '"xc7a35t" is no iCE40 or ECP5 device'],
  [{ packageName: '--run x.py' }, 'is no package'],
  [{ packageName: 'qn33' }, "toggle.json: nextpnr failed: Unsupported package 'qn33'"],
  [{ pcf: fileOf('my pins.pcf', '# pins\nset_io q Z99') }, /^my pins.pcf: line 2: .*pin named 'Z99'/],
  [{ design: fileOf('x.bench', 'INPUT(a)') }, 'not made for a device'],
])('a request that cannot be met gets one message (%#)', async (change, message) => {
  await expect(implement({ ...SMALL, ...change })).rejects.toThrow(message);
});

test('Verilog brings the files that it includes, and an error names the file and line that has it', async () => {
  const folder = join(scratchFolder(), 'my désign; x');
  mkdirSync(join(folder, 'rtl'), { recursive: true });
  writeFileSync(
    join(folder, 'rtl', '-top *.v'),
    '`include "../the header.vh"\nmodule top(output y); assign y = `Y; endmodule',
  );
  writeFileSync(join(folder, 'the header.vh'), '`define Y 1\n\nmodule broken(; endmodule');
  const file = readInput(join(folder, 'rtl', '-top *.v'));
  await expect(loadNetlist(file)).rejects.toThrow(
    `${join(folder, 'the header.vh')}: line 3: Yosys says: syntax error`,
  );
  await expect(load('x.v', 'module a; endmodule', { top: 'a; shell' })).rejects.toThrow(
    'no plain module name',
  );
});

test('a run stops as soon as it is cancelled', async () => {
  const run = implement(
    { ...SMALL, device: 'hx8k', packageName: 'ct256' },
    { signal: AbortSignal.timeout(50) },
  );
  await expect(run).rejects.toMatchObject({ name: 'TimeoutError' });
});

describe.skipIf(process.platform === 'win32')('a native nextpnr', () => {
  function standIn(script) {
    const nextpnrPath = join(scratchFolder(), 'next pnr');
    writeFileSync(nextpnrPath, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    return { nextpnrPath };
  }

  test('gets its files and its arguments as text, and gives back what it made', async () => {
    const { files, log } = await runNextpnr(['a b; $c'], { in: 'data' }, standIn('cp in out; echo "$1" >&2'));
    expect([Object.keys(files), Buffer.from(files.out).toString(), log]).toEqual([
      ['out'],
      'data',
      'a b; $c\n',
    ]);
  });

  test('that fails, dies or is missing gives one message', async () => {
    const failure = runNextpnr(
      [],
      {},
      standIn('echo "ERROR: No room."; echo "ERROR: Placing design failed."; exit 1'),
    );
    await expect(failure).rejects.toThrow('nextpnr failed: No room. ');
    await expect(failure).rejects.toBeInstanceOf(ToolError);
    await expect(runNextpnr([], {}, standIn('kill -9 $$'))).rejects.toThrow('killed by SIGKILL');
    await expect(runNextpnr([], {}, { nextpnrPath: join(scratchFolder(), 'absent') })).rejects.toThrow(
      'no such program',
    );
    await expect(implement({ ...SMALL, ...standIn('true') })).rejects.toThrow('it wrote no out.json');
  });

  test('is stopped when the run is cancelled', async () => {
    const run = runNextpnr([], {}, { ...standIn('exec sleep 100'), signal: AbortSignal.timeout(50) });
    await expect(run).rejects.toMatchObject({ name: 'TimeoutError' });
  });

  test('is asked for its version', async () => {
    const { nextpnrPath } = standIn(
      'echo "nextpnr-ice40 -- Next Generation Place and Route (Version 0.4-1)"',
    );
    expect(await toolVersions(nextpnrPath)).toMatchObject({
      nextpnr: '0.4-1',
      yosys: expect.stringMatching(/^YoWASP \d/),
    });
  });
});
