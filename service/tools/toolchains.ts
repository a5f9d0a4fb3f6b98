import type { Family } from '../../engine/families/family.ts';
import { present } from '../../engine/support/errors.ts';
import { ECP5_TOOLCHAIN } from './ecp5/toolchain.ts';
import { ICE40_TOOLCHAIN } from './ice40/toolchain.ts';
import type { Toolchain } from './toolchain.ts';

export const TOOLCHAINS: readonly Toolchain[] = [ICE40_TOOLCHAIN, ECP5_TOOLCHAIN];

export function toolchainOf(family: Family): Toolchain {
  return present(
    TOOLCHAINS.find((own) => own.family === family),
    `a toolchain for the ${family.title}`,
  );
}
