// The timing of hard blocks: as nextpnr's SDF has it, and with what the chip has besides.
import type { SdfInstance } from '../../../formats/sdf/reader.ts';
import type { Box } from '../../../netlist/types.ts';
import { blockTimingFromSdf } from '../../../timing/blocks/block-timing.ts';
import type { BlockTiming } from '../../../timing/blocks/block-timing.ts';
import { LUT_CELL, PAD_CELL, PLL_CELL, REGISTER_CELL, wordOf } from '../cell-types.ts';
import type { SpeedGrade } from '../speed-grades.ts';

const MULTIPLIER = 'MULT18X18D';
const PAD_LOGIC = /^S?IOLOGIC$/;
const CLOCK_PIN = /^(CLK([0-3ABI]|FB)?|[ES]CLK|ECLKI|WCK|CH\d_FF_[RT]XI_CLK|DQSI)$/;

/** The pins on wires between a pad, its registers and their clocks, which closure cannot reach. */
const WIRED_PINS = /^(B|IOL(DO[ID]?|TO)|PADDI|DQS(R90|W|W270)|(RD|WR)PNTR\d|DDRDEL)$/;

/** In the slowest grade: from the write clock of a LUT RAM to its output. */
const RAM_WRITE_THROUGH_PS = 929;

export function blockAsNextpnr(box: Box, instance: SdfInstance): BlockTiming {
  const isClock = (pin: string): boolean => CLOCK_PIN.test(pin);
  const timing = blockTimingFromSdf(instance, isClock);
  // The SDF gives the edge of a check, but not that of a launch.
  const isFalling = (clockPin: string): boolean => wordOf(box.parameters, `${clockPin}MUX`, '') === 'INV';
  return {
    ...timing,
    clocks: [...box.inputs.keys()].filter(isClock),
    launches: timing.launches.flatMap((launch) =>
      launch.pin === 'DCSOUT' || launch.pin === 'CLKO'
        ? []
        : { ...launch, fallingEdge: isFalling(launch.clockPin) },
    ),
    pads: box.type === PAD_CELL ? ['I', 'T', 'O'] : [],
    idle: [...box.inputs.keys(), ...box.outputs.keys()].filter((pin) => isWired(box, pin)),
  };
}

function isWired({ type }: Box, pin: string): boolean {
  if (type === PLL_CELL) return pin.startsWith('CLK');
  return type !== LUT_CELL && type !== REGISTER_CELL && WIRED_PINS.test(pin);
}

export function blockOnChip(box: Box, instance: SdfInstance, grade: SpeedGrade): BlockTiming {
  const timing = blockAsNextpnr(box, instance);
  if (box.type === LUT_CELL) {
    // What is written shows at the output without a new address.
    const fallingEdge = wordOf(box.parameters, 'WCKMUX', 'WCK') === 'INV';
    const delayPs = Math.round((RAM_WRITE_THROUGH_PS * grade.arcs.lut.maxPs) / SLOWEST_LUT_PS);
    return { ...timing, launches: [{ pin: 'F', clockPin: 'WCK', fallingEdge, delayPs }] };
  }
  // nextpnr has one figure for every pin of the pad logic, whatever its mode, and none from the data sheet.
  if (PAD_LOGIC.test(box.type)) return asGuessed(timing, (pin) => pin !== 'INDD');
  if (box.type === MULTIPLIER && !isTimedAsConfigured(box)) return asGuessed(timing, () => false);
  return timing;
}

const SLOWEST_LUT_PS = 236;

/** nextpnr knows a multiplier with registers on both inputs or on neither, none in the middle, and all on `CLK0`. */
function isTimedAsConfigured({ parameters }: Box): boolean {
  const [a, b, middle, output] = ['INPUTA', 'INPUTB', 'PIPELINE', 'OUTPUT'].map((stage) =>
    wordOf(parameters, `REG_${stage}_CLK`, 'NONE'),
  );
  return a === b && middle === 'NONE' && [a, output].every((clock) => clock === 'NONE' || clock === 'CLK0');
}

/** Such pins count with nextpnr's figure, and their paths may not grow. Those that `isClocked` denies are unknown. */
function asGuessed(timing: BlockTiming, isClocked: (pin: string) => boolean): BlockTiming {
  const guessed = <T extends { pin: string }>(ties: T[]): T[] =>
    ties.filter(({ pin }) => isClocked(pin)).map((tie) => ({ ...tie, isGuess: true }));
  return { ...timing, arcs: [], checks: guessed(timing.checks), launches: guessed(timing.launches) };
}
