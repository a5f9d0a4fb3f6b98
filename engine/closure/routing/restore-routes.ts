// Gives connections back the routes that they came with, so that fewer are left to review.
import type { Wiring } from '../../arch/wiring.ts';
import type { Negotiator } from '../../route/negotiator.ts';
import { appendTo } from '../../support/arrays.ts';
import type { DesignState } from '../state/design-state.ts';
import type { RouteTimer } from './route-timer.ts';
import { pathIn } from './terminals.ts';
import type { Terminal } from './terminals.ts';

/** A state with all its connections routed. */
export interface Routing {
  state: DesignState;
  wiring: Wiring;
  negotiator: Negotiator;
  timer: RouteTimer;
  terminals: readonly Terminal[];
}

/** A connection with its present route, and the one that it has in the input. */
interface Restoration {
  terminal: Terminal;
  path: number[];
  given: number[];
}

/** A route goes back if it is free and no slower. With `revertsRoutes` it may be, where there is the slack for it. */
export function restoreInputRoutes(
  routing: Routing,
  { revertsRoutes, enoughPs }: { revertsRoutes: boolean; enoughPs: number },
): void {
  const { negotiator, timer, terminals } = routing;
  const before = timer.timeByPhysicalPins();
  const paths = terminals.map(({ path }) => path);
  const holds = (): boolean => {
    timer.countDecidingPins();
    const { periodPs, overrun } = timer.time();
    return overrun <= before.overrun && periodPs <= Math.max(before.periodPs, enoughPs);
  };
  const restoreAll = (confirm?: () => boolean): void => {
    // A route that goes back may free those of others.
    while (restoreOnce(routing, revertsRoutes, confirm) && revertsRoutes);
  };
  restoreAll();
  if (holds()) return;
  // Where a branch slows its siblings, its own slack does not tell all. Timing every step is slow, but does.
  negotiator.layAll(terminals, paths);
  timer.time();
  restoreAll(holds);
  timer.time();
}

/** Returns whether any route went back. */
function restoreOnce(routing: Routing, spendsSlack: boolean, confirm?: () => boolean): boolean {
  const { state, wiring, terminals } = routing;
  const { inputRoutes, graph } = wiring;
  const byLut = new Map<number, Restoration[]>();
  let hasRestored = false;
  for (const terminal of terminals) {
    const path = terminal.path ?? [];
    if (path.every((via) => inputRoutes[graph.switchTarget[via]] === via)) continue;
    const given = pathIn(inputRoutes, state, wiring, terminal);
    if (!given) continue;
    if (restore(routing, [{ terminal, path, given }], spendsSlack, confirm)) hasRestored = true;
    else if (terminal.lutPin) appendTo(byLut, terminal.lutPin.site, { terminal, path, given });
  }
  // Connections that have exchanged the pins of a LUT can go back only together.
  for (const group of byLut.values())
    if (group.length > 1 && restore(routing, group, spendsSlack, confirm)) hasRestored = true;
  routing.timer.time();
  return hasRestored;
}

/** All of the group, or none. */
function restore(
  { negotiator, timer }: Routing,
  group: readonly Restoration[],
  spendsSlack: boolean,
  confirm?: () => boolean,
): boolean {
  let isSlower = false;
  for (const { terminal, given } of group) {
    if (spendsSlack) timer.countPhysicalPin(terminal);
    const lossPs = timer.delayPs(terminal, given) - timer.delayPs(terminal);
    if (lossPs > (spendsSlack ? Math.max(0, timer.slackPs(terminal)) : 0)) return false;
    isSlower ||= lossPs > 0;
  }
  for (const { terminal } of group) negotiator.ripUp(terminal);
  const isOpen = group.every(({ terminal, given }) => negotiator.isOpen(terminal, given));
  for (const { terminal, path, given } of group) negotiator.lay(terminal, isOpen ? given : path);
  if (!isOpen) return false;
  const isKept = confirm?.() ?? true;
  if (!isKept)
    negotiator.layAll(
      group.map(({ terminal }) => terminal),
      group.map(({ path }) => path),
    );
  if (confirm ? !isKept : isSlower) timer.time();
  return isKept;
}
