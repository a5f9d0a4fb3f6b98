// Which pins and settings of a pad or hard block matter. A bitstream and a placed design are both held to this.
import { BUFFER } from '../../../netlist/logic-function.ts';
import { FALSE, TRUE } from '../../../netlist/types.ts';
import type { NodeId } from '../../../netlist/types.ts';
import type { Role } from '../../../place/placement.ts';
import type { Settings, SitedDesign, SitedPin } from '../../../prove/align/sited.ts';
import { isHighWhenOpen } from '../cell-library.ts';
import { PAD_CELL, PLL_CELL } from '../cell-types.ts';
import type { Bel } from './bit-database.ts';

/** The input by which a block reads a pin's `level`. */
export const PIN_INPUT = 'PACKAGE_PIN';

export const logicKey = (site: string, role: Role): string => `${site} ${role}`;
export const whenOpen = (pin: string): NodeId => (isHighWhenOpen(pin) ? TRUE : FALSE);

/** A cell on the die. */
export interface Cell {
  name?: string;
  /** Asked only for the pins that matter, since the others need no driver. */
  signal(pin: string): NodeId;
  /** Vacant nodes, for the pins that are read. */
  outputs: Map<string, NodeId>;
}

export interface Pad extends Cell, Pick<SitedPin, 'label' | 'level'> {
  pinType: number;
  isOnFallingEdge: boolean;
  /** The resistors that are on, such as `100K`. */
  pullUp: string;
  isDifferential: boolean;
}

export interface Block extends Cell {
  /** Every parameter that the die has bits for. */
  parameters: Map<string, number>;
  /** Those that are too long for a number. */
  contents?: Settings;
  pins: string[];
  isConnected: boolean;
}

const InputMode = { Registered: 0, Direct: 1, RegisteredAndLatched: 2, Latched: 3 };
const OutputMode = { BothEdges: 0, Registered: 1, Direct: 2, RegisteredAndInverted: 3 };
const EnableMode = { Never: 0, Always: 1, Direct: 2, Registered: 3 };

/** A pad is up to three things: a driver, and a way in to each of its two outputs. Plain ones are wires. */
export function addPad(design: SitedDesign, { site }: Bel, pad: Pad): void {
  const { name, label, level, pinType } = pad;
  const [inputMode, outputMode, enableMode] = [pinType & 3, (pinType >> 2) & 3, pinType >> 4];
  const addPart = (part: string, pins: (string | false)[], mode: Settings, output?: NodeId): void => {
    const inputs = new Map(pins.filter((pin) => pin !== false).map((pin) => [pin, pad.signal(pin)]));
    const clock = inputs.get('INPUT_CLK') ?? inputs.get('OUTPUT_CLK');
    if (clock !== undefined) inputs.set('CLOCK_ENABLE', pad.signal('CLOCK_ENABLE'));
    if (output !== undefined) inputs.set(PIN_INPUT, level);
    design.blocks.set(`${site} ${part}`, {
      name: name && `${name} ${part}`,
      type: PAD_CELL,
      settings:
        (clock ?? FALSE) === FALSE ? mode : { ...mode, NEG_TRIGGER: String(Number(pad.isOnFallingEdge)) },
      inputs,
      outputs: new Map(output === undefined ? [] : [[part, output]]),
      isPassive: output !== undefined,
    });
  };

  for (const [pin, node] of pad.outputs) {
    if (pin === 'D_IN_1') addPart(pin, ['INPUT_CLK'], {}, node);
    else if (pin !== 'D_IN_0' || inputMode === InputMode.Direct)
      design.netlist.defineGate(node, BUFFER, [level]);
    else {
      const pins = [
        inputMode !== InputMode.Latched && 'INPUT_CLK',
        inputMode !== InputMode.Registered && 'LATCH_INPUT_VALUE',
      ];
      addPart(pin, pins, { 'PIN_TYPE[1:0]': binary(inputMode, 2) }, node);
    }
  }

  const isDriven = enableMode !== EnableMode.Never;
  const isPlain = isDriven && outputMode === OutputMode.Direct && enableMode !== EnableMode.Registered;
  const isSwitched = enableMode >= EnableMode.Direct;
  if (isDriven && !isPlain) {
    const pins = [
      'D_OUT_0',
      outputMode === OutputMode.BothEdges && 'D_OUT_1',
      isSwitched && 'OUTPUT_ENABLE',
      'OUTPUT_CLK',
    ];
    addPart('driver', pins, {});
  }
  design.pins.set(site, {
    name,
    label,
    level,
    settings: {
      'PIN_TYPE[5:2]': binary(isDriven ? pinType >> 2 : 0, 4),
      'the pull-up': pad.pullUp || 'off',
      'the input': pad.isDifferential ? 'differential' : 'single-ended',
    },
    value: isPlain ? pad.signal('D_OUT_0') : FALSE,
    enable: !isPlain ? FALSE : isSwitched ? pad.signal('OUTPUT_ENABLE') : TRUE,
  });
}

/** By `PLLTYPE`, where 0 is off: 2 is `PAD`, 3 `CORE`, 4 `2_PAD`, 6 `2F_PAD` and 7 `2F_CORE`. */
const PAD_PLLS = [2, 4, 6];
const FIRST_DUAL_PLL = 4;

/** The ports that take the input of their pads over, whether or not they are read. Other blocks have none. */
export function pllPorts(parameters: Block['parameters']): string[] {
  const type = parameters.get('PLLTYPE') ?? 0;
  return type === 0 ? [] : type < FIRST_DUAL_PLL ? ['A'] : ['A', 'B'];
}

export const padModeName = (port: string): string => `the input mode of pad ${port}`;

const CASCADE_CARRY = 2;
const CASCADE_SIGN = 3;
const PASSIVE = /^(ICESTORM_(RAM|SPRAM|DSP|PLL|[HL]FOSC)|SB_LEDDA_IP|SMCCLK)$/;

/** Some pins share their wire with another cell, and so carry a signal whether or not their block takes it. */
export function matters(type: string, pin: string, parameters: Map<string, number>): boolean {
  if (pin === 'ACCUMCI') return parameters.get('BOTADDSUB_CARRYSELECT') === CASCADE_CARRY;
  if (pin === 'SIGNEXTIN') return parameters.get('BOTADDSUB_LOWERINPUT') === CASCADE_SIGN;
  if (type !== PLL_CELL) return true;
  if (pin === 'LATCHINPUTVALUE')
    return ['A', 'B'].some((port) => parameters.get(`ENABLE_ICEGATE_PORT${port}`));
  const isOnPad = PAD_PLLS.includes(parameters.get('PLLTYPE') ?? 0);
  return pin === PIN_INPUT ? isOnPad : pin !== 'REFERENCECLK' || !isOnPad;
}

/** A block that does nothing is left out. */
export function addBlock(design: SitedDesign, { site, type }: Bel, block: Block): void {
  const { name, outputs, parameters } = block;
  const isPassive = PASSIVE.test(type);
  const isSetUp = block.isConnected || [...parameters.values()].some((value) => value !== 0);
  if (outputs.size === 0 && (isPassive || !isSetUp)) return;
  const pins = [...block.pins, ...(type === PLL_CELL ? [PIN_INPUT] : [])].filter((pin) =>
    matters(type, pin, parameters),
  );
  design.blocks.set(site, {
    name,
    type,
    settings: {
      ...Object.fromEntries(Array.from(parameters, ([key, value]) => [key, String(value)])),
      ...block.contents,
    },
    inputs: new Map(pins.map((pin) => [pin, block.signal(pin)])),
    outputs,
    isPassive,
  });
}

/** By the name of each word of a RAM that is not 0. */
export function ramContents(words: Uint16Array | undefined): Settings {
  if (!words) return { 'the content': 'not loaded' };
  const contents: Settings = {};
  words.forEach((word, address) => word !== 0 && (contents[`word ${address}`] = `0x${word.toString(16)}`));
  return contents;
}

const binary = (value: number, width: number): string => value.toString(2).padStart(width, '0');
