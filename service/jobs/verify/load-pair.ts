import { FAMILIES } from '../../../engine/families/families.ts';
import type { ReadNetlist } from '../../../engine/formats/netlist/builder.ts';
import { expandBlocks, inferredBlocks } from '../../../engine/prove/blocks/expand.ts';
import type { Inferred } from '../../../engine/prove/blocks/expand.ts';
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
  if (inferredIn(pair).some(({ model }) => model.operandWidth !== undefined))
    pair = await loadNetlistPair(files, { ...options, keepsMultipliers: true });
  expandBlocks(pair, inferredIn(pair));
  return pair;
}

function inferredIn([first, second]: Both<ReadNetlist>): Inferred[] {
  const models = FAMILIES.flatMap(({ alignment }) => alignment.models ?? []);
  return inferredBlocks([first.netlist, second.netlist], models);
}
