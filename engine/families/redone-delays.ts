import type { Sdf, SdfDelay, SdfInstance, SdfInterconnect, SdfPin } from '../formats/sdf/reader.ts';
import { quoted } from '../formats/text/text.ts';
import type { YosysBit, YosysCell, YosysModule } from '../formats/yosys/document.ts';
import { present } from '../support/errors.ts';
import { UnroutedError } from './family.ts';

/** How a family times what closure may have changed. */
export interface DelayRules {
  /** Undefined for a cell that never changes. */
  cellDelays(cell: YosysCell, given: SdfInstance | undefined): SdfInstance | undefined;
  /** `fixed` for a connection that is wired in silicon, and undefined for one that has no route. */
  routeDelay(from: SdfPin, to: SdfPin, net: YosysBit): SdfDelay | 'fixed' | undefined;
}

/** The SDF of `module`, a change of the design whose SDF is `given`. */
export function redoneDelays(module: YosysModule, given: Sdf, rules: DelayRules): Sdf {
  const instances = Object.entries(module.cells).map(([name, cell]): [string, SdfInstance] => {
    const own = given.instances.get(name);
    return [name, rules.cellDelays(cell, own) ?? present(own, `the delays of ${name}`)];
  });
  return {
    program: 'Reflop',
    interconnects: interconnectsOf(module, given, rules),
    portDelays: [],
    instances: new Map(instances),
    wildcards: new Map(),
  };
}

const keyOf = ({ cell, pin }: SdfPin): string => `${cell}/${pin}`;

function interconnectsOf(module: YosysModule, given: Sdf, rules: DelayRules): SdfInterconnect[] {
  const drivers = new Map<YosysBit, SdfPin>();
  const readers: [SdfPin, YosysBit][] = [];
  for (const [cell, { connections, port_directions }] of Object.entries(module.cells)) {
    for (const pin in connections) {
      const [net] = connections[pin];
      if (typeof net !== 'number') continue;
      if (port_directions?.[pin] === 'output') drivers.set(net, { cell, pin });
      else readers.push([{ cell, pin }, net]);
    }
  }
  let givenByPin: Map<string, SdfInterconnect> | undefined;
  return readers.flatMap(([to, net]) => {
    const from = drivers.get(net);
    if (!from) return [];
    const delay = rules.routeDelay(from, to, net);
    if (delay === undefined) throw unrouted(to);
    if (delay !== 'fixed') return { from, to, ...delay };
    givenByPin ??= new Map(given.interconnects.map((wire) => [keyOf(wire.to), wire]));
    const fixed = givenByPin.get(keyOf(to));
    if (fixed && keyOf(fixed.from) !== keyOf(from)) throw unrouted(to);
    return fixed ?? [];
  });
}

const unrouted = (pin: SdfPin): Error => new UnroutedError(`no route leads to ${quoted(keyOf(pin))}`);
