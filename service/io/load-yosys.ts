// Verilog, Yosys JSON and nextpnr JSON as a netlist.
import { CELL_LIBRARY, FAMILIES, knownFamilyOf } from '../../engine/families/families.ts';
import { isWordLevel } from '../../engine/formats/cells/library.ts';
import { isPacked, readYosysDocument, topModule } from '../../engine/formats/yosys/document.ts';
import { flatModule } from '../../engine/formats/yosys/flatten.ts';
import { netlistOfModule } from '../../engine/formats/yosys/reader.ts';
import type { YosysOrigin } from '../../engine/formats/yosys/writer.ts';
import type { Alignable } from '../../engine/prove/align/align.ts';
import { inFile } from '../../engine/support/errors.ts';
import type { YosysSource } from '../tools/yosys-scripts.ts';
import type { JobControl } from '../workers/workers.ts';

export async function loadThroughYosys(
  source: YosysSource,
  control: JobControl,
): Promise<Alignable & { origin?: YosysOrigin }> {
  const { file, language, top } = source;
  const open = (bytes: Uint8Array): YosysOrigin & { name: string } =>
    inFile(file.name, () => {
      const document = readYosysDocument(bytes);
      const { name } = topModule(document, top);
      return { name, document, module: flatModule(document, name) };
    });

  let opened = language === 'json' ? open(file.bytes) : undefined;
  const notes: string[] = [];
  if (!opened || Object.values(opened.module.cells).some(({ type }) => isWordLevel(type))) {
    control.onProgress?.({ stage: 'Reading with Yosys' });
    const { elaborate } = await import('../tools/yosys-scripts.ts');
    const elaborated = await elaborate(source, control);
    opened = open(elaborated.json);
    notes.push(...elaborated.notes);
  }
  const { name, document, module } = opened;
  return inFile(file.name, () => {
    if (!isPacked(module)) {
      const read = netlistOfModule(name, module, document, CELL_LIBRARY);
      return { ...read, notes: [...notes, ...read.notes], isPacked: false, origin: { document, module } };
    }
    return { ...(knownFamilyOf(module) ?? FAMILIES[0]).readPacked(module, name), notes, isPacked: true };
  });
}
