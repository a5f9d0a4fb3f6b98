// What nextpnr writes and cannot read again, or must not keep.
import { bitName } from '../../formats/netlist/signal-names.ts';
import { nameTable, numericParameter } from '../../formats/yosys/document.ts';
import type { YosysBit, YosysModule } from '../../formats/yosys/document.ts';
import { LOGIC_CELL, PAD_CELL } from './cell-types.ts';

const LED_DRIVER = /^SB_RGBA?_DRV$/;
const PIN_SWAP = /;(X\d+\/Y\d+)\/\d+\.\d+\.lutff_(\d):in_(\d)\.->\.\d+\.\d+\.lutff_\d:in_(\d)_lut;/g;

/**
 * nextpnr deletes the nets of ports that an LED driver drives, and then writes whatever is in their memory, which
 * may be the number of any other net. This gives them numbers of their own.
 */
export function withoutStalePorts(module: YosysModule): YosysModule {
  const cells = Object.values(module.cells);
  if (!cells.some(({ type }) => LED_DRIVER.test(type))) return module;
  const onPads = new Set(
    cells.flatMap(({ type, connections }) => (type === PAD_CELL && connections.PACKAGE_PIN) || []),
  );
  const nets = Object.values(module.netnames).flatMap(({ bits }) => bits);
  let unused = nets.reduce<number>((most, bit) => Math.max(most, Number(bit) || 0), 1);
  const portBits = Object.values(module.ports).flatMap(({ bits }) => bits);
  const isSound = (name: string, bit: YosysBit): boolean =>
    onPads.has(bit) && (name in module.netnames || portBits.indexOf(bit) === portBits.lastIndexOf(bit));
  const ports = Object.entries(module.ports).map(([name, port]) => {
    const bits = port.bits.map((bit, index) => (isSound(bitName(name, port, index), bit) ? bit : ++unused));
    return [name, port.direction === 'output' ? { ...port, bits } : port] as const;
  });
  return { ...module, ports: nameTable(ports) };
}

/**
 * The nets that reach a carry cell by a pin that its carry logic does not read, so that the chip would add wrongly.
 * The router2 of nextpnr 0.4 makes such routes, and so does any version for a design that it reads in placed.
 */
export function misroutedNets({ cells, netnames }: YosysModule): string[] {
  const carrySites = new Set(
    Object.values(cells)
      .filter(
        ({ type, parameters }) => type === LOGIC_CELL && numericParameter(parameters, 'CARRY_ENABLE') !== 0,
      )
      .map(({ attributes }) => attributes.NEXTPNR_BEL),
  );
  const feedsCarry = (pin: string): boolean => pin === '1' || pin === '2';
  const isBarred = ([, tile, slot, physical, logical]: RegExpMatchArray): boolean =>
    physical !== logical &&
    !(feedsCarry(physical) && feedsCarry(logical)) &&
    carrySites.has(`${tile}/lc${slot}`);
  return Object.keys(netnames).filter((name) =>
    [...String(netnames[name].attributes.ROUTING ?? '').matchAll(PIN_SWAP)].some(isBarred),
  );
}

/** A packed design that nextpnr can take up again. The file's `settings` would overrule the command line. */
export function reloadable(module: YosysModule): YosysModule {
  // The other router cannot go on from routes that are there.
  return { ...withoutStalePorts(module), settings: { ...module.settings, router: 'router1' } };
}
