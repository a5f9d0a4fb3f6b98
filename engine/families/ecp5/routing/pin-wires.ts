// The wires on the pins of cells, by their names within a tile.
import { sliceOf } from '../sites.ts';

/** For a pin of the LUT or register in a slot. `A` to `D` are the physical pins. */
export function slotWire(slot: number, pin: string): string {
  const [slice, isSecond] = [sliceOf(slot), slot % 2 === 1];
  const name = (): string => {
    if (/^(CLK|CE|LSR|WCK|WRE)$/.test(pin)) return `${pin}${slot >> 1}`;
    if (/^(FX[AB]|WAD\d)$/.test(pin)) return `${pin}${slice}`;
    if (pin === 'WD') return `WD${slot % 2}${slice}`;
    if (pin === 'F1') return `F${slot + 1}`;
    if (pin === 'OFX') return `${isSecond ? 'FX' : 'F5'}${slice}`;
    if (pin === (isSecond ? 'FCI' : 'FCO')) return `FCI${slice}1`;
    if (pin === 'FCI' || pin === 'FCO') return slot === 0 || slot === 7 ? pin : `${pin}${slice}`;
    return `${pin}${slot}`;
  };
  return `${name()}_SLICE`;
}

/** A LUT RAM's write port takes its inputs through the LUT pins of slice C. */
export function ramWriteWire(pin: string): string {
  return pin.startsWith('W') ? `${pin}C_SLICE` : `${pin[0]}${4 + Number(pin[1])}_SLICE`;
}

const PAD_WIRES: Record<string, string> = { I: 'PADDO', T: 'PADDT', O: 'PADDI' };

/** Matches the wire on a pin of a hard block, which is named after the pin: `JDIA0_EBR`, `G_CLKI_TDCC0`. */
export function blockWirePattern(bel: string, pin: string): RegExp {
  const side = /^(?:PIO|S?IOLOGIC)([A-D])$/.exec(bel)?.[1] ?? '';
  const stem = (bel.startsWith('PIO') ? (PAD_WIRES[pin] ?? pin) : pin).replace(/\W/g, '');
  if (bel.startsWith('ECLKBUF')) return pin === 'ECLKI' ? /^JECLK\d$/ : /^G_BANK/;
  return new RegExp(`^(G_)?J?${stem}${side}_[A-Z0-9]+$`);
}
