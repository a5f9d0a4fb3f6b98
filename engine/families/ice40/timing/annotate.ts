import { Delays, NO_ARC } from '../../../arch/delays.ts';
import { CARRY_IN } from '../../../arch/device.ts';
import type { Sdf, SdfInstance } from '../../../formats/sdf/reader.ts';
import { quoted } from '../../../formats/text/text.ts';
import { numericParameter } from '../../../formats/yosys/document.ts';
import type { Netlist } from '../../../netlist/netlist.ts';
import { Kind, RegisterPin } from '../../../netlist/types.ts';
import type { Box, EdgeId, NodeId } from '../../../netlist/types.ts';
import { Role } from '../../../place/placement.ts';
import { InputError } from '../../../support/errors.ts';
import type { Annotated } from '../../../timing/analysis/annotated.ts';
import { PathGroups } from '../../../timing/analysis/path-groups.ts';
import { blockTimingFromSdf, UNKNOWN_BLOCK } from '../../../timing/blocks/block-timing.ts';
import type { BlockTiming } from '../../../timing/blocks/block-timing.ts';
import { timeBlocks } from '../../../timing/blocks/time-blocks.ts';
import { CARRY_INPUTS, GLOBAL_BUFFER, LUT_INPUTS, PAD_CELL, REGISTER_INPUTS } from '../cell-types.ts';
import type { Ice40Design } from '../design.ts';
import type { LogicCellNodes } from '../import.ts';
import { blockTiming, SPRAM_CELL } from './blocks.ts';
import { figuresOf } from './figures.ts';
import type { GradeFigures } from './figures.ts';
import { followPhysicalPins } from './physical-pins.ts';

/**
 * Lays an SDF file's delays on the design that it was written for, and puts right what nextpnr leaves out.
 * Throws if the file belongs to another design.
 */
export function annotate(design: Ice40Design, sdf: Sdf): Annotated {
  const { netlist, device } = design;
  const figures = figuresOf(device.name);
  const { delays, holdsPs } = new SdfAnnotator(design, sdf).run();
  const given = delays.cloneFor(netlist);
  addFabricDelays(design, delays, figures);
  addClockSwitches(netlist, delays, figures);
  const fabric = { netlist, delays, holdsPs, groups: new PathGroups(netlist) };
  const sdfTimings = new Map(netlist.boxes.map((box) => [box, sdfTiming(box, instanceOf(sdf, box.name))]));
  const annotated = timeBlocks(fabric, (box) => blockTiming(netlist, box, figures));
  followPhysicalPins(design, annotated);
  return {
    ...annotated,
    asNextpnr() {
      const own = {
        netlist,
        delays: given.cloneFor(netlist),
        holdsPs: new Map(),
        groups: new PathGroups(netlist),
      };
      const countsSkew = !BEFORE_CLOCK_SKEW.test(design.document.creator ?? '');
      return timeBlocks(own, (box) => sdfTimings.get(box) ?? UNKNOWN_BLOCK, { countsSkew });
    },
  };
}

const BEFORE_CLOCK_SKEW = /Version (nextpnr-)?0\.[0-7]\b/;

function addFabricDelays(design: Ice40Design, delays: Delays, figures: GradeFigures): void {
  const { netlist, device } = design;
  for (const buffer of design.globalBuffers.values())
    delays.cellPs[netlist.faninEdge(buffer, 0)] += figures.intoGlobalBufferPs + figures.ontoGlobalNetworkPs;
  for (const register of netlist.nodesOfKind(Kind.Register)) {
    const edge = netlist.faninEdge(register, RegisterPin.Reset);
    if (delays.cellPs[edge] !== NO_ARC)
      delays.cellPs[edge] = device.cellDelays.resetSetupPs ?? delays.cellPs[edge];
  }
  for (const { carry, hasImplicitCarryIn } of design.logicCells.values()) {
    if (carry === undefined || !hasImplicitCarryIn) continue;
    // The file has only the wire that taps the chain, which is one switch longer.
    const edge = netlist.faninEdge(carry, CARRY_IN);
    delays.wirePs[edge] = Math.max(0, delays.wirePs[edge] - device.fixedWires.carryToLutPs);
    delays.cellPs[edge] = device.cellDelays.carryPs[CARRY_IN];
  }
}

/** In the blocks' own tiles nextpnr gives the clock's switch no delay, which would pass for skew. */
function addClockSwitches(netlist: Netlist, delays: Delays, { intoClockPs }: GradeFigures): void {
  for (const { type, inputs } of netlist.boxes) {
    const pin = inputs.get('CLOCK') ?? inputs.get('LEDDCLK') ?? inputs.get('SBCLKI');
    if (pin === undefined) continue;
    const edge = netlist.faninEdge(pin, 0);
    if (type === SPRAM_CELL || delays.wirePs[edge] === 0) delays.wirePs[edge] += intoClockPs;
  }
}

/** nextpnr takes every path of a block for a launch. Its SDF gives the edge of a check, but not that of a launch. */
function sdfTiming(box: Box, instance: SdfInstance): BlockTiming {
  const timing = blockTimingFromSdf(instance, () => true);
  const isSet = (parameter: string): boolean => numericParameter(box.parameters, parameter) !== 0;
  const launches = timing.launches.map((launch) => ({
    ...launch,
    fallingEdge:
      box.type === PAD_CELL ? isSet('NEG_TRIGGER') !== (launch.pin === 'D_IN_1') : isSet('NEG_CLK_R'),
  }));
  return { ...timing, launches, idle: [...box.inputs.keys(), ...box.outputs.keys()] };
}

/** Reads the delays of the wires, the logic cells and the global buffers. */
class SdfAnnotator {
  private readonly delays: Delays;
  private readonly holdsPs = new Map<EdgeId, number>();
  /** By cell and pin: the wire that ends there, and the cell that drives it. */
  private readonly wires = new Map<string, { delayPs: number; driver: string }>();

  constructor(
    private readonly design: Ice40Design,
    private readonly sdf: Sdf,
  ) {
    this.delays = new Delays(design.netlist);
    this.delays.cellPs.fill(NO_ARC);
  }

  run(): Pick<Annotated, 'delays' | 'holdsPs'> {
    const { design, sdf, delays, holdsPs } = this;
    const { netlist } = design;
    for (const name of sdf.instances.keys()) {
      if (!(name in design.module.cells)) throw mismatch(name, 'the design has no such cell');
    }
    for (const { from, to, maxPs } of sdf.interconnects) {
      this.wires.set(`${to.cell}/${to.pin}`, { delayPs: maxPs, driver: from.cell });
    }
    for (const [name, nodes] of design.logicCells) this.annotateLogicCell(name, nodes);
    for (const [name, buffer] of design.globalBuffers) {
      const arcPs = pathPs(instanceOf(sdf, name), GLOBAL_BUFFER.input, GLOBAL_BUFFER.output);
      this.annotatePin(netlist.faninEdge(buffer, 0), name, GLOBAL_BUFFER.input, arcPs);
    }
    for (const { name, inputs } of netlist.boxes) {
      for (const [pin, node] of inputs) this.annotatePin(netlist.faninEdge(node, 0), name, pin, undefined);
    }
    return { delays, holdsPs };
  }

  private annotateLogicCell(name: string, nodes: LogicCellNodes): void {
    const { lut, register, carry, cascade } = nodes;
    const { netlist } = this.design;
    const instance = instanceOf(this.sdf, name);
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
    const check = instanceOf(this.sdf, cell).checks.find((check) => check.pin === pin);
    if (check) this.holdsPs.set(edge, check.holdPs ?? 0);
  }
}

function instanceOf(sdf: Sdf, name: string): SdfInstance {
  const instance = sdf.instances.get(name);
  if (!instance) throw mismatch(name, 'this cell of the design is missing');
  return instance;
}

function pathPs(instance: SdfInstance, from: string, to: string): number | undefined {
  return instance.paths.find((path) => path.from === from && path.to === to)?.maxPs;
}

function mismatch(cell: string, problem: string): InputError {
  return new InputError(
    { place: `cell ${quoted(cell)}` },
    `${problem}, so this SDF belongs to another design`,
    'Give the SDF from the nextpnr run that wrote the design, or give none',
  );
}
