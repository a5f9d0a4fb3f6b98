import type { Wiring } from '../../../arch/wiring.ts';
import type { Sdf, SdfPin } from '../../../formats/sdf/reader.ts';
import type { YosysModule } from '../../../formats/yosys/document.ts';
import type { OutputWriter } from '../../family.ts';
import type { Ice40Design } from '../design.ts';
import { RoutedNets } from '../routing/routed-nets.ts';
import { writeAsc } from './asc.ts';
import { writeBin } from './bin.ts';
import { configure } from './configure.ts';
import { delaysOf } from './delays.ts';

/** `module` is `design`, or a change of it. */
export function outputWriter(
  { device, netlist, globalBuffers }: Ice40Design,
  module: YosysModule,
): OutputWriter {
  const { database, part } = device;
  const nets = new RoutedNets(database, module);
  return {
    async bitstreams() {
      const die = part.die.name;
      const configuration = configure(module, nets, database, die);
      return new Map([
        ['asc', writeAsc(configuration, die, nets.names)],
        ['bin', writeBin(configuration, die)],
      ]);
    },
    delays(given: Sdf, wiring: Wiring) {
      const boxes = new Map(netlist.boxes.map((box) => [box.name, box]));
      const blockWire = ({ cell, pin }: SdfPin): number | undefined => {
        const node = globalBuffers.get(cell) ?? boxes.get(cell)?.inputs.get(pin);
        return node === undefined ? undefined : wiring.fixedInputWire(node);
      };
      return delaysOf({ module, nets, database, grade: part.grade, given, blockWire });
    },
  };
}
