// Standard Delay Format (IEEE 1497), versions 2.1 and 3.0. Names come unescaped and times in picoseconds.
import { decodeText, quoted } from '../text/text.ts';
import { SdfScanner } from './scanner.ts';

/** `cell` is empty for a port of the design. */
export interface SdfPin {
  cell: string;
  pin: string;
}

/** The extremes over all corners and transitions. */
export interface SdfDelay {
  minPs: number;
  maxPs: number;
}

export type SdfEdge = 'rising' | 'falling';

export interface SdfInterconnect extends SdfDelay {
  from: SdfPin;
  to: SdfPin;
}

/** A `PORT` entry: the delay into a pin, from whatever drives it. */
export interface SdfPortDelay extends SdfDelay {
  to: SdfPin;
}

/** An `IOPATH`. Conditional paths between the same pins each have an entry. */
export interface SdfPath extends SdfDelay {
  from: string;
  to: string;
  edge?: SdfEdge;
}

/** All that the file checks of one pin against one clock edge. Recovery counts as setup, removal as hold. */
export interface SdfCheck {
  pin: string;
  clockPin: string;
  edge: SdfEdge;
  setupPs?: number;
  holdPs?: number;
}

export interface SdfInstance {
  type: string;
  paths: SdfPath[];
  checks: SdfCheck[];
}

export interface Sdf {
  /** The tool that wrote the file, or empty. */
  program: string;
  interconnects: SdfInterconnect[];
  portDelays: SdfPortDelay[];
  /** By name. The top cell is not among them. */
  instances: Map<string, SdfInstance>;
  /** By cell type: what `(INSTANCE *)` says of every instance of the type. */
  wildcards: Map<string, SdfInstance>;
}

export function readSdf(bytes: Uint8Array): Sdf {
  return new SdfReader(decodeText(bytes)).read();
}

const UNIT_PS: Record<string, number> = { s: 1e12, ms: 1e9, us: 1e6, ns: 1e3, ps: 1, fs: 1e-3 };
const EDGES = new Map<string, SdfEdge>([
  ['POSEDGE', 'rising'],
  ['01', 'rising'],
  ['NEGEDGE', 'falling'],
  ['10', 'falling'],
]);
const CHECK_VALUES = new Map<string, ('setupPs' | 'holdPs')[]>([
  ['SETUP', ['setupPs']],
  ['RECOVERY', ['setupPs']],
  ['HOLD', ['holdPs']],
  ['REMOVAL', ['holdPs']],
  ['SETUPHOLD', ['setupPs', 'holdPs']],
  ['RECREM', ['setupPs', 'holdPs']],
]);
const ENDS_IN_PIN = /\/[\w\\[\]]{1,64}$/;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,2})?$/i;

const unescaped = (name: string): string => (name.includes('\\') ? name.replace(/\\(.)/g, '$1') : name);

class SdfReader {
  private readonly sdf: Sdf = {
    program: '',
    interconnects: [],
    portDelays: [],
    instances: new Map(),
    wildcards: new Map(),
  };
  private readonly scanner: SdfScanner;
  private divider = '.';
  private unitPs = UNIT_PS.ns;
  // A file repeats its few delay values and its cell names many times, so each is worked out once.
  private readonly values = new Map<string, SdfDelay | undefined>();
  private readonly cellNames = new Map<string, string>();

  constructor(text: string) {
    this.scanner = new SdfScanner(text);
  }

  read(): Sdf {
    const { scanner } = this;
    if (!scanner.isAtOpen() || scanner.open() !== 'DELAYFILE') {
      throw scanner.error(
        'this is not SDF, which starts with "(DELAYFILE"',
        "Give the file from nextpnr's --sdf",
      );
    }
    scanner.eachEntry((keyword) => (keyword === 'CELL' ? this.readCell() : this.readHeader(keyword)));
    scanner.close();
    if (!scanner.isAtEnd()) throw scanner.expected('the end of the file');
    return this.sdf;
  }

  private readHeader(keyword: string): void {
    const value = this.scanner.rest();
    if (keyword === 'PROGRAM') {
      this.sdf.program = value.replaceAll('"', '');
      this.scanner.namesHoldBrackets = this.sdf.program === 'nextpnr';
    } else if (keyword === 'DIVIDER') {
      if (value !== '/' && value !== '.') throw this.scanner.error('the divider must be "/" or "."');
      this.divider = value;
    } else if (keyword === 'TIMESCALE') {
      const match = /^(\d+(?:\.\d*)?)\s*([munpf]?s)$/.exec(value.toLowerCase());
      if (!match) throw this.scanner.error(`${quoted(value)} is not a time scale such as 1ps`);
      this.unitPs = Number(match[1]) * UNIT_PS[match[2]];
      this.values.clear();
    }
  }

  private readCell(): void {
    const { scanner } = this;
    if (scanner.open() !== 'CELLTYPE') throw scanner.expected('CELLTYPE');
    const type = scanner.string();
    scanner.close();
    let name: string | undefined;
    scanner.eachEntry((keyword) => {
      if (keyword === 'INSTANCE') {
        // SDF 2.1 may give a path as one INSTANCE for each level.
        const level = this.cellName(scanner.rest());
        name = name ? name + this.divider + level : level;
        this.instance(name, type);
      } else if (name === undefined) throw scanner.expected('INSTANCE');
      else if (keyword === 'DELAY') this.readDelays(name, this.instance(name, type));
      else if (keyword === 'TIMINGCHECK') this.readChecks(this.instance(name, type));
      else scanner.rest();
    });
  }

  private instance(name: string, type: string): SdfInstance {
    const [table, key] = name === '*' ? [this.sdf.wildcards, type] : [this.sdf.instances, name];
    const instance = table.get(key) ?? { type, paths: [], checks: [] };
    if (name !== '') table.set(key, instance);
    return instance;
  }

  private readDelays(scope: string, instance: SdfInstance): void {
    const { scanner } = this;
    scanner.eachEntry((keyword) => {
      if (keyword === 'ABSOLUTE') scanner.eachEntry((kind) => this.readDelay(kind, scope, instance));
      else if (keyword.startsWith('PATHPULSE')) scanner.rest();
      else throw this.unsupported(keyword);
    });
  }

  private readDelay(kind: string, scope: string, instance: SdfInstance): void {
    const { scanner, sdf } = this;
    if (kind === 'INTERCONNECT') {
      const from = this.readPin(scope);
      const to = this.readPin(scope);
      const { minPs, maxPs } = this.readExtremes();
      sdf.interconnects.push({ from, to, minPs, maxPs });
    } else if (kind === 'PORT') {
      sdf.portDelays.push({ to: this.readPin(scope), ...this.readExtremes() });
    } else if (kind === 'IOPATH') {
      instance.paths.push(this.readPath());
    } else if (kind === 'COND' || kind === 'CONDELSE') {
      scanner.skipToLastItem();
      if (scanner.open() !== 'IOPATH') throw scanner.expected('IOPATH');
      instance.paths.push(this.readPath());
      scanner.close();
    } else throw this.unsupported(kind);
  }

  private unsupported(keyword: string): Error {
    if (this.scanner.isAtEnd()) return this.scanner.expected('a delay');
    return this.scanner.error(
      `${quoted(keyword)} delays are not read`,
      'Write the SDF with ABSOLUTE delays as IOPATH, INTERCONNECT and PORT entries',
    );
  }

  private readPath(): SdfPath {
    const { pin: from, edge } = this.readEvent();
    const to = unescaped(this.scanner.name());
    const { minPs, maxPs } = this.readExtremes();
    return edge ? { from, to, edge, minPs, maxPs } : { from, to, minPs, maxPs };
  }

  private readChecks({ checks }: SdfInstance): void {
    this.scanner.eachEntry((keyword) => {
      const fields = CHECK_VALUES.get(keyword);
      if (fields) {
        const { pin } = this.readEvent();
        const { pin: clockPin, edge = 'rising' } = this.readEvent();
        let check = checks.findLast((c) => c.pin === pin && c.clockPin === clockPin && c.edge === edge);
        if (!check) checks.push((check = { pin, clockPin, edge }));
        for (const field of fields) {
          const value = this.readValue();
          if (value) check[field] = Math.max(check[field] ?? -Infinity, value.maxPs);
        }
      }
      this.scanner.rest();
    });
  }

  /** A pin of the present cell, perhaps with an edge, perhaps under a condition. */
  private readEvent(isUnderCondition = false): { pin: string; edge?: SdfEdge } {
    const { scanner } = this;
    if (!scanner.isAtOpen()) return { pin: unescaped(scanner.name()) };
    const keyword = scanner.open();
    const isCondition = keyword === 'COND' && !isUnderCondition;
    if (isCondition) scanner.skipToLastItem();
    const event = isCondition
      ? this.readEvent(true)
      : { pin: unescaped(scanner.name()), edge: EDGES.get(keyword) };
    scanner.close();
    return event;
  }

  private readPin(scope: string): SdfPin {
    const { scanner, divider } = this;
    let path = scanner.name();
    // nextpnr leaves spaces in names unescaped too, but it always names a cell and a pin.
    while (scanner.namesHoldBrackets && !ENDS_IN_PIN.test(path) && !scanner.isAtOpen()) {
      path += ` ${scanner.name()}`;
    }
    let cut = path.lastIndexOf(divider);
    while (cut > 0 && isEscaped(path, cut)) cut = path.lastIndexOf(divider, cut - 1);
    const pin = unescaped(path.slice(cut + 1));
    if (cut <= 0) return { cell: scope, pin };
    const cell = this.cellName(path.slice(0, cut));
    return { cell: scope === '' ? cell : scope + divider + cell, pin };
  }

  private cellName(escaped: string): string {
    let name = this.cellNames.get(escaped);
    if (name === undefined) this.cellNames.set(escaped, (name = unescaped(escaped)));
    return name;
  }

  /** The extremes of the values that are left in the present bracket; 0 if they are all empty. */
  private readExtremes(): SdfDelay {
    let [minPs, maxPs] = [Infinity, -Infinity];
    do {
      const value = this.readValue();
      if (value && value.minPs < minPs) minPs = value.minPs;
      if (value && value.maxPs > maxPs) maxPs = value.maxPs;
    } while (!this.scanner.isAtClose());
    return minPs > maxPs ? { minPs: 0, maxPs: 0 } : { minPs, maxPs };
  }

  private readValue(): SdfDelay | undefined {
    const text = this.scanner.bracket();
    let value = this.values.get(text);
    if (!value) this.values.set(text, (value = this.parseValue(text)));
    return value;
  }

  /** `1`, `1:2:3`, `::3` or nothing. Pulse limits, which follow a value in brackets, delay nothing. */
  private parseValue(text: string): SdfDelay | undefined {
    if (/^RETAIN\b/i.test(text)) return undefined;
    const corners = (/^\(([^)]*)/.exec(text)?.[1] ?? text).split(':', 4).map((corner) => corner.trim());
    const given = corners.filter((corner) => corner !== '');
    if (corners.length > 3 || !given.every((corner) => NUMBER.test(corner))) {
      throw this.scanner.error(`${quoted(text)} is not a delay such as 1:2:3`);
    }
    // Rounding to femtoseconds removes the binary noise of 0.07 ns times 1000.
    const times = given.map((corner) => Math.round(Number(corner) * this.unitPs * 1000) / 1000);
    return times.length > 0 ? { minPs: Math.min(...times), maxPs: Math.max(...times) } : undefined;
  }
}

function isEscaped(name: string, at: number): boolean {
  let backslashes = 0;
  while (name[at - 1 - backslashes] === '\\') backslashes++;
  return backslashes % 2 === 1;
}
