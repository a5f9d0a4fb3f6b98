import { LogicFunction } from './logic-function.ts';
import { FALSE, TRUE } from './types.ts';
import type { NodeId } from './types.ts';

/** A LUT's function of the signals that it depends on, each once, with the constants on its pins worked in. */
export function essenceOf(
  fn: LogicFunction,
  fanins: readonly NodeId[],
): { fn: LogicFunction; fanins: NodeId[] } {
  const signals = fanins.filter(
    (fanin, pin) => fanin !== FALSE && fanin !== TRUE && fanins.indexOf(fanin) === pin,
  );
  const whole = functionOver(signals, fn, fanins);
  const needed = signals.filter((_, pin) => whole.dependsOn(pin));
  return { fn: needed.length === signals.length ? whole : functionOver(needed, fn, fanins), fanins: needed };
}

/** A fanin that is none of `signals` reads 0, unless it is `TRUE`. */
function functionOver(
  signals: NodeId[],
  { table = 0 }: LogicFunction,
  fanins: readonly NodeId[],
): LogicFunction {
  const places = fanins.map((fanin) => signals.indexOf(fanin));
  let rows = 0;
  for (let row = 0; row < 1 << signals.length; row++) {
    let given = 0;
    for (let pin = 0; pin < places.length; pin++)
      given |= (places[pin] < 0 ? Number(fanins[pin] === TRUE) : (row >> places[pin]) & 1) << pin;
    rows |= ((table >>> given) & 1) << row;
  }
  return LogicFunction.fromTable(signals.length, rows);
}
