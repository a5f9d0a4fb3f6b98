import { quoted } from '../../engine/formats/text/text.ts';
import { readYosysDocument, topModule } from '../../engine/formats/yosys/document.ts';
import { readInput } from '../io/files.ts';
import { TOOLCHAINS } from '../tools/toolchains.ts';
import { OPTIONS_VARIABLE } from './variable.ts';

/** Some versions of nextpnr's second router break the logic. Their result passes through, but not in silence. */
export function misrouteWarning(program: string, designPath: string): string | undefined {
  const toolchain = TOOLCHAINS.find(({ family }) => program.endsWith(family.name));
  const nets = toolchain?.misroutedNets?.(topModule(readYosysDocument(readInput(designPath).bytes)).module);
  if (!nets?.length) return undefined;
  return (
    `Warning: Reflop: nextpnr routed ${quoted(nets[0])} so that the chip computes something else than the netlist. ` +
    `Use router1, or set ${OPTIONS_VARIABLE}=--always to have it mended.`
  );
}
