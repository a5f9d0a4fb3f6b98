// nextpnr's router may bring a signal to any pin of a LUT, but its delays stay those of the pin in the netlist.
import type { Delays } from '../../../arch/delays.ts';
import type { EdgeId } from '../../../netlist/types.ts';
import { clockPeriodsPs, TimingAnalyser } from '../../../timing/analysis/analyser.ts';
import type { Annotated } from '../../../timing/analysis/annotated.ts';
import { correctLatePaths } from '../../../timing/analysis/true-wires.ts';
import type { Ice40Design } from '../design.ts';

/** The swaps cancel out on most paths. Up to this error the SDF's figures stand, so that other tools can check them. */
const TOLERANCE = 1.02;

const PIN_SWITCH = /(\d+)\.(\d+)\.lutff_(\d):in_(\d)\.->\.\d+\.\d+\.lutff_\d:in_(\d)_lut/g;

/** Gives the pins' true delays to every path that they make longer than its clock's period, by more than the tolerance. */
export function followPhysicalPins(design: Ice40Design, annotated: Annotated): void {
  const { netlist } = design;
  const { delays, groups } = annotated;
  const physical = physicalDelays(design, delays);
  // The difference goes with the route, so it is counted on the wire.
  annotated.trueWiresPs = new Map();
  for (let edge = 0 as EdgeId; edge < netlist.edgeCount; edge++) {
    if (physical.cellPs[edge] !== delays.cellPs[edge])
      annotated.trueWiresPs.set(edge, delays.wirePs[edge] + physical.cellPs[edge] - delays.cellPs[edge]);
  }
  const periodsPs = clockPeriodsPs(new TimingAnalyser(netlist, delays, groups));
  correctLatePaths({ ...annotated, netlist }, (launch, capture) => {
    const requirement = groups.between(launch, capture);
    if (requirement.kind !== 'cycles') return Infinity;
    return TOLERANCE * requirement.cycles * (periodsPs.get(requirement.clock) ?? Infinity);
  });
}

function physicalDelays({ module, logicCells, netlist, device }: Ice40Design, delays: Delays): Delays {
  const { lutPs, carryPs } = device.cellDelays;
  const operands = device.cell.carryOperandPins;
  const cells = new Map(
    Array.from(logicCells, ([name, nodes]) => [module.cells[name].attributes.NEXTPNR_BEL, nodes]),
  );
  const physical = delays.cloneFor(netlist);
  for (const { attributes } of Object.values(module.netnames)) {
    for (const match of String(attributes.ROUTING ?? '').matchAll(PIN_SWITCH)) {
      const [x, y, slot, taken, named] = match.slice(1).map(Number);
      const cell = taken === named ? undefined : cells.get(device.siteName(x, y, slot));
      if (!cell || !(taken in lutPs && named in lutPs)) continue;
      physical.cellPs[netlist.faninEdge(cell.lut, named)] += lutPs[taken] - lutPs[named];
      const [takenOperand, namedOperand] = [taken, named].map((pin) => operands.indexOf(pin));
      if (cell.carry !== undefined && takenOperand >= 0 && namedOperand >= 0)
        physical.cellPs[netlist.faninEdge(cell.carry, namedOperand)] +=
          carryPs[takenOperand] - carryPs[namedOperand];
    }
  }
  return physical;
}
