import type { Delays } from '../../arch/delays.ts';
import type { YosysModule } from '../../formats/yosys/document.ts';
import { freezeLoops } from '../../netlist/loops.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { Kind } from '../../netlist/types.ts';
import { quoted } from '../../formats/text/text.ts';
import { InputError } from '../../support/errors.ts';
import type { Editable, Family } from '../family.ts';
import { ECP5_ALIGNMENT } from './align/alignment.ts';
import { ECP5_BITSTREAMS } from './bitstream/format.ts';
import { ECP5_CELLS } from './cell-library.ts';
import { GLOBAL_RESET, obeysGlobalReset } from './cell-types.ts';
import { readEcp5Design } from './design.ts';
import type { Ecp5Design } from './design.ts';
import { connectGlobalReset, GLOBAL_RESET_OUTPUT } from './global-reset.ts';
import { importPacked } from './import.ts';
import { PARTS } from './parts.ts';
import { chipDatabaseOf } from './routing/chip-database.ts';
import type { ChipDatabase } from './routing/chip-database.ts';
import { Ecp5Wiring } from './routing/wiring.ts';
import { annotate } from './timing/annotate.ts';
import { Ecp5Periphery, GENERATED } from './timing/periphery.ts';
import { exportDesign } from './write/export.ts';
import { outputWriter } from './write/writer.ts';

export const ECP5: Family = {
  name: 'ecp5',
  title: 'ECP5',
  parts: PARTS.map(({ name }) => name),
  cells: ECP5_CELLS,
  alignment: ECP5_ALIGNMENT,
  bitstreams: ECP5_BITSTREAMS,
  madeUpName: new RegExp(`^\\$.*|${GENERATED.source}.*`, 's'),

  readPacked: (module, name) => ({ netlist: readForProof(module, name), hasGuessedPorts: false }),

  readPlaced(document, databases) {
    const design = readEcp5Design(document);
    freezeLoops(design.netlist);
    const { die } = design.device.part;
    const wires = (): ChipDatabase => chipDatabaseOf(die, databases);
    return {
      ...design,
      family: ECP5,
      periphery: new Ecp5Periphery(design),
      logicCellCount: [...design.parts.values()].filter(({ kind }) => CELL_KINDS.has(kind)).length,
      annotate: (sdf) => annotate(design, sdf),
      edit: (delays) => editable(design, delays, wires()),
      writerOf: (module) => outputWriter(design.device, module, wires()),
    };
  },
};

/** What takes a site: the count of cells is that of LUTs, wide multiplexers, and registers with no LUT of their own. */
const CELL_KINDS = new Set(['lut', 'multiplexer', 'bypass']);

function readForProof(module: YosysModule, name: string): Netlist {
  const { netlist, parts } = importPacked(module, name);
  const box = netlist.boxes.find(({ type }) => type === GLOBAL_RESET);
  if (!box) return netlist;
  const active = netlist.defineBoxOutput(
    netlist.declare(`${box.name}/${GLOBAL_RESET_OUTPUT}`),
    box,
    GLOBAL_RESET_OUTPUT,
  );
  const obeying = netlist
    .nodesOfKind(Kind.Register)
    .filter((node) => obeysGlobalReset(module.cells[parts.get(node)?.cell ?? '']));
  connectGlobalReset(netlist, obeying, active);
  return netlist;
}

function editable(design: Ecp5Design, given: Delays, database: ChipDatabase): Editable {
  const { netlist, device } = design;
  const accumulator = netlist.boxes.find(({ type }) => type === 'ALU54B');
  if (accumulator) {
    const problem = 'nextpnr would configure the multipliers before this ALU54B otherwise after closure';
    throw new InputError(
      { place: `cell ${quoted(accumulator.name)}` },
      problem,
      'Build the sum in logic, or close the design by hand',
    );
  }
  const wiring = new Ecp5Wiring(design, database);

  // Closure counts what a slow pin's wire takes as the LUT's own delay, so that it can choose among the pins.
  const delays = given.cloneFor(netlist);
  for (const [node, { kind }] of design.parts) {
    if (kind !== 'lut') continue;
    device.cellDelays.lutEntryPs?.forEach((entryPs, pin) => {
      delays.cellPs[netlist.faninEdge(node, pin)] += entryPs;
      delays.wirePs[netlist.faninEdge(node, pin)] -= entryPs;
    });
  }
  return {
    wiring,
    placement: wiring.withPinsInTheirTiles(design.placement),
    delays,
    opaque: [],
    write: (changed) => exportDesign(design, wiring, changed),
  };
}
