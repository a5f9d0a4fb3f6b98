import type { Delays } from '../../arch/delays.ts';
import type { Editable, Family } from '../family.ts';
import { ICE40_ALIGNMENT } from './align/alignment.ts';
import { withPortsOfPads } from './align/lost-ports.ts';
import { ICE40_BITSTREAMS } from './bitstream/format.ts';
import { ICE40_CELLS } from './cell-library.ts';
import { readIce40Design } from './design.ts';
import type { Ice40Design } from './design.ts';
import { exportDesign } from './export.ts';
import { importPlaced } from './import.ts';
import { withoutStalePorts } from './mend.ts';
import { PARTS } from './parts.ts';
import { Ice40Wiring } from './routing/wiring.ts';
import { annotate } from './timing/annotate.ts';
import { Ice40Periphery } from './timing/periphery.ts';
import { outputWriter } from './write/writer.ts';

export const ICE40: Family = {
  name: 'ice40',
  title: 'iCE40',
  parts: [...PARTS.keys()],
  cells: ICE40_CELLS,
  alignment: ICE40_ALIGNMENT,
  bitstreams: ICE40_BITSTREAMS,
  // Yosys makes names up in two ways: with a leading `$`, or as a wire's name and the way from it to the signal.
  madeUpName: /^\$.*|_SB_[A-Z].*/s,

  readPacked(module, name) {
    const hasGuessedPorts = Object.keys(module.ports).length === 0;
    const { netlist } = importPlaced(
      hasGuessedPorts ? withPortsOfPads(module) : withoutStalePorts(module),
      name,
    );
    return { netlist, hasGuessedPorts };
  },

  readPlaced(document, databases) {
    const design = readIce40Design(document, databases);
    return {
      ...design,
      family: ICE40,
      periphery: new Ice40Periphery(design.placement),
      logicCellCount: design.logicCells.size,
      annotate: (sdf) => annotate(design, sdf),
      edit: (delays) => editable(design, delays),
      writerOf: (module) => outputWriter(design, module),
    };
  },
};

function editable(design: Ice40Design, delays: Delays): Editable {
  const wiring = new Ice40Wiring(design, delays);
  const placement = wiring.withPinsInTheirTiles(design.placement);
  const taps = [...design.logicCells.values()].filter((cell) => cell.hasImplicitCarryIn);
  return {
    wiring,
    placement,
    delays,
    opaque: taps.flatMap(({ lut, carry }) => (carry === undefined ? [] : [lut, carry])),
    write: (changed) => exportDesign(design, wiring, changed),
  };
}
