import type { ReadNetlist } from '../../../engine/formats/netlist/builder.ts';
import type { Both } from '../../../engine/prove/model/pairing.ts';
import type { InputFile } from '../../io/files.ts';
import { loadNetlistPair } from '../../io/load-netlist.ts';
import type { LoadOptions } from '../../io/load-netlist.ts';

/** The netlists that a proof and its certificate speak of. RAM and DSP blocks that synthesis has inferred are logic. */
export async function loadComparedPair(
  files: Both<InputFile>,
  options: LoadOptions,
): Promise<Both<ReadNetlist>> {
  let pair = await loadNetlistPair(files, options);
  if (pair.every(({ netlist }) => netlist.boxes.length === 0)) return pair;
  const { FAMILIES } = await import('../../../engine/families/families.ts');
  const { expandBlocks, inferredBlocks } = await import('../../../engine/prove/blocks/expand.ts');
  const models = FAMILIES.flatMap(({ alignment }) => alignment.models ?? []);
  const inferred = () => inferredBlocks([pair[0].netlist, pair[1].netlist], models);
  if (inferred().some(({ model }) => model.operandWidth !== undefined))
    pair = await loadNetlistPair(files, { ...options, keepsMultipliers: true });
  expandBlocks(pair, inferred());
  return pair;
}
