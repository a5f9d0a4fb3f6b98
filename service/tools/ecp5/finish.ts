import { deviceOf, settingOf } from '../../../engine/families/ecp5/design.ts';
import { withOpenPinsKept } from '../../../engine/families/ecp5/write/reload.ts';
import type { BitstreamTools } from '../../../engine/families/family.ts';
import { readYosysDocument, topModule } from '../../../engine/formats/yosys/document.ts';
import type { YosysModule } from '../../../engine/formats/yosys/document.ts';
import { madeFile } from '../run.ts';
import type { NextpnrOptions, ToolResult } from '../run.ts';
import type { Finished, Toolchain } from '../toolchain.ts';
import { reload, runPacker } from './run.ts';

/** nextpnr times the routes as they are, and writes the configuration. */
export const finish: Toolchain['finish'] = async (json, _, options): Promise<Finished> => {
  const result = await configure(topModule(readYosysDocument(json)).module, ['--sdf', 'out.sdf'], options);
  const [sdf, config] = ['out.sdf', 'out.config'].map((file) => madeFile('nextpnr', result, file));
  const bitstreams = new Map([
    ['config', config],
    ['bit', await runPacker(config, options)],
  ]);
  return { json, sdf, bitstreams };
};

export function bitstreamTools(options: NextpnrOptions): BitstreamTools {
  return {
    configure: async (module) => madeFile('nextpnr', await configure(module, [], options), 'out.config'),
    pack: (configuration) => runPacker(configuration, options),
  };
}

function configure(module: YosysModule, outputs: string[], options: NextpnrOptions): Promise<ToolResult> {
  const args = [
    ...[`--${deviceOf(module).name}`, '--package', settingOf(module, 'arch.package'), '--json', 'in.json'],
    ...['--no-pack', '--no-place', '--no-route', '--textcfg', 'out.config', ...outputs],
  ];
  const files = { 'in.json': JSON.stringify({ modules: { top: withOpenPinsKept(module) } }) };
  return reload(module, args, files, options);
}
