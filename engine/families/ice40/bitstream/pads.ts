// The bits of the pads. Project IceStorm found that a pad's buffer and pull-up may be switched from another tile.
import type { NodeId } from '../../../netlist/types.ts';
import { present } from '../../../support/errors.ts';
import { PAD_CELL } from '../cell-types.ts';
import type { Bel, Position } from './bit-database.ts';
import type { Pad } from './cells.ts';
import type { Decoder } from './decoder.ts';

const PIN_TYPE_BITS = [0, 1, 2, 3, 4, 5];
/** By the half of a tile: the bit that switches the 5k's 100K pull-up off. Those before it switch the others on. */
const WEAK_PULL_UP_BITS = [39, 35];
const STRONG_PULL_UPS = ['10K', '6P8K', '3P3K'];

const keyOf = ({ x, y, z }: Position): string => `${x} ${y} ${z}`;

export class Pads {
  readonly bels: Bel[];
  private readonly die: string;
  private readonly levels: Map<Bel, NodeId>;
  private readonly controls: Map<string, Position>;

  constructor(private readonly decoder: Decoder) {
    const { database, netlist } = decoder;
    this.die = database.layout.die.name;
    this.bels = database.bels.filter(({ type }) => type === PAD_CELL);
    this.levels = new Map(this.bels.map((pad) => [pad, netlist.declare()]));
    this.controls = new Map(database.padControls().map(({ pad, control }) => [keyOf(pad), control]));
  }

  /** With its input buffer off, a pad drives none of its wires. */
  declare(pad: Bel): Pad {
    const isOn = this.hasInputBuffer(pad);
    return {
      ...this.decoder.declareCell(pad, () => isOn),
      level: this.levelOf(pad),
      pinType: this.pinTypeOf(pad),
      isOnFallingEdge: this.isOnFallingEdge(pad),
      pullUp: this.pullUpOf(pad),
      isDifferential: this.isDifferential(pad),
    };
  }

  /** The pad whose input a PLL's port takes the place of. */
  ofPll(pll: Bel, port: string): Bel {
    const { database } = this.decoder;
    const wire = database.wireOf(pll, `PLLOUT_${port}`);
    return present(
      this.bels.find((pad) => database.wireOf(pad, 'D_IN_0') === wire),
      'the pad of a PLL',
    );
  }

  /** What a PLL on its pad locks to. */
  referenceOf(pll: Bel): NodeId {
    const pad = this.ofPll(pll, 'A');
    if (!this.hasInputBuffer(pad)) this.decoder.faults.push(`the input of the PLL's pad ${pad.site} is off`);
    return this.levelOf(pad);
  }

  pinTypeOf({ x, y, z }: Bel): number {
    const { decoder } = this;
    return decoder.value(
      PIN_TYPE_BITS.flatMap((bit) => decoder.database.tileBits(x, y, `IOB_${z}.PINTYPE_${bit}`)),
    );
  }

  private levelOf(pad: Bel): NodeId {
    return present(this.levels.get(pad), 'the level of a pad');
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
    const control = this.controls.get(keyOf(pad));
    if (!control) return false;
    const isOn =
      this.decoder.tileValue(control.x, control.y, `IoCtrl.IE_${control.z}`) !== Number(this.die === '1k');
    return this.isDifferential(pad) ? !isOn : isOn && !this.isDifferential({ ...pad, z: 0 });
  }

  private pullUpOf(pad: Bel): string {
    const control = this.controls.get(keyOf(pad));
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
}
