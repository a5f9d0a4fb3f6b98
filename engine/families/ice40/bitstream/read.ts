// Rebuilds a design from the bits alone. What each bit means is known from Project IceStorm.
import type { NodeId } from '../../../netlist/types.ts';
import { PIN_INPUT } from '../../../prove/align/sited.ts';
import type { SitedDesign } from '../../../prove/align/sited.ts';
import { present } from '../../../support/errors.ts';
import { DSP_CELL, GLOBAL_BUFFER, LOGIC_CELL, PAD_CELL, PLL_CELL, RAM_CELL } from '../cell-types.ts';
import type { Bel, BitDatabase, Position } from './bit-database.ts';
import { addBlock, addPad, matters, pllPorts, PllType, ramContents, whenOpen } from './cells.ts';
import { Decoder } from './decoder.ts';
import { cellBitsOf, LogicCells } from './logic-cells.ts';
import { ramKey } from './memory.ts';
import type { Configuration } from './memory.ts';

const MOST_UNEXPLAINED_BITS = 1000;
/** The table of a LUT that passes its third input on, as those beside the hard blocks must. */
const PASS_THROUGH = 0xf0f0;
/** Lattice's tools leave the LUTs of this tile of the 5k blank, but for the one that passes a DSP's carry. */
const BLANK_TILE = { die: '5k', x: 25, y: 14, dsp: 'X25/Y10/mac16_0' };
/** By the half of a tile: the bit that switches the 5k's 100K pull-up off. Those before it switch the others on. */
const WEAK_PULL_UP_BITS = [39, 35];
const STRONG_PULL_UPS = ['10K', '6P8K', '3P3K'];

const keyOf = ({ x, y, z }: Position): string => `${x} ${y} ${z}`;

export function readDesign(configuration: Configuration, database: BitDatabase): SitedDesign {
  return new DesignReader(new Decoder(database, configuration)).run();
}

class DesignReader {
  private readonly design: SitedDesign;
  private readonly database: BitDatabase;
  private readonly die: string;
  private readonly pads: Bel[];
  private readonly levels: Map<Bel, NodeId>;
  private readonly padControls: Map<string, Position>;
  private readonly logic: LogicCells;

  constructor(private readonly decoder: Decoder) {
    const { database, netlist, faults, oddities } = decoder;
    this.database = database;
    this.die = database.layout.die.name;
    this.pads = database.bels.filter(({ type }) => type === PAD_CELL);
    this.levels = new Map(this.pads.map((pad) => [pad, netlist.declare()]));
    this.padControls = new Map(database.padControls().map(({ pad, control }) => [keyOf(pad), control]));
    this.logic = new LogicCells(decoder);
    const [logic, pins, blocks] = [this.logic.nodes, new Map(), new Map()];
    this.design = { die: this.die, netlist, logic, pins, blocks, faults, oddities, isBitstream: true };
  }

  /** Every output gets its node before any input is traced. A PLL or oscillator comes before the pad that it replaces. */
  run(): SitedDesign {
    const blocks = this.database.bels
      .filter(({ type }) => ![LOGIC_CELL, PAD_CELL, GLOBAL_BUFFER.type].includes(type))
      .map((bel) => ({ bel, parameters: this.parametersOf(bel) }));
    for (const { bel, parameters } of blocks) if (bel.type === DSP_CELL) this.tapCascades(bel, parameters);
    const connections = [
      ...blocks.map(({ bel, parameters }) => this.declareBlock(bel, parameters)),
      ...this.pads.map((bel) => this.declarePad(bel)),
    ];
    for (const connect of connections) connect();
    this.logic.connect();
    this.checkPassThroughs();
    this.decoder.noteUnexplainedBits(MOST_UNEXPLAINED_BITS);
    return this.design;
  }

  private parametersOf(bel: Bel): Map<string, number> {
    const { decoder, database } = this;
    if (bel.type === RAM_CELL) return this.ramParameters(bel);
    const parameters = new Map(
      Array.from(database.parameterBits(bel), ([name, bits]) => [name, decoder.value(bits)]),
    );
    for (const port of pllPorts(parameters.get('PLLTYPE') ?? PllType.Off))
      parameters.set(`the input mode of pad ${port}`, this.pinTypeOf(this.padOfPll(bel, port)) & 3);
    return parameters;
  }

  /** The 1k has the two ports in each other's tiles, and its power bit is active low. */
  private ramParameters({ x, y }: Bel): Map<string, number> {
    const { decoder } = this;
    const is1k = Number(this.die === '1k');
    const modes = decoder.value(
      [0, 1, 2, 3].flatMap((bit) => this.database.tileBits(x, y + 1, `RamConfig.CBIT_${bit}`)),
    );
    return new Map([
      ['WRITE_MODE', modes & 3],
      ['READ_MODE', modes >> 2],
      ['NEG_CLK_R', decoder.tileValue(x, y + is1k, 'NegClk')],
      ['NEG_CLK_W', decoder.tileValue(x, y + 1 - is1k, 'NegClk')],
      ['RAM_EN', decoder.tileValue(x, y, 'RamConfig.PowerUp') ^ is1k],
    ]);
  }

  /** These wires join one DSP to the next with no switch. */
  private tapCascades(dsp: Bel, parameters: Map<string, number>): void {
    const { inputs, outputs } = this.database.wiresOf(dsp);
    for (const [pin, wire] of inputs) {
      const isCascade = /^(ACCUMCI|SIGNEXTIN)$/.test(pin) && ![...outputs.values()].includes(wire);
      if (isCascade && matters(dsp.type, pin, parameters)) this.decoder.tap(wire);
    }
  }

  private declareBlock(bel: Bel, parameters: Map<string, number>): () => void {
    const { decoder } = this;
    const { inputs, outputs: wires } = this.database.wiresOf(bel);
    const ports = pllPorts(parameters.get('PLLTYPE') ?? PllType.Off);
    const isOn = (pin: string): boolean =>
      bel.type !== PLL_CELL || (ports.length > 0 && (ports.includes('B') || !pin.startsWith('PLLOUT_B')));
    const outputs = this.declareOutputs([...wires].filter(([pin]) => isOn(pin)));
    const { rams, allowsWarmBoot } = decoder.configuration;
    const contents =
      bel.type === RAM_CELL
        ? ramContents(rams.get(ramKey(bel)))
        : bel.type === 'SB_WARMBOOT' && !allowsWarmBoot
          ? { 'the warm boot': 'disabled' }
          : undefined;
    const signal = (pin: string): NodeId =>
      pin === PIN_INPUT
        ? this.referenceOf(bel)
        : decoder.signal(present(inputs.get(pin), 'a pin'), whenOpen(pin));
    const isConnected = [...inputs.values()].some((wire) => decoder.isConnected(wire));
    return () =>
      addBlock(this.design, bel, {
        parameters,
        contents,
        outputs,
        pins: [...inputs.keys()],
        isConnected,
        signal,
      });
  }

  private declarePad(bel: Bel): () => void {
    const { decoder } = this;
    const { inputs, outputs: wires } = this.database.wiresOf(bel);
    const outputs = this.declareOutputs(this.hasInputBuffer(bel) ? [...wires] : []);
    const pad = {
      outputs,
      level: present(this.levels.get(bel), 'the level of a pad'),
      pinType: this.pinTypeOf(bel),
      isOnFallingEdge: this.isOnFallingEdge(bel),
      pullUp: this.pullUpOf(bel),
      isDifferential: this.isDifferential(bel),
      signal: (pin: string) => decoder.signal(present(inputs.get(pin), 'a pin'), whenOpen(pin)),
    };
    return () => addPad(this.design, bel, pad);
  }

  /** An oscillator's two ways out carry one signal. */
  private declareOutputs(wires: [pin: string, wire: number][]): Map<string, NodeId> {
    const { decoder } = this;
    const outputs = new Map<string, NodeId>();
    for (const [pin, wire] of wires.filter(([, own]) => decoder.awaitsDriver(own))) {
      const name = pin.replace(/_FABRIC$/, '');
      outputs.set(name, decoder.drive(wire, outputs.get(name) ?? decoder.netlist.declare()));
    }
    return outputs;
  }

  /** The pad whose input a PLL's port takes the place of. */
  private padOfPll(pll: Bel, port: string): Bel {
    const wire = this.database.wireOf(pll, `PLLOUT_${port}`);
    const pad = this.pads.find((own) => this.database.wireOf(own, 'D_IN_0') === wire);
    return present(pad, 'the pad of a PLL');
  }

  private referenceOf(pll: Bel): NodeId {
    const pad = this.padOfPll(pll, 'A');
    if (!this.hasInputBuffer(pad)) this.decoder.faults.push(`the input of the PLL's pad ${pad.site} is off`);
    return present(this.levels.get(pad), 'the level of a pad');
  }

  private pinTypeOf({ x, y, z }: Bel): number {
    return this.decoder.value(
      [0, 1, 2, 3, 4, 5].flatMap((bit) => this.database.tileBits(x, y, `IOB_${z}.PINTYPE_${bit}`)),
    );
  }

  /** There are two such bits, and no tool sets only one. */
  private isOnFallingEdge({ x, y, z }: Bel): boolean {
    const bits = this.decoder.tileValue(x, y, 'NegClk');
    if (z === 0 && (bits === 1 || bits === 2))
      this.decoder.oddities.push(`only one NegClk bit of tile X${x}/Y${y} is set`);
    return bits !== 0;
  }

  private isDifferential({ x, y, z }: Bel): boolean {
    return z === 0 && this.decoder.tileValue(x, y, 'IoCtrl.LVDS') === 1;
  }

  /** The bit is active low on the 1k. A pair has a buffer of its own, with which the two others must not compete. */
  private hasInputBuffer(pad: Bel): boolean {
    const control = this.padControls.get(keyOf(pad));
    if (!control) return false;
    const isOn =
      this.decoder.tileValue(control.x, control.y, `IoCtrl.IE_${control.z}`) !== Number(this.die === '1k');
    return this.isDifferential(pad) ? !isOn : isOn && !this.isDifferential({ ...pad, z: 0 });
  }

  private pullUpOf(pad: Bel): string {
    const control = this.padControls.get(keyOf(pad));
    if (!control) return '100K';
    const isSet = (name: string): boolean =>
      this.decoder.tileValue(control.x, control.y, `IoCtrl.${name}`) === 1;
    const isOn = !isSet(`REN_${control.z}`);
    if (this.die !== '5k') return isOn ? '100K' : '';
    const weakBit = WEAK_PULL_UP_BITS[control.z];
    const resistors = [
      ...(isSet(`cf_bit_${weakBit}`) ? [] : ['100K']),
      ...STRONG_PULL_UPS.filter((_, index) => isSet(`cf_bit_${weakBit - 1 - index}`)),
    ].join(' and ');
    return isOn === (resistors !== '') ? resistors : `half on (${resistors || 'no resistor'})`;
  }

  /** The tiles down the sides of an UltraPlus keep the LUTs of a logic tile, and the blocks' outputs run through them. */
  private checkPassThroughs(): void {
    const { decoder, database } = this;
    const { width, hasDspSides } = database.layout.die;
    const passesCarry = this.design.blocks.get(BLANK_TILE.dsp)?.outputs.has('CO') ?? false;
    for (const { x, y } of hasDspSides ? database.layout.positions() : []) {
      if (x % (width - 1) !== 0) continue;
      const cascades = database
        .entryNames(x, y)
        .filter((name) => name.startsWith('Cascade.'))
        .sort();
      const isBlankTile = this.die === BLANK_TILE.die && x === BLANK_TILE.x && y === BLANK_TILE.y;
      cascades.forEach((cascade, slot) => {
        const [bits, isCascaded] = [decoder.tileValue(x, y, `LC_${slot}`), decoder.tileValue(x, y, cascade)];
        const passes = bits === cellBitsOf(PASS_THROUGH) && isCascaded === 1;
        const isBlank = bits === 0 && isCascaded === 0 && isBlankTile && !(slot === 0 && passesCarry);
        if (!passes && !isBlank)
          decoder.oddities.push(`LUT ${slot} of tile X${x}/Y${y} does not pass its input on`);
      });
    }
  }
}
