// What nextpnr loses when it loads a design that it did not pack itself, and how that is made good.
import { nameTable } from '../../../formats/yosys/document.ts';
import type { YosysCell, YosysModule } from '../../../formats/yosys/document.ts';
import { belOf, GLOBAL_DRIVERS, LUT_CELL, modeOf } from '../cell-types.ts';
import type { SpeedGrade } from '../speed-grades.ts';

/** The blocks whose open inputs the bitstream ties off. */
const TIED_BLOCK = /^(DP16KD|MULT18X18D|ALU54B|DCUA)$/;

/** A pin with no bits would load as no pin at all, and float on the chip. One that reads `x` loads as open. */
export function withOpenPinsKept(module: YosysModule): YosysModule {
  const kept = (cell: YosysCell): YosysCell => {
    const pins = Object.entries(cell.connections).map(([pin, bits]) => [
      pin,
      bits.length === 0 && cell.port_directions?.[pin] === 'input' ? ['x'] : bits,
    ]);
    return { ...cell, connections: Object.fromEntries(pins) as YosysCell['connections'] };
  };
  const cells = Object.entries(module.cells).map(
    ([name, cell]) => [name, TIED_BLOCK.test(cell.type) ? kept(cell) : cell] as const,
  );
  return { ...module, cells: nameTable(cells) };
}

const INSTANCE_OR_CARRY_ARC = /\(INSTANCE (.*)\)$|\(IOPATH FCI (F|FCO) .*\)$/gm;

/** After loading, nextpnr gives the second LUT of a carry slice the delays of the first. This gives it its own. */
export function withSecondCarryDelays(sdf: string, { cells }: YosysModule, { arcs }: SpeedGrade): string {
  const { minPs, maxPs } = arcs.secondSum;
  let isSecond = false;
  return sdf.replace(INSTANCE_OR_CARRY_ARC, (entry, instance: string | undefined, output: string) => {
    if (instance !== undefined) {
      const cell = cells[instance.replace(/\\(.)/g, '$1')] as YosysCell | undefined;
      isSecond = cell?.type === LUT_CELL && modeOf(cell) === 'CCU2' && belOf(cell).endsWith('.K1');
    }
    if (instance !== undefined || !isSecond) return entry;
    const delays = `(${(output === 'F' ? [minPs, (minPs + maxPs) >> 1, maxPs] : [0, 0, 0]).join(':')})`;
    return `(IOPATH FCI ${output} ${delays} ${delays})`;
  });
}

/**
 * For a design that nextpnr is to route after loading it. It lays the global networks anew, and would find them taken.
 * It no longer knows which LUTs are in carry chains or RAM, so it may swap the pins of none.
 */
export function reloadable(module: YosysModule): YosysModule {
  const networks = new Set(
    Object.values(module.cells).flatMap(({ type, connections }) =>
      GLOBAL_DRIVERS.has(type) ? (connections.CLKO ?? connections.DCSOUT ?? []) : [],
    ),
  );
  const netnames = Object.entries(module.netnames).map(
    ([name, net]) =>
      [
        name,
        networks.has(net.bits[0]) ? { ...net, attributes: { ...net.attributes, ROUTING: ' ' } } : net,
      ] as const,
  );
  const settings = { ...module.settings, router: 'router1', 'arch.disable_router_lutperm': '1 ' };
  return { ...withOpenPinsKept(module), settings, netnames: nameTable(netnames) };
}
