import type { ClockFeed, Oscillator, Periphery, PinFileFrequency } from '../../../arch/periphery.ts';
import { readLpf } from '../../../formats/lpf/reader.ts';
import { numericParameter } from '../../../formats/yosys/document.ts';
import type { Netlist } from '../../../netlist/netlist.ts';
import { NO_NODE } from '../../../netlist/types.ts';
import type { Box, EdgeId, NodeId } from '../../../netlist/types.ts';
import { CLOCK_BUFFER, PAD_CELL, PLL_CELL, wordOf } from '../cell-types.ts';
import type { ImportedDesign } from '../import.ts';
import { pinOf } from '../pins.ts';

const NEXTPNR_AFFIXES =
  /\$glbnet\$|\$TRELLIS_IO_(IN|OUT)|\$tr_io(\/\w+)?|\$(CCU2|DPRAM)_COMB\d|\$(bypass|enable-inverter)$/g;
/** Yosys's autoname appends the type and pin of each cell on the way from a named signal. */
export const GENERATED = /_(LUT4|PFUMX|L6MUX21|CCU2C|TRELLIS_[A-Z0-9]+|DP16KD|MULT18X18D)_/;
const REGISTER_NAME = /^(.*?)_TRELLIS_FF_Q(_\d+)?$/;

const PLL_OUTPUTS = ['CLKOP', 'CLKOS', 'CLKOS2', 'CLKOS3'];
/** By block: the pins that pass a clock on as it is. */
const CLOCK_WAYS = new Map([
  [CLOCK_BUFFER, ['CLKI', 'CLKO']],
  ['ECLKSYNCB', ['ECLKI', 'ECLKO']],
  ['TRELLIS_ECLKBUF', ['ECLKI', 'ECLKO']],
]);
const OSCILLATOR_MHZ = 310;

export class Ecp5Periphery implements Periphery {
  readonly padPins = new Map<NodeId, NodeId[]>();
  readonly clockFeeds = new Map<NodeId, ClockFeed>();
  readonly oscillators = new Map<NodeId, Oscillator>();
  readonly unbilledWires =
    "the switches out of a tile's slot 5, which take as long as those of the other slots";
  private readonly netlist: Netlist;

  constructor(private readonly design: ImportedDesign) {
    this.netlist = design.netlist;
    for (const box of this.netlist.boxes) {
      const way = CLOCK_WAYS.get(box.type);
      if (way) this.feed(box, way[0], way[1]);
      else if (box.type === PAD_CELL) this.addPad(box);
      else if (box.type === PLL_CELL) this.addPll(box);
      else if (box.type === 'OSCG') this.addOscillator(box);
      else if (box.type === 'ECLKBRIDGECS' && !box.inputs.has('CLK1')) this.feed(box, 'CLK0', 'ECSOUT');
      else if (box.type === 'CLKDIVF')
        this.feed(box, 'CLKI', 'CDIVX', { periodRatio: Number(wordOf(box.parameters, 'DIV', '2.0')) });
    }
  }

  readFrequencies(lpf: Uint8Array): PinFileFrequency[] {
    return readLpf(lpf).frequencies.map((own) => ({ ...own, file: 'LPF', command: 'FREQUENCY' }));
  }

  inputPin(edge: EdgeId): string {
    const [sink, pin] = [this.netlist.sink(edge), this.netlist.pinOf(edge)];
    const inside = this.netlist.isRegister(sink) ? ['D', 'CLK', 'CE', 'LSR'][pin] : 'F';
    return pinOf(this.design, sink, pin)?.name ?? inside;
  }

  outputPin(node: NodeId): string {
    return pinOf(this.design, node, 'output')?.name ?? this.design.parts.get(node)?.inputs.at(-1) ?? 'F';
  }

  plainName(name: string): string {
    return name.replace(NEXTPNR_AFFIXES, '');
  }

  isGenerated(name: string): boolean {
    return GENERATED.test(name);
  }

  registerStem(cell: string): string | undefined {
    const stem = REGISTER_NAME.exec(cell)?.[1];
    return stem === undefined || stem.startsWith('$') || this.isGenerated(stem) ? undefined : stem;
  }

  private addPad(pad: Box): void {
    const pins = ['I', 'T', 'O'].flatMap((pin) => pad.inputs.get(pin) ?? pad.outputs.get(pin) ?? []);
    const [driver, input] = [pad.outputs.get('B'), pad.inputs.get('B')];
    for (const edge of driver === undefined ? [] : this.netlist.fanouts(driver))
      this.padPins.set(this.netlist.sink(edge), pins);
    if (input !== undefined) this.padPins.set(this.netlist.fanin(input, 0), pins);
    this.feed(pad, 'B', 'O');
  }

  private addPll(pll: Box): void {
    const { parameters } = pll;
    const divisor = (name: string, absent: number): number =>
      `${name}_DIV` in parameters ? numericParameter(parameters, `${name}_DIV`) : absent;
    const outputDivisor = (output: string): number => divisor(output, 8);
    // The phase is counted in eighths of the oscillator's period, from the last count of the output's divider.
    const lateness = (output: string): number =>
      numericParameter(parameters, `${output}_CPHASE`) +
      numericParameter(parameters, `${output}_FPHASE`) / 8 -
      (outputDivisor(output) - 1);
    const feedback = wordOf(parameters, 'FEEDBK_PATH', 'CLKOP').replace('INT_', 'CLK');
    const isKnown = PLL_OUTPUTS.includes(feedback);
    const oscillatorRatio = isKnown
      ? divisor('CLKI', 1) / (divisor('CLKFB', 1) * outputDivisor(feedback))
      : 1;
    PLL_OUTPUTS.forEach((output, index) => {
      if (wordOf(parameters, `OUTDIVIDER_MUX${'ABCD'[index]}`, '') === 'REFCLK')
        return this.feed(pll, 'CLKI', output);
      const turns = (lateness(output) - (isKnown ? lateness(feedback) : 0)) / outputDivisor(output);
      const feed = {
        periodRatio: oscillatorRatio * outputDivisor(output),
        block: pll.name,
        phase: turns - Math.floor(turns),
      };
      this.feed(pll, 'CLKI', output, isKnown ? feed : { ...feed, source: NO_NODE });
    });
  }

  private addOscillator({ name, parameters, outputs }: Box): void {
    const output = outputs.get('OSC');
    const divisor = 'DIV' in parameters ? numericParameter(parameters, 'DIV') : 128;
    if (output !== undefined) this.oscillators.set(output, { name, mhz: OSCILLATOR_MHZ / divisor });
  }

  private feed(box: Box, from: string, to: string, how: Partial<ClockFeed> = {}): void {
    const [input, output] = [box.inputs.get(from), box.outputs.get(to)];
    if (input !== undefined && output !== undefined)
      this.clockFeeds.set(output, { source: this.netlist.fanin(input, 0), ...how });
  }
}
