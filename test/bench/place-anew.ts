// What another seed would cost: the embedded nextpnr places and routes a placed iCE40 design's own cells anew.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { runNextpnr } from '../../service/tools/ice40/run.ts';

const FEED = '$nextpnr_ICESTORM_LC_';

const withoutFeeds = (table) =>
  Object.fromEntries(Object.entries(table).filter(([name]) => !name.startsWith(FEED)));

/** nextpnr adds cells that lead into and out of carry chains, and will add them again. */
function removeCarryFeeds(module) {
  const sources = new Map();
  for (const [name, { connections: pins }] of Object.entries(module.cells)) {
    if (!name.startsWith(FEED)) continue;
    for (const bit of [...pins.O, ...pins.COUT]) sources.set(bit, pins.I3[0] ?? pins.I1[0]);
  }
  module.cells = withoutFeeds(module.cells);
  module.netnames = withoutFeeds(module.netnames);
  const sourceOf = (bit) => (sources.has(bit) ? sourceOf(sources.get(bit)) : bit);
  for (const { connections } of Object.values(module.cells))
    for (const pin of Object.keys(connections)) connections[pin] = connections[pin].map(sourceOf);
}

/** nextpnr drops a pin with no bits, and its packer then aborts for want of it. */
function keepCarryPins({ cells }) {
  for (const { connections } of Object.values(cells))
    for (const pin of ['CIN', 'COUT']) if (connections[pin]?.length === 0) connections[pin] = ['x'];
}

/** Pads and clock blocks keep their sites. */
function unplace(module) {
  for (const { type, attributes } of Object.values(module.cells)) {
    if (!/^ICESTORM_(LC|RAM)$/.test(type)) attributes.BEL = attributes.NEXTPNR_BEL;
    delete attributes.NEXTPNR_BEL;
    delete attributes.BEL_STRENGTH;
  }
  for (const { attributes } of Object.values(module.netnames)) delete attributes.ROUTING;
  Object.assign(module, { settings: {}, ports: {} });
}

export async function nextpnrSeconds(placedFile) {
  const document = JSON.parse(gunzipSync(readFileSync(placedFile)));
  const [module] = Object.values(document.modules);
  const part = [`--${module.settings['arch.type']}`, '--package', module.settings['arch.package']].map(
    (word) => word.trim(),
  );
  removeCarryFeeds(module);
  keepCarryPins(module);
  unplace(module);
  const args = '--json in.json --no-promote-globals --timing-allow-fail --seed 1 --freq 100 --asc out.asc';
  const start = performance.now();
  await runNextpnr([...part, ...args.split(' ')], { 'in.json': JSON.stringify(document) });
  return (performance.now() - start) / 1000;
}
