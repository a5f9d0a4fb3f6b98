// What a placed design asks of the die, in the terms in which a bitstream is read. Its routing has no say in it.
import { bitsOf } from '../../../formats/netlist/properties.ts';
import { FALSE, Kind } from '../../../netlist/types.ts';
import type { NodeId, Properties } from '../../../netlist/types.ts';
import { Side } from '../../../prove/align/side.ts';
import type { Block } from '../../../prove/align/side.ts';
import type { SitedDesign } from '../../../prove/align/sited.ts';
import type { Placed } from '../../family.ts';
import { packBlocks } from '../align/blocks.ts';
import { PAD_PIN } from '../align/pads.ts';
import { PAD_CELL, RAM_CELL } from '../cell-types.ts';
import type { Bel, BitDatabase } from './bit-database.ts';
import {
  addBlock,
  addPad,
  logicKey,
  padModeName,
  PIN_INPUT,
  pllPorts,
  ramContents,
  whenOpen,
} from './cells.ts';
import type { Cell } from './cells.ts';
import { RAM_WORD_BITS, RAM_WORDS } from './memory.ts';

const RAM_PARAMETERS = new Map(
  Object.entries({ WRITE_MODE: 2, READ_MODE: 2, NEG_CLK_R: 1, NEG_CLK_W: 1, RAM_EN: 1 }),
);
const WORDS_PER_INIT = 16;
/** Bits that are set for every block in use. */
const ENABLE = /^((SP)?RAM_EN|\w+_DRV(_CUR)?_EN|\w+_ENABLE)$/;
/** nextpnr takes these from attributes, and sets them where there is none. */
const I2C_DELAY = /^SDA_\w+_DELAYED$/;
const PllPadMode = { Direct: 1, Gated: 3 };

export function sitePlaced(placed: Placed, database: BitDatabase): SitedDesign {
  return new PlacedReader(placed, database).run();
}

class PlacedReader {
  private readonly design: SitedDesign;
  private readonly side: Side;
  /** By site. */
  private readonly blocks: Map<string, Block>;

  constructor(
    private readonly placed: Placed,
    private readonly database: BitDatabase,
  ) {
    const { placement } = placed;
    const netlist = placed.netlist.clone();
    const nodes = [...netlist.nodesOfKind(Kind.Gate), ...netlist.nodesOfKind(Kind.Register)];
    const logic = new Map(
      nodes.map((node) => [logicKey(placement.siteName(node) ?? '', placement.role(node)), node]),
    );
    const [die, pins, blocks] = [database.layout.die.name, new Map(), new Map()];
    this.design = { die, netlist, logic, pins, blocks, faults: [], oddities: [], isBitstream: false };
    this.side = new Side(netlist, { isPacked: true }, []);
    packBlocks(this.side, false);
    this.blocks = new Map(
      Array.from(this.side.blocks, (block) => [String(block.attributes.NEXTPNR_BEL), block]),
    );
  }

  run(): SitedDesign {
    const { design, side, database } = this;
    const { netlist } = design;
    const packagePins = database.packagePins(this.placed.packageName);
    const unsited = new Set(side.blocks);
    for (const bel of database.bels) {
      const block = this.blocks.get(bel.site);
      if (block?.type === bel.type) unsited.delete(block);
      if (bel.type === PAD_CELL) this.addPad(bel, packagePins.get(bel.site));
      else if (block) this.addBlock(bel, block);
    }
    for (const { name } of unsited) design.faults.push(`${name} has no site of its own`);
    for (const block of side.blocks) for (const node of block.inputs.values()) netlist.remove(node);
    for (const port of [...netlist.inputs, ...netlist.outputs]) side.removePort(port);
    for (const node of netlist.nodesOfKind(Kind.BoxOutput)) netlist.remove(node);
    return design;
  }

  private cellOf(block: Block | undefined): Cell {
    const { side } = this;
    const read = block
      ? [...block.outputs].filter(([pin]) => pin !== PAD_PIN && side.isRead(block, pin))
      : [];
    const signal = (pin: string): NodeId =>
      (block && side.signalAt(block, pin === PIN_INPUT ? 'PACKAGEPIN' : pin)) ?? whenOpen(pin);
    return { name: block?.name, outputs: new Map(read), signal };
  }

  private addPad(bel: Bel, pin: string | undefined): void {
    const { netlist } = this.design;
    const block = this.blocks.get(bel.site);
    const { parameters = {}, attributes = {} } = block ?? {};
    const input = block && this.side.signalAt(block, PAD_PIN);
    const level = input !== undefined && netlist.kind(input) === Kind.Input ? input : undefined;
    const driver = block?.outputs.get(PAD_PIN);
    const port = level ?? (driver === undefined ? undefined : netlist.sink(netlist.firstFanout(driver)));

    // The first pad of a differential pair speaks for both, and a pair that is read has no pull-ups.
    const first = this.blocks.get(bel.site.replace(/1$/, '0'));
    const pair = first?.parameters.IO_STANDARD === 'SB_LVDS_INPUT' ? first : undefined;
    const isPairRead = pair !== undefined && this.cellOf(pair).outputs.size > 0;
    const owner = pair ?? block;
    const hasPullUp = !owner || (numberOf(owner.parameters, 'PULLUP') !== 0 && !isPairRead);
    const resistor = this.design.die === '5k' && !pair ? attributes.PULLUP_RESISTOR : undefined;
    addPad(this.design, bel, {
      ...this.cellOf(block),
      name: port === undefined ? block && this.placed.periphery.plainName(block.name) : netlist.nameOf(port),
      label: pin && `pin ${pin}`,
      level: level ?? netlist.declare(),
      pinType: numberOf(parameters, 'PIN_TYPE') & 63,
      isOnFallingEdge: numberOf(parameters, 'NEG_TRIGGER') !== 0,
      pullUp: hasPullUp ? String(resistor ?? '100K').trim() : '',
      isDifferential: isPairRead && bel.z === 0,
    });
  }

  private addBlock(bel: Bel, block: Block): void {
    const isRam = bel.type === RAM_CELL;
    const widths = isRam
      ? RAM_PARAMETERS
      : Array.from(this.database.parameterBits(bel), ([name, bits]) => [name, bits.length] as const);
    const valueOf = (name: string): number => {
      if (I2C_DELAY.test(name)) return name in block.attributes ? numberOf(block.attributes, name) : 1;
      return ENABLE.test(name) ? -1 : numberOf(block.parameters, name);
    };
    const parameters = new Map([...widths].map(([name, width]) => [name, valueOf(name) & (2 ** width - 1)]));
    for (const port of pllPorts(parameters))
      parameters.set(
        padModeName(port),
        valueOf(`ENABLE_ICEGATE_PORT${port}`) ? PllPadMode.Gated : PllPadMode.Direct,
      );
    const cell = this.cellOf(block);
    const pins = [...this.database.wiresOf(bel).inputs.keys()];
    const isConnected = pins.some((pin) => cell.signal(pin) !== FALSE);
    addBlock(this.design, bel, {
      ...cell,
      parameters,
      pins,
      isConnected,
      contents: isRam ? ramContents(wordsOf(block)) : undefined,
    });
  }
}

/** Lattice spells some parameters as text, such as `0b01`. */
function numberOf(properties: Properties, name: string): number {
  const value = properties[name] ?? 0;
  return parseInt((bitsOf(value) ?? String(value).replace(/^0b/, '')).slice(-31), 2) || 0;
}

function wordsOf({ parameters }: Block): Uint16Array {
  return Uint16Array.from({ length: RAM_WORDS }, (_, address) => {
    const digit = Math.floor(address / WORDS_PER_INIT).toString(16);
    const bits = String(parameters[`INIT_${digit.toUpperCase()}`] ?? '').padStart(
      WORDS_PER_INIT * RAM_WORD_BITS,
      '0',
    );
    const end = bits.length - RAM_WORD_BITS * (address % WORDS_PER_INIT);
    return parseInt(bits.slice(end - RAM_WORD_BITS, end), 2);
  });
}
