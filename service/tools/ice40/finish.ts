import type { Placed } from '../../../engine/families/family.ts';
import { withPortsOf } from '../../../engine/formats/yosys/ports.ts';
import { madeFile } from '../run.ts';
import type { NextpnrOptions } from '../run.ts';
import type { Finished } from '../toolchain.ts';
import { runIcepack, runNextpnr } from './run.ts';

/** nextpnr checks every route, completes any that is missing, times the result and writes the bitstream's text. */
export async function finish(routed: Uint8Array, input: Placed, options: NextpnrOptions): Promise<Finished> {
  const args = [
    ...[`--${input.device.name}`, '--package', input.packageName, '--json', 'in.json'],
    ...['--no-pack', '--no-place', '--timing-allow-fail'],
    ...['--write', 'out.json', '--sdf', 'out.sdf', '--asc', 'out.asc'],
  ];
  const result = await runNextpnr(args, { 'in.json': routed }, options);
  const [json, sdf, asc] = ['out.json', 'out.sdf', 'out.asc'].map((name) =>
    madeFile('nextpnr', result, name),
  );
  const bitstreams = new Map([
    ['asc', asc],
    ['bin', await runIcepack(asc)],
  ]);
  return { json: withPortsOf(input.module, json), sdf, bitstreams };
}
