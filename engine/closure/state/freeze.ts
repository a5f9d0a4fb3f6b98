import { NO_SITE } from '../../arch/device.ts';
import { quoted } from '../../formats/text/text.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import type { Placement } from '../../place/placement.ts';
import { InputError } from '../../support/errors.ts';
import type { Guards } from './rules.ts';

/**
 * How a user rejects a change: each name is that of a cell, which keeps its logic and its site, or else of a net,
 * which keeps its route and so the cells at its ends.
 */
export function withFrozen(guards: Guards, placement: Placement, names: readonly string[] = []): Guards {
  if (names.length === 0) return guards;
  const { netlist } = placement;
  const all = Array.from({ length: netlist.nodeCount }, (_, node) => node as NodeId);
  const [frozen, routed] = [[] as NodeId[], [] as EdgeId[]];
  for (const name of names) {
    const parts = all.filter((node) => netlist.annotation(node)?.cell === name);
    const driver = parts.length > 0 ? undefined : all.find((node) => netlist.nameOf(node) === name);
    if (parts.length === 0 && driver === undefined)
      throw new InputError(
        {},
        `the design has no cell or net ${quoted(name)} to freeze`,
        "Take the name from the report's list of changes",
      );
    frozen.push(...parts);
    if (driver !== undefined) routed.push(...netlist.fanouts(driver));
  }
  frozen.push(...routed.flatMap((edge) => [netlist.source(edge), netlist.sink(edge)]));

  const cells = frozen.flatMap((node) =>
    placement.siteOf(node) === NO_SITE ? [] : placement.cellAt(placement.siteOf(node)),
  );
  const protection = { kind: 'keep', reason: 'is frozen' } as const;
  const pins = frozen.flatMap((node) => netlist.fanins(node).map((_, pin) => netlist.faninEdge(node, pin)));
  return {
    ...guards,
    protections: {
      nodes: new Map([...cells.map((node) => [node, protection] as const), ...guards.protections.nodes]),
      edges: new Map([...pins.map((edge) => [edge, protection] as const), ...guards.protections.edges]),
    },
    sited: new Set([...guards.sited, ...cells]),
    lockedEdges: new Set([...guards.lockedEdges, ...routed]),
  };
}
