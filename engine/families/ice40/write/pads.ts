// The bits of pads, used or not, and of the pads through which a PLL's outputs enter the fabric.
import { numericParameter } from '../../../formats/yosys/document.ts';
import { present } from '../../../support/errors.ts';
import { PAD_CELL, PLL_CELL } from '../cell-types.ts';
import type { Tile } from './configuration.ts';
import { isOn } from './placed-cell.ts';
import type { PlacedCell, Writing } from './placed-cell.ts';

const PIN_TYPE_BITS = 6;
/** A PLL takes over the two bits of the input mode. */
const FIRST_OUTPUT_MODE_BIT = 2;
/** On the 5k die, each pad has three strong pull-ups and a bit that turns the weak one off, in this order. */
const STRONG_PULL_UPS = ['3P3K', '6P8K', '10K'];
const FIRST_PULL_UP_BITS = [36, 32];

interface Buffer {
  isInputOn: boolean;
  /** The resistor's name, if it is on. */
  pullUp: string | undefined;
}

export function configurePads(writing: Writing): void {
  const { configuration, cells, die } = writing;
  const pllPads = new Map(
    cells.filter(({ type }) => type === PLL_CELL).flatMap((pll) => takePads(writing, pll)),
  );
  const buffers = new Map(
    cells
      .filter(({ type }) => type === PAD_CELL)
      .flatMap((pad) => configurePad(writing, pad, pllPads.get(pad.bel))),
  );
  for (const [bel, { tile, index }] of configuration.padControls()) {
    const buffer = buffers.get(bel);
    if (!buffer && pllPads.has(bel)) continue;
    // The 1k die's input enables are active low. An unused pad is pulled up.
    tile.set(`IoCtrl.IE_${index}`, (buffer?.isInputOn ?? false) !== (die === '1k'));
    if (!buffer) continue;
    tile.set(`IoCtrl.REN_${index}`, buffer.pullUp === undefined);
    if (die === '5k') choosePullUp(tile, index, buffer.pullUp);
  }
}

type PllUse = 'output' | 'reference and output';

function takePads({ configuration }: Writing, pll: PlacedCell): [bel: string, PllUse][] {
  const { database } = configuration;
  const type = String(pll.attributes.TYPE).trim();
  return database
    .pinWires(pll.bel, 'output')
    .map((wire) => /^X(\d+)\/Y(\d+)\/io_(\d):D_IN_0$/.exec(database.wireName(wire)))
    .filter((match) => match !== null)
    .slice(0, type.includes('_2') ? 2 : 1)
    .map(([, x, y, slot], port) => {
      const tile = configuration.tileAt(Number(x), Number(y));
      tile.set(`IOB_${slot}.PINTYPE_0`);
      tile.set(`IOB_${slot}.PINTYPE_1`, isOn(pll, `ENABLE_ICEGATE_PORT${'AB'[port]}`));
      return [
        `X${x}/Y${y}/io${slot}`,
        port === 0 && type.endsWith('_PAD') ? 'reference and output' : 'output',
      ];
    });
}

/** Returns what the pad asks of its buffer; a differential input has a say in its neighbour's too. */
function configurePad(
  { configuration, nets }: Writing,
  pad: PlacedCell,
  pll: PllUse | undefined,
): [bel: string, Buffer][] {
  const { tile, slot, bel, parameters, attributes, connections } = pad;
  const pinType = numericParameter(parameters, 'PIN_TYPE');
  for (let bit = pll ? FIRST_OUTPUT_MODE_BIT : 0; bit < PIN_TYPE_BITS; bit++)
    tile.set(`IOB_${slot}.PINTYPE_${bit}`, ((pinType >> bit) & 1) === 1);
  const isClocked = ['INPUT_CLK', 'OUTPUT_CLK'].some((pin) => connections[pin]?.length > 0);
  tile.set('NegClk', isClocked && isOn(pad, 'NEG_TRIGGER'));

  const isRouted = (pin: string): boolean =>
    nets.names.has(
      present(
        configuration.database.wireNamed(`X${tile.x}/Y${tile.y}/io_${slot}:${pin}`),
        'the wire of a pad',
      ),
    );
  const isRead =
    numericParameter(attributes, 'GLOBAL') !== 0 ||
    (pll ? pll === 'reference and output' : isRouted('D_IN_0') || isRouted('D_IN_1'));
  const isPulledUp = isOn(pad, 'PULLUP');
  if (String(parameters.IO_STANDARD).trim() !== 'SB_LVDS_INPUT') {
    const pullUp = isPulledUp ? String(attributes.PULLUP_RESISTOR ?? '100K').trim() : undefined;
    return [[bel, { isInputOn: isRead, pullUp }]];
  }
  tile.set('IoCtrl.LVDS', isRead);
  const buffer = { isInputOn: false, pullUp: isPulledUp && !isRead ? '100K' : undefined };
  return [0, 1].map((own) => [`X${tile.x}/Y${tile.y}/io${own}`, buffer]);
}

function choosePullUp(tile: Tile, index: number, pullUp: string | undefined): void {
  const set = (offset: number, isSet: boolean): void =>
    tile.set(`IoCtrl.cf_bit_${FIRST_PULL_UP_BITS[index] + offset}`, isSet);
  STRONG_PULL_UPS.forEach((name, offset) => set(offset, pullUp === name));
  set(STRONG_PULL_UPS.length, pullUp !== '100K');
}
