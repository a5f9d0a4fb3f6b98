/** Where an option's value stands: in argument `index`, after `prefix`. */
interface Given {
  name: string;
  index: number;
  prefix: string;
}

const SHORT_NAMES: Record<string, string> = { h: 'help', l: 'log', q: 'quiet', V: 'version' };

/**
 * nextpnr's arguments, understood just far enough to read and replace a few options. All else is left as it
 * came, so that the options of every version pass through.
 */
export class NextpnrCommandLine {
  private readonly given: Given[];

  constructor(readonly args: readonly string[]) {
    this.given = args.flatMap(optionsIn);
  }

  has(...names: string[]): boolean {
    return this.given.some(({ name }) => names.includes(name));
  }

  values(option: string): string[] {
    return this.given
      .filter(({ name, index }) => name === option && index < this.args.length)
      .map(({ index, prefix }) => this.args[index].slice(prefix.length));
  }

  value(option: string): string | undefined {
    return this.values(option).at(0);
  }

  /** With the option's value replaced, or the option added. */
  with(option: string, value: string): NextpnrCommandLine {
    if (!this.has(option)) return new NextpnrCommandLine([`--${option}`, value, ...this.args]);
    const places = this.given.filter(({ name }) => name === option);
    return new NextpnrCommandLine(
      this.args.map(
        (arg, index) => places.find((place) => place.index === index)?.prefix.concat(value) ?? arg,
      ),
    );
  }

  /** Without a long option and its value. */
  without(option: string): NextpnrCommandLine {
    const places = this.given.filter(({ name }) => name === option);
    const dropped = places.flatMap(({ index, prefix }) => (prefix ? [index] : [index - 1, index]));
    return new NextpnrCommandLine(this.args.filter((_, index) => !dropped.includes(index)));
  }
}

/** The spellings are those of Boost: `--log x`, `--log=x`, `-l x`, `-lx` and `-ql x`. */
function optionsIn(arg: string, index: number): Given[] {
  const [prefix, long, shorts] = /^--([^=]+)=?|^-([fhqrvV]*l?)/.exec(arg) ?? [];
  if (prefix === undefined) return [];
  const value = prefix === arg ? { index: index + 1, prefix: '' } : { index, prefix };
  const names = long ? [long] : [...shorts].flatMap((letter) => SHORT_NAMES[letter] ?? []);
  return names.map((name) => ({ name, ...value }));
}
