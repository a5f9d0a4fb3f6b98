import { withOpenPinsKept } from '../../../engine/families/ecp5/write/reload.ts';
import type { Placed } from '../../../engine/families/family.ts';
import { readYosysDocument, topModule } from '../../../engine/formats/yosys/document.ts';
import { madeFile } from '../run.ts';
import type { NextpnrOptions } from '../run.ts';
import type { Finished } from '../toolchain.ts';
import { reload, runPacker } from './run.ts';

/** nextpnr times the routes as they are, and writes the configuration. */
export async function finish(
  json: Uint8Array,
  { device, packageName }: Placed,
  options: NextpnrOptions,
): Promise<Finished> {
  const { name, module } = topModule(readYosysDocument(json));
  const args = [
    ...[`--${device.name}`, '--package', packageName, '--json', 'in.json'],
    ...['--no-pack', '--no-place', '--no-route', '--sdf', 'out.sdf', '--textcfg', 'out.config'],
  ];
  const files = { 'in.json': JSON.stringify({ modules: { [name]: withOpenPinsKept(module) } }) };
  const result = await reload(module, args, files, options);
  const [sdf, config] = ['out.sdf', 'out.config'].map((file) => madeFile('nextpnr', result, file));
  const bitstreams = new Map([
    ['config', config],
    ['bit', await runPacker(config, options)],
  ]);
  return { json, sdf, bitstreams };
}
