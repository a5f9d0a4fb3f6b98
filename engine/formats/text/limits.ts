import { InputError } from '../../support/errors.ts';
import type { Where } from '../../support/errors.ts';

/** Bytes in a file, packed or unpacked. A BLIF file of 700,000 LUTs takes a seventh of this. */
export const MAX_FILE_BYTES = 400 * 2 ** 20;
/** Levels of brackets in JSON and SDF, and of modules inside modules. */
export const MAX_NESTING = 200;
/** Signals in a netlist, whether a header declares them or a hierarchy multiplies them. */
const MAX_SIGNALS = 8_000_000;
/** Inputs of an AIGER file. In the binary form they take no bytes, so only the header says how many there are. */
export const MAX_AIGER_INPUTS = 1_000_000;

export function tooLarge(): InputError {
  return new InputError(
    {},
    `the content is larger than the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`,
    'Check that this is the right file, or split the design',
  );
}

export function checkSignalCount(count: number, where: Where): void {
  if (count <= MAX_SIGNALS) return;
  throw new InputError(
    where,
    `the design has more than the limit of ${MAX_SIGNALS.toLocaleString('en')} signals`,
    'Check that the file is sound, or split the design',
  );
}

export interface Definition {
  /** Cells and signals of its own. */
  size: number;
  /** The names of the definitions that it instantiates, once for each instance. */
  children: readonly string[];
}

/** Refuses, before any of it is built, a hierarchy that contains itself or is too large when flat. */
export function checkHierarchy(top: string, describe: (name: string) => Definition): void {
  const measured = new Map<string, { size: number; height: number }>();
  const measure = (name: string, depth: number): { size: number; height: number } => {
    const known = measured.get(name);
    if (depth + (known?.height ?? 0) > MAX_NESTING) {
      throw new InputError(
        { place: `module "${name}"` },
        `the hierarchy contains itself, or is deeper than the limit of ${MAX_NESTING} levels`,
        'Check the instances in this module',
      );
    }
    if (known) return known;
    const { size, children } = describe(name);
    const total = { size: size + 1, height: 0 };
    for (const child of children.map((child) => measure(child, depth + 1))) {
      total.size += child.size;
      total.height = Math.max(total.height, child.height + 1);
    }
    measured.set(name, total);
    return total;
  };
  checkSignalCount(measure(top, 0).size, { place: `module "${top}"` });
}
