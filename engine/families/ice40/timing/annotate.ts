import { Delays, NO_ARC } from '../../../arch/delays.ts';
import type { Sdf, SdfInstance } from '../../../formats/sdf/reader.ts';
import { quoted } from '../../../formats/text/text.ts';
import { numericParameter } from '../../../formats/yosys/document.ts';
import { Kind, RegisterPin } from '../../../netlist/types.ts';
import type { Box, EdgeId, NodeId } from '../../../netlist/types.ts';
import { Role } from '../../../place/placement.ts';
import { InputError } from '../../../support/errors.ts';
import type { Annotated } from '../../../timing/analysis/annotated.ts';
import { foldClockSkew } from '../../../timing/analysis/clock-skew.ts';
import { PathGroups, UNCLOCKED } from '../../../timing/analysis/path-groups.ts';
import type { Trigger } from '../../../timing/analysis/path-groups.ts';
import {
  CARRY_INPUTS,
  GLOBAL_BUFFER,
  LUT_INPUTS,
  PAD_CELL,
  PLL_CELL,
  REGISTER_INPUTS,
} from '../cell-types.ts';
import type { Ice40Design } from '../design.ts';
import type { LogicCellNodes } from '../import.ts';

/**
 * By block: the pins that start or end a path with no clock, as a pad does. nextpnr ignores many of them,
 * such as a PLL's `LOCK`. Left untimed, they would be a place where closure could push delay unseen.
 */
const PAD_LIKE_PINS = new Map([
  [PAD_CELL, /^(D_IN_0|D_OUT_[01]|OUTPUT_ENABLE|LATCH_INPUT_VALUE)$/],
  [PLL_CELL, /^(LOCK|RESETB|BYPASS|LATCHINPUTVALUE|SD[IO]|DYNAMICDELAY.*)$/],
  ['ICESTORM_HFOSC', /^(CLKHF(EN|PU)|TRIM.*)$/],
  ['ICESTORM_LFOSC', /^CLKLF(EN|PU)$/],
  ['SB_LEDDA_IP', /^(?!LEDDCLK$)/],
  ...['SB_WARMBOOT', 'SB_RGBA_DRV', 'SB_RGB_DRV', 'SB_LED_DRV_CUR'].map((type) => [type, /./] as const),
]);

/** Lays an SDF file's delays on the design that it was written for. Throws if it belongs to another. */
export function annotate(design: Ice40Design, sdf: Sdf): Annotated {
  return new Annotator(design, sdf).run();
}

class Annotator {
  private readonly delays: Delays;
  private readonly groups: PathGroups;
  private readonly holdsPs = new Map<EdgeId, number>();
  private readonly boxClocks = new Map<NodeId, NodeId>();
  /** By cell and pin: the wire that ends there, and the cell that drives it. */
  private readonly wires = new Map<string, { delayPs: number; driver: string }>();

  constructor(
    private readonly design: Ice40Design,
    private readonly sdf: Sdf,
  ) {
    this.delays = new Delays(design.netlist);
    this.delays.cellPs.fill(NO_ARC);
    this.groups = new PathGroups(design.netlist);
  }

  run(): Annotated {
    const { design, sdf } = this;
    for (const name of sdf.instances.keys()) {
      if (!(name in design.module.cells)) throw mismatch(name, 'the design has no such cell');
    }
    for (const { from, to, maxPs } of sdf.interconnects) {
      this.wires.set(`${to.cell}/${to.pin}`, { delayPs: maxPs, driver: from.cell });
    }
    for (const [name, nodes] of design.logicCells) this.annotateLogicCell(name, nodes);
    for (const [name, buffer] of design.globalBuffers) {
      const arcPs = pathPs(this.instance(name), GLOBAL_BUFFER.input, GLOBAL_BUFFER.output);
      this.annotatePin(design.netlist.faninEdge(buffer, 0), name, GLOBAL_BUFFER.input, arcPs);
    }
    for (const box of design.netlist.boxes) this.annotateBox(box);
    const { delays, groups, holdsPs, boxClocks } = this;
    return {
      delays,
      groups,
      holdsPs,
      boxClocks,
      latenessesPs: foldClockSkew(design.netlist, delays, boxClocks),
    };
  }

  private annotateLogicCell(name: string, nodes: LogicCellNodes): void {
    const { lut, register, carry, cascade } = nodes;
    const { netlist } = this.design;
    const instance = this.instance(name);
    const setupPs = (pin: string): number | undefined =>
      instance.checks.find((check) => check.pin === pin)?.setupPs;
    const annotatePins = (
      node: NodeId,
      pins: readonly (string | undefined)[],
      arcPs: (pin: string) => number | undefined,
    ) =>
      pins.forEach(
        (pin, index) => pin && this.annotatePin(netlist.faninEdge(node, index), name, pin, arcPs(pin)),
      );

    // With the register in use, nextpnr counts the LUT as part of the setup time.
    annotatePins(
      lut,
      LUT_INPUTS,
      register ? setupPs : (pin) => pathPs(instance, pin, 'O') ?? this.cascadePs(instance, lut, pin),
    );
    const carryPins = nodes.hasImplicitCarryIn ? ['I1', 'I2', 'I3'] : CARRY_INPUTS;
    if (carry) annotatePins(carry, carryPins, (pin) => pathPs(instance, pin, 'COUT'));
    if (cascade) this.delays.cellPs[netlist.faninEdge(cascade, 0)] = 0;
    if (register) {
      annotatePins(register, REGISTER_INPUTS, setupPs);
      this.delays.cellPs[netlist.faninEdge(register, RegisterPin.Data)] = 0;
      this.holdsPs.set(netlist.faninEdge(register, RegisterPin.Data), 0);
      this.delays.launchPs[register] =
        pathPs(instance, 'CLK', 'O') ?? this.design.device.cellDelays.clockToOutputPs;
    }
  }

  private cascadePs(instance: SdfInstance, lut: NodeId, pin: string): number | undefined {
    const isUsed = this.design.netlist
      .functionOf(lut)
      .dependsOn(LUT_INPUTS.findIndex((input) => input === pin));
    return isUsed ? pathPs(instance, pin, 'LO') : undefined;
  }

  private annotateBox(box: Box): void {
    const { netlist } = this.design;
    const instance = this.instance(box.name);
    const isUnclockedEnd = (pin: string): boolean => PAD_LIKE_PINS.get(box.type)?.test(pin) ?? false;
    const clockBy = (node: NodeId, clockPin: string, fallingEdge: boolean): Trigger => {
      const clock = box.inputs.get(clockPin);
      if (clock === undefined) return UNCLOCKED;
      this.boxClocks.set(node, clock);
      return { clock: netlist.fanin(clock, 0), fallingEdge };
    };

    // A path through a DSP with no clock goes on where nextpnr ends it, so its halves are not mixed with the pads'.
    const groupOf = (trigger: Trigger): number =>
      this.groups.groupFor(trigger, trigger === UNCLOCKED && box.type !== PAD_CELL ? box.type : '');

    for (const [pin, node] of box.inputs) {
      const checks = instance.checks.filter((check) => check.pin === pin);
      const check = checks.find(({ clockPin }) => box.inputs.has(clockPin)) ?? checks[0];
      const isTimed = check !== undefined || isUnclockedEnd(pin);
      this.annotatePin(
        netlist.faninEdge(node, 0),
        box.name,
        pin,
        isTimed ? (check?.setupPs ?? 0) : undefined,
      );
      const trigger = check ? clockBy(node, check.clockPin, check.edge === 'falling') : UNCLOCKED;
      if (isTimed) this.groups.assignCapture(node, groupOf(trigger));
    }
    for (const [pin, node] of box.outputs) {
      const path = instance.paths.find(({ to }) => to === pin);
      if (!path && !isUnclockedEnd(pin)) continue;
      this.delays.launchPs[node] = path?.maxPs ?? 0;
      const trigger = path ? clockBy(node, path.from, launchesOnFallingEdge(box, pin)) : UNCLOCKED;
      this.groups.assignLaunch(node, groupOf(trigger));
    }
  }

  private annotatePin(edge: EdgeId, cell: string, pin: string, cellPs: number | undefined): void {
    const { netlist } = this.design;
    const source = netlist.source(edge);
    const driver = netlist.annotation(source)?.cell;
    if (netlist.kind(source) === Kind.Constant || driver === undefined) return;
    const wire = this.wires.get(`${cell}/${pin}`);
    if (wire?.driver !== driver)
      throw mismatch(cell, `the wire from ${quoted(driver)} to pin ${pin} is missing`);
    this.delays.wirePs[edge] = wire.delayPs;
    this.delays.cellPs[edge] = cellPs ?? NO_ARC;
    // A carry gate shares its pins with the LUT, but not their checks.
    if (this.design.placement.role(netlist.sink(edge)) === Role.Carry) return;
    const check = this.instance(cell).checks.find((check) => check.pin === pin);
    if (check) this.holdsPs.set(edge, check.holdPs ?? 0);
  }

  private instance(name: string): SdfInstance {
    const instance = this.sdf.instances.get(name);
    if (!instance) throw mismatch(name, 'this cell of the design is missing');
    return instance;
  }
}

function pathPs(instance: SdfInstance, from: string, to: string): number | undefined {
  return instance.paths.find((path) => path.from === from && path.to === to)?.maxPs;
}

/** nextpnr's SDF gives the edge of a check, but not that of a launch. */
function launchesOnFallingEdge({ type, parameters }: Box, pin: string): boolean {
  if (type === PAD_CELL) return (numericParameter(parameters, 'NEG_TRIGGER') !== 0) !== (pin === 'D_IN_1');
  return numericParameter(parameters, 'NEG_CLK_R') !== 0;
}

function mismatch(cell: string, problem: string): InputError {
  return new InputError(
    { place: `cell ${quoted(cell)}` },
    `${problem}, so this SDF belongs to another design`,
    'Give the SDF from the nextpnr run that wrote the design, or give none',
  );
}
