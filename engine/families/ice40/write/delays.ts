// The SDF of a changed design, as nextpnr would write it: from the written cells and routes, and nothing of the search.
import type { LogicCellDelays } from '../../../arch/device.ts';
import { functionOfRows, parameterBits } from '../../../formats/netlist/truth-table.ts';
import type {
  Sdf,
  SdfCheck,
  SdfInstance,
  SdfInterconnect,
  SdfPath,
  SdfPin,
} from '../../../formats/sdf/reader.ts';
import { quoted } from '../../../formats/text/text.ts';
import type { YosysBit, YosysCell, YosysModule } from '../../../formats/yosys/document.ts';
import { present } from '../../../support/errors.ts';
import { UnroutedError } from '../../family.ts';
import { CARRY_INPUTS, LOGIC_CELL, LUT_INPUTS } from '../cell-types.ts';
import type { SpeedGrade } from '../parts.ts';
import type { ChipDatabase } from '../routing/chip-database.ts';
import type { RoutedNets } from '../routing/routed-nets.ts';
import { isOn } from './placed-cell.ts';

export interface Timed {
  module: YosysModule;
  nets: RoutedNets;
  database: ChipDatabase;
  grade: SpeedGrade;
  /** That of the input. Blocks never change, so their own delays stand. */
  given: Sdf;
  /** The wire into a block's pin; undefined for one that is wired in silicon. */
  blockWire(pin: SdfPin): number | undefined;
}

const CONTROL_WIRES: Record<string, string> = { CLK: 'clk', CEN: 'cen', SR: 's_r' };
const keyOf = ({ cell, pin }: SdfPin): string => `${cell}/${pin}`;

export function delaysOf(timed: Timed): Sdf {
  const { module, given, grade } = timed;
  const instances = Object.entries(module.cells).map(([name, cell]): [string, SdfInstance] => {
    const own = given.instances.get(name);
    return [
      name,
      cell.type === LOGIC_CELL
        ? logicCellDelays(cell, grade.cellDelays, own)
        : present(own, `the delays of ${name}`),
    ];
  });
  return {
    program: 'Reflop',
    interconnects: interconnectsOf(timed),
    portDelays: [],
    instances: new Map(instances),
    wildcards: new Map(),
  };
}

function interconnectsOf(timed: Timed): SdfInterconnect[] {
  const { module, nets, database, grade, given } = timed;
  const pins = Object.entries(module.cells).flatMap(([cell, { connections, port_directions }]) =>
    Object.entries(connections)
      .filter(([, [net]]) => typeof net === 'number')
      .map(([pin, [net]]) => ({ at: { cell, pin }, net, isOutput: port_directions?.[pin] === 'output' })),
  );
  const drivers = new Map<YosysBit, SdfPin>(
    pins.filter(({ isOutput }) => isOutput).map(({ net, at }) => [net, at]),
  );
  const givenByPin = new Map(given.interconnects.map((wire) => [keyOf(wire.to), wire]));
  return pins.flatMap(({ at: to, net, isOutput }) => {
    const from = drivers.get(net);
    if (isOutput || !from) return [];
    const cell = module.cells[to.cell];
    const wire = cell.type === LOGIC_CELL ? logicCellWire(database, cell, to.pin) : timed.blockWire(to);
    if (wire === undefined) {
      const fixed = givenByPin.get(keyOf(to));
      if (fixed && keyOf(fixed.from) !== keyOf(from)) throw unrouted(to);
      return fixed ?? [];
    }
    const route = nets.routeTo(wire, net);
    if (!route) throw unrouted(to);
    const delayPs = route.reduce((sum, pip) => sum + database.pipDelayPs(pip, grade.isFast), 0);
    return { from, to, minPs: delayPs, maxPs: delayPs };
  });
}

const unrouted = (pin: SdfPin): Error => new UnroutedError(`no route leads to ${quoted(keyOf(pin))}`);

function logicCellWire(database: ChipDatabase, { attributes }: YosysCell, pin: string): number {
  const [tile, slot] = String(attributes.NEXTPNR_BEL).split('/lc');
  const carryIn = slot === '0' ? 'carry_in_mux' : `lutff_${Number(slot) - 1}:cout`;
  const name =
    pin === 'CIN'
      ? carryIn
      : pin in CONTROL_WIRES
        ? `lutff_global:${CONTROL_WIRES[pin]}`
        : `lutff_${slot}:in_${pin[1]}_lut`;
  return present(database.wireNamed(`${tile}/${name}`), `the wire of pin ${pin}`);
}

function logicCellDelays(
  cell: YosysCell,
  delays: LogicCellDelays,
  given: SdfInstance | undefined,
): SdfInstance {
  const isConnected = (pin: string): boolean => typeof cell.connections[pin]?.[0] === 'number';
  const arc = (from: string, to: string, ps: number): SdfPath[] =>
    isConnected(from) && isConnected(to) ? [{ from, to, minPs: ps, maxPs: ps }] : [];
  const check = (pin: string, setupPs: number): SdfCheck[] =>
    isConnected(pin)
      ? [{ pin, clockPin: 'CLK', edge: isOn(cell, 'NEG_CLK') ? 'falling' : 'rising', setupPs, holdPs: 0 }]
      : [];
  const paths = [
    ...CARRY_INPUTS.flatMap((pin, index) => arc(pin, 'COUT', delays.carryPs[index])),
    // A cell that feeds the next LUT directly is never changed.
    ...(given?.paths.filter(({ to }) => to === 'LO') ?? []),
  ];
  if (!isOn(cell, 'DFF_ENABLE')) {
    const fn = functionOfRows(
      LUT_INPUTS.length,
      parameterBits(cell.parameters, 'LUT_INIT', 2 ** LUT_INPUTS.length),
    );
    paths.push(
      ...LUT_INPUTS.flatMap((pin, index) => (fn.dependsOn(index) ? arc(pin, 'O', delays.lutPs[index]) : [])),
    );
    return { type: LOGIC_CELL, paths, checks: [] };
  }
  const checks = [
    ...LUT_INPUTS.flatMap((pin, index) => check(pin, delays.registeredLutPs[index])),
    ...['CEN', 'SR'].flatMap((pin) => check(pin, delays.controlSetupPs)),
  ];
  return { type: LOGIC_CELL, paths: [...paths, ...arc('CLK', 'O', delays.clockToOutputPs)], checks };
}
