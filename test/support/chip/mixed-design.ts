// Small random iCE40 designs that mix the hard blocks, their modes, and related clocks.
import { Random } from '../../../engine/support/random.ts';

export interface MixedDesign {
  device: string;
  packageName: string;
  verilog: string;
  /** Its clocks and blocks, in a few words each. */
  features: string[];
  /** False if a DSP is in a mode that icetime takes for another. */
  isKnownToIcetime: boolean;
}

const PARTS = [
  ['up5k', 'sg48'],
  ['up5k', 'sg48'],
  ['up5k', 'sg48'],
  ['hx1k', 'tq144'],
  ['lp1k', 'cm81'],
];

const both = (name, value) => ({ [`TOP${name}`]: value, [`BOT${name}`]: value });
const INPUT_REGISTERS = { A_REG: 1, B_REG: 1, C_REG: 1, D_REG: 1 };
const PRODUCT_REGISTERS = { TOP_8x8_MULT_REG: 1, BOT_8x8_MULT_REG: 1 };
const accumulating = (lowerInput) => ({
  ...both('OUTPUT_SELECT', 1),
  ...both('ADDSUB_LOWERINPUT', lowerInput),
});
/** The modes that icetime has figures for. */
export const DSP_MODES = {
  'multiply 16': both('OUTPUT_SELECT', 3),
  'multiply 8': { ...both('OUTPUT_SELECT', 2), MODE_8x8: 1 },
  'multiply 16, registered': { ...both('OUTPUT_SELECT', 3), ...INPUT_REGISTERS, PIPELINE_16x16_MULT_REG2: 1 },
  'multiply 8, registered': {
    ...both('OUTPUT_SELECT', 2),
    ...INPUT_REGISTERS,
    ...PRODUCT_REGISTERS,
    MODE_8x8: 1,
  },
  'add 16': { ...both('ADDSUB_UPPERINPUT', 1), MODE_8x8: 1 },
  'add 32': { ...both('ADDSUB_UPPERINPUT', 1), TOPADDSUB_CARRYSELECT: 2, MODE_8x8: 1 },
  'accumulate 32': { ...accumulating(0), TOPADDSUB_CARRYSELECT: 2, MODE_8x8: 1 },
  'multiply and accumulate 16': { ...accumulating(2), TOPADDSUB_CARRYSELECT: 2 },
  'multiply and accumulate 8': { ...accumulating(1), MODE_8x8: 1 },
  'multiply and accumulate 16, registered': {
    ...accumulating(2),
    ...INPUT_REGISTERS,
    TOPADDSUB_CARRYSELECT: 2,
  },
};

export function randomDspSettings(random: Random) {
  const registers = Object.keys({ ...INPUT_REGISTERS, ...PRODUCT_REGISTERS });
  const flags = [
    ...registers,
    'PIPELINE_16x16_MULT_REG1',
    'PIPELINE_16x16_MULT_REG2',
    'A_SIGNED',
    'B_SIGNED',
  ];
  const halves = (name) => [`TOP${name}`, `BOT${name}`];
  const choices = ['OUTPUT_SELECT', 'ADDSUB_LOWERINPUT', 'ADDSUB_CARRYSELECT'].flatMap(halves);
  return Object.fromEntries([
    ...[...flags, ...halves('ADDSUB_UPPERINPUT')].map((name) => [name, random.below(2)]),
    ...choices.map((name) => [name, random.below(4)]),
  ]);
}

export function mixedDesign(seed: number): MixedDesign {
  return new Writer(new Random(seed)).write();
}

class Writer {
  private readonly lines = [];
  private readonly features = [];
  private readonly results = [];
  private isKnownToIcetime = true;
  private names = 0;

  constructor(private readonly random: Random) {}

  write(): MixedDesign {
    const { random, lines } = this;
    const [device, packageName] = random.pick(PARTS);
    const isUltra = device === 'up5k';
    this.clocks(isUltra);
    lines.push('reg [31:0] s = 0; always @(posedge a) s <= {s[30:0], d};');
    lines.push(
      `reg [15:0] t = 0; always @(${random.pick(['posedge', 'posedge', 'negedge'])} b) t <= s[23:8];`,
    );
    this.capture('t', 16, 'b');
    const blocks = ['ram', 'pad', ...(isUltra ? ['dsp', 'spram', 'led', 'spi', 'i2c'] : [])];
    const chosen = new Set([
      isUltra ? random.pick(['dsp', 'dsp', 'spram']) : 'ram',
      random.pick(blocks),
      random.pick(blocks),
    ]);
    for (const block of chosen) this[block]();
    const verilog = [
      'module top (input clk, input d, input gate, inout io, output reg q);',
      ...lines,
      `always @(posedge a) q <= ^{${this.results}};`,
      'endmodule\n',
    ].join('\n');
    return { device, packageName, verilog, features: this.features, isKnownToIcetime: this.isKnownToIcetime };
  }

  /** Defines `a`, and `b`, which is related to it. */
  private clocks(isUltra) {
    const { random, lines } = this;
    const source = random.pick(['pad', 'pad', 'PLL', ...(isUltra ? ['oscillator'] : [])]);
    const second =
      source === 'PLL' ? random.pick(['90°', 'half']) : random.pick(['same', 'divided', 'gated', 'delayed']);
    this.features.push(`${source} clock`, second);
    lines.push('wire a, b;');
    if (source === 'pad') lines.push('assign a = clk;');
    if (source === 'oscillator')
      lines.push(`SB_HFOSC #(.CLKHF_DIV("0b00")) osc (.CLKHFPU(1'b1), .CLKHFEN(1'b1), .CLKHF(a));`);
    if (source === 'PLL') {
      const [ofA, ofB] = second === 'half' ? ['GENCLK', 'GENCLK_HALF'] : ['SHIFTREG_0deg', 'SHIFTREG_90deg'];
      const parameters = { FEEDBACK_PATH: '"PHASE_AND_DELAY"', DIVQ: 2, FILTER_RANGE: 4 };
      this.instance(
        'SB_PLL40_2F_CORE',
        { ...parameters, PLLOUT_SELECT_PORTA: `"${ofA}"`, PLLOUT_SELECT_PORTB: `"${ofB}"` },
        { REFERENCECLK: 'clk', PLLOUTGLOBALA: 'a', PLLOUTGLOBALB: 'b', RESETB: "1'b1", BYPASS: "1'b0" },
      );
    }
    if (second === 'same') lines.push('assign b = a;');
    if (second === 'divided') lines.push('reg half = 0; always @(posedge a) half <= ~half; assign b = half;');
    if (second === 'gated') lines.push('assign b = a & gate;');
    if (second === 'delayed') lines.push(`(* keep *) SB_LUT4 #(.LUT_INIT(16'haaaa)) late (.I0(a), .O(b));`);
  }

  private instance(type, parameters, pins) {
    const list = (entries) => Object.entries(entries).map(([name, value]) => `.${name}(${value})`);
    const settings = Object.keys(parameters).length > 0 ? `#(${list(parameters)})` : '';
    this.lines.push(`${type} ${settings} block${this.names++} (${list(pins)});`);
  }

  private wire(width, value = undefined) {
    const name = `w${this.names++}`;
    this.lines.push(`wire [${width - 1}:0] ${name}${value ? ` = ${value}` : ''};`);
    return name;
  }

  /** Logic of a random depth on the shift register, with or without a register behind it. */
  private logic(width) {
    const { random } = this;
    const bits = (count = width) => `s[${random.below(33 - count)} +: ${count}]`;
    const value = random.pick([
      () => bits(),
      () => bits(),
      () => `${bits()} + ${bits()}`,
      () => `${bits(8)} > ${bits(8)} ? ${bits()} : ${bits()}`,
      () => `{${width}{^${bits(14)}}} ^ ${bits()}`,
    ])();
    if (random.below(3) > 0) return this.wire(width, value);
    const name = `r${this.names++}`;
    this.lines.push(`reg [${width - 1}:0] ${name} = 0; always @(posedge a) ${name} <= ${value};`);
    return name;
  }

  /** Folds a word into one bit over two stages, either of which may be the long one. */
  private capture(word, width, clock = 'a') {
    const [first, second] = [`r${this.names++}`, `r${this.names++}`];
    const half = width >> 1;
    const [low, high] = [`${word}[${half - 1}:0]`, `${word}[${width - 1}:${half}]`];
    const early = this.random.pick([`${low} ^ ${high}`, `${low} + ${high}`]);
    const late = this.random.pick([`^${first}`, `${first} > (${first} >> 1 ^ ${first} << 2)`]);
    const guard = this.random.pick(['', '', `if (&${word}[1:0]) ${first} <= 0; else`, `if (^${word}[1:0])`]);
    this.lines.push(`reg [${half - 1}:0] ${first} = 0; reg ${second} = 0;`);
    this.lines.push(
      `always @(posedge ${clock}) begin ${guard} ${first} <= ${early}; ${second} <= ${late}; end`,
    );
    this.results.push(second);
  }

  dsp() {
    const { random } = this;
    const mode = random.below(4) === 0 ? 'any mode' : random.pick(Object.keys(DSP_MODES));
    const parameters = DSP_MODES[mode] ?? randomDspSettings(random);
    this.isKnownToIcetime &&= mode in DSP_MODES;
    this.features.push(`DSP (${mode})`);
    const product = this.wire(32);
    this.instance('SB_MAC16', parameters, {
      ...{
        CLK: 'a',
        CE: "1'b1",
        A: this.logic(16),
        B: this.logic(16),
        C: 's[15:0]',
        D: 's[31:16]',
        O: product,
      },
      ...{ OLOADBOT: random.pick(["1'b0", 's[3]']), AHOLD: random.pick(["1'b0", 's[5]']) },
    });
    this.capture(this.wire(16, `${product}[${random.below(17)} +: 16]`), 16);
  }

  ram() {
    const [isFalling, word] = [this.random.below(4) === 0, this.wire(16)];
    this.features.push(isFalling ? 'RAM (falling read)' : 'RAM');
    this.instance(
      isFalling ? 'SB_RAM40_4KNR' : 'SB_RAM40_4K',
      {},
      {
        ...{
          [isFalling ? 'RCLKN' : 'RCLK']: 'a',
          RCLKE: this.logic(1),
          RE: "1'b1",
          RADDR: this.logic(11),
          RDATA: word,
        },
        ...{
          WCLK: 'a',
          WCLKE: "1'b1",
          WE: this.logic(1),
          WADDR: 's[10:0]',
          WDATA: 's[31:16]',
          MASK: `{16{${this.logic(1)}}}`,
        },
      },
    );
    this.capture(word, 16);
  }

  spram() {
    const word = this.wire(16);
    this.features.push('SPRAM');
    this.instance(
      'SB_SPRAM256KA',
      {},
      {
        ...{
          CLOCK: 'a',
          ADDRESS: this.logic(14),
          DATAIN: 's[15:0]',
          MASKWREN: "4'hf",
          WREN: this.logic(1),
          DATAOUT: word,
        },
        ...{
          CHIPSELECT: this.logic(1),
          STANDBY: this.random.pick(["1'b0", 's[9]']),
          SLEEP: "1'b0",
          POWEROFF: "1'b1",
        },
      },
    );
    this.capture(word, 16);
  }

  pad() {
    const [type, word] = [this.random.pick(['110100', '010000', '101001', '111100']), this.wire(2)];
    this.features.push(`pad (${type})`);
    this.instance(
      'SB_IO',
      { PIN_TYPE: `6'b${type}` },
      {
        ...{
          PACKAGE_PIN: 'io',
          INPUT_CLK: 'a',
          OUTPUT_CLK: 'a',
          CLOCK_ENABLE: this.logic(1),
          OUTPUT_ENABLE: this.logic(1),
        },
        ...{ D_OUT_0: this.logic(1), D_OUT_1: 's[7]', D_IN_0: `${word}[0]`, D_IN_1: `${word}[1]` },
      },
    );
    this.capture(word, 2);
  }

  led() {
    const word = this.wire(2);
    this.features.push('LED');
    this.instance(
      'SB_LEDDA_IP',
      {},
      {
        ...{
          LEDDCLK: 'a',
          LEDDCS: this.logic(1),
          LEDDDEN: this.logic(1),
          LEDDEXE: 's[2]',
          LEDDADDR0: 's[3]',
          LEDDDAT2: 's[4]',
        },
        ...{ PWMOUT0: `${word}[0]`, LEDDON: `${word}[1]` },
      },
    );
    this.capture(word, 2);
  }

  spi() {
    this.serialBlock('SPI', { BUS_ADDR74: '"0b0000"' }, 'MI', 'MO');
  }

  i2c() {
    this.serialBlock('I2C', { BUS_ADDR74: '"0b0001"' }, 'SDAI', 'SDAO');
  }

  private serialBlock(kind, parameters, input, output) {
    const word = this.wire(4);
    this.features.push(kind);
    this.instance(`SB_${kind}`, parameters, {
      ...{
        SBCLKI: 'a',
        SBSTBI: this.logic(1),
        SBRWI: 's[1]',
        SBADRI0: this.logic(1),
        SBDATI0: 's[2]',
        [input]: 's[6]',
      },
      ...{ SBACKO: `${word}[0]`, SBDATO0: `${word}[1]`, SBDATO1: `${word}[2]`, [output]: `${word}[3]` },
    });
    this.capture(word, 4);
  }
}
