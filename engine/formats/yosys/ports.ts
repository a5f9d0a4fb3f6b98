import { nameTable, readYosysDocument, topModule, writeYosysDocument } from './document.ts';
import type { YosysBit, YosysModule } from './document.ts';

/**
 * nextpnr forgets the ports of a design that it does not pack itself, though it keeps their nets. This gives
 * them back to what it wrote, so that constraints and proofs can still name them.
 */
export function withPortsOf(given: YosysModule, written: Uint8Array): Uint8Array {
  const document = readYosysDocument(written);
  const { module } = topModule(document);
  if (Object.keys(module.ports).length > 0) return written;
  const renumbered = new Map<YosysBit, YosysBit>();
  for (const [name, { bits }] of Object.entries(given.netnames)) {
    module.netnames[name]?.bits.forEach((bit, index) => renumbered.set(bits[index], bit));
  }
  // A bit that has no net, as in the gaps of a bus, gets a number that nothing uses.
  const used = Object.values(module.netnames).flatMap(({ bits }) => bits);
  let unused = used.reduce<number>((most, bit) => Math.max(most, Number(bit) || 0), 1);
  const bitFor = (bit: YosysBit): YosysBit =>
    renumbered.get(bit) ?? (typeof bit === 'number' ? ++unused : bit);
  module.ports = nameTable(
    Object.entries(given.ports).map(([name, port]) => [name, { ...port, bits: port.bits.map(bitFor) }]),
  );
  return writeYosysDocument(document);
}
