import { expect, test } from 'vitest';
import { Netlist } from '../../../../engine/netlist/netlist.ts';
import { gateOrder } from '../../../../engine/netlist/order.ts';
import { FALSE, TRUE } from '../../../../engine/netlist/types.ts';
import { LogicBuilder } from '../../../../engine/prove/blocks/logic-builder.ts';
import { extended, multiply } from '../../../../engine/prove/blocks/multiplier.ts';
import { Random } from '../../../../engine/support/random.ts';
import { productOf } from '../engines/support.ts';

test('a product is right for any widths, signs, slices, constant bits and repeated bits', () => {
  const random = new Random(1);
  for (let round = 0; round < 1500; round++) {
    const netlist = new Netlist();
    const operand = () => {
      const bits = [];
      for (let width = 1 + random.below(9); bits.length < width;)
        bits.push(random.below(2) ? netlist.addInput('') : random.pick([FALSE, TRUE, bits.at(-1) ?? FALSE]));
      return { bits, isSigned: random.below(2) === 1 };
    };
    const [a, b, width] = [operand(), operand(), 1 + random.below(22)];
    const product = multiply(new LogicBuilder(netlist), a, b, width, 2 + random.below(8));
    const order = gateOrder(netlist);
    for (let trial = 0; trial < 4; trial++) {
      const values = [0, 1];
      for (const input of netlist.inputs) values[input] = random.below(2);
      for (const gate of order)
        values[gate] = netlist.functionOf(gate).evaluate(netlist.fanins(gate).map((fanin) => values[fanin]));
      const valueOf = ({ bits, isSigned }) => {
        const plain = bits.reduce((sum, bit, place) => sum + (BigInt(values[bit]) << BigInt(place)), 0n);
        return isSigned ? BigInt.asIntN(bits.length, plain) : plain;
      };
      expect(valueOf({ bits: product }), `round ${round}`).toBe(
        BigInt.asUintN(width, valueOf(a) * valueOf(b)),
      );
    }
  }
});

test('swapped and extended operands give the same circuit', () => {
  const netlists = [false, true].map((isSwapped) => {
    const netlist = new Netlist();
    const [a, b] = [11, 14].map((width) => ({
      bits: Array.from({ length: width }, (_, bit) => netlist.addInput(`${width}[${bit}]`)),
      isSigned: true,
    }));
    const operands = isSwapped ? [b, a].map((each) => ({ ...each, bits: extended(each, 16) })) : [a, b];
    multiply(new LogicBuilder(netlist), ...operands, 32, 16).forEach((bit, place) =>
      netlist.addOutput(`p${place}`, bit),
    );
    return netlist;
  });
  expect(new Set(productOf(netlists).targets)).toEqual(new Set([0]));
});
