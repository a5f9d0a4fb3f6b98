// The SDF of a changed design, as nextpnr would write it: from the written cells and routes, and nothing of the search.
import type { Sdf, SdfDelay, SdfInstance, SdfPin } from '../../../formats/sdf/reader.ts';
import type { YosysBit, YosysCell, YosysModule } from '../../../formats/yosys/document.ts';
import { redoneDelays } from '../../redone-delays.ts';
import { LUT_CELL, LUT_INPUTS, modeOf, REGISTER_CELL, wordOf } from '../cell-types.ts';
import { wireFinder } from '../pins.ts';
import type { RoutedNets } from '../routing/routed-nets.ts';
import type { SpeedGrade } from '../speed-grades.ts';

const NO_DELAY = { minPs: 0, maxPs: 0 };

/** Carry chains, LUT RAM and blocks never change, so their delays in `given` stand. */
export function delaysOf(module: YosysModule, nets: RoutedNets, grade: SpeedGrade, given: Sdf): Sdf {
  const pipDelays = nets.database.pipDelays(grade.index);
  const findWire = wireFinder({ module }, nets.database);
  const wireOf = ({ cell, pin }: SdfPin): number | undefined => findWire({ cell, name: pin, physical: pin });

  function routeDelay(from: SdfPin, to: SdfPin, net: YosysBit): SdfDelay | 'fixed' | undefined {
    if (nets.globals.has(net)) return NO_DELAY;
    const [source, sink] = [wireOf(from), wireOf(to)];
    if (source === undefined || sink === undefined) return 'fixed';
    return nets.routeBetween(source, sink, net)?.reduce(({ minPs, maxPs }, pip) => {
      const { basePs, fanoutPs, leastBasePs, leastFanoutPs } = pipDelays[pip.timingClass];
      const fanout = nets.fanouts[pip.source];
      return {
        minPs: minPs + leastBasePs + fanout * leastFanoutPs,
        maxPs: maxPs + basePs + fanout * fanoutPs,
      };
    }, NO_DELAY);
  }

  function cellDelays(cell: YosysCell): SdfInstance | undefined {
    if (cell.type === REGISTER_CELL) return registerDelays(cell, grade);
    return cell.type === LUT_CELL && modeOf(cell) === 'LOGIC' ? lutDelays(cell, grade) : undefined;
  }

  return redoneDelays(module, given, { routeDelay, cellDelays });
}

const isConnected = ({ connections }: YosysCell, pin: string): boolean =>
  typeof connections[pin]?.[0] === 'number';

function lutDelays(cell: YosysCell, { arcs }: SpeedGrade): SdfInstance {
  const paths = [
    ...LUT_INPUTS.map((from) => ({ from, to: 'F', ...arcs.lut })),
    ...LUT_INPUTS.map((from) => ({ from, to: 'OFX', ...arcs.lutAndMultiplexer })),
    { from: 'F1', to: 'OFX', ...arcs.lutJoin },
    { from: 'FXA', to: 'OFX', ...arcs.lowJoin },
    { from: 'FXB', to: 'OFX', ...arcs.highJoin },
    { from: 'M', to: 'OFX', ...arcs.select },
  ].filter(({ from, to }) => isConnected(cell, from) && isConnected(cell, to));
  return { type: LUT_CELL, paths, checks: [] };
}

function registerDelays(cell: YosysCell, { arcs, holdsPs, resetSetupPs }: SpeedGrade): SdfInstance {
  const edge = wordOf(cell.parameters, 'CLKMUX', 'CLK') === 'INV' ? 'falling' : 'rising';
  return {
    type: REGISTER_CELL,
    paths: isConnected(cell, 'Q') ? [{ from: 'CLK', to: 'Q', ...arcs.clockToOutput }] : [],
    checks: Object.entries(holdsPs)
      .filter(([pin]) => isConnected(cell, pin))
      .map(([pin, holdPs]) => ({
        pin,
        clockPin: 'CLK',
        edge,
        setupPs: pin === 'LSR' ? resetSetupPs : 0,
        holdPs,
      })),
  };
}
