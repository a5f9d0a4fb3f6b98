// The iCE40's hard blocks in the form that nextpnr's packer gives them (ice40/pack.cc and cells.cc).
import { bitsOf } from '../../../formats/netlist/properties.ts';
import { FALSE, TRUE } from '../../../netlist/types.ts';
import type { Block, Side } from '../../../prove/align/side.ts';
import { isHighWhenOpen } from '../cell-library.ts';

const PACKED_TYPES: [source: RegExp, packed: string, nameSuffix: string][] = [
  [/^SB_RAM40_4K(NR)?(NW)?$/, 'ICESTORM_RAM', '_RAM'],
  [/^SB_SPRAM256KA$/, 'ICESTORM_SPRAM', '_RAM'],
  [/^SB_MAC16$/, 'ICESTORM_DSP', '_DSP'],
  [/^SB_HFOSC$/, 'ICESTORM_HFOSC', '_OSC'],
  [/^SB_LFOSC$/, 'ICESTORM_LFOSC', '_OSC'],
  [/^SB_PLL40_(CORE|PAD|2_PAD|2F_CORE|2F_PAD)$/, 'ICESTORM_PLL', '_PLL'],
  [/^SB_GB_IO$/, 'SB_IO', ''],
];

const PACKED_PINS = new Map([
  ['RCLKN', 'RCLK'],
  ['WCLKN', 'WCLK'],
  ['PLLOUTCORE', 'PLLOUT_A'],
  ['PLLOUTCOREA', 'PLLOUT_A'],
  ['PLLOUTCOREB', 'PLLOUT_B'],
  ['PLLOUTGLOBAL', 'PLLOUT_A_GLOBAL'],
  ['PLLOUTGLOBALA', 'PLLOUT_A_GLOBAL'],
  ['PLLOUTGLOBALB', 'PLLOUT_B_GLOBAL'],
  // An oscillator's two ways out carry one signal.
  ['CLKHF_FABRIC', 'CLKHF'],
  ['CLKLF_FABRIC', 'CLKLF'],
]);

/** A pin that feeds a global network is moved to a buffer with no input, named `$gbuf_<cell>_<ending>`. */
const GLOBAL_OUTPUTS = new Map([
  ['io', { nameSuffix: '', pin: 'GLOBAL_BUFFER_OUTPUT' }],
  ['hfosc', { nameSuffix: '_OSC', pin: 'CLKHF' }],
  ['lfosc', { nameSuffix: '_OSC', pin: 'CLKLF' }],
  ['pllout_a', { nameSuffix: '_PLL', pin: 'PLLOUT_A_GLOBAL' }],
  ['pllout_b', { nameSuffix: '_PLL', pin: 'PLLOUT_B_GLOBAL' }],
]);

const TEXT_DEFAULTS = new Map([
  ['IO_STANDARD', 'SB_LVCMOS'],
  ['CLKHF_DIV', '0b00'],
  ['TRIM_EN', '0b0'],
]);

const isIce40 = ({ type }: Block): boolean =>
  /^(ICESTORM_(RAM|SPRAM|DSP|[HL]FOSC|PLL)|SB_(IO|WARMBOOT|I2C|SPI|LEDDA_IP|RGBA?_DRV|LED_DRV_CUR))$/.test(
    type,
  );

/** With `comparesSites`, the sites that decide what a global network carries count as parameters. */
export function packBlocks(side: Side, comparesSites: boolean): void {
  for (const block of side.blocks) {
    const packed = PACKED_TYPES.find(([source]) => source.test(block.type));
    if (packed) {
      packParameters(block, packed[1]);
      Object.assign(block, { type: packed[1], name: block.name + packed[2] });
    }
    if (!isIce40(block)) continue;
    renamePins(side, block);
    // Yosys has read the file into the other parameters by then, and nextpnr never does.
    if (side.isPacked || 'INIT_F' in block.parameters) delete block.parameters.INIT_FILE;
    respellParameters(block);
  }
  if (!side.isPacked) return;
  for (const buffer of side.ofType('SB_GB')) rejoinGlobalBuffer(side, buffer, comparesSites);
  for (const pll of side.ofType('ICESTORM_PLL')) rejoinReferencePad(side, pll);
}

/** Gives the blocks of each type the same input pins, with what an unconnected pin reads on those they lack. */
export function fillOpenPins(sides: readonly Side[]): void {
  const blocks = sides.flatMap((side) => [...side.blocks].filter(isIce40).map((block) => ({ side, block })));
  const pinsByType = new Map<string, Set<string>>();
  for (const { block } of blocks) {
    pinsByType.set(block.type, new Set([...(pinsByType.get(block.type) ?? []), ...block.inputs.keys()]));
  }
  for (const { side, block } of blocks) {
    for (const pin of pinsByType.get(block.type) ?? []) {
      const isPad = /^PACKAGE_?PIN$/.test(pin);
      if (!isPad && !block.inputs.has(pin)) side.connect(block, pin, isHighWhenOpen(pin) ? TRUE : FALSE);
    }
  }
}

/** The LED driver's ports and its supply are wired in silicon, so nextpnr leaves them unconnected. */
export function dropFixedLedWiring(side: Side): void {
  const { netlist } = side;
  for (const driver of [...side.ofType('SB_RGBA_DRV'), ...side.ofType('SB_RGB_DRV')]) {
    side.disconnect(driver, 'RGBPU');
    // Every other output of a packed design comes from a pad.
    const ledPins = side.isPacked ? [FALSE] : [...driver.outputs.values()];
    const ports = netlist.outputs.filter((port) => ledPins.includes(netlist.fanin(port, 0)));
    for (const port of ports) side.removePort(port);
  }
}

function renamePins(side: Side, block: Block): void {
  const packedName = (pin: string): string => PACKED_PINS.get(pin) ?? pin.replace(/\[(\d+)\]$/, '_$1');
  for (const [pin, node] of [...block.inputs]) {
    if (block.inputs.has(packedName(pin))) continue;
    block.inputs.delete(pin);
    block.inputs.set(packedName(pin), node);
  }
  for (const [pin, node] of [...block.outputs]) {
    block.outputs.delete(pin);
    side.adopt(block, packedName(pin), node);
  }
}

const PLL_TYPES: Record<string, number> = { PAD: 2, CORE: 3, '2_PAD': 4, '2F_PAD': 6, '2F_CORE': 7 };
const FEEDBACK_PATHS = ['DELAY', 'SIMPLE', 'PHASE_AND_DELAY', '', '', '', 'EXTERNAL'];
const OUTPUT_SELECTIONS = ['GENCLK', 'GENCLK_HALF', 'SHIFTREG_90deg', 'SHIFTREG_0deg'];
const DELAY_MODES = ['FIXED', 'DYNAMIC'];

/** A PLL's settings in words, each with the parameter that holds its number in the bitstream. */
const PLL_SETTINGS: [inWords: string, numbered: string, values: string[]][] = [
  ['FEEDBACK_PATH', 'FEEDBACK_PATH', FEEDBACK_PATHS],
  ['PLLOUT_SELECT', 'PLLOUT_SELECT_A', OUTPUT_SELECTIONS],
  ['PLLOUT_SELECT_PORTA', 'PLLOUT_SELECT_A', OUTPUT_SELECTIONS],
  ['PLLOUT_SELECT_PORTB', 'PLLOUT_SELECT_B', OUTPUT_SELECTIONS],
  ['DELAY_ADJUSTMENT_MODE_FEEDBACK', 'DELAY_ADJMODE_FB', DELAY_MODES],
  ['DELAY_ADJUSTMENT_MODE_RELATIVE', 'DELAY_ADJMODE_REL', DELAY_MODES],
];

function packParameters({ type, parameters }: Block, packedType: string): void {
  if (packedType === 'ICESTORM_RAM') {
    Object.assign(parameters, {
      NEG_CLK_R: Number(type.includes('NR')),
      NEG_CLK_W: Number(type.includes('NW')),
    });
  }
  if (packedType !== 'ICESTORM_PLL') return;
  parameters.PLLTYPE = PLL_TYPES[type.replace('SB_PLL40_', '')];
  parameters.FEEDBACK_PATH ??= 'SIMPLE';
  for (const [inWords, numbered, values] of PLL_SETTINGS) {
    const value = parameters[inWords];
    // A word that nextpnr would refuse stays a word, and so matches no placed design.
    if (value !== undefined)
      parameters[numbered] = values.includes(String(value)) ? values.indexOf(String(value)) : value;
  }
  if (parameters.DELAY_ADJMODE_FB === 1) parameters.FDA_FEEDBACK = 15;
  if (parameters.DELAY_ADJMODE_REL === 1) parameters.FDA_RELATIVE = 15;
}

/** Bits lose their leading zeros, x is 0 as in the bitstream, and a parameter that is 0 or its default goes. */
function respellParameters(block: Block): void {
  const isInWords = (name: string): boolean =>
    block.type === 'ICESTORM_PLL' &&
    PLL_SETTINGS.some(([inWords, numbered]) => name === inWords && name !== numbered);
  const entries = Object.entries(block.parameters)
    .map(([name, value]) => [name, bitsOf(value)?.replace(/[xz]/g, '0').replace(/^0+/, '') ?? value] as const)
    .filter(([name, value]) => value !== '' && value !== TEXT_DEFAULTS.get(name) && !isInWords(name));
  block.parameters = Object.fromEntries(entries);
}

function rejoinGlobalBuffer(side: Side, buffer: Block, comparesSites: boolean): void {
  // Yosys puts a backslash before a `$` that it did not write itself.
  const [, owner, ending] = /^\\?\$gbuf_(.*)_(io|[hl]fosc|pllout_[ab])$/s.exec(buffer.name) ?? [];
  const { nameSuffix, pin } = GLOBAL_OUTPUTS.get(ending) ?? {};
  const block = [...side.blocks].find(({ name }) => name === `${owner}${nameSuffix}`);
  if (!block || !pin || buffer.inputs.size > 0) return;
  const output = buffer.outputs.get('GLOBAL_BUFFER_OUTPUT');
  if (output !== undefined) side.adopt(block, pin, output);
  if (comparesSites) {
    const sites = [block, buffer].map(({ attributes }) => attributes.NEXTPNR_BEL ?? attributes.BEL);
    block.parameters[`route of ${pin}`] = sites.join(' to ');
  }
  side.blocks.delete(buffer);
}

/** A pad PLL has a wire of its own from the pad at the site that it names. */
function rejoinReferencePad(side: Side, pll: Block): void {
  const site = pll.attributes.BEL_PAD_INPUT;
  const pad = side
    .ofType('SB_IO')
    .find(({ attributes }) => (attributes.NEXTPNR_BEL ?? attributes.BEL) === site);
  const port = site !== undefined && pad ? side.signalAt(pad, 'PACKAGE_PIN') : undefined;
  if (port !== undefined) side.connect(pll, 'PACKAGEPIN', port);
}
