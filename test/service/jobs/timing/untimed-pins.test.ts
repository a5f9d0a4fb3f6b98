import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Objectives } from '../../../../engine/closure/objectives.ts';
import { findSlacks } from '../../../../engine/timing/analysis/slacks.ts';
import { constrainDesign } from '../../../../service/io/constrained-design.ts';
import { readInput } from '../../../../service/io/files.ts';
import { readPlacedDesign } from '../../../../service/io/placed-design.ts';
import { routed } from '../../../../service/jobs/timing/job.ts';
import { ROOT } from '../../../support/environment.ts';

const PINS = {
  ICESTORM_PLL: ['LOCK', 'RESETB', 'BYPASS', 'DYNAMICDELAY_3'],
  ICESTORM_LFOSC: ['CLKLFPU', 'CLKLFEN'],
  ICESTORM_HFOSC: ['CLKHFPU', 'CLKHFEN'],
  SB_LEDDA_IP: ['LEDDCS', 'LEDDDAT0', 'LEDDDEN', 'PWMOUT0', 'LEDDON'],
  SB_IO: ['LATCH_INPUT_VALUE'],
};

async function placed() {
  const source = readInput(join(ROOT, 'test/service/jobs/timing/untimed-pins.v'));
  const { design, sdf } = await routed({ design: source, device: 'up5k', packageName: 'sg48' }, {});
  return constrainDesign(readPlacedDesign(design, sdf));
}

test('closure may not lengthen the paths at the pins that nextpnr leaves untimed', async () => {
  const design = await placed();
  const { netlist, groups } = design;
  const { analyser } = findSlacks(design);
  const longest = analyser.longestPaths();
  const { limitsPs } = new Objectives(analyser, new Map());

  const isHeld = (box, pin) => {
    const isOutput = box.outputs.has(pin);
    const group = isOutput
      ? groups.launchOf(netlist, box.outputs.get(pin))
      : groups.captureOf(netlist, box.inputs.get(pin));
    const groupOf = (pair) =>
      isOutput ? Math.floor(pair / analyser.groupCount) : pair % analyser.groupCount;
    const pairs = [...longest.keys()].filter((pair) => groupOf(pair) === group && longest[pair] > 0);
    return pairs.length > 0 && pairs.every((pair) => limitsPs[pair] < Infinity);
  };
  const held = Object.entries(PINS).map(([type, pins]) => {
    const has = (box, pin) => box.type === type && (box.inputs.has(pin) || box.outputs.has(pin));
    return [type, pins.filter((pin) => netlist.boxes.some((box) => has(box, pin) && isHeld(box, pin)))];
  });
  expect(Object.fromEntries(held)).toEqual(PINS);
}, 300_000);
