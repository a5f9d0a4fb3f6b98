import { bestLags, MOST_LAYERS, moveForwardToFewest, moveLayer } from './forward.ts';
import { liftRetiming, reducingEngine } from './reduction.ts';
import type { Reduction } from './reduction.ts';

/**
 * Retimes the miter for the fewest registers (Kuehlmann and Baumgartner, CAV 2001): first forward within each
 * enable class (Cabodi, Quer and Somenzi, DAC 2000), and then both ways and across the ports, with a stump.
 */
export const retime = reducingEngine('retime', (reduction) => {
  reduction.mergeRegisters();
  const moveForward = (): void => {
    moveForwardToFewest(reduction);
    reduction.mergeRegisters();
  };
  reduction.ifSmaller(moveForward);
  reduction.ifSmaller(() => retimeWithStump(reduction));
  return true;
});

/** Lags are counted from the largest, so that every move is a forward one and needs no search for initial values. */
function retimeWithStump(reduction: Reduction): void {
  const source = reduction.problem.aig;
  const lags = bestLags(reduction, 'free');
  const targetLead = lags.reduce((most, lag) => Math.max(most, lag), 0);
  const leads = lags.map((lag) => targetLead - lag);
  reduction.reshape({ kind: 'retime', leads, targetLead }, liftRetiming(source, leads, targetLead));
}

/**
 * Hashing through registers (Baumgartner and Kuehlmann, "Min-Area Retiming on Flexible Circuit Structures").
 * Every register goes as far forward as it can, which is the same place in both
 * netlists if only retiming has set them apart, and so the gates behind the registers hash alike.
 */
export const hash = reducingEngine('hash', (reduction) => {
  reduction.mergeRegisters();
  reduction.ifSmaller(() => {
    for (let layer = 0; layer < MOST_LAYERS && moveLayer(reduction, () => true); layer++);
    reduction.mergeRegisters();
  });
  return true;
});

/** Register sharing across the inputs of a wide AND: its registered inputs meet first, and one register follows them. */
export const share = reducingEngine('share', (reduction) => {
  reduction.mergeRegisters();
  const shareOnce = (): void => {
    reduction.reshape({ kind: 'regroup' });
    moveForwardToFewest(reduction);
    reduction.mergeRegisters();
  };
  while (reduction.ifSmaller(shareOnce));
  return true;
});
