import { quoted } from '../../../formats/text/text.ts';
import type { YosysBit, YosysModule } from '../../../formats/yosys/document.ts';
import { InputError } from '../../../support/errors.ts';
import type { ChipDatabase } from './chip-database.ts';

const NO_PIP = -1;

/** The `ROUTING` attributes of a module, in the numbers of the chip database. */
export class RoutedNets {
  /** By net: the wire from which it starts. */
  readonly sources = new Map<YosysBit, number>();
  /** By wire in use: the name of its net. */
  readonly names = new Map<number, string>();
  readonly pips: number[] = [];
  private readonly pipsByWire: Int32Array;

  constructor(
    private readonly database: ChipDatabase,
    module: YosysModule,
  ) {
    this.pipsByWire = new Int32Array(database.wireCount).fill(NO_PIP);
    for (const [name, { bits, attributes }] of Object.entries(module.netnames))
      this.read(name, bits[0], String(attributes.ROUTING ?? ''));
  }

  pipInto(wire: number): number | undefined {
    return this.pipsByWire[wire] === NO_PIP ? undefined : this.pipsByWire[wire];
  }

  /** The pips that lead from the net's source to the wire, the last one first. Undefined if none do. */
  routeTo(wire: number, net: YosysBit): number[] | undefined {
    const route: number[] = [];
    // The bound ends the walk even where the routing runs in a circle.
    while (this.pipsByWire[wire] !== NO_PIP && route.length <= this.pips.length) {
      route.push(this.pipsByWire[wire]);
      wire = this.database.pipSource(this.pipsByWire[wire]);
    }
    return wire === this.sources.get(net) ? route : undefined;
  }

  /** `routing` is `wire;pip;strength` triples, and the source has no pip. */
  private read(name: string, net: YosysBit, routing: string): void {
    const found = (number: number | undefined, wanted: string): number => {
      if (number !== undefined) return number;
      const problem = `its routing names ${quoted(wanted)}, which the device does not have`;
      throw new InputError({ place: `net ${quoted(name)}` }, problem, 'Route the design again with nextpnr');
    };
    const fields = routing.split(';');
    for (let i = 0; i + 2 < fields.length; i += 3) {
      const [wireName, pipName] = [fields[i], fields[i + 1]];
      const wire = found(this.database.wireNamed(wireName), wireName);
      this.names.set(wire, name);
      if (pipName === '') this.sources.set(net, wire);
      else this.pips.push((this.pipsByWire[wire] = found(this.database.pipNamed(pipName, wire), pipName)));
    }
  }
}
