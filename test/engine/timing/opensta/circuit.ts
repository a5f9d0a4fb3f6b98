// A random placed design with random delays, in nextpnr's files and in the Verilog and Liberty that OpenSTA needs.
import type { Random } from '../../../../engine/support/random.ts';

const LUT_PINS = ['I0', 'I1', 'I2', 'I3'];
/** By kind: the truth table, and how OpenSTA is to take its arcs. */
const GATES = {
  XOR1: [0xaaaa, 'positive_unate'],
  XOR2: [0x6666, 'non_unate'],
  XOR3: [0x9696, 'non_unate'],
  NOT1: [0x5555, 'negative_unate'],
  AND2: [0x8888, 'positive_unate'],
};

/** With `clocking` 'skewed', every clock wire has a delay of its own; with 'even', all have one; with 'ideal', none. */
export function randomCircuit(random: Random, clocking: 'skewed' | 'even' | 'ideal') {
  const cells = [];
  const add = (name, kind, inputs) => (cells.push({ name, kind, inputs }), name);
  const named = (prefix, count) => Array.from({ length: count }, (_, index) => `${prefix}${index}`);
  const [inputs, outputs, registers] = [named('in', 3), named('out', 3), named('r', 12)];
  for (const port of ['ca', 'cb', ...inputs]) add(`${port}_pad`, 'IN', { PACKAGE_PIN: port });

  const clocks = ['ca_pad', 'cb_pad'];
  if (clocking !== 'ideal') {
    clocks.push(add('gated', 'AND2', { I0: 'ca_pad', I1: 'in0_pad' }));
    clocks.push(add('inverted', 'NOT1', { I0: 'cb_pad' }));
    clocks.push(add('divider', 'RISING', { I0: 'divider', CLK: 'ca_pad' }));
  }
  const signals = [...inputs.map((port) => `${port}_pad`), ...registers];
  const gates = named('g', 18);
  for (const gate of gates) {
    const pins = LUT_PINS.slice(0, 1 + random.below(3));
    add(gate, `XOR${pins.length}`, Object.fromEntries(pins.map((pin) => [pin, random.pick(signals)])));
    signals.push(gate);
  }
  registers.forEach((register, index) => {
    const CLK = clocks[index % clocks.length];
    add(register, random.below(4) === 0 ? 'FALLING' : 'RISING', { I0: random.pick(signals), CLK });
  });
  for (const port of outputs) add(`${port}_pad`, 'OUT', { D_OUT_0: random.pick(signals), PACKAGE_PIN: port });

  const ports = { input: ['ca', 'cb', ...inputs], output: outputs };
  const clockWirePs = () => ({ skewed: 100 + random.below(1500), even: 300, ideal: 0 })[clocking];
  return {
    ...{ inputs, outputs, registers, gates },
    json: placedJson(cells, ports),
    verilog: verilog(cells, ports),
    sdf: sdf(cells, random, clockWirePs),
  };
}

const outputPin = ({ kind }) => (kind === 'OUT' ? undefined : kind === 'IN' ? 'D_IN_0' : 'O');
const isRegister = ({ kind }) => kind === 'RISING' || kind === 'FALLING';
const netOf = (pin, signal) => (pin === 'PACKAGE_PIN' ? signal : `n_${signal}`);

function connectionsOf(cell) {
  const nets = Object.entries(cell.inputs).map(([pin, signal]) => [pin, netOf(pin, signal)]);
  return outputPin(cell) ? [...nets, [outputPin(cell), `n_${cell.name}`]] : nets;
}

function placedJson(cells, ports) {
  const nets = [...new Set(cells.flatMap((cell) => connectionsOf(cell).map(([, net]) => net)))];
  const bits = (net) => [nets.indexOf(net) + 2];
  const directionOf = (cell, pin) =>
    pin === 'PACKAGE_PIN' ? 'inout' : pin === outputPin(cell) ? 'output' : 'input';
  const placed = cells.map((cell, index) => {
    const isPad = cell.kind === 'IN' || cell.kind === 'OUT';
    const table = GATES[cell.kind]?.[0] ?? (cell.name === 'divider' ? 0x5555 : 0xaaaa);
    const connections = connectionsOf(cell);
    const packed = {
      type: isPad ? 'SB_IO' : 'ICESTORM_LC',
      parameters: isPad
        ? { PIN_TYPE: cell.kind === 'IN' ? 1 : 25 }
        : { LUT_INIT: table, DFF_ENABLE: Number(isRegister(cell)), NEG_CLK: Number(cell.kind === 'FALLING') },
      attributes: {
        NEXTPNR_BEL: `X${isPad ? 0 : 1}/Y${1 + (index >> 3)}/${isPad ? 'io' : 'lc'}${index & 7}`,
      },
      port_directions: Object.fromEntries(connections.map(([pin]) => [pin, directionOf(cell, pin)])),
      connections: Object.fromEntries(connections.map(([pin, net]) => [pin, bits(net)])),
    };
    return [cell.name, packed];
  });
  const top = {
    settings: { 'arch.type': 'hx1k', 'arch.package': 'tq144' },
    ports: Object.fromEntries(
      Object.entries(ports).flatMap(([direction, names]) =>
        names.map((name) => [name, { direction, bits: bits(name) }]),
      ),
    ),
    cells: Object.fromEntries(placed),
    netnames: Object.fromEntries(nets.map((net) => [net, { bits: bits(net), attributes: {} }])),
  };
  return JSON.stringify({ modules: { top } });
}

function verilog(cells, ports) {
  return [
    `module top (${Object.values(ports).flat()});`,
    ...Object.entries(ports).map(([direction, names]) => `${direction} ${names};`),
    ...cells.map(
      (cell) => `${cell.kind} ${cell.name} (${connectionsOf(cell).map(([pin, net]) => `.${pin}(${net})`)});`,
    ),
    'endmodule\n',
  ].join('\n');
}

function sdf(cells, random, clockWirePs) {
  const triple = (ps) => `(${ps}:${ps}:${ps})`;
  const both = (ps) => `${triple(ps)} ${triple(ps)}`;
  const somePs = () => 100 + random.below(900);
  const wires = cells.flatMap(({ name, inputs }) =>
    Object.entries(inputs).flatMap(([pin, signal]) => {
      const driver = cells.find((cell) => cell.name === signal);
      const delayPs = pin === 'CLK' ? clockWirePs() : somePs();
      return driver ? `(INTERCONNECT ${signal}/${outputPin(driver)} ${name}/${pin} ${both(delayPs)})` : [];
    }),
  );
  const timingOf = (cell) => {
    if (cell.kind in GATES)
      return `(DELAY (ABSOLUTE ${Object.keys(cell.inputs)
        .map((pin) => `(IOPATH ${pin} O ${both(somePs())})`)
        .join(' ')}))`;
    if (!isRegister(cell)) return '';
    const clock = `(${cell.kind === 'RISING' ? 'posedge' : 'negedge'} CLK)`;
    const times = `${triple(somePs())} ${triple(random.below(200))}`;
    const checks = ['posedge', 'negedge'].map((edge) => `(SETUPHOLD (${edge} I0) ${clock} ${times})`);
    return `(DELAY (ABSOLUTE (IOPATH CLK O ${both(somePs())}))) (TIMINGCHECK ${checks.join(' ')})`;
  };
  return [
    '(DELAYFILE (SDFVERSION "3.0") (DESIGN "top") (DIVIDER /) (TIMESCALE 1ps)',
    `(CELL (CELLTYPE "top") (INSTANCE) (DELAY (ABSOLUTE\n${wires.join('\n')})))`,
    ...cells.map((cell) => `(CELL (CELLTYPE "${cell.kind}") (INSTANCE ${cell.name}) ${timingOf(cell)})`),
    ')\n',
  ].join('\n');
}

/** Every delay is 0, for the SDF to replace. */
export function liberty() {
  const tables = (...names) => names.map((name) => `${name}(scalar) { values("0"); }`).join(' ');
  const delays = tables('cell_rise', 'cell_fall', 'rise_transition', 'fall_transition');
  const arc = (from, how) => `timing() { related_pin: "${from}"; ${how}; ${delays} }`;
  const check = (type) =>
    `timing() { related_pin: "CLK"; timing_type: ${type}; ${tables('rise_constraint', 'fall_constraint')} }`;
  const pin = (name, direction, body = '') => `pin(${name}) { direction: ${direction}; ${body} }`;
  const gate = (kind, inputs, output, sense) =>
    `cell(${kind}) { ${inputs.map((name) => pin(name, 'input')).join(' ')}
      ${pin(output, 'output', inputs.map((name) => arc(name, `timing_sense: ${sense}`)).join(' '))} }`;
  const register = (edge) =>
    `cell(${edge.toUpperCase()}) { ${pin('CLK', 'input', 'clock: true;')}
      ${pin('I0', 'input', check(`setup_${edge}`) + check(`hold_${edge}`))}
      ${pin('O', 'output', arc('CLK', `timing_type: ${edge}_edge`))} }`;
  const thresholds = ['rise', 'fall'].map(
    (edge) => `input_threshold_pct_${edge}: 50; output_threshold_pct_${edge}: 50;
      slew_lower_threshold_pct_${edge}: 20; slew_upper_threshold_pct_${edge}: 80;`,
  );
  return [
    `library(cells) { delay_model: table_lookup; time_unit: "1ns"; ${thresholds.join(' ')}`,
    ...Object.entries(GATES).map(([kind, [, sense]]) =>
      gate(kind, LUT_PINS.slice(0, Number(kind.at(-1))), 'O', sense),
    ),
    gate('IN', ['PACKAGE_PIN'], 'D_IN_0', 'positive_unate'),
    gate('OUT', ['D_OUT_0'], 'PACKAGE_PIN', 'positive_unate'),
    ...['rising', 'falling'].map(register),
    '}\n',
  ].join('\n');
}
