import { expect, test } from 'vitest';
import { AND, BUFFER, NOT, XOR } from '../../../engine/netlist/logic-function.ts';
import { freezeLoops } from '../../../engine/netlist/loops.ts';
import { Netlist } from '../../../engine/netlist/netlist.ts';
import { findBrokenRules } from '../../../engine/retime/protected-audit.ts';
import { protectedPinsOf } from '../../../engine/retime/protected-pins.ts';
import { findProtections } from '../../../engine/retime/protected.ts';

/** Every kind of delicate place once. A node's site is its name, unless `sites` says otherwise. */
function design() {
  const netlist = new Netlist();
  const nodes = {};
  const [fast, slow] = ['fast', 'slow'].map((name) => netlist.addInput(name));
  const register = (name, data, controls = {}) =>
    (nodes[name] = netlist.addRegister({ data, clock: fast, ...controls }, name));
  const gate = (name, fn, ...fanins) => (nodes[name] = netlist.addGate(fn, fanins, name));
  const box = (name) =>
    netlist.addBox({ name, type: name, parameters: {}, attributes: { NEXTPNR_BEL: name } });
  const [pad, block] = [box('pad'), box('block')];

  nodes.input = netlist.defineBoxOutput(netlist.declare('input'), pad, 'IN');
  register('second', register('first', gate('through', BUFFER, nodes.input)));
  register('free', register('third', nodes.second));
  gate('mixed', XOR, nodes.third, nodes.free);
  register('receiver', register('sender', nodes.mixed), { clock: slow });
  register('cleared', nodes.mixed, {
    reset: gate('both', AND, register('a', nodes.mixed), register('b', nodes.free)),
    resetMode: 'async',
  });
  nodes.output = netlist.addBoxInput(pad, 'OUT', register('driver', nodes.mixed));
  const clock = netlist.addBoxInput(block, 'CLK', fast);
  nodes.data = netlist.addBoxInput(block, 'D', register('sampled', nodes.mixed));
  nodes.sleep = netlist.addBoxInput(block, 'SLEEP', register('sleepy', nodes.mixed));
  nodes.latch = netlist.declare('latch');
  netlist.defineGate(nodes.latch, AND, [nodes.latch, register('opener', nodes.mixed)]);
  freezeLoops(netlist);

  const sites = new Map();
  return {
    netlist,
    nodes,
    sites,
    placement: { siteName: (node) => sites.get(node) ?? netlist.nameOf(node) },
    periphery: { padPins: new Map([[0, [nodes.input, nodes.output]]]) },
    boxClocks: new Map([[nodes.data, clock]]),
    delays: { blockArcs: new Map() },
  };
}

function brokenBy(edit, pinned = []) {
  const after = design();
  edit(after);
  return findBrokenRules(design(), after, pinned).join('\n');
}

/** Moves a register back over the gate that feeds it. */
const retimed =
  (name) =>
  ({ netlist, nodes }) => {
    const { data, clock } = netlist.register(nodes[name]);
    const earlier = netlist
      .fanins(data)
      .map((fanin, pin) => netlist.addRegister({ data: fanin, clock }, `early${pin}`));
    netlist.redirect(nodes[name], netlist.addGate(netlist.functionOf(data), earlier, 'late'));
    netlist.remove(nodes[name]);
  };
const moved =
  (name) =>
  ({ sites, nodes }) =>
    sites.set(nodes[name], 'elsewhere');

test('a register is protected unless the pin that it drives is known to be sampled', () => {
  const placed = design();
  const { netlist } = placed;
  const { nodes, edges } = findProtections(netlist, protectedPinsOf(placed));
  const staying = [...nodes.keys(), ...Array.from(edges.keys(), (edge) => netlist.source(edge))];
  expect(
    new Set(staying.filter((node) => netlist.isRegister(node)).map((node) => netlist.nameOf(node))),
  ).toEqual(new Set(['first', 'second', 'sender', 'receiver', 'a', 'b', 'driver', 'sleepy', 'opener']));
});

test('what the rule leaves free may move and be retimed', () => {
  for (const edit of [moved('free'), moved('mixed'), moved('third'), moved('cleared'), retimed('sampled')])
    expect(brokenBy(edit)).toBe('');
});

test.each(['first', 'second', 'sender', 'receiver', 'a', 'both', 'driver', 'sleepy', 'opener', 'latch'])(
  '%s keeps its site',
  (name) => {
    expect(brokenBy(moved(name))).toContain(`at ${name}`);
  },
);

test.each([
  ['sleepy', /no longer so that the register at sleepy drives pin SLEEP of block/],
  ['driver', /no longer so that the register at driver drives pin OUT of pad/],
  [
    'sender',
    /new that the register at early0 sends to the register at receiver, on another clock, through 1 gates/,
  ],
  ['a', /the gate at both, which must not glitch/],
  ['opener', /the gate at latch, which must not glitch/],
])('%s is not retimed', (name, message) => {
  expect(brokenBy(retimed(name))).toMatch(message);
});

test('a stage of a synchroniser is neither copied nor bypassed', () => {
  const copied = ({ netlist, nodes }) => netlist.addRegister(netlist.register(nodes.first), 'copy');
  expect(brokenBy(copied)).toMatch(/new that the register at copy is fed straight from pin IN of pad/);
  const bypassed = ({ netlist, nodes }) => netlist.rewire(netlist.faninEdge(nodes.second, 0), nodes.through);
  expect(brokenBy(bypassed)).toMatch(
    /no longer so that the register at second is fed straight from the register at first/,
  );
});

test('logic before an asynchronous reset keeps its table, and what the user names keeps its site', () => {
  const inverted = ({ netlist, nodes }) => netlist.defineGate(nodes.both, NOT, [nodes.a]);
  expect(brokenBy(inverted)).toMatch(/has the table 8 of the register at a, the register at b/);
  expect(brokenBy(moved('free'), ['fr*'])).toMatch(/no longer so that the register at free is free/);
});
