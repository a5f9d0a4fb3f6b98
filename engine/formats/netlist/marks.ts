import type { Properties } from '../../netlist/types.ts';

const KEEP_MARKS = new Set(['keep', 'dont_touch', 'async_reg', 'no_retiming']);
const SWITCHED_OFF = /^\s*(0+|false|no|off)\s*$/i;

/**
 * Why a cell or wire with these attributes must be left alone, such as `marked ASYNC_REG`, if it must.
 * Vendors differ in case and in how they spell true, so only a plain no switches a mark off.
 */
export function keepReason(attributes: Properties | undefined): string | undefined {
  for (const name in attributes) {
    if (KEEP_MARKS.has(name.toLowerCase()) && !SWITCHED_OFF.test(String(attributes[name]))) {
      return `marked ${name}`;
    }
  }
  return undefined;
}
