// The logic cells that Yosys writes, as gates and registers, so that a netlist can be compared with its placed result.
import { functionOfRows, parameterBits } from '../../../formats/netlist/truth-table.ts';
import { LogicFunction, MUX, NOT } from '../../../netlist/logic-function.ts';
import { FALSE, TRUE } from '../../../netlist/types.ts';
import type { NodeId } from '../../../netlist/types.ts';
import type { Block, Side } from '../../../prove/align/side.ts';
import { GLOBAL_RESET, LUT_INPUTS, REGISTER_CELL, wordOf } from '../cell-types.ts';

/** By cell: the select, and the inputs that it passes on while low and high. */
const MULTIPLEXERS = new Map([
  ['PFUMX', ['C0', 'BLUT', 'ALUT']],
  ['L6MUX21', ['SD', 'D0', 'D1']],
]);

export function dissolveLogic(side: Side): void {
  // Other families have cells of these names too, but with other pins.
  for (const block of side.ofType('LUT4').filter(({ outputs }) => outputs.has('Z'))) {
    const fn = functionOfRows(LUT_INPUTS.length, parameterBits(block.parameters, 'INIT', 16));
    replace(side, block, { Z: side.netlist.addGate(fn, signalsAt(side, block, LUT_INPUTS)) });
  }
  for (const [type, pins] of MULTIPLEXERS) {
    for (const block of side.ofType(type))
      replace(side, block, { Z: side.netlist.addGate(MUX, signalsAt(side, block, pins)) });
  }
  for (const block of side.ofType('CCU2C')) dissolveCarry(side, block);
  // A packed design has as boxes only the registers that are no plain ones. A global reset makes all such.
  if (side.isPacked || side.ofType(GLOBAL_RESET).length + side.ofType('SGSR').length > 0) return;
  for (const block of side.ofType(REGISTER_CELL)) dissolveRegister(side, block);
}

function signalsAt(side: Side, block: Block, pins: readonly string[]): NodeId[] {
  return pins.map((pin) => side.signalAt(block, pin) ?? FALSE);
}

function replace(side: Side, block: Block, outputs: Record<string, NodeId>): void {
  for (const [pin, signal] of Object.entries(outputs)) {
    const old = block.outputs.get(pin);
    if (old !== undefined) side.netlist.rename(signal, side.netlist.nameOf(old));
    side.bypass(block, pin, signal);
  }
  side.remove(block);
}

function dissolveCarry(side: Side, block: Block): void {
  const outputs: Record<string, NodeId> = {};
  let [carry] = signalsAt(side, block, ['CIN']);
  for (const half of [0, 1]) {
    const rows = parameterBits(block.parameters, `INIT${half}`, 16);
    const passes = wordOf(block.parameters, `INJECT1_${half}`, 'YES') === 'NO';
    const fanins = [
      ...signalsAt(
        side,
        block,
        LUT_INPUTS.map((pin) => pin + half),
      ),
      carry,
    ];
    const propagates = (...[a, b, c, d]: number[]): boolean => rows[a + 2 * b + 4 * c + 8 * d] === '1';
    const sum = LogicFunction.of(
      5,
      (a, b, c, d, carryIn) => propagates(a, b, c, d) !== (passes && carryIn === 1),
    );
    const carryOut = LogicFunction.of(5, (a, b, c, d, carryIn) =>
      propagates(a, b, c, d) ? carryIn : passes && propagates(a, b, 0, 0),
    );
    outputs[`S${half}`] = side.netlist.addGate(sum, fanins);
    outputs.COUT = carry = side.netlist.addGate(carryOut, fanins);
  }
  replace(side, block, outputs);
}

function dissolveRegister(side: Side, block: Block): void {
  const { netlist } = side;
  const word = (name: string, absent: string): string => wordOf(block.parameters, name, absent);
  if (word('LSRMODE', 'LSR') !== 'LSR' || !/^(CLK|INV)$/.test(word('CLKMUX', 'CLK'))) return;
  const control = (pin: string, absent: string, open: NodeId): NodeId => {
    const [mode, signal] = [word(`${pin}MUX`, absent), side.signalAt(block, pin) ?? open];
    return mode === '1'
      ? TRUE
      : mode === '0'
        ? FALSE
        : mode === 'INV'
          ? netlist.addGate(NOT, [signal])
          : signal;
  };
  const [data, clock] = signalsAt(side, block, ['DI', 'CLK']);
  const value = word('REGSET', 'RESET') === 'SET' ? 1 : 0;
  const reset = control('LSR', 'LSR', FALSE);
  const register = netlist.addRegister({
    data,
    clock,
    fallingEdge: word('CLKMUX', 'CLK') === 'INV',
    enable: control('CE', '1', TRUE),
    reset,
    resetMode: reset !== FALSE && word('SRMODE', '') === 'ASYNC' ? 'async' : 'sync',
    resetValue: reset === FALSE ? 0 : value,
    initial: value,
  });
  netlist.annotate(register, { cell: block.name, attributes: block.attributes });
  replace(side, block, { Q: register });
}
