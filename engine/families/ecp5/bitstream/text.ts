// The text that nextpnr writes with --textcfg: for each tile its switches (`arc`) and its settings.
import { decodeText, quoted } from '../../../formats/text/text.ts';
import { InputError } from '../../../support/errors.ts';
import { parseBits } from './bit-database.ts';
import type { BitDatabase, Tile } from './bit-database.ts';
import { Configuration, RAM_WORDS } from './configuration.ts';

interface Line {
  number: number;
  words: string[];
}

interface Section extends Line {
  lines: Line[];
}

export function isText(bytes: Uint8Array): boolean {
  return /^\s*(#.*\s*)*\.device\s+LFE5/.test(
    Buffer.from(bytes.subarray(0, 1024))
      .toString('latin1')
      .replace(/^\xEF\xBB\xBF/, ''),
  );
}

export function readText(bytes: Uint8Array, database: BitDatabase): Configuration {
  const sections = splitSections(decodeText(bytes));
  const headed = (verb: string): Section[] => sections.filter(({ words }) => words[0] === verb);
  const unknown = sections.find(
    ({ words }) => !/^\.(device|comment|sysconfig|tile|tile_group|bram_init)$/.test(words[0]),
  );
  if (unknown) throw malformed(unknown, `${quoted(unknown.words[0])} starts no part of a configuration`);
  const configuration = new Configuration(
    database,
    database.chip(({ name }) => name === headed('.device')[0]?.words[1]),
  );
  const tiles = new Map(configuration.tiles.map((tile) => [tile.name, tile]));
  const tilesOf = (section: Section): Tile[] =>
    section.words.slice(1).map((name) => {
      const tile = tiles.get(name);
      if (!tile) throw malformed(section, `the ${configuration.chip.name} has no tile ${quoted(name)}`);
      return tile;
    });

  const own = new Map(headed('.tile').map((section) => [tilesOf(section)[0], section.lines]));
  for (const tile of configuration.tiles) {
    const lines = own.get(tile) ?? [];
    applyLines(configuration, [tile], lines);
    applyDefaults(configuration, tile, new Set(lines.map(({ words }) => words[1])));
  }
  for (const section of headed('.tile_group')) applyLines(configuration, tilesOf(section), section.lines);
  for (const section of headed('.bram_init')) {
    const words = section.lines
      .flatMap((line) => line.words)
      .map((word) => (/^[01]?[\da-f]{1,2}$/i.test(word) ? parseInt(word, 16) : NaN));
    if (words.length !== RAM_WORDS || words.includes(NaN))
      throw malformed(section, `a block RAM needs ${RAM_WORDS} words of 9 bits`);
    configuration.memory(Number(section.words[1])).set(words);
  }
  return configuration;
}

function splitSections(text: string): Section[] {
  const sections: Section[] = [];
  text.split('\n').forEach((raw, index) => {
    const content = raw.replace(/#.*/, '').trim();
    const line = { number: index + 1, words: content.split(/\s+/) };
    if (content.startsWith('.')) sections.push({ ...line, lines: [] });
    else if (content !== '') sections.at(-1)?.lines.push(line);
  });
  return sections;
}

/** Settings may share bits, so their order counts. A setting of a group goes to each of its tiles that has it. */
function applyLines(configuration: Configuration, tiles: readonly Tile[], lines: readonly Line[]): void {
  const ranks = ['arc:', 'word:', 'enum:', 'unknown:'];
  for (const line of lines.toSorted((a, b) => ranks.indexOf(a.words[0]) - ranks.indexOf(b.words[0]))) {
    if (tiles.filter((tile) => applyLine(configuration, tile, line.words)).length === 0)
      throw malformed(
        line,
        `${quoted(line.words.join(' '))} is no setting of ${tiles[0]?.name ?? 'any tile'}`,
      );
  }
}

function applyLine(
  configuration: Configuration,
  tile: Tile,
  [kind, name, value = '']: readonly string[],
): boolean {
  const { multiplexers, enums, words } = configuration.database.typeOf(tile);
  if (kind === 'word:') {
    const groups = words.get(name)?.groups ?? [];
    if (groups.length !== value.length || !/^[01]+$/.test(value)) return false;
    groups.forEach((group, index) => configuration.write(tile, group, value.at(-1 - index) === '1'));
    return true;
  }
  if (kind === 'enum:' && value === '_NONE_') return enums.has(name);
  const choices = { 'arc:': multiplexers, 'enum:': enums }[kind];
  const group = kind === 'unknown:' ? parseBits([name ?? '']) : choices?.get(name)?.options.get(value);
  if (group) configuration.write(tile, group);
  return group !== undefined;
}

function applyDefaults(configuration: Configuration, tile: Tile, given: ReadonlySet<string>): void {
  const { enums, words } = configuration.database.typeOf(tile);
  for (const [name, { groups, byDefault }] of words)
    if (!given.has(name))
      groups.forEach((group, index) => configuration.write(tile, group, byDefault[index] === '1'));
  for (const [name, { options, byDefault = '' }] of enums)
    if (!given.has(name)) configuration.write(tile, options.get(byDefault) ?? []);
}

function malformed({ number }: Line, problem: string): InputError {
  return new InputError(
    { place: `line ${number}` },
    problem,
    "Write the file again with nextpnr's --textcfg",
  );
}
