import { loadNetlist, netlistBytes } from '../../service/io/load-netlist.ts';

export const fileOf = (name, content) => ({
  name,
  bytes: Buffer.from(
    typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content),
  ),
});

export const load = (name, content, options?) => loadNetlist(fileOf(name, content), options);
export const netlistOf = async (name, content) => (await load(name, content)).netlist;
export const textOf = async (netlist, name, source?) =>
  Buffer.from(await netlistBytes(netlist, name, source)).toString();
export const rewritten = async (netlist, name, source?) =>
  netlistOf(name, await netlistBytes(netlist, name, source));

export const namesOf = (netlist, nodes) => nodes.map((node) => netlist.nameOf(node));

export function nodeNamed(netlist, name) {
  for (let node = 0; node < netlist.nodeCount; node++) if (netlist.nameOf(node) === name) return node;
  throw new Error(`no node is named ${name}`);
}

/** Yosys JSON from ports such as `{ a: ['input', 2] }` and cells such as `['$_NOT_', { A: 2, Y: 3 }, parameters]`. */
export function yosysModule(ports, cells, netnames = {}) {
  const mapValues = (object, change) =>
    Object.fromEntries(Object.entries(object).map(([k, v]) => [k, change(v)]));
  return {
    ports: mapValues(ports, ([direction, bits, more]) => ({ direction, bits: [bits].flat(), ...more })),
    cells: mapValues(cells, ([type, pins, parameters, more]) => ({
      type,
      parameters,
      connections: mapValues(pins, (bits) => [bits].flat()),
      ...more,
    })),
    netnames: mapValues(netnames, ([bits, attributes]) => ({ bits: [bits].flat(), attributes })),
  };
}

export const yosysJson = (...parts) => ({ modules: { top: yosysModule(...parts) } });
