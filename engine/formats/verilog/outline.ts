// What a glance at Verilog shows, with no preprocessor: enough to order and to name files. Yosys does the reading.

export interface Outline {
  modules: string[];
  packages: string[];
  /** Every name that stands outside comments and strings, other than where a module or package is declared. */
  mentions: Set<string>;
}

const STRING_OR_COMMENT = /"(?:\\.|[^"\\\n])*"|\/\/.*|\/\*[^]*?(?:\*\/|$)/g;
const DECLARATION =
  /\b(module|package)\s+(?:automatic\s+)?([A-Za-z_][\w$]*)|\bend(?:module|package)\s*:\s*\w+/g;

export function outlineOf(text: string): Outline {
  const code = text.replace(STRING_OR_COMMENT, ' ');
  const declarations = [...code.matchAll(DECLARATION)];
  const declared = (keyword: string): string[] =>
    declarations.filter((match) => match[1] === keyword).map((match) => match[2]);
  return {
    modules: declared('module'),
    packages: declared('package'),
    mentions: new Set(code.replace(DECLARATION, ' ').match(/[A-Za-z_][\w$]*/g)),
  };
}

export function hasOnlyDirectives(text: string): boolean {
  const lines = text.replace(STRING_OR_COMMENT, ' ').replaceAll('\\\n', ' ').split('\n');
  return lines.every((line) => /^\s*(`|$)/.test(line));
}
