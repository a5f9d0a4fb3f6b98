import type { ClockFeed, Oscillator, Periphery, PinFileFrequency } from '../../../arch/periphery.ts';
import { readPcf } from '../../../formats/pcf/reader.ts';
import { numericParameter } from '../../../formats/yosys/document.ts';
import type { Netlist } from '../../../netlist/netlist.ts';
import { evaluateGate, isConstant, traceWire } from '../../../netlist/pins.ts';
import { FALSE, Kind, NO_NODE, TRUE } from '../../../netlist/types.ts';
import type { Box, EdgeId, NodeId } from '../../../netlist/types.ts';
import { Role } from '../../../place/placement.ts';
import type { Placement } from '../../../place/placement.ts';
import {
  CARRY_INPUTS,
  GLOBAL_BUFFER,
  LUT_INPUTS,
  PAD_CELL,
  PLL_CELL,
  REGISTER_INPUTS,
} from '../cell-types.ts';
import { figuresOf } from './figures.ts';
import type { GradeFigures } from './figures.ts';

const PACKAGE_PIN = 'PACKAGE_PIN';
const PAD_DATA_PINS = ['D_IN_0', 'D_IN_1', 'D_OUT_0', 'D_OUT_1', 'OUTPUT_ENABLE'];
const NEXTPNR_SUFFIXES = /_\$glb_(clk|ce|sr)\b|\$SB_IO_(IN|OUT)|\$sb_io(\/\w+)?|_(RAM|DSP|PLL|OSC)$/g;
// Yosys's autoname appends the type and pin of each cell on the way from a named signal.
const GENERATED = /_SB_(LUT4|DFF|CARRY|RAM|MAC|IO_|GB)/;
const REGISTER_CELL = /^(.*?)(?:_SB_DFF[A-Z]*_Q(?:_\d+)?(?:_DFFLC|_D_SB_LUT4_O(?:_\d+)?_LC)|_DFFLC)$/;

const FAST_OSCILLATOR_MHZ = 48;
const SLOW_OSCILLATOR_MHZ = 0.01;
const FINE_DELAY_STEP_PS = 150;
const PLL_PORTS = ['A', 'B'] as const;
type PllPort = (typeof PLL_PORTS)[number];

export class Ice40Periphery implements Periphery {
  readonly padPins = new Map<NodeId, NodeId[]>();
  readonly clockFeeds = new Map<NodeId, ClockFeed>();
  readonly oscillators = new Map<NodeId, Oscillator>();
  private readonly netlist: Netlist;
  private readonly figures: GradeFigures;

  constructor(private readonly placement: Placement) {
    this.netlist = placement.netlist;
    this.figures = figuresOf(placement.device.name);
    for (const box of this.netlist.boxes) {
      if (box.type === PAD_CELL) this.addPad(box);
      else if (box.type === PLL_CELL) this.addPll(box);
      else if (/^ICESTORM_[HL]FOSC$/.test(box.type)) this.addOscillator(box);
    }
  }

  readFrequencies(pcf: Uint8Array): PinFileFrequency[] {
    return readPcf(pcf).frequencies.map((own) => ({ ...own, file: 'PCF', command: 'set_frequency' }));
  }

  inputPin(edge: EdgeId): string {
    const [sink, pin] = [this.netlist.sink(edge), this.netlist.pinOf(edge)];
    if (this.netlist.kind(sink) === Kind.BoxInput) return this.netlist.boxPin(sink).pin;
    if (this.netlist.isRegister(sink)) return REGISTER_INPUTS[pin] ?? 'D';
    if (this.placement.role(sink) === Role.Global) return 'I';
    return this.placement.role(sink) === Role.Carry ? CARRY_INPUTS[pin] : LUT_INPUTS[pin];
  }

  outputPin(node: NodeId): string {
    if (this.netlist.kind(node) === Kind.BoxOutput) return this.netlist.boxPin(node).pin;
    return this.placement.role(node) === Role.Carry ? 'COUT' : 'O';
  }

  plainName(name: string): string {
    return name.replace(NEXTPNR_SUFFIXES, '');
  }

  isGenerated(name: string): boolean {
    return GENERATED.test(this.plainName(name));
  }

  registerStem(cell: string): string | undefined {
    const stem = REGISTER_CELL.exec(cell)?.[1];
    return stem === undefined || stem.startsWith('$') || this.isGenerated(stem) ? undefined : stem;
  }

  private addPad(pad: Box): void {
    const pins = PAD_DATA_PINS.flatMap((pin) => pad.inputs.get(pin) ?? pad.outputs.get(pin) ?? []);
    const driver = pad.outputs.get(PACKAGE_PIN);
    for (const edge of driver === undefined ? [] : this.netlist.fanouts(driver)) {
      this.padPins.set(this.netlist.sink(edge), pins);
    }
    const source = this.signalInto(pad, PACKAGE_PIN);
    if (source === undefined) return;
    this.padPins.set(source, pins);
    const isUnregistered = (numericParameter(pad.parameters, 'PIN_TYPE') & 1) === 1;
    if (isUnregistered) this.feed(pad.outputs.get('D_IN_0'), { source });
    this.feed(this.globalNetwork(`${pad.name}_io`), { source, delayPs: this.figures.padToGlobalPs });
  }

  private addPll(pll: Box): void {
    const { netlist } = this;
    const pad = netlist.boxes.find(
      ({ attributes }) => attributes.NEXTPNR_BEL === pll.attributes.BEL_PAD_INPUT,
    );
    const source = pad ? this.signalInto(pad, PACKAGE_PIN) : this.signalInto(pll, 'REFERENCECLK');
    const isPassingOn = String(pll.attributes.TYPE).trim() === 'SB_PLL40_2_PAD';
    const bypass = this.signalInto(pll, 'BYPASS') ?? FALSE;
    const isBypassed =
      isConstant(netlist, bypass) &&
      (netlist.isGate(bypass) ? evaluateGate(netlist, bypass, () => 0) === 1 : bypass === TRUE);
    const coreRatio = this.corePeriodRatio(pll);
    for (const port of PLL_PORTS) {
      const feed: ClockFeed =
        isBypassed || (port === 'A' && isPassingOn)
          ? { source: source ?? NO_NODE }
          : {
              source: coreRatio === undefined ? NO_NODE : (source ?? NO_NODE),
              periodRatio: (coreRatio ?? 1) * outputDivisor(pll, port),
              block: this.plainName(pll.name),
              ...outputDelay(pll, port),
            };
      const [core, global] = this.pllOutputs(pll, port);
      this.feed(core, feed);
      this.feed(global, { ...feed, delayPs: (feed.delayPs ?? 0) + this.figures.ontoGlobalNetworkPs });
    }
  }

  private pllOutputs(pll: Box, port: PllPort): (NodeId | undefined)[] {
    const stem = `${pll.name.replace(/_PLL$/, '')}_pllout_${port.toLowerCase()}`;
    return [pll.outputs.get(`PLLOUT_${port}`), this.globalNetwork(stem)];
  }

  /** The period of `GENCLK` over the reference's. Undefined where the feedback runs through unknown logic. */
  private corePeriodRatio(pll: Box): number | undefined {
    const value = (name: string): number => numericParameter(pll.parameters, name);
    const feedbackRatio = (value('DIVR') + 1) / (value('DIVF') + 1);
    // A divider inside the feedback loop cancels itself.
    if (value('FEEDBACK_PATH') === FeedbackPath.Simple) return feedbackRatio * 2 ** value('DIVQ');
    if (value('FEEDBACK_PATH') === FeedbackPath.PhaseAndDelay) return feedbackRatio / shiftDivisor(pll);
    if (value('FEEDBACK_PATH') !== FeedbackPath.External) return feedbackRatio;
    const { origin } = traceWire(this.netlist, this.signalInto(pll, 'EXTFEEDBACK') ?? FALSE);
    const port = PLL_PORTS.find((own) => this.pllOutputs(pll, own).includes(origin));
    return port && feedbackRatio / outputDivisor(pll, port);
  }

  private addOscillator({ name, type, parameters, outputs }: Box): void {
    const isFast = type === 'ICESTORM_HFOSC';
    const divider = parseInt(String(parameters.CLKHF_DIV ?? 0).replace('0b', ''), 2) & 3;
    const stem = this.plainName(name);
    const oscillator = { name: stem, mhz: isFast ? FAST_OSCILLATOR_MHZ / 2 ** divider : SLOW_OSCILLATOR_MHZ };
    for (const node of [...outputs.values(), this.globalNetwork(`${stem}_${isFast ? 'hf' : 'lf'}osc`)])
      if (node !== undefined) this.oscillators.set(node, oscillator);
  }

  private signalInto(box: Box, pin: string): NodeId | undefined {
    const node = box.inputs.get(pin);
    return node === undefined ? undefined : this.netlist.fanin(node, 0);
  }

  /** A pad or PLL drives a global network through a buffer with no input, which only its name ties to them. */
  private globalNetwork(stem: string): NodeId | undefined {
    return this.netlist.boxes.find(({ name }) => name === `$gbuf_${stem}`)?.outputs.get(GLOBAL_BUFFER.output);
  }

  private feed(output: NodeId | undefined, feed: ClockFeed): void {
    if (output !== undefined) this.clockFeeds.set(output, feed);
  }
}

const FeedbackPath = { Simple: 1, PhaseAndDelay: 2, External: 6 };
const OutputSelect = { Whole: 0, Half: 1, Quadrature: 2 };

function shiftDivisor({ parameters }: Box): number {
  return [4, 7, 4, 5][numericParameter(parameters, 'SHIFTREG_DIV_MODE') & 3];
}

function outputDivisor(pll: Box, port: PllPort): number {
  const select = numericParameter(pll.parameters, `PLLOUT_SELECT_${port}`);
  return select === OutputSelect.Whole ? 1 : select === OutputSelect.Half ? 2 : shiftDivisor(pll);
}

/** The fine delay shifts port A against port B. Where it is dynamic, it may have any of its 16 steps. */
function outputDelay({ parameters }: Box, port: PllPort): Pick<ClockFeed, 'phase' | 'delayPs' | 'spreadPs'> {
  const value = (name: string): number => numericParameter(parameters, name);
  const phase = value(`PLLOUT_SELECT_${port}`) === OutputSelect.Quadrature ? 0.25 : 0;
  if (port === 'B') return { phase };
  if (value('DELAY_ADJMODE_REL') !== 0) return { phase, spreadPs: 15 * FINE_DELAY_STEP_PS };
  return { phase, delayPs: value('FDA_RELATIVE') * FINE_DELAY_STEP_PS };
}
