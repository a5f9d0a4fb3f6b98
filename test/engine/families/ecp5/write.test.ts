// Reflop's own delays and configuration, against those that nextpnr writes for the same design.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { readConfiguration } from '../../../../engine/families/ecp5/bitstream/format.ts';
import { DIES } from '../../../../engine/families/ecp5/parts.ts';
import { ChipDatabase } from '../../../../engine/families/ecp5/routing/chip-database.ts';
import { RoutedNets } from '../../../../engine/families/ecp5/routing/routed-nets.ts';
import { UnroutedError } from '../../../../engine/families/family.ts';
import { writeSdf } from '../../../../engine/formats/sdf/writer.ts';
import { readPlacedDesign } from '../../../../service/io/placed-design.ts';
import { bitstreamTools } from '../../../../service/tools/ecp5/finish.ts';
import { readDatabase } from '../../../../service/tools/ecp5/programs.ts';
import { ECP5_TOOLS, placeAndRoute, runTool } from '../../../support/ecp5.ts';
import { lacks, scratchFolder } from '../../../support/environment.ts';
import { expectSameDelays } from '../../../support/sdf.ts';

const lines = (bytes) => Buffer.from(bytes).toString().split('\n').sort();

describe.skipIf(lacks(...ECP5_TOOLS)).each([
  ['oddities', '--um5g-25k'],
  ['oddities', '--85k --speed 8'],
  ['blocks', '--25k --speed 6 --lpf blocks.lpf'],
  ['blocks', '--um-45k --speed 7 --lpf blocks.lpf'],
])('%s, %s', (name, part) => {
  const folder = scratchFolder();
  const fileOf = (extension) => ({ name, bytes: readFileSync(join(folder, `${name}.${extension}`)) });
  let design;
  beforeAll(() => {
    for (const file of [`${name}.v`, 'blocks.lpf'])
      cpSync(fileURLToPath(new URL(file, import.meta.url)), join(folder, file));
    runTool('yosys', ['-q', '-p', `synth_ecp5 -json ${name}.synth.json`, `${name}.v`], folder);
    placeAndRoute(folder, name, [...part.split(' '), '--package', 'CABGA381']);
    design = readPlacedDesign(fileOf('json'), fileOf('sdf'));
  });

  test("gets nextpnr's configuration", async () => {
    const bitstreams = await design.writerOf(design.module).bitstreams(bitstreamTools({}));
    expect(lines(bitstreams.get('config'))).toEqual(lines(fileOf('config').bytes));
    const [own, given] = [bitstreams.get('bit'), fileOf('config').bytes].map((bytes) =>
      readConfiguration(bytes, readDatabase),
    );
    expect(own.equals(given)).toBe(true);
  });

  test("gets nextpnr's delays", () => {
    expectSameDelays(writeSdf(design.writerOf(design.module).delays(design.sdf)), fileOf('sdf').bytes);
  });

  test('gets no delays if a route has a gap', () => {
    const module = structuredClone(design.module);
    const gap = /(?<=^|;)[^;]*\/H02[^;]*;[^;]*;\d;/;
    const { attributes } = Object.values(module.netnames).find(
      (net) => gap.test(net.attributes.ROUTING) && !net.attributes.ECP5_IS_GLOBAL,
    );
    attributes.ROUTING = attributes.ROUTING.replace(gap, '');
    expect(() => design.writerOf(module).delays(design.sdf)).toThrow(UnroutedError);
  });
});

test.skipIf(lacks(...ECP5_TOOLS))(
  "takes a clock pad's way past its delay line, which has two pips, for a fixed wire",
  () => {
    const database = new ChipDatabase(readDatabase('45k'), DIES[1]);
    const ROUTING = 'X90/Y36/JINCK;X88/Y34/2_2_JPADDI->2_2_JINCK;1';
    const { bound } = new RoutedNets(database, {
      netnames: { clock: { bits: [2], attributes: { ROUTING } } },
    });
    const [{ pip }] = bound.values();
    expect(
      database
        .pipsInto(pip.target, pip.source)
        .map(({ isFixed }) => isFixed)
        .sort(),
    ).toEqual([false, true]);
    expect(pip.isFixed).toBe(true);
  },
);
