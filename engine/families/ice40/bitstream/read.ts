// Rebuilds a design from the bits alone. What each bit means is known from Project IceStorm.
import type { Settings, SitedDesign } from '../../../prove/align/sited.ts';
import { DSP_CELL, GLOBAL_BUFFER, LOGIC_CELL, PAD_CELL, PLL_CELL, RAM_CELL } from '../cell-types.ts';
import type { Bel, BitDatabase } from './bit-database.ts';
import { addBlock, addPad, matters, padModeName, PIN_INPUT, pllPorts, ramContents } from './cells.ts';
import type { Block } from './cells.ts';
import { Decoder } from './decoder.ts';
import { cellBitsOf, LogicCells } from './logic-cells.ts';
import { ramKey } from './memory.ts';
import type { Configuration } from './memory.ts';
import { Pads } from './pads.ts';

/** The bits of a LUT that passes its third input on, as those beside the hard blocks must. */
const PASS_THROUGH = cellBitsOf(0xf0f0);
/** The tools leave the LUTs of this tile of the 5k blank, but for the one that passes a DSP's carry. */
const BLANK_TILE = { die: '5k', x: 25, y: 14, dsp: 'X25/Y10/mac16_0' };

const CASCADES = { ACCUMCI: 'ACCUMCO', SIGNEXTIN: 'SIGNEXTOUT' };

type Parameters = Block['parameters'];

/** Every output gets its node before any input is traced. A PLL or oscillator comes before the pad that it replaces. */
export function readDesign(configuration: Configuration, database: BitDatabase): SitedDesign {
  const decoder = new Decoder(database, configuration);
  const [logic, pads] = [new LogicCells(decoder), new Pads(decoder)];
  const bels = database.bels.filter(({ type }) => ![LOGIC_CELL, PAD_CELL, GLOBAL_BUFFER.type].includes(type));
  const parameters = bels.map((bel) => parametersOf(decoder, pads, bel));
  bels.forEach((bel, index) => bel.type === DSP_CELL && tapCascades(decoder, bel, parameters[index]));
  const blocks = bels.map((bel, index) => declareBlock(decoder, pads, bel, parameters[index]));
  const declaredPads = pads.bels.map((bel) => pads.declare(bel));

  const { netlist, faults, oddities } = decoder;
  const design: SitedDesign = {
    die: database.layout.die.name,
    netlist,
    logic: logic.nodes,
    pins: new Map(),
    blocks: new Map(),
    faults,
    oddities,
    isBitstream: true,
  };
  bels.forEach((bel, index) => addBlock(design, bel, blocks[index]));
  pads.bels.forEach((bel, index) => addPad(design, bel, declaredPads[index]));
  logic.connect();
  if (database.layout.die.hasDspSides) checkPassThroughs(decoder, design);
  decoder.noteUnexplainedBits();
  return design;
}

function parametersOf(decoder: Decoder, pads: Pads, bel: Bel): Parameters {
  if (bel.type === RAM_CELL) return ramParameters(decoder, bel);
  const parameters = new Map(
    Array.from(decoder.database.parameterBits(bel), ([name, bits]) => [name, decoder.value(bits)]),
  );
  for (const port of pllPorts(parameters))
    parameters.set(padModeName(port), pads.pinTypeOf(pads.ofPll(bel, port)) & 3);
  return parameters;
}

/** The 1k has the two ports in each other's tiles, and its power bit is active low. */
function ramParameters(decoder: Decoder, { x, y }: Bel): Parameters {
  const { database } = decoder;
  const is1k = database.layout.die.name === '1k';
  const [readRow, writeRow] = is1k ? [y + 1, y] : [y, y + 1];
  const mode = (...bits: number[]): number =>
    decoder.value(bits.flatMap((bit) => database.tileBits(x, y + 1, `RamConfig.CBIT_${bit}`)));
  return new Map([
    ['WRITE_MODE', mode(0, 1)],
    ['READ_MODE', mode(2, 3)],
    ['NEG_CLK_R', decoder.tileValue(x, readRow, 'NegClk')],
    ['NEG_CLK_W', decoder.tileValue(x, writeRow, 'NegClk')],
    ['RAM_EN', decoder.tileValue(x, y, 'RamConfig.PowerUp') ^ Number(is1k)],
  ]);
}

/** These wires join one DSP to the next with no switch. One with no input connected passes 0 on. */
function tapCascades(decoder: Decoder, dsp: Bel, parameters: Parameters): void {
  const { database } = decoder;
  for (const [input, output] of Object.entries(CASCADES)) {
    const wire = database.wireOf(dsp, input);
    const before = database.bels.find(
      (bel) => bel !== dsp && bel.type === DSP_CELL && database.wireOf(bel, output) === wire,
    );
    if (before && hasInputs(decoder, before) && matters(dsp.type, input, parameters)) decoder.tap(wire);
  }
}

function hasInputs(decoder: Decoder, bel: Bel): boolean {
  return [...decoder.database.wiresOf(bel).inputs.values()].some((wire) => decoder.isConnected(wire));
}

function declareBlock(decoder: Decoder, pads: Pads, bel: Bel, parameters: Parameters): Block {
  const ports = pllPorts(parameters);
  const drives = (pin: string): boolean =>
    bel.type !== PLL_CELL || ports.includes(pin.startsWith('PLLOUT_B') ? 'B' : 'A');
  const { outputs, signal } = decoder.declareCell(bel, drives);
  return {
    parameters,
    contents: contentsOf(decoder.configuration, bel),
    outputs,
    pins: [...decoder.database.wiresOf(bel).inputs.keys()],
    isConnected: hasInputs(decoder, bel),
    signal: (pin) => (pin === PIN_INPUT ? pads.referenceOf(bel) : signal(pin)),
  };
}

function contentsOf({ rams, allowsWarmBoot }: Configuration, bel: Bel): Settings | undefined {
  if (bel.type === RAM_CELL) return ramContents(rams.get(ramKey(bel)));
  return bel.type === 'SB_WARMBOOT' && !allowsWarmBoot ? { 'the warm boot': 'disabled' } : undefined;
}

/** The tiles down the sides of an UltraPlus keep the LUTs of a logic tile, and the blocks' outputs run through them. */
function checkPassThroughs(decoder: Decoder, { die, blocks }: SitedDesign): void {
  const { database } = decoder;
  const passesCarry = blocks.get(BLANK_TILE.dsp)?.outputs.has('CO') ?? false;
  for (const { x, y } of database.layout.positions()) {
    const cascades = database.entryNames(x, y).filter((name) => name.startsWith('Cascade.'));
    const isBlankTile = die === BLANK_TILE.die && x === BLANK_TILE.x && y === BLANK_TILE.y;
    cascades.sort().forEach((cascade, slot) => {
      const [bits, isCascaded] = [
        decoder.tileValue(x, y, `LC_${slot}`),
        decoder.tileValue(x, y, cascade) === 1,
      ];
      const passes = bits === PASS_THROUGH && isCascaded;
      const isBlank = bits === 0 && !isCascaded && isBlankTile && !(slot === 0 && passesCarry);
      if (!passes && !isBlank)
        decoder.oddities.push(`LUT ${slot} of tile X${x}/Y${y} does not pass its input on`);
    });
  }
}
