import type { SourceLine } from './model/timing.ts';

const PLACE = /^(.+):(\d+)(?:\.\d+-\d+\.\d+)?$/;
const YOSYS_LIBRARY = /(^|[/\\])(share[/\\](yosys[/\\]|\w+\.v$)|techlibs[/\\])/;
/** Where the embedded Yosys keeps a family's cells. */
const EMBEDDED_LIBRARY = /^\/share\/\w+\/\w+\.v$/;

/** The user's own lines in a `src` attribute. Yosys lists instances from the top down; the innermost tells most. */
export function userLines(src: string | number | undefined): SourceLine[] {
  const lines = new Map<string, SourceLine>();
  for (const place of String(src ?? '')
    .split('|')
    .reverse()) {
    const [, file, line] = PLACE.exec(place.trim()) ?? [];
    if (Number(line) > 0 && !YOSYS_LIBRARY.test(file) && !EMBEDDED_LIBRARY.test(file))
      lines.set(`${file}:${line}`, { file, line: Number(line) });
  }
  return [...lines.values()];
}
