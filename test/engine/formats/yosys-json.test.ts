import { expect, test } from 'vitest';
import { keepReason } from '../../../engine/formats/netlist/marks.ts';
import {
  numericParameter,
  readYosysDocument,
  topModule,
  writeYosysDocument,
} from '../../../engine/formats/yosys/document.ts';
import { gateOrder } from '../../../engine/netlist/order.ts';
import { moveForward } from '../../../engine/retime/apply/moves.ts';
import { firstDifference } from '../../support/exhaustive.ts';
import {
  fileOf,
  load,
  namesOf,
  netlistOf,
  nodeNamed,
  textOf,
  yosysJson,
  yosysModule,
} from '../../support/netlist-files.ts';

const read = (document) => netlistOf('x.json', document);
const documentOf = (value) => readYosysDocument(fileOf('x.json', value).bytes);

async function writtenBack(document, edit = () => {}) {
  const source = await load('x.json', document);
  edit(source.netlist);
  return JSON.parse(await textOf(source.netlist, 'x.json', source));
}

const REGISTER_PORTS = { clk: ['input', 2], d: ['input', 3], q: ['output', 4] };
const registerNamed = (netnames) =>
  yosysJson(REGISTER_PORTS, { r: ['$_DFF_P_', { C: 2, D: 3, Q: 4 }] }, netnames);

test('two names of one net with init x and 0 start at 0; with 0 and 1 both are named in an error', async () => {
  const netlist = await read(registerNamed({ one: [4, { init: 'x' }], other: [4, { init: '0' }] }));
  expect(netlist.register(nodeNamed(netlist, 'q')).initial).toBe(0);
  await expect(read(registerNamed({ one: [4, { init: 0 }], other: [4, { init: '1' }] }))).rejects.toThrow(
    'x.json: net "other": it starts at 1, but "one", another name of the same net, starts at 0',
  );
});

test('parameters, attributes and fields that Reflop does not know are written back as they came', async () => {
  const parameters = { A: 1, B: '1', C: '1 ', D: '01xz' };
  const more = {
    attributes: { vendor_hint: 'fast' },
    port_directions: { i: 'input', o: 'output' },
    future: [1],
  };
  const document = yosysJson(
    REGISTER_PORTS,
    { box: ['odd', { i: 3, o: 4 }, parameters, more] },
    { q: [4, { note: 'x ' }] },
  );
  Object.assign(document.modules.top, { attributes: { board: 'b' }, extra: { a: 1 } });
  expect(await writtenBack(document)).toMatchObject(document);
  expect(JSON.parse(Buffer.from(writeYosysDocument(documentOf(document))).toString())).toMatchObject(
    document,
  );
});

test('a numeric parameter may be absent, a number, bits or text', () => {
  const values = { A: 1, B: '1', C: '1 ', D: '01xz', E: '25', F: '10 ', G: 'fast' };
  expect([...'ABCDEFZ'].map((name) => numericParameter(values, name))).toEqual([1, 1, 1, 4, 25, 10, 0]);
  expect(() => numericParameter(values, 'G')).toThrow('parameter "G": "fast" is not a number');
});

test('bits keep their declared numbers, and known cells need no port_directions', async () => {
  const document = yosysJson(
    {
      a: ['input', [2, 3], { offset: 8 }],
      b: ['input', [4, 5], { upto: 1 }],
      y: ['output', [6], { offset: 3 }],
    },
    { and: ['$_AND_', { A: 2, B: 4, Y: 7 }], ram: ['SB_RAM40_4K', { RADDR: [7, 3], RDATA: [6, 8] }] },
  );
  const netlist = await read(document);
  expect(namesOf(netlist, [...netlist.inputs, ...netlist.outputs])).toEqual([
    'a[8]',
    'a[9]',
    'b[1]',
    'b[0]',
    'y[3]',
  ]);
  expect([...netlist.boxes[0].outputs.keys()]).toEqual(['RDATA[0]', 'RDATA[1]']);
  expect((await writtenBack(document)).modules.top.ports).toEqual(document.modules.top.ports);
});

test('after a move, untouched cells and wires keep their names and nets, and initial values follow', async () => {
  const document = yosysJson(
    { ...REGISTER_PORTS, other: ['output', 7] },
    {
      r: ['$_DFFE_PN_', { C: 2, D: 3, E: 3, Q: 5 }, {}, { attributes: { src: 'a.v:1' } }],
      invert: ['$lut', { A: 5, Y: 4 }, { WIDTH: 1, LUT: 1 }],
      still: ['$_DFF_P_', { C: 2, D: 3, Q: 7 }],
    },
    { state: [[5, 7], { init: '10' }] },
  );
  const written = await writtenBack(document, (netlist) => moveForward(netlist, nodeNamed(netlist, 'q')));
  const { cells, netnames } = written.modules.top;
  expect(cells.still.connections).toEqual(document.modules.top.cells.still.connections);
  expect(cells.invert.parameters).toEqual({ WIDTH: 1, LUT: 1 });
  expect(Object.values(cells).map(({ type }) => type)).toEqual(['$lut', '$_DFF_P_', '$_DFFE_PN_']);
  expect(netnames.state).toMatchObject({ bits: ['x', 7], attributes: { init: '1x' } });
  expect(firstDifference(await read(document), await read(written))).toBeUndefined();
});

test('names such as __proto__ and constructor are names like any other', async () => {
  const text = JSON.stringify(registerNamed({ wire: [3] }))
    .replace('"r"', '"__proto__"')
    .replace('"q"', '"constructor"')
    .replace('"d"', '"__proto__"');
  const { ports, cells } = (await writtenBack(text)).modules.top;
  expect(Object.keys(ports)).toEqual(['clk', '__proto__', 'constructor']);
  expect(Object.keys(cells)).toContain('__proto__');
  expect(topModule(documentOf(text)).module.cells.toString).toBeUndefined();
});

test.each(['keep', 'dont_touch', 'ASYNC_REG', 'no_retiming'])(
  '%s marks a cell, a wire or all of an instance',
  async (mark) => {
    const attributes = { [mark]: 'TRUE' };
    const onCell = yosysJson(REGISTER_PORTS, { r: ['$_DFF_P_', { C: 2, D: 3, Q: 4 }, {}, { attributes }] });
    const top = yosysModule(REGISTER_PORTS, { u: ['inner', { clk: 2, d: 3, q: 4 }, {}, { attributes }] });
    const onInstance = { modules: { top, inner: registerNamed({}).modules.top } };
    for (const document of [onCell, registerNamed({ alias: [4, attributes] }), onInstance]) {
      const netlist = await read(document);
      expect(netlist.annotation(nodeNamed(netlist, 'q')).keep).toMatch(/^marked/);
    }
    expect([0, '00000000', 'false'].map((value) => keepReason({ [mark]: value }))).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
  },
);

test('flip-flops that the register model cannot express are boxes with their initial value', async () => {
  const cells = { r: ['$_DFFSR_PPP_', { C: 2, D: 3, S: 3, R: 2, Q: 4 }] };
  const document = yosysJson(REGISTER_PORTS, cells, { q: [4, { init: '1' }] });
  const [box] = (await read(document)).boxes;
  expect([[...box.inputs.keys()], box.parameters]).toEqual([['C', 'D', 'S', 'R'], { $initial: 1 }]);
  expect((await writtenBack(document)).modules.top).toMatchObject({
    cells: { r: { parameters: {} } },
    netnames: { q: { attributes: { init: '1' } } },
  });
});

test('a true combinational loop is an error that lists its cells', async () => {
  const cells = { first: ['$_AND_', { A: 3, B: 5, Y: 4 }], second: ['$_NOT_', { A: 4, Y: 5 }] };
  const netlist = await read(yosysJson(REGISTER_PORTS, cells));
  expect(() => gateOrder(netlist)).toThrow(/combinational loop runs through (first → second|second → first)/);
});

test.each([
  [{ fmax: {} }, 'this is a timing report'],
  [
    { modules: { a: yosysModule({}, {}), b: yosysModule({}, {}) } },
    'no single module is the top; the file has "a", "b"',
  ],
  [yosysJson({ a: ['in', 2] }, {}), 'module "top", port "a", field "direction"'],
  [
    yosysJson(REGISTER_PORTS, { c: ['$_NOT_', { A: 2.5 }] }),
    'cell "c", field "A": expected a list of net numbers',
  ],
  [yosysJson(REGISTER_PORTS, { c: ['$_NOT_', { A: [2, 3], Y: 4 }] }), 'cell "c": a $_NOT_ has no pin "A[1]"'],
  [
    yosysJson(REGISTER_PORTS, { c: ['$lut', { Y: 4 }, { WIDTH: 40 }] }),
    'cell "c": a truth table has 40 inputs',
  ],
  [
    yosysJson(REGISTER_PORTS, { c: ['$_NOT_', { A: 2, Y: 3 }] }),
    'cell "c": the signal "d" has more than one driver',
  ],
  [yosysJson({ a: ['input', 2] }, {}), 'the design has no outputs'],
])('a faulty document is refused with its place (%#)', async (document, message) => {
  await expect(read(document)).rejects.toThrow(message);
});
