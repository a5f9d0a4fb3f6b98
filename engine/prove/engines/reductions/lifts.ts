// From a difference of a reshaped miter back to a run of the miter before, which may go on past its difference.
import type { Aig, Literal } from '../../../logic/aig/aig.ts';
import type { Reshaped } from '../../certificate/reshape.ts';
import type { Stimulus } from '../../engine.ts';
import { inputValue } from '../../start-up.ts';

export type Lift = (stimulus: Stimulus, reshaped: Reshaped) => Stimulus;

const chosen = (aig: Aig, values: Uint8Array, inputs: readonly Literal[]): Uint8Array =>
  Uint8Array.from(inputs, (input) => inputValue(aig, values, input));

/** Each input has its own lead, so each column of the trace shifts by its own amount. */
export function liftRetiming(source: Aig, leads: readonly number[], targetLead: number): Lift {
  return (stimulus, { aig, stumpInputs }) =>
    Array.from({ length: stimulus.length + targetLead }, (_, cycle) =>
      Uint8Array.from(source.inputs, (input, index) =>
        cycle < leads[input]
          ? inputValue(aig, stimulus[0], stumpInputs[cycle][index])
          : (stimulus.at(cycle - leads[input])?.[index] ?? 0),
      ),
    );
}

export const liftUnfolding: Lift = (stimulus, { aig, cycleInputs }) =>
  stimulus.flatMap((values) => cycleInputs.map((inputs) => chosen(aig, values, inputs)));

export const liftFolding: Lift = (stimulus, { aig, stumpInputs, cycleInputs, choices }) => {
  const prefix = stumpInputs.filter((_, cycle) => inputValue(aig, stimulus[0], choices[cycle]));
  // The inputs at the end of a stride only feed the targets, and so matter only in the last one.
  const strides = stimulus.flatMap((values, step) =>
    cycleInputs
      .slice(0, step + 1 < stimulus.length ? -1 : undefined)
      .map((inputs) => chosen(aig, values, inputs)),
  );
  return [...prefix.map((inputs) => chosen(aig, stimulus[0], inputs)), ...strides];
};
