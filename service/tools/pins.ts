// A port on the wrong pin can harm a board, so none gets a pin of nextpnr's choice in silence.
import { someOf } from '../../engine/formats/netlist/builder.ts';
import { quoted } from '../../engine/formats/text/text.ts';
import { InputError } from '../../engine/support/errors.ts';
import type { InputFile } from '../io/files.ts';

const FREE_PORT = /^Warning: IO '(.+)' is unconstrained/gm;
const UNMATCHED_PIN = /^Warning: unmatched (?:constraint|LPF 'LOCATE COMP') '(.+)' \(on line (\d+)\)/gm;

/**
 * Notes on the ports that a file of pins leaves out, from nextpnr's log. A board's file has pins that a design does
 * not use, and a design may leave ports to nextpnr; but where both happen, a name is probably misspelt.
 */
export function checkPins(pins: InputFile, log: string, allowsUnconstrained = false): string[] {
  const ports = Array.from(log.matchAll(FREE_PORT), ([, port]) => port).sort();
  if (ports.length === 0) return [];
  const likeness = (name: string): number => Math.max(...ports.map((port) => sharedPairs(port, name)));
  const suspect = Array.from(log.matchAll(UNMATCHED_PIN), ([, name, line]) => ({ name, line }))
    .sort((a, b) => likeness(b.name) - likeness(a.name))
    .at(0);
  if (!suspect || allowsUnconstrained)
    return [`The file of pins leaves out ${someOf(ports)}, so nextpnr chose.`];
  throw new InputError(
    { file: pins.name, place: `line ${suspect.line}` },
    `the design has no port ${quoted(suspect.name)}, and no pin is given for ${someOf(ports)}`,
    'Make the names agree, or add --pcf-allow-unconstrained to let nextpnr choose',
  );
}

/** How many pairs of neighbouring letters two names have in common. */
function sharedPairs(a: string, b: string): number {
  const [first, second] = [a.toLowerCase(), b.toLowerCase()];
  return [...first.slice(1)].filter((_, at) => second.includes(first.slice(at, at + 2))).length;
}
