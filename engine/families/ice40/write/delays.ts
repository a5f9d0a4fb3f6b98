// The SDF of a changed design, as nextpnr would write it: from the written cells and routes, and nothing of the search.
import type { LogicCellDelays } from '../../../arch/device.ts';
import { functionOfRows, parameterBits } from '../../../formats/netlist/truth-table.ts';
import type { Sdf, SdfCheck, SdfInstance, SdfPath, SdfPin } from '../../../formats/sdf/reader.ts';
import type { YosysCell, YosysModule } from '../../../formats/yosys/document.ts';
import { present } from '../../../support/errors.ts';
import { redoneDelays } from '../../redone-delays.ts';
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

export function delaysOf({ module, nets, database, grade, given, blockWire }: Timed): Sdf {
  return redoneDelays(module, given, {
    cellDelays: (cell, own) =>
      cell.type === LOGIC_CELL ? logicCellDelays(cell, grade.cellDelays, own) : undefined,
    routeDelay(_, to, net) {
      const cell = module.cells[to.cell];
      const wire = cell.type === LOGIC_CELL ? logicCellWire(database, cell, to.pin) : blockWire(to);
      if (wire === undefined) return 'fixed';
      const delayPs = nets
        .routeTo(wire, net)
        ?.reduce((sum, pip) => sum + database.pipDelayPs(pip, grade.isFast), 0);
      return delayPs === undefined ? undefined : { minPs: delayPs, maxPs: delayPs };
    },
  });
}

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
