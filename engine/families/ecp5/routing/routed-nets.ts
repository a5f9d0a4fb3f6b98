import { quoted } from '../../../formats/text/text.ts';
import type { YosysBit, YosysModule } from '../../../formats/yosys/document.ts';
import { InputError } from '../../../support/errors.ts';
import type { ChipDatabase, Pip } from './chip-database.ts';
import { isGlobalNet, pipSource, readSteps } from './steps.ts';

/** The routing of a module, by wire, as its `ROUTING` attributes state it. */
export class RoutedNets {
  /** By wire: the net on it, and the pip that drives it unless the net starts there. */
  readonly bound = new Map<number, { net: YosysBit; pip?: Pip }>();
  readonly globals = new Set<YosysBit>();
  /** By wire: the pips in use that leave it. */
  readonly fanouts: Uint8Array;

  constructor(
    readonly database: ChipDatabase,
    { netnames }: YosysModule,
  ) {
    this.fanouts = new Uint8Array(database.wireCount);
    for (const [name, own] of Object.entries(netnames)) {
      const [net] = own.bits;
      if (isGlobalNet(own)) this.globals.add(net);
      for (const [wireName, step] of readSteps(own)) {
        const wire = database.wireNamed(wireName);
        const pip = wire === undefined || step.pip === '' ? undefined : this.pipNamed(step.pip, wire);
        if (wire === undefined || (step.pip !== '' && !pip)) throw unknown(name, step.pip || wireName);
        if (pip && !this.bound.get(wire)?.pip) this.fanouts[pip.source]++;
        this.bound.set(wire, { net, pip });
      }
    }
  }

  /** The pips from `source` to `wire`, last first. Undefined unless `net` runs all that way. */
  routeBetween(source: number, wire: number, net: YosysBit): Pip[] | undefined {
    const route: Pip[] = [];
    // The bound ends the walk even on a file whose routing runs in a circle.
    while (wire !== source && route.length < this.bound.size) {
      const step = this.bound.get(wire);
      if (!step?.pip || step.net !== net) return undefined;
      route.push(step.pip);
      wire = step.pip.source;
    }
    return wire === source ? route : undefined;
  }

  private pipNamed(name: string, target: number): Pip | undefined {
    const source = this.database.wireNamed(pipSource(name) ?? '');
    if (source === undefined) return undefined;
    const pips = this.database.pipsInto(target, source).filter(({ x, y }) => name.startsWith(`X${x}/Y${y}/`));
    // A few ways are listed twice under one name: as a fixed wire, and as the choice of a multiplexer that sets no bit.
    return pips.find(({ isFixed }) => isFixed) ?? pips.at(0);
  }
}

function unknown(net: string, name: string): InputError {
  const problem = `its routing names ${quoted(name)}, which the die does not have`;
  return new InputError({ place: `net ${quoted(net)}` }, problem, 'Route the design again with nextpnr');
}
