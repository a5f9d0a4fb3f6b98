// Two files may mean different things by one type of box.
import type { CellLibrary } from '../../formats/cells/library.ts';
import type { YosysDocument, YosysModule } from '../../formats/yosys/document.ts';
import type { Side } from './side.ts';

/**
 * Where both files declare a type, what sets the declarations apart becomes parameters of its boxes: the defaults
 * that differ, and the logic of a white box.
 */
export function compareDeclarations(
  sides: readonly [Side, Side],
  documents: readonly [YosysDocument, YosysDocument],
  library: CellLibrary,
): void {
  const types = new Set([...sides[0].blocks].map(({ type }) => type));
  for (const type of types) {
    // The device says what its own cells do, whatever a file declares.
    if (library.deviceOf(type) || !documents.every(({ modules }) => type in modules)) continue;
    const traits = documents.map(({ modules }) => traitsOf(modules[type]));
    const differing = [...traits[0].keys()].filter(
      (name) => traits[1].has(name) && traits[0].get(name) !== traits[1].get(name),
    );
    sides.forEach((side, index) => {
      for (const { parameters } of side.ofType(type))
        for (const name of differing) parameters[name] ??= traits[index].get(name) ?? '';
    });
  }
}

function traitsOf({
  ports,
  cells,
  netnames,
  parameter_default_values,
}: YosysModule): Map<string, string | number> {
  const traits = new Map(Object.entries(parameter_default_values ?? {}));
  const logic = Object.values(cells).map(({ type, parameters, connections }) => [
    type,
    parameters,
    connections,
  ]);
  const starts = Object.values(netnames).flatMap(({ bits, attributes: { init } }) =>
    init === undefined ? [] : [[bits, init]],
  );
  const bits = Object.values(ports).flatMap((port) => port.bits);
  const isOpaque = logic.length === 0 && new Set(bits.filter(Number.isInteger)).size === bits.length;
  return isOpaque ? traits : traits.set('$logic', JSON.stringify([ports, logic, starts]));
}
