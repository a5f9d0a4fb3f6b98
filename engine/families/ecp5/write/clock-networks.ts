// A global network reaches every tile, and takes no time as nextpnr has it. So it needs no search: each tile that
// has registers taps it in the one way that there is.
import type { Site } from '../../../arch/device.ts';
import { Kind, RegisterPin } from '../../../netlist/types.ts';
import type { NodeId } from '../../../netlist/types.ts';
import { Role } from '../../../place/placement.ts';
import type { Placement } from '../../../place/placement.ts';
import { InputError } from '../../../support/errors.ts';
import type { Ecp5Design } from '../design.ts';
import type { ChipDatabase } from '../routing/chip-database.ts';
import { localPip, pipSource, tileOfName } from '../routing/steps.ts';
import type { Steps } from '../routing/steps.ts';

/** nextpnr locks the routes of its global networks. */
const LOCKED = '5';

/** Changes the routing of a global network so that it reaches the slices that hold its registers now. */
export function relayClock(
  design: Ecp5Design,
  placement: Placement,
  database: ChipDatabase,
  clock: NodeId,
  steps: Steps,
): void {
  const [before, after] = [design.placement, placement].map((own) => clockedSlices(own, clock));
  for (const [pin, site] of before) {
    if (after.has(pin)) continue;
    steps.delete(pin);
    steps.delete(`${tileOfName(pin)}/MUXCLK${placement.slotOf(site) >> 2}`);
  }
  const read = new Set(Array.from(steps.values(), ({ pip }) => pipSource(pip)));
  for (const tile of new Set(Array.from(before.keys(), tileOfName))) {
    for (const wire of [`${tile}/CLK0`, `${tile}/CLK1`]) if (!read.has(wire)) steps.delete(wire);
  }

  const network = /\/G_ULPCLK(\d+)$/.exec(
    [...steps.keys()].find((wire) => wire.includes('/G_ULPCLK')) ?? '',
  )?.[1];
  for (const [pin, site] of after) {
    if (before.has(pin)) continue;
    if (network === undefined) {
      const place = `net ${design.netlist.nameOf(clock)}`;
      throw new InputError(
        { place },
        'this clock has no global network',
        'Route the design again with nextpnr',
      );
    }
    tapNetwork(database, steps, `${network.padStart(2, '0')}00`, placement, site);
  }
}

/** By the wire on its clock pin: a site of each slice. */
function clockedSlices(placement: Placement, clock: NodeId): Map<string, Site> {
  const { netlist } = placement;
  const slices = new Map<string, Site>();
  for (const edge of netlist.fanouts(clock)) {
    const sink = netlist.sink(edge);
    if (netlist.kind(sink) !== Kind.Register || netlist.pinOf(edge) !== RegisterPin.Clock) continue;
    if (placement.role(clock) !== Role.Global) continue;
    const site = placement.siteOf(sink);
    slices.set(`X${placement.x(sink)}/Y${placement.y(sink)}/CLK${placement.slotOf(site) >> 2}_SLICE`, site);
  }
  return slices;
}

function tapNetwork(
  database: ChipDatabase,
  steps: Steps,
  network: string,
  placement: Placement,
  site: Site,
): void {
  const [x, y, slice] = [placement.siteX(site), placement.siteY(site), placement.slotOf(site) >> 2];
  const lay = (tile: string, source: string | undefined, target: string): void => {
    if (!steps.has(`${tile}/${target}`))
      steps.set(`${tile}/${target}`, { pip: source ? localPip(tile, source, target) : '', strength: LOCKED });
  };
  const tile = `X${x}/Y${y}`;
  // The tile's second clock wire is the only one that can clock LUT RAM, so it is taken only if it has this clock.
  const wire = steps.has(`${tile}/CLK1`) && !steps.has(`${tile}/CLK0`) ? 'CLK1' : 'CLK0';
  lay(tile, `MUXCLK${slice}`, `CLK${slice}_SLICE`);
  lay(tile, wire, `MUXCLK${slice}`);
  lay(tile, `G_HPBX${network}`, wire);
  lay(tile, undefined, `G_HPBX${network}`);
  const { tapX, tapSide } = database.globalFeed(x, y);
  lay(`X${tapX}/Y${y}`, `G_VPTX${network}`, `${tapSide}_HPBX${network}`);
  const { spineX, spineY } = database.globalFeed(tapX, y);
  lay(`X${spineX}/Y${spineY}`, `G_HPRX${network}`, `G_VPTX${network}`);
}
