export const LOGIC_CELL = 'ICESTORM_LC';
export const PAD_CELL = 'SB_IO';
export const RAM_CELL = 'ICESTORM_RAM';
export const DSP_CELL = 'ICESTORM_DSP';
export const PLL_CELL = 'ICESTORM_PLL';
export const GLOBAL_BUFFER = {
  type: 'SB_GB',
  input: 'USER_SIGNAL_TO_GLOBAL_BUFFER',
  output: 'GLOBAL_BUFFER_OUTPUT',
} as const;

/** A logic cell's pins, in the order of the fanins of its LUT, its carry gate and its register. */
export const LUT_INPUTS = ['I0', 'I1', 'I2', 'I3'] as const;
export const CARRY_INPUTS = ['I1', 'I2', 'CIN'] as const;
export const REGISTER_INPUTS = [undefined, 'CLK', 'CEN', 'SR'] as const;

/** nextpnr's placement strengths from this one up mean that the user, or a PLL, dictated the site. */
export const FIXED_STRENGTH = 4;
