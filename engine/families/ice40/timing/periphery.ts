import type { ClockFeed, Periphery } from '../../../arch/periphery.ts';
import { numericParameter } from '../../../formats/yosys/document.ts';
import type { Netlist } from '../../../netlist/netlist.ts';
import { Kind } from '../../../netlist/types.ts';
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

const PACKAGE_PIN = 'PACKAGE_PIN';
const PAD_DATA_PINS = ['D_IN_0', 'D_IN_1', 'D_OUT_0', 'D_OUT_1', 'OUTPUT_ENABLE'];
const NEXTPNR_SUFFIXES = /_\$glb_(clk|ce|sr)\b|\$SB_IO_(IN|OUT)|\$sb_io(\/\w+)?|_(RAM|DSP|PLL)$/g;
// Yosys's autoname appends the type and pin of each cell on the way from a named signal.
const GENERATED = /_SB_(LUT4|DFF|CARRY|RAM|MAC|IO_|GB)/;
const REGISTER_CELL = /^(.*?)(?:_SB_DFF[A-Z]*_Q(?:_\d+)?(?:_DFFLC|_D_SB_LUT4_O(?:_\d+)?_LC)|_DFFLC)$/;

export class Ice40Periphery implements Periphery {
  readonly padPins = new Map<NodeId, NodeId[]>();
  readonly clockFeeds = new Map<NodeId, ClockFeed>();
  private readonly netlist: Netlist;

  constructor(private readonly placement: Placement) {
    this.netlist = placement.netlist;
    for (const box of this.netlist.boxes) {
      if (box.type === PAD_CELL) this.addPad(box);
      else if (box.type === PLL_CELL) this.addPll(box);
    }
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
    this.feed(this.globalNetwork(`${pad.name}_io`), { source });
  }

  private addPll(pll: Box): void {
    const pad = this.netlist.boxes.find(
      ({ attributes }) => attributes.NEXTPNR_BEL === pll.attributes.BEL_PAD_INPUT,
    );
    const source = pad ? this.signalInto(pad, PACKAGE_PIN) : this.signalInto(pll, 'REFERENCECLK');
    if (source === undefined) return;
    for (const port of ['A', 'B'] as const) {
      const isBypass = port === 'A' && String(pll.attributes.TYPE).trim() === 'SB_PLL40_2_PAD';
      const feed = isBypass ? { source } : { source, periodRatio: pllPeriodRatio(pll, port) };
      if (Number.isNaN(feed.periodRatio)) continue;
      this.feed(pll.outputs.get(`PLLOUT_${port}`), feed);
      this.feed(this.globalNetwork(`${pll.name.replace(/_PLL$/, '')}_pllout_${port.toLowerCase()}`), feed);
    }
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
const SHIFT_REGISTER_DIVISORS = [4, 7, NaN, 5];

/** NaN where the parameters do not tell, as with feedback through the fabric. */
function pllPeriodRatio({ parameters }: Box, port: 'A' | 'B'): number {
  const value = (name: string): number => numericParameter(parameters, name);
  const feedback = value('FEEDBACK_PATH');
  if (feedback === FeedbackPath.External) return NaN;
  const shiftDivisor = SHIFT_REGISTER_DIVISORS[value('SHIFTREG_DIV_MODE')] ?? NaN;
  let ratio = (value('DIVR') + 1) / (value('DIVF') + 1);
  // A divider inside the feedback loop cancels itself.
  if (feedback === FeedbackPath.Simple) ratio *= 2 ** value('DIVQ');
  if (feedback === FeedbackPath.PhaseAndDelay) ratio /= shiftDivisor;
  return ratio * ([1, 2][value(`PLLOUT_SELECT_${port}`)] ?? shiftDivisor);
}
