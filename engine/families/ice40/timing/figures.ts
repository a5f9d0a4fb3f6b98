// The figures that nextpnr lacks or rounds off, in picoseconds. They are from Project IceStorm's timing data
// (icefuzz/timings_*.txt): the slow corner, and the worse of a rise and a fall.

type SetupAndHold = readonly [setupPs: number, holdPs: number];

export interface GradeFigures {
  /** From a tile's local track into a global buffer, and from the buffer onto its network. */
  intoGlobalBufferPs: number;
  ontoGlobalNetworkPs: number;
  intoClockPs: number;
  /** How much later a pad's own global network switches than its `D_IN_0`. */
  padToGlobalPs: number;
  pad: { setupPs: number; clockToInputPs: number; latchPs: number; pinSetupPs: number; clockToPinPs: number };
  ram: { clockToOutputPs: number; inputs: Record<string, SetupAndHold> };
}

const HX: GradeFigures = {
  intoGlobalBufferPs: 259,
  ontoGlobalNetworkPs: 154,
  intoClockPs: 308,
  padToGlobalPs: 945,
  pad: { setupPs: 80, clockToInputPs: 140, latchPs: 372, pinSetupPs: 1645, clockToPinPs: 140 },
  ram: {
    clockToOutputPs: 2146,
    inputs: {
      ...{ RADDR: [203, 56], RCLKE: [267, 53], RE: [98, 84] },
      ...{ WADDR: [224, 35], WCLKE: [267, 27], WE: [133, 49], WDATA: [161, 35], MASK: [274, 0] },
    },
  },
};

const LP: GradeFigures = {
  intoGlobalBufferPs: 382,
  ontoGlobalNetworkPs: 227,
  intoClockPs: 455,
  padToGlobalPs: 1393,
  pad: { setupPs: 115, clockToInputPs: 210, latchPs: 548, pinSetupPs: 2424, clockToPinPs: 207 },
  ram: {
    clockToOutputPs: 3163,
    inputs: {
      ...{ RADDR: [300, 83], RCLKE: [393, 78], RE: [145, 124] },
      ...{ WADDR: [331, 52], WCLKE: [393, 40], WE: [196, 72], WDATA: [238, 52], MASK: [403, 0] },
    },
  },
};

const ULTRA: GradeFigures = {
  intoGlobalBufferPs: 662,
  ontoGlobalNetworkPs: 278,
  intoClockPs: 927,
  padToGlobalPs: 4159,
  pad: { setupPs: 205, clockToInputPs: 1005, latchPs: 704, pinSetupPs: 4183, clockToPinPs: 1535 },
  ram: {
    clockToOutputPs: 1179,
    inputs: {
      ...{ RADDR: [384, 106], RCLKE: [503, 99], RE: [185, 159] },
      ...{ WADDR: [424, 66], WCLKE: [503, 52], WE: [252, 93], WDATA: [305, 66], MASK: [517, 0] },
    },
  },
};

/** By nextpnr's name for the part. */
export function figuresOf(part: string): GradeFigures {
  return part.startsWith('hx') ? HX : part.startsWith('lp') ? LP : ULTRA;
}

// Only the Ultra and UltraPlus dies have the blocks below, and they share one speed.

export const SPRAM = {
  clockToOutputPs: 1821,
  inputs: {
    ...{ ADDRESS: [268, 138], DATAIN: [143, 208], MASKWREN: [143, 208] },
    ...{ WREN: [289, 138], CHIPSELECT: [404, 8], STANDBY: [1715, 269] },
  } as Record<string, SetupAndHold>,
};

export const LED_CONTROLLER = {
  clockToOutputPs: 776,
  inputs: {
    ...{ LEDDADDR: [1498, 0], LEDDDAT: [1053, 10] },
    ...{ LEDDCS: [1524, 0], LEDDDEN: [1519, 0], LEDDEXE: [760, 0] },
  } as Record<string, SetupAndHold>,
};

/** Of a PLL's configuration shift register: its setup time, and its clock to output. */
export const PLL_SERIAL_PS = 1324;

/** IceStorm has no figures for the SPI and I2C blocks. This is what nextpnr puts in their place. */
export const SERIAL_BLOCK_GUESS_PS = 1500;

/** A multiplier's delays: the most from each bit of an operand, and the most to each bit of `O`. */
export interface MultiplierFigures {
  fromInputPs: Record<'A' | 'B', readonly number[]>;
  toOutputPs: readonly number[];
  /** By bit of an operand: the setup time of an accumulator behind the multiplier. */
  setupPs: Record<'A' | 'B', readonly number[]>;
  /** By bit of `O`, where the product is registered. */
  clockToOutputPs: readonly number[];
  /** What it adds to a path that goes on, from its delay to `SIGNEXTOUT`. */
  insidePs: number;
}

// prettier-ignore
export const MULTIPLIER_8: MultiplierFigures = {
  fromInputPs: {
    A: [4781, 5091, 5103, 5175, 5404, 5711, 5404, 5465, 4689, 5091, 4940, 5004, 5177, 5260, 5312, 5330],
    B: [5642, 5959, 5816, 5911, 5625, 5863, 5433, 5686, 5470, 5876, 5703, 5874, 5579, 5617, 5169, 5948],
  },
  toOutputPs: [
    2465, 2660, 3312, 3545, 3856, 4224, 4346, 4429, 5113, 5219, 5370, 5610, 5451, 5516, 5959, 5853,
    2545, 2795, 3403, 3860, 4056, 4230, 4329, 4415, 5149, 5227, 5374, 5511, 5513, 5701, 5856, 5948,
  ],
  setupPs: {
    A: [3471, 3652, 3665, 3707, 3841, 4028, 3842, 3880, 3416, 3655, 3565, 3601, 3701, 3761, 3790, 3807],
    B: [3989, 4193, 4090, 4146, 3981, 4047, 3630, 3774, 3864, 4123, 4017, 4119, 3946, 3941, 3480, 3909],
  },
  clockToOutputPs: [
    1750, 1992, 1979, 1894, 1881, 1927, 1902, 1677, 1853, 1796, 2020, 1985, 1888, 1803, 2120, 1900,
    1796, 1850, 1835, 2009, 1893, 1754, 1731, 1687, 1800, 1747, 1726, 1750, 1778, 1849, 1854, 1839,
  ],
  insidePs: 4900,
};

// prettier-ignore
export const MULTIPLIER_16: MultiplierFigures = {
  fromInputPs: {
    A: [7957, 8182, 8190, 8266, 8491, 8801, 8494, 8555, 7641, 7980, 7892, 7871, 8158, 8201, 8244, 8879],
    B: [8732, 9050, 8906, 9038, 8701, 8957, 8527, 8781, 8261, 8696, 8479, 8681, 8349, 8416, 8008, 8605],
  },
  toOutputPs: [
    2471, 2662, 3296, 3528, 3845, 4234, 4343, 4438, 6121, 6356, 6692, 6955, 7344, 7551, 7868, 7703,
    8058, 8028, 8041, 8353, 8180, 8154, 8240, 8339, 8247, 8380, 8487, 8607, 8500, 8689, 8873, 9050,
  ],
  setupPs: {
    A: [5782, 5963, 5976, 6018, 6152, 6339, 6153, 6191, 5095, 5295, 5243, 5227, 5397, 5431, 5458, 5839],
    B: [6300, 6504, 6393, 6457, 6292, 6357, 5938, 6089, 5395, 5654, 5527, 5652, 5455, 5489, 5245, 5595],
  },
  clockToOutputPs: [
    1524, 1497, 1538, 1469, 1579, 1466, 1409, 1390, 1818, 1760, 1557, 1738, 1782, 1811, 1972, 1585,
    2009, 1695, 1585, 1759, 1721, 1552, 1483, 1484, 1557, 1514, 1527, 1555, 1554, 1592, 1640, 1709,
  ],
  insidePs: 8120,
};

// prettier-ignore
export const DSP = {
  /** By bit of `O`: from an adder's operands, with the carry running through both halves. */
  adderToOutputPs: [
    2340, 2437, 2627, 2763, 3035, 3226, 3427, 3492, 3520, 3718, 3779, 4072, 3772, 3931, 4385, 4286,
    4468, 4563, 4772, 4930, 4739, 4647, 4920, 4962, 4822, 5005, 5244, 5185, 5084, 5201, 5249, 5263,
  ],
  /** The same for the upper half from its own operands. */
  upperAdderToOutputPs: [
    2794, 2922, 3111, 3260, 3508, 3416, 3689, 3730, 3591, 3774, 4013, 3954, 3853, 3970, 4018, 4032,
  ],
  accumulatorToOutputPs: [
    1357, 1316, 1378, 1489, 1391, 1431, 1615, 1572, 1700, 1735, 1620, 1871, 1604, 1679, 1811, 1822,
    1881, 1844, 1959, 1984, 1841, 1657, 1738, 1703, 1646, 1700, 1815, 1626, 1596, 1586, 1514, 1482,
  ],
  /** From the lower and from the upper adder. */
  carryOutPs: { CO: [4125, 3380], ACCUMCO: [3401, 2657] },
  signOutPs: 1174,
  adderSetupPs: 2762,
  loadSetupPs: 456,
  loadToOutputPs: 1738,
  operandSetupPs: 15,
  /** Of the pins that keep a register as it is. */
  keepSetupPs: 432,
  recoveryPs: 1125,
  holdPs: 344,
  /** How much later a path is that starts at a register inside, than one that starts at an input. */
  registerPs: 880,
  /** No data has the sum of registered partial products. It is taken for a 32-bit addition. */
  partialSumPs: 4200,
  /** From inside to a bit of `O`. */
  outputPs: 1060,
  earliestOutputPs: 1315,
};
