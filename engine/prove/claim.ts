// What a verdict covers, and what a trace may not, in words.
import { nodeOf } from '../logic/aig/aig.ts';
import { sequentialCone } from '../logic/aig/reduce.ts';
import type { Box } from '../netlist/types.ts';
import type { ComparedPoint } from './model/compared-point.ts';
import { busIndices, listed } from './model/pairing.ts';
import type { Both } from './model/pairing.ts';
import type { Comparison, Product } from './model/product.ts';
import { comparedCycles, startUpAssumptions } from './start-up.ts';
import type { Claim } from './verdict.ts';

const counted = (count: number, one: string, many = `${one}s`): string =>
  `${count} ${count === 1 ? one : many}`;
const present = (sentences: (string | false)[]): string[] =>
  sentences.filter((sentence) => sentence !== false);

export function claimOf(product: Product, comparison: Comparison): Claim {
  const { portsByOrder, dontCare, startUp } = comparison;
  const { sides, boxes, clocking, asyncResets, hasImplicitClock } = product;
  const [first, second] = sides.map((side) => side.registers.filter(({ initial }) => initial === 'x').length);
  const ticksFreely = clocking.domains.some(({ tick }) => nodeOf(tick) !== 0);
  const renamed = renamedBoxes(product);
  return {
    statement: `The netlists give equal outputs in every cycle ${comparedCycles(startUp)}, for all inputs${
      clocking.domains.length > 1 ? ' and all ratios between their clocks' : ''
    }${startUp?.unknownInit ? ', whatever registers with no defined initial value power up with' : ''}${dontCare ? ', except while an x of the first decides the output' : ''}.`,
    assumptions: present([
      ...startUpAssumptions(product, startUp),
      'Registers start at their initial values, and logic has no delay: glitches and metastability are not seen.',
      first + second > 0 &&
        `Undefined initial values ${startUp?.unknownInit ? 'may be anything, each apart from all others' : 'are read as 0'}: ${first} in the first netlist and ${second} in the second.`,
      dontCare === true &&
        'This is weaker than equivalence: where an x or an undriven wire of the first netlist makes an output x, the second may give anything.',
      portsByOrder && 'Ports are paired by their order.',
      ...describeBitPairing(product, comparison),
      clocking.domains.length > 1 &&
        `In any cycle, any of these edges may come or not: ${listed(clocking.domains.map(({ name }) => name))}.`,
      clocking.domains.some(({ signals }) => signals.length > 1) &&
        'Clocks made by logic tick together only where their signals are proved equal too.',
      hasImplicitClock &&
        clocking.domains.length === 1 &&
        'Registers that name no clock are all on the rising edge of the one clock.',
      asyncResets === 'immediate' &&
        (ticksFreely
          ? 'Asynchronous resets may come and go between clock edges.'
          : 'Asynchronous resets change only at clock edges.'),
      asyncResets === 'delayed' &&
        'A register can reset itself, so every asynchronous reset takes one cycle, with or without an edge, to show.',
      boxes.pairs.length > 0 &&
        `${counted(boxes.pairs.length, 'hard block or black box', 'hard blocks or black boxes')} of the same type ` +
          'and parameters in both netlists: their input pins are compared like outputs, and their outputs may be anything.',
      boxes.pairs.length > 0 && startUp?.unknownInit === true && 'Paired boxes power up in the same state.',
      renamed.length > 0 && `Like boxes with other names are paired by their order: ${listed(renamed)}.`,
    ]),
    undefinedInitialValues: [first, second],
  };
}

/** Speaks only of buses that the two netlists declare in different ways, since only there is it a choice. */
export function describeBitPairing(
  { sides }: Product,
  { portsByOrder, bitsByPosition }: Comparison,
): string[] {
  const [first, second] = sides.map(({ netlist }) => busIndices(netlist));
  const rangeOf = (indices: readonly number[] = []): string | undefined => {
    const step = indices[1] - indices[0];
    const isRange =
      Math.abs(step) === 1 && indices.every((index, place) => index === indices[0] + step * place);
    return isRange ? `[${indices.at(-1)}:${indices[0]}]` : undefined;
  };
  const unlike = [...first].flatMap(([bus, indices]) => {
    const [own, other] = [rangeOf(indices), rangeOf(second.get(bus))];
    return own && other && own !== other ? [`${bus}${own} against ${bus}${other}`] : [];
  });
  if (unlike.length === 0) return [];
  if (portsByOrder || bitsByPosition)
    return [`Bits are paired by their position in the bus, not by index: ${listed(unlike)}.`];
  return [
    `Bits are paired by index, pin by pin, though these buses run opposite ways: ${listed(unlike)}. ` +
      'A parent that connects a whole bus pairs them by position, as --bits-by-position does.',
  ];
}

function renamedBoxes({ boxes }: Product): string[] {
  return boxes.pairs.filter(([a, b]) => a.name !== b.name).map(([a, b]) => `${a.name} with ${b.name}`);
}

/** Where the model allows more than the device does, as far as it bears on these differences. */
export function caveatsOf(product: Product, differences: readonly ComparedPoint[]): string[] {
  const { aig, targets, points, freeSignals, clocking } = product;
  const names = new Set(differences.map(({ name }) => name));
  const cone = sequentialCone(
    aig,
    targets.filter((_, index) => names.has(points[index].name)),
  );
  const boxOutputs = freeSignals.filter(
    ({ role, literal }) => role === 'box-output' && cone[nodeOf(literal)],
  );
  const derived = clocking.domains.filter(
    ({ isDerived, tick }) => isDerived && (nodeOf(tick) === 0 || cone[nodeOf(tick)]),
  );
  const asData = clocking.domains.filter(({ isDerived, signals }) => !isDerived && cone[nodeOf(signals[0])]);
  const startsUndefined = product.sides.some(({ registers }) =>
    registers.some(({ initial, state }) => initial === 'x' && cone[nodeOf(state)]),
  );
  const namesOf = (signals: readonly { name: string }[]): string => listed(signals.map(({ name }) => name));
  return present([
    differences.every(({ kind }) => kind === 'box-pin') &&
      'Only input pins of boxes differ. Whether that reaches an output depends on what the boxes do.',
    !product.startUp &&
      startsUndefined &&
      'Registers with no defined initial value start at 0 in this run. If the design relies on a reset, give it with --reset-sequence.',
    boxOutputs.length > 0 &&
      `The run chooses the outputs of boxes freely, which the real ones may not allow: ${namesOf(boxOutputs)}.`,
    renamedBoxes(product).length > 0 &&
      'Some boxes are paired by their order, which may not be the intended pairing.',
    derived.length > 0 &&
      `The run ticks clocks made by logic freely, which that logic may not allow: ${namesOf(derived)}.`,
    asData.length > 0 &&
      `A clock is also read as data, and the run chooses its level apart from its edges: ${namesOf(asData)}.`,
  ]);
}

export function describeUnlikeBoxes(unpaired: Both<Box[]>, names: Both<string>): string {
  const lists = unpaired.flatMap((boxes, side) =>
    boxes.length > 0
      ? [`${listed(boxes.map(({ name, type }) => `${name} (${type})`))} in ${names[side]}`]
      : [],
  );
  return (
    'Nothing is known of what a box does, and these have no partner of the same type, parameters and ' +
    `connected inputs: ${lists.join('; ')}.`
  );
}

/** A proof of one module must not pass for a proof of the files. */
export function narrowedTo(top: string | undefined, claim: Claim): Claim {
  if (top === undefined) return claim;
  return {
    ...claim,
    assumptions: [`Only the module "${top}" of each file is compared.`, ...claim.assumptions],
  };
}
