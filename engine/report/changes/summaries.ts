// Tells what kind of change a difference is, and says it in one sentence.
import type { Change } from '../model/closure.ts';
import type { SourceLine } from '../model/timing.ts';
import { briefSource, counted, listed, siteText, sourceText } from '../wording.ts';
import type { Signals } from './signals.ts';

export interface Comparison {
  before: Signals;
  after: Signals;
  labelOf(signal: string): string;
}

/** Signals whose logic or site differs for one reason, and the nets that were rerouted for it. */
export interface Difference {
  kind: 'logic' | 'site' | 'route';
  signals: string[];
  nets: string[];
}

type Summary = Pick<Change, 'kind' | 'summary'>;

const NAMES_SHOWN = 3;

export function summarise(
  both: Comparison,
  { kind, signals, nets }: Difference,
): Summary & Pick<Change, 'sources'> {
  const sources = sourcesOf(both, kind === 'route' ? nets : signals);
  if (kind === 'route') return { kind: 'rerouted', summary: `${named(both, nets)} was rerouted`, sources };
  if (kind === 'site') return { ...relocation(both, signals), sources };
  const rewrite = new Rewrite(both, signals);
  return {
    ...(rewrite.retiming() ??
      rewrite.copy() ??
      rewrite.controls() ??
      rewrite.pinSwap() ??
      rewrite.restructuring()),
    sources,
  };
}

/** The author's own signals come before those that are only called after them. */
function named({ labelOf }: Comparison, signals: string[]): string {
  const labels = [...new Set(signals.map(labelOf))].sort(
    (a, b) =>
      Number(a.includes('~')) - Number(b.includes('~')) || a.localeCompare(b, 'en', { numeric: true }),
  );
  const shown = labels.length > NAMES_SHOWN ? labels.slice(0, NAMES_SHOWN - 1) : labels;
  const rest = labels.length > shown.length ? [`${labels.length - shown.length} more`] : [];
  return listed([...shown.map((label) => `\`${label}\``), ...rest]);
}

function sourcesOf({ before, after }: Comparison, signals: string[]): SourceLine[] {
  const linesIn = (side: Signals) =>
    signals.flatMap((name) =>
      side
        .partsOf(name)
        .slice(0, 1)
        .flatMap((node) => side.index.nearestSources(node).slice(0, 1)),
    );
  const given = linesIn(before);
  return [
    ...new Map((given.length > 0 ? given : linesIn(after)).map((line) => [sourceText(line), line])).values(),
  ];
}

function relocation(both: Comparison, signals: string[]): Summary {
  const [from, to] = [both.before, both.after].map((side) => side.index.site(side.partsOf(signals[0])[0]));
  const tileText = (site: typeof from): string => siteText(site).replace(/\/[^/]*$/, '');
  const way =
    tileText(from) === tileText(to) ? `within ${tileText(to)}` : `from ${tileText(from)} to ${tileText(to)}`;
  return { kind: 'moved', summary: `${named(both, signals)} moved ${way}` };
}

/** Each method recognises one kind of change, and gives undefined for any other. */
class Rewrite {
  private readonly kept: string[];
  private readonly added: string[];
  private readonly removed: string[];
  private readByDefinition?: Map<string, string>;

  constructor(
    private readonly both: Comparison,
    private readonly signals: string[],
  ) {
    const { before, after } = both;
    this.kept = signals.filter((name) => before.nodes.has(name) && after.nodes.has(name));
    this.added = signals.filter((name) => !before.nodes.has(name));
    this.removed = signals.filter((name) => !after.nodes.has(name));
  }

  /** A signal keeps its name and its cycle, so one that has gained or lost its register tells of a move. */
  retiming(): Summary | undefined {
    const { both, kept, added, removed } = this;
    const { before, after } = both;
    const gained = kept.filter((name) => after.isRegister(name) && !before.isRegister(name));
    const lost = kept.filter((name) => before.isRegister(name) && !after.isRegister(name));
    const gone = removed.filter((name) => before.isRegister(name));
    const fresh = added.filter((name) => after.isRegister(name) && this.originalOf(name) === undefined);
    if (gained.length + lost.length + fresh.length === 0) return undefined;
    const crossed = this.signals.filter((name) => before.nodes.has(name) && !before.isRegister(name));
    const back = (registers: string[]): string =>
      `${named(both, registers)} moved back over ${this.logicOf(registers.concat(crossed))}`;
    if (lost.length > 0 && gained.length === 0) return { kind: 'retimed', summary: back(lost) };

    // A register that moved forward was read by the logic that it crossed, and is gone unless others read it.
    const read = crossed.flatMap((name) => before.readsOf(name)).filter((name) => before.isRegister(name));
    const stillRead = new Set(this.signals.flatMap((name) => after.readsOf(name)));
    const moved = read.filter((name) => !lost.includes(name) && !stillRead.has(name));
    const readsNewRegister = (name: string): boolean =>
      after.readsOf(name).some((own) => fresh.includes(own));
    if (gained.length === 0 && moved.length === 0) {
      const registers = gone.length > 0 ? gone : kept.filter(readsNewRegister);
      return {
        kind: 'retimed',
        summary: `Registers were moved in ${this.logicOf(this.signals)}, at ${named(both, registers.length > 0 ? registers : fresh)}`,
      };
    }
    if (moved.length === 0)
      return {
        kind: 'retimed',
        summary: `Registers moved forward to ${named(both, gained)}, over ${this.logicOf(crossed)}`,
      };
    const forward = `${named(both, moved)} moved forward over ${this.logicOf(crossed)}`;
    return {
      kind: 'retimed',
      summary: lost.length > 0 ? `${forward}; ${named(both, lost)} moved back` : forward,
    };
  }

  copy(): Summary | undefined {
    const { both, kept, added, removed } = this;
    const originals = added.flatMap((name) => this.originalOf(name) ?? []);
    if (originals.length === 0) return undefined;
    const copied = `${named(both, originals)} ${new Set(originals).size > 1 ? 'were' : 'was'} copied`;
    return originals.length === added.length && removed.length === 0
      ? { kind: 'copied', summary: `${copied} for ${counted(kept.length, 'reader')}` }
      : { kind: 'restructured', summary: `${copied}, and ${this.logicOf(this.signals)} restructured` };
  }

  controls(): Summary | undefined {
    const { before, after } = this.both;
    const lostBy = (name: string) =>
      before.controlsOf(name).filter((control) => !after.controlsOf(name).includes(control));
    const registers = this.kept.filter((name) => lostBy(name).length > 0);
    if (registers.length === 0) return undefined;
    const controls = listed([...new Set(registers.flatMap(lostBy))].sort());
    return {
      kind: 'restructured',
      summary: `The ${controls} of ${named(this.both, registers)} became part of ${this.logicOf(registers)}`,
    };
  }

  pinSwap(): Summary | undefined {
    const { both, kept, signals } = this;
    const isSame = (name: string): boolean =>
      both.before.definitionOf(name) === both.after.definitionOf(name);
    if (kept.length < signals.length || !kept.every(isSame)) return undefined;
    return { kind: 'pins-swapped', summary: `The inputs of ${named(both, kept)} took other LUT pins` };
  }

  restructuring(): Summary {
    const { both, kept, added, removed, signals } = this;
    if (kept.length === 0 && added.length === 0)
      return { kind: 'restructured', summary: `${named(both, removed)} fed nothing, and went` };
    const growth = added.length - removed.length;
    const size =
      growth === 0 ? '' : `, with ${counted(Math.abs(growth), 'signal')} ${growth > 0 ? 'more' : 'fewer'}`;
    return {
      kind: 'restructured',
      summary: `${named(both, kept.length > 0 ? kept : added)}: ${this.logicOf(signals)} was restructured${size}`,
    };
  }

  /** The signal of the input that a new one repeats. Its readers here read that before. */
  private originalOf(copy: string): string | undefined {
    const { before, after } = this.both;
    this.readByDefinition ??= new Map(
      [...new Set(this.signals.flatMap((name) => before.readsOf(name)))]
        .reverse()
        .flatMap((name) =>
          [before, after].flatMap((side) =>
            side.nodes.has(name) ? [[side.definitionOf(name), name] as const] : [],
          ),
        ),
    );
    return this.readByDefinition.get(after.definitionOf(copy));
  }

  private logicOf(signals: string[]): string {
    const { before } = this.both;
    const carries = signals.filter((name) =>
      before.partsOf(name).some((node) => before.index.kind(node) === 'carry'),
    );
    const line = briefSource(sourcesOf(this.both, carries.length > 0 ? carries : signals));
    return `the ${carries.length > 0 ? 'carry chain' : 'logic'}${line && ` at ${line}`}`;
  }
}
