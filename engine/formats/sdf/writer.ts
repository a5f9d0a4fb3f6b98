// Standard Delay Format 3.0, in the flat form that nextpnr writes.
import type { Sdf, SdfCheck, SdfDelay, SdfEdge, SdfInstance, SdfPin } from './reader.ts';

const EDGES: Record<SdfEdge, string> = { rising: 'posedge', falling: 'negedge' };

/** nextpnr leaves `/` and `.` in a name as they are, and readers of its files split a pin off at the last `/`. */
const escaped = (name: string): string => name.replace(/[^\w./\u0080-\uffff-]/g, '\\$&');
const pinText = ({ cell, pin }: SdfPin): string => escaped(cell === '' ? pin : `${cell}/${pin}`);
const triple = (minPs: number, maxPs: number): string => `(${minPs}:${(minPs + maxPs) / 2}:${maxPs})`;
const riseAndFall = ({ minPs, maxPs }: SdfDelay): string => `${triple(minPs, maxPs)} ${triple(minPs, maxPs)}`;

export function writeSdf({ program, interconnects, instances }: Sdf, design = 'top'): Uint8Array {
  const wires = interconnects.map(
    (wire) => `(INTERCONNECT ${pinText(wire.from)} ${pinText(wire.to)} ${riseAndFall(wire)})`,
  );
  const header = `(SDFVERSION "3.0")\n  (DESIGN "${design}")\n  (PROGRAM "${program}")\n  (DIVIDER /)\n  (TIMESCALE 1ps)`;
  const cells = [
    cellText(design, '', wires, []),
    ...Array.from(instances, ([name, own]) => instanceText(name, own)),
  ];
  return Buffer.from(`(DELAYFILE\n  ${header}\n${cells.join('')})\n`);
}

function instanceText(name: string, { type, paths, checks }: SdfInstance): string {
  const arcs = paths.map((path) => {
    const from = path.edge ? `(${EDGES[path.edge]} ${escaped(path.from)})` : escaped(path.from);
    return `(IOPATH ${from} ${escaped(path.to)} ${riseAndFall(path)})`;
  });
  return cellText(type, escaped(name), arcs, checks.flatMap(checkTexts));
}

function checkTexts({ pin, clockPin, edge, setupPs = 0, holdPs = 0 }: SdfCheck): string[] {
  const rest = `(${EDGES[edge]} ${escaped(clockPin)}) ${triple(setupPs, setupPs)} ${triple(holdPs, holdPs)}`;
  return Object.values(EDGES).map((own) => `(SETUPHOLD (${own} ${escaped(pin)}) ${rest})`);
}

function cellText(type: string, instance: string, delays: string[], checks: string[]): string {
  const delayText = `    (DELAY\n      (ABSOLUTE\n        ${delays.join('\n        ')}\n      )\n    )\n`;
  const checkText = `    (TIMINGCHECK\n      ${checks.join('\n      ')}\n    )\n`;
  return `  (CELL\n    (CELLTYPE "${type}")\n    (INSTANCE ${instance})\n${delays.length > 0 ? delayText : ''}${checks.length > 0 ? checkText : ''}  )\n`;
}
