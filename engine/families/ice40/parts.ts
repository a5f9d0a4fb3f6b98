import type { FixedWireDelays, LogicCellDelays } from '../../arch/device.ts';

export interface Die {
  /** As in the name of nextpnr's chip database. */
  name: string;
  width: number;
  height: number;
  ramColumns: readonly number[];
  /** The UltraPlus dies have DSP and other hard blocks, not pads, down their sides. */
  hasDspSides: boolean;
}

export interface SpeedGrade {
  /** The chip database holds two sets of switch delays; only the HX parts use the fast one. */
  isFast: boolean;
  cellDelays: LogicCellDelays;
  fixedWires: FixedWireDelays;
}

export interface Part {
  die: Die;
  grade: SpeedGrade;
}

const DIE_384: Die = { name: '384', width: 8, height: 10, ramColumns: [], hasDspSides: false };
const DIE_1K: Die = { name: '1k', width: 14, height: 18, ramColumns: [3, 10], hasDspSides: false };
const DIE_8K: Die = { name: '8k', width: 34, height: 34, ramColumns: [8, 25], hasDspSides: false };
const DIE_5K: Die = { name: '5k', width: 26, height: 32, ramColumns: [6, 19], hasDspSides: true };
const DIE_U4K: Die = { name: 'u4k', width: 26, height: 22, ramColumns: [6, 19], hasDspSides: true };

export const DIES = [DIE_384, DIE_1K, DIE_8K, DIE_5K, DIE_U4K];

// nextpnr's figures. An SDF file gives them only for the pins in use, and new cells need them all.
// The reset's setup time is IceStorm's, for which nextpnr takes that of the enable.
const HX: SpeedGrade = {
  isFast: true,
  cellDelays: {
    lutPs: [448, 399, 378, 315],
    registeredLutPs: [468, 419, 398, 335],
    carryPs: [259, 231, 126],
    clockToOutputPs: 540,
    controlSetupPs: 100,
    resetSetupPs: 203,
  },
  fixedWires: {
    carryToLutPs: 259,
    carryAcrossTilesPs: 196,
    intoLutPs: 259,
    intoEnablePs: 603,
    intoResetPs: 462,
    ontoLocalTrackPs: 329,
  },
};

const LP: SpeedGrade = {
  isFast: false,
  cellDelays: {
    lutPs: [661, 589, 558, 465],
    registeredLutPs: [691, 619, 588, 495],
    carryPs: [382, 341, 186],
    clockToOutputPs: 795,
    controlSetupPs: 100,
    resetSetupPs: 300,
  },
  fixedWires: {
    carryToLutPs: 382,
    carryAcrossTilesPs: 289,
    intoLutPs: 382,
    intoEnablePs: 888,
    intoResetPs: 682,
    ontoLocalTrackPs: 485,
  },
};

const ULTRA: SpeedGrade = {
  isFast: false,
  cellDelays: {
    lutPs: [1284, 1231, 1205, 874],
    registeredLutPs: [1234, 1181, 1155, 824],
    carryPs: [675, 609, 278],
    clockToOutputPs: 1390,
    controlSetupPs: 100,
    resetSetupPs: 530,
  },
  fixedWires: {
    carryToLutPs: 662,
    carryAcrossTilesPs: 556,
    intoLutPs: 662,
    intoEnablePs: 701,
    intoResetPs: 635,
    ontoLocalTrackPs: 1099,
  },
};

/** By nextpnr's name for the device. */
export const PARTS: ReadonlyMap<string, Part> = new Map([
  ['lp384', { die: DIE_384, grade: LP }],
  ['lp1k', { die: DIE_1K, grade: LP }],
  ['lp4k', { die: DIE_8K, grade: LP }],
  ['lp8k', { die: DIE_8K, grade: LP }],
  ['hx1k', { die: DIE_1K, grade: HX }],
  ['hx4k', { die: DIE_8K, grade: HX }],
  ['hx8k', { die: DIE_8K, grade: HX }],
  ['up3k', { die: DIE_5K, grade: ULTRA }],
  ['up5k', { die: DIE_5K, grade: ULTRA }],
  ['u1k', { die: DIE_U4K, grade: ULTRA }],
  ['u2k', { die: DIE_U4K, grade: ULTRA }],
  ['u4k', { die: DIE_U4K, grade: ULTRA }],
]);
