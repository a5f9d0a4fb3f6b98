import type { YosysModule } from '../../../formats/yosys/document.ts';
import { assert } from '../../../support/errors.ts';
import type { OutputWriter } from '../../family.ts';
import type { Ecp5Device } from '../device.ts';
import type { ChipDatabase } from '../routing/chip-database.ts';
import { RoutedNets } from '../routing/routed-nets.ts';
import { ConfigurationWriter } from './configuration.ts';
import { delaysOf } from './delays.ts';

export function outputWriter(
  { part, grade }: Ecp5Device,
  module: YosysModule,
  database: ChipDatabase,
): OutputWriter {
  const nets = new RoutedNets(database, module);
  return {
    async bitstreams(tools) {
      assert(tools, "the ECP5's tools are at hand");
      const writer = new ConfigurationWriter(part, module, nets);
      const remainder = await tools.configure(writer.remainder());
      const text = Buffer.from(writer.text(Buffer.from(remainder).toString()));
      return new Map([
        ['config', text],
        ['bit', await tools.pack(text)],
      ]);
    },
    delays: (given) => delaysOf(module, nets, grade, given),
  };
}
