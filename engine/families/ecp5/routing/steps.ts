// A net's `ROUTING` attribute: for each wire that it takes, `wire;pip;strength`. The source has no pip.
import type { YosysNet } from '../../../formats/yosys/document.ts';

export interface Step {
  /** As in `X5/Y9/0_0_D3->0_0_A3_SLICE`: a tile, and two wires with their offsets from it. Empty for a source. */
  pip: string;
  strength: string;
}

/** By the name of the wire, as in `X5/Y9/A3_SLICE`. */
export type Steps = Map<string, Step>;

export function readSteps({ attributes }: Pick<YosysNet, 'attributes'>): Steps {
  const fields = String(attributes.ROUTING ?? '').split(';');
  const steps: Steps = new Map();
  for (let i = 0; i + 2 < fields.length; i += 3)
    steps.set(fields[i], { pip: fields[i + 1], strength: fields[i + 2] });
  return steps;
}

export function writeSteps(steps: Steps): string {
  return Array.from(steps, ([wire, { pip, strength }]) => `${wire};${pip};${strength}`).join(';') || ' ';
}

/** The name of the wire from which a pip comes. */
export function pipSource(pip: string): string | undefined {
  const match = /^X(\d+)\/Y(\d+)\/(-?\d+)_(-?\d+)_(\w+)->/.exec(pip);
  if (!match) return undefined;
  const [x, y, dx, dy] = match.slice(1, 5).map(Number);
  return `X${x + dx}/Y${y + dy}/${match[5]}`;
}

/** A pip between two wires of one tile, such as `X5/Y9`. */
export const localPip = (tile: string, source: string, target: string): string =>
  `${tile}/0_0_${source}->0_0_${target}`;

export const tileOfName = (name: string): string => name.slice(0, name.lastIndexOf('/'));
export const baseName = (name: string): string => name.slice(name.lastIndexOf('/') + 1);

/** The wires from `wire` back to the net's source. */
export function* upstream(steps: Steps, wire: string | undefined): Generator<string> {
  // The bound ends the walk even on a file whose routing runs in a circle.
  for (let left = steps.size; wire !== undefined && left >= 0; left--) {
    yield wire;
    wire = pipSource(steps.get(wire)?.pip ?? '');
  }
}

export const isGlobalNet = ({ attributes }: Pick<YosysNet, 'attributes'>): boolean =>
  String(attributes.ECP5_IS_GLOBAL ?? '').includes('1');

/** By name within a tile: the wires by which the general routing reaches a hard block, and those by which it is reached. */
export const BLOCK_ENTRY = /^J([A-DM]|CLK|CE|LSR)\d$/;
export const BLOCK_EXIT = /^J[FQ]\d$/;
