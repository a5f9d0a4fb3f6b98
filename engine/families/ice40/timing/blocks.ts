// Every cell type of the family but the logic cell, pin by pin. What is left out here has unknown timing.
import { numericParameter } from '../../../formats/yosys/document.ts';
import type { Netlist } from '../../../netlist/netlist.ts';
import type { Box } from '../../../netlist/types.ts';
import { UNKNOWN_BLOCK } from '../../../timing/blocks/block-timing.ts';
import type { BlockTiming } from '../../../timing/blocks/block-timing.ts';
import { PAD_CELL, PLL_CELL } from '../cell-types.ts';
import { dspTiming } from './dsp.ts';
import { LED_CONTROLLER, PLL_SERIAL_PS, SERIAL_BLOCK_GUESS_PS, SPRAM } from './figures.ts';
import type { GradeFigures } from './figures.ts';

export const SPRAM_CELL = 'ICESTORM_SPRAM';

/** The timing of a block on the chip, as it is configured. */
export function blockTiming(netlist: Netlist, box: Box, figures: GradeFigures): BlockTiming {
  switch (box.type) {
    case PAD_CELL:
      return padTiming(box, figures);
    case 'ICESTORM_RAM':
      return ramTiming(box, figures);
    case 'ICESTORM_DSP':
      return dspTiming(netlist, box);
    case SPRAM_CELL:
      return spramTiming(box);
    // The silicon has no `LEDDRST`.
    case 'SB_LEDDA_IP':
      return { ...registeredBlock(box, 'LEDDCLK', LED_CONTROLLER), idle: ['LEDDRST'] };
    case 'SB_SPI':
    case 'SB_I2C':
      return serialBlockTiming(box);
    case PLL_CELL:
      return pllTiming();
    case 'SB_RGBA_DRV':
    case 'SB_RGB_DRV':
      return {
        ...UNKNOWN_BLOCK,
        pads: ['RGB0PWM', 'RGB1PWM', 'RGB2PWM'],
        idle: ['RGB0', 'RGB1', 'RGB2', 'RGBPU'],
      };
    // The oscillators, the warm boot, the LED's current source, and a global network that a pad or block drives.
    default:
      return UNKNOWN_BLOCK;
  }
}

/** `RADDR` for `RADDR_3`, and `LEDDDAT` for `LEDDDAT3`. */
const portOf = (pin: string): string => pin.replace(/_?\d+$/, '');

function registeredBlock(box: Box, clockPin: string, figures: GradeFigures['ram']): BlockTiming {
  const clocked = { clockPin, fallingEdge: false };
  const checks = [...box.inputs.keys()]
    .filter((pin) => Object.hasOwn(figures.inputs, portOf(pin)))
    .map((pin) => {
      const [setupPs, holdPs] = figures.inputs[portOf(pin)];
      return { pin, ...clocked, setupPs, holdPs };
    });
  const launches = [...box.outputs.keys()].map((pin) => ({
    pin,
    ...clocked,
    delayPs: figures.clockToOutputPs,
  }));
  return { ...UNKNOWN_BLOCK, clocks: [clockPin], checks, launches };
}

function ramTiming(box: Box, { ram }: GradeFigures): BlockTiming {
  const { checks, launches } = registeredBlock(box, 'RCLK', ram);
  const onItsSide = <T extends { pin: string }>(clocked: T): T => {
    const side = clocked.pin.startsWith('R') ? 'R' : 'W';
    const fallingEdge = numericParameter(box.parameters, `NEG_CLK_${side}`) !== 0;
    return { ...clocked, clockPin: `${side}CLK`, fallingEdge };
  };
  return {
    ...UNKNOWN_BLOCK,
    clocks: ['RCLK', 'WCLK'],
    checks: checks.map(onItsSide),
    launches: launches.map(onItsSide),
  };
}

/** `SLEEP` and `POWEROFF` take many cycles to act, so no period bounds their paths. */
function spramTiming(box: Box): BlockTiming {
  const timing = registeredBlock(box, 'CLOCK', SPRAM);
  const checks = timing.checks.map((check) => ({ ...check, isAsynchronous: check.pin === 'STANDBY' }));
  return { ...timing, checks };
}

const OutputEnable = { Never: 0, Registered: 3 };
const OutputData = { DoubleRate: 0, Direct: 2 };

function padTiming(box: Box, { pad }: GradeFigures): BlockTiming {
  const type = numericParameter(box.parameters, 'PIN_TYPE');
  const isNegative = numericParameter(box.parameters, 'NEG_TRIGGER') !== 0;
  const [isDirectInput, isLatched, data, enable] = [type & 1, type & 2, (type >> 2) & 3, (type >> 4) & 3];
  const timing: BlockTiming = {
    clocks: ['INPUT_CLK', 'OUTPUT_CLK'],
    checks: [],
    launches: [],
    arcs: [],
    pads: [],
    idle: ['PACKAGE_PIN', 'CLOCK_ENABLE', 'LATCH_INPUT_VALUE', 'D_OUT_0', 'D_OUT_1', 'OUTPUT_ENABLE'],
  };
  // The second bit of a double-rate pad goes by the other edge.
  const clocked = (pin: string, clockPin: string) => ({
    pin,
    clockPin,
    fallingEdge: isNegative !== pin.endsWith('_1'),
  });
  const check = (pin: string, clockPin: string, setupPs = pad.setupPs) =>
    timing.checks.push({ ...clocked(pin, clockPin), setupPs, holdPs: 0 });
  const launch = (pin: string, clockPin: string, delayPs: number) =>
    timing.launches.push({ ...clocked(pin, clockPin), delayPs });

  if (isDirectInput) timing.pads.push('D_IN_0');
  else launch('D_IN_0', 'INPUT_CLK', pad.clockToInputPs);
  launch('D_IN_1', 'INPUT_CLK', pad.clockToInputPs);
  if (!isDirectInput || box.outputs.has('D_IN_1')) {
    check('PACKAGE_PIN', 'INPUT_CLK', pad.pinSetupPs);
    check('CLOCK_ENABLE', 'INPUT_CLK');
  }
  if (isLatched) {
    timing.pads.push('LATCH_INPUT_VALUE');
    timing.arcs.push({ from: 'LATCH_INPUT_VALUE', to: 'D_IN_0', delayPs: pad.latchPs });
  }
  if (enable === OutputEnable.Never) return timing;

  if (data === OutputData.Direct) timing.pads.push('D_OUT_0');
  else check('D_OUT_0', 'OUTPUT_CLK');
  if (data === OutputData.DoubleRate) check('D_OUT_1', 'OUTPUT_CLK');
  if (enable === OutputEnable.Registered) check('OUTPUT_ENABLE', 'OUTPUT_CLK');
  else timing.pads.push('OUTPUT_ENABLE');
  if (data !== OutputData.Direct || enable === OutputEnable.Registered) {
    check('CLOCK_ENABLE', 'OUTPUT_CLK');
    launch('PACKAGE_PIN', 'OUTPUT_CLK', pad.clockToPinPs);
  }
  return timing;
}

/** The pins of the system bus, and the interrupt, go by the bus's clock. The serial pins follow the link's. */
function serialBlockTiming(box: Box): BlockTiming {
  const onBus = (pins: Box['inputs']) =>
    [...pins.keys()]
      .filter((pin) => /^SB(?!CLKI)|IRQ$/.test(pin))
      .map((pin) => ({ pin, clockPin: 'SBCLKI', fallingEdge: false, isGuess: true }));
  return {
    ...UNKNOWN_BLOCK,
    clocks: ['SBCLKI'],
    checks: onBus(box.inputs).map((pin) => ({ ...pin, setupPs: SERIAL_BLOCK_GUESS_PS, holdPs: 0 })),
    launches: onBus(box.outputs).map((pin) => ({ ...pin, delayPs: SERIAL_BLOCK_GUESS_PS })),
  };
}

/** Only the UltraPlus's data has the serial port, which is the slowest die's. */
function pllTiming(): BlockTiming {
  const clocked = { clockPin: 'SCLK', isGuess: true };
  return {
    ...UNKNOWN_BLOCK,
    clocks: ['REFERENCECLK', 'EXTFEEDBACK', 'SCLK'],
    checks: [{ pin: 'SDI', ...clocked, fallingEdge: true, setupPs: PLL_SERIAL_PS, holdPs: 0 }],
    launches: [{ pin: 'SDO', ...clocked, fallingEdge: true, delayPs: PLL_SERIAL_PS }],
  };
}
