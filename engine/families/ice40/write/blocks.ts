// The bits of RAM and of the other hard blocks.
import { parameterBits } from '../../../formats/netlist/truth-table.ts';
import { numericParameter } from '../../../formats/yosys/document.ts';
import { assert } from '../../../support/errors.ts';
import { GLOBAL_BUFFER, PLL_CELL } from '../cell-types.ts';
import { isOn } from './placed-cell.ts';
import type { PlacedCell, Writing } from './placed-cell.ts';

const RAM_ROWS = 16;
const RAM_ROW_BITS = 256;

/** The settings that turn a block on. Every other one takes its bit from the parameter that it is named after. */
const ENABLES = new Map([
  ['SB_LED_DRV_CUR', /^LED_DRV_CUR_EN$/],
  ['SB_RGB_DRV', /^RGB_DRV_EN$/],
  ['SB_RGBA_DRV', /^RGBA_DRV_EN$/],
  ['SB_I2C', /^I2C_ENABLE_\d$/],
  ['SB_SPI', /^SPI_ENABLE_\d$/],
]);
/** These come from attributes, and are on unless one says otherwise. */
const ON_BY_DEFAULT = /^SDA_(IN|OUT)PUT_DELAYED$/;

export function configureBlock(writing: Writing, block: PlacedCell): void {
  if (block.type === 'ICESTORM_RAM') configureRam(writing, block);
  else if (block.type === 'ICESTORM_SPRAM') configureLargeRam(writing, block);
  else if (block.type !== GLOBAL_BUFFER.type) configureSettings(writing, block);
  else if (numericParameter(block.attributes, 'FOR_PAD_IN') !== 0)
    writing.configuration.feedGlobalFromPad(block.tile);
}

/** On the 1k die the bit is active low, so it is the unused RAMs that have it. */
export function powerRams({ configuration, die }: Writing): void {
  for (const tile of configuration.tiles.filter(({ type }) => type === 'ramb'))
    tile.set('RamConfig.PowerUp', configuration.memories.has(tile) !== (die === '1k'));
}

function configureRam({ configuration, die }: Writing, ram: PlacedCell): void {
  const [lower, upper] = [ram.tile, configuration.tileAt(ram.tile.x, ram.tile.y + 1)];
  const [reading, writing] = die === '1k' ? [upper, lower] : [lower, upper];
  reading.set('NegClk', isOn(ram, 'NEG_CLK_R'));
  writing.set('NegClk', isOn(ram, 'NEG_CLK_W'));
  const modes = ['WRITE_MODE', 'READ_MODE'].flatMap((name) => [...parameterBits(ram.parameters, name, 2)]);
  modes.forEach((bit, index) => upper.set(`RamConfig.CBIT_${index}`, bit === '1'));
  const rows = Array.from({ length: RAM_ROWS }, (_, row) =>
    parameterBits(ram.parameters, `INIT_${row.toString(16).toUpperCase()}`, RAM_ROW_BITS),
  );
  configuration.memories.set(lower, rows);
}

/** Each of the two lower corners has two, numbered on from 1, with their enables in the tile above. */
function configureLargeRam({ configuration }: Writing, { tile, slot }: PlacedCell): void {
  configuration.tileAt(tile.x, tile.y + 1).set(`IpConfig.CBIT_${(slot - 1) % 2}`);
}

function configureSettings({ configuration }: Writing, block: PlacedCell): void {
  const group = block.type === PLL_CELL ? 'PLL' : 'IpConfig';
  for (const [name, { tile, field }] of configuration.settingsOf(block.bel))
    tile.set(`${group}.${field}`, settingOf(block, name));
}

function settingOf({ type, parameters, attributes }: PlacedCell, name: string): boolean {
  if (ENABLES.get(type)?.test(name)) return true;
  if (ON_BY_DEFAULT.test(name)) return !(name in attributes) || numericParameter(attributes, name) !== 0;
  const [, parameter = name, bit = 0] = name in parameters ? [] : (/^(.*)_(\d+)$/.exec(name) ?? []);
  // Some blocks take their bits as text that starts with 0b, which is a number too.
  const value = numericParameter(parameters, parameter);
  assert(Number.isInteger(value), `${parameter} is a whole number`);
  return ((value >> Number(bit)) & 1) === 1;
}
