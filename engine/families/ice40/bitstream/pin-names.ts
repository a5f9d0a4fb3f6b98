const counted = (stem: string, count: number): string[] => Array.from({ length: count }, (_, i) => stem + i);
const sorted = (stem: string, count: number): string[] => counted(stem, count).sort();
const words = (text: string): string[] => text.split(' ');

/** The chip database gives a pin as a number. These are the names, in the order of nextpnr 0.8's `constids.inc`. */
export const PIN_NAMES: readonly string[] = [
  ['', counted('I', 4), words('O LO CIN COUT CEN CLK SR')],
  [counted('MASK_', 16), counted('RDATA_', 16), counted('WDATA_', 16), counted('WADDR_', 11)],
  [counted('RADDR_', 11), words('WCLK WCLKE WE RCLK RCLKE RE')],
  words('PACKAGE_PIN LATCH_INPUT_VALUE CLOCK_ENABLE INPUT_CLK OUTPUT_CLK OUTPUT_ENABLE'),
  words('D_OUT_0 D_OUT_1 D_IN_0 D_IN_1 USER_SIGNAL_TO_GLOBAL_BUFFER GLOBAL_BUFFER_OUTPUT'),
  [words('REFERENCECLK EXTFEEDBACK'), counted('DYNAMICDELAY_', 8), words('LOCK PLLOUT_A PLLOUT_B')],
  words('PLLOUT_A_GLOBAL PLLOUT_B_GLOBAL BYPASS RESETB LATCHINPUTVALUE SDO SDI SCLK BOOT S0 S1'),
  [words('ADDSUBBOT ADDSUBTOP AHOLD'), sorted('A_', 16), 'BHOLD', sorted('B_', 16), words('CE CHOLD CI CO')],
  [sorted('C_', 16), 'DHOLD', sorted('D_', 16), words('IRSTBOT IRSTTOP OHOLDBOT OHOLDTOP OLOADBOT OLOADTOP')],
  [words('ORSTBOT ORSTTOP'), sorted('O_', 32), words('SIGNEXTIN SIGNEXTOUT ACCUMCI ACCUMCO')],
  [words('CLKHF CLKHFEN CLKHFPU CLKHF_FABRIC'), counted('TRIM', 10)],
  [words('CLKLF CLKLFEN CLKLFPU CLKLF_FABRIC I2CIRQ I2CWKUP SBACKO'), counted('SBADRI', 8), 'SBCLKI'],
  [counted('SBDATI', 8), counted('SBDATO', 8), words('SBRWI SBSTBI SCLI SCLO SCLOE SDAI SDAO SDAOE')],
  [counted('MCSNO', 4), counted('MCSNOE', 4), words('MI MO MOE SCKI SCKO SCKOE SCSNI SI SO SOE')],
  [words('SPIIRQ SPIWKUP PU_ENB WEAK_PU_ENB'), counted('LEDDADDR', 4), words('LEDDCLK LEDDCS')],
  [counted('LEDDDAT', 8), words('LEDDDEN LEDDEXE LEDDON'), counted('PWMOUT', 3)],
  [words('LEDPU EN RGBPU CURREN RGB0PWM RGB1PWM RGB2PWM RGBLEDEN'), counted('RGB', 3)],
  [sorted('ADDRESS_', 14), words('CHIPSELECT CLOCK'), sorted('DATAIN_', 16), sorted('DATAOUT_', 16)],
  [counted('MASKWREN_', 4), words('POWEROFF SLEEP STANDBY WREN')],
].flat(2);

/** The types of cell follow the pins in that list. */
const CELL_TYPES = [
  'ICESTORM_LC ICESTORM_RAM SB_IO SB_GB ICESTORM_PLL SB_WARMBOOT ICESTORM_DSP ICESTORM_HFOSC ICESTORM_LFOSC',
  'SMCCLK SB_I2C SB_SPI IO_I3C SB_LEDDA_IP SB_RGBA_DRV ICESTORM_SPRAM SB_LED_DRV_CUR SB_RGB_DRV',
].flatMap(words);

export const cellTypeOf = (id: number): string => CELL_TYPES[id - PIN_NAMES.length];
