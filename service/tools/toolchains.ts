import type { Family } from '../../engine/families/family.ts';
import { present } from '../../engine/support/errors.ts';
import { ECP5_TOOLCHAIN } from './ecp5/toolchain.ts';
import { ICE40_TOOLCHAIN } from './ice40/toolchain.ts';
import type { Toolchain } from './toolchain.ts';

export const TOOLCHAINS: readonly Toolchain[] = [ICE40_TOOLCHAIN, ECP5_TOOLCHAIN];

/** By family, but for the first: how the bundled example is built for it. */
export const DEMO_PARTS: ReadonlyMap<string, DemoPart> = new Map([
  [
    ECP5_TOOLCHAIN.family.name,
    { device: '12k', package: 'CABGA381', pins: 'frame_sync.lpf', targetMhz: 140 },
  ],
]);

export interface DemoPart {
  device: string;
  package: string;
  /** The example's file of pins, which also sets the target. */
  pins: string;
  targetMhz: number;
}

export function toolchainOf(family: Family): Toolchain {
  return present(
    TOOLCHAINS.find((own) => own.family === family),
    `a toolchain for the ${family.title}`,
  );
}
