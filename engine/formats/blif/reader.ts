// Berkeley Logic Interchange Format, with the extensions of Yosys and VPR. A hierarchy is read flat.
import { FALSE, IMPLICIT_CLOCK, TRUE } from '../../netlist/types.ts';
import type { InitialValue, NodeId } from '../../netlist/types.ts';
import { InputError } from '../../support/errors.ts';
import { LATCH_CELLS } from '../cells/library.ts';
import type { CellLibrary } from '../cells/library.ts';
import { CellReader } from '../cells/reader.ts';
import type { CellInstance } from '../cells/reader.ts';
import { locatedAt, NetlistBuilder, notesOnTop } from '../netlist/builder.ts';
import type { ReadNetlist } from '../netlist/builder.ts';
import { keepReason } from '../netlist/marks.ts';
import { valueOfLiteral } from '../netlist/properties.ts';
import { nameOfKey, UniqueNames } from '../netlist/signal-names.ts';
import { decodeText, lineAt, quoted } from '../text/text.ts';
import { BlifLines } from './lines.ts';
import { BlifModels } from './models.ts';
import type { BlifModel } from './models.ts';

export function readBlif(bytes: Uint8Array, library: CellLibrary, top?: string): ReadNetlist {
  return new BlifReader(decodeText(bytes), library, top).read();
}

/** Delay constraints and state encodings, which say nothing of the logic. */
const REMARKS =
  /^\.(model|blackbox|area|delay|wire|wire_load_slope|cycle|clock_event|latch_order|code|no_merge|attrib|(default_)?(input_arrival|output_required|input_drive|output_load|max_input_load))$/;
const INITIAL_VALUES = new Map<string, InitialValue>([
  ['0', 0],
  ['1', 1],
  ['2', 'x'],
  ['3', 'x'],
]);

/** Yosys's name for x and z. It gives it an empty cover, which is no claim that it is 0. */
const UNDEFINED = '$undef';
const IMPLIED_CONSTANTS = new Map([
  ['$false', FALSE],
  ['$true', TRUE],
]);

/** One instance of a model. */
interface Scope {
  model: BlifModel;
  /** Goes before its signals' names; empty for the top. */
  prefix: string;
  signals: Map<string, NodeId>;
  keep?: string;
}

/** What `.cname`, `.attr` and `.param` lines add to the line before them. */
type Extras = Partial<Pick<CellInstance, 'name' | 'attributes' | 'parameters'>>;
const NO_EXTRAS: Extras = {};

class BlifReader {
  private readonly lines: BlifLines;
  private readonly models: BlifModels;
  private readonly builder: NetlistBuilder;
  private readonly cells: CellReader;
  private readonly instanceNames = new UniqueNames();
  private readonly clocks: NodeId[] = [];
  private readonly scopes: Scope[];
  private scope: Scope;
  /** A line that was read in search of extras, and is none. */
  private lookahead: string[] | undefined;
  private statementStart = 0;

  constructor(
    private readonly text: string,
    private readonly library: CellLibrary,
    top: string | undefined,
  ) {
    this.lines = new BlifLines(text);
    this.models = new BlifModels(text);
    this.scope = { model: this.models.top(top), prefix: '', signals: new Map() };
    this.scopes = [this.scope];
    this.builder = new NetlistBuilder(this.scope.model.name || 'top');
    this.cells = new CellReader(this.builder, library);
    if (top === undefined)
      this.builder.notes.push(
        ...notesOnTop(this.builder.netlist.name, this.models.rivalsOf(this.scope.model)),
      );
  }

  read(): ReadNetlist {
    const { builder, text } = this;
    let isEnded = true;
    try {
      for (let scope = this.scopes.pop(); scope; scope = this.scopes.pop()) {
        isEnded = (this.readModel(scope) || scope.model.end < text.length) && isEnded;
        this.defineImpliedConstants(scope);
      }
    } catch (error) {
      throw locatedAt(error, lineAt(text, this.statementStart));
    }
    for (const clock of this.clocks) {
      if (!builder.isDriven(clock)) builder.addInput(builder.netlist.nameOf(clock), clock);
    }
    this.cells.finish();
    const missing = isEnded ? undefined : builder.missingSignal();
    if (missing !== undefined) {
      throw new InputError(
        { place: lineAt(text, text.trimEnd().length) },
        `the file is cut off: it has no .end, and nothing drives ${quoted(builder.netlist.nameOf(missing))}`,
        'Write or copy the file again',
      );
    }
    return builder.finish();
  }

  /** True if the model has its `.end`. */
  private readModel(scope: Scope): boolean {
    const { lines } = this;
    this.scope = scope;
    lines.select(scope.model.start, scope.model.end);
    for (let words = lines.next(); words; words = this.lookahead ?? lines.next()) {
      this.lookahead = undefined;
      this.statementStart = lines.lineStart;
      const keyword = words[0] === '.names' ? words[0] : words[0].toLowerCase();
      if (keyword === '.exdc')
        this.builder.notes.push("The external don't-care network (.exdc) is not used.");
      if (keyword === '.end') this.expectNothingMore();
      if (keyword === '.end' || keyword === '.exdc') return true;
      this.readStatement(keyword, words);
    }
    return false;
  }

  /** With "write_blif -impltf", Yosys reads these without defining them. */
  private defineImpliedConstants({ signals }: Scope): void {
    for (const [name, constant] of IMPLIED_CONSTANTS) {
      const signal = signals.get(name);
      if (signal !== undefined && !this.builder.isDriven(signal)) this.builder.connect(signal, constant);
    }
  }

  private expectNothingMore(): void {
    for (let words = this.lines.next(); words; words = this.lines.next()) {
      this.statementStart = this.lines.lineStart;
      if (words[0].toLowerCase() === '.end') continue;
      throw new InputError(
        {},
        `${quoted(words.join(' '))} stands after .end`,
        'Move it into a model or remove it',
      );
    }
  }

  private readStatement(keyword: string, words: string[]): void {
    const { builder } = this;
    const isTop = this.scope.prefix === '';
    switch (keyword) {
      case '.names':
        return this.readNames(words);
      case '.latch':
        return this.readLatch(words);
      case '.subckt':
      case '.gate':
        return this.readInstance(words);
      case '.conn':
      case '.barbuf':
        if (words.length !== 3) throw malformed(words, '.conn FROM TO');
        return builder.connect(this.signal(words[2]), this.signal(words[1]));
      case '.inputs':
        return isTop
          ? words.slice(1).forEach((name) => builder.addInput(nameOfKey(name), this.signal(name)))
          : undefined;
      case '.outputs':
        return isTop
          ? words.slice(1).forEach((name) => builder.addOutput(nameOfKey(name), this.signal(name)))
          : undefined;
      case '.clock':
        return words.slice(1).forEach((name) => this.clocks.push(this.signal(name)));
      case '.start_kiss':
        return this.skipStateTable();
      default:
        if (REMARKS.test(keyword)) return;
        throw new InputError(
          {},
          `${quoted(words.join(' '))} is not BLIF that Reflop reads`,
          keyword === '.search' ? 'Join the files into one' : 'Correct the line or remove it',
        );
    }
  }

  private skipStateTable(): void {
    let words;
    do words = this.lines.next();
    while (words && words[0].toLowerCase() !== '.end_kiss');
    if (/\.(names|gate)\s/i.test(this.text)) return;
    throw new InputError({}, 'a state table stands here with no logic', 'Encode and synthesise it first');
  }

  private signal(name: string): NodeId {
    const { signals, prefix } = this.scope;
    let node = signals.get(name);
    if (node === undefined) signals.set(name, (node = this.builder.declare(prefix + name)));
    return node;
  }

  private readNames(words: string[]): void {
    if (words.length < 2) throw malformed(words, '.names INPUTS OUTPUT');
    const fanins: NodeId[] = [];
    for (let i = 1; i < words.length - 1; i++) fanins.push(this.signal(words[i]));
    const output = this.signal(words[words.length - 1]);
    let fn;
    try {
      fn = this.lines.cover(fanins.length);
    } finally {
      this.statementStart = this.lines.lineStart;
    }
    const extras = this.readExtras();
    if (words[1] === UNDEFINED && fanins.length === 0 && !fn.table) return;
    if (fanins.length === 0) this.builder.connect(output, fn.table ? TRUE : FALSE);
    else this.annotate(this.builder.netlist.defineGate(this.builder.drive(output), fn, fanins), extras);
  }

  private readLatch(words: string[]): void {
    const hasControl = words.length >= 5;
    const type = hasControl ? words[3].toLowerCase() : 're';
    const initial = INITIAL_VALUES.get(words[hasControl ? 5 : 3] ?? '3');
    if (words.length < 3 || words.length > 6 || initial === undefined || !/^(re|fe|ah|al|as)$/.test(type)) {
      throw malformed(words, '.latch INPUT OUTPUT [re|fe|ah|al|as CLOCK] [0|1|2|3]');
    }
    const [data, output] = [this.signal(words[1]), this.signal(words[2])];
    const clock = hasControl && words[4] !== 'NIL' ? this.signal(words[4]) : IMPLICIT_CLOCK;
    const extras = this.readExtras();
    if (type === 're' || type === 'fe') {
      const register = { data, clock, fallingEdge: type === 'fe', initial };
      return this.annotate(this.builder.netlist.defineRegister(this.builder.drive(output), register), extras);
    }
    if (clock === IMPLICIT_CLOCK || type === 'as') {
      throw new InputError(
        {},
        'this latch has no clock to say when it loads',
        'Give it an edge or a level, and a clock',
      );
    }
    this.cells.add({
      name: this.instanceNames.claim(this.scope.prefix + (extras.name ?? words[2])),
      type: LATCH_CELLS.get(type) ?? type,
      parameters: {},
      attributes: extras.attributes ?? {},
      pins: new Map([['D', data], ['E', clock], ['Q', output]]), // prettier-ignore
      directionOf: () => undefined,
      initial: initial === 'x' ? undefined : initial,
    });
  }

  private readInstance(words: string[]): void {
    const type = words[1];
    const ports = this.models.interfaceOf(type);
    const pins = new Map<string, NodeId>();
    for (const binding of words.slice(2)) {
      const equals = binding.indexOf('=');
      const [pin, signal] = [binding.slice(0, equals), binding.slice(equals + 1)];
      if (equals < 1 || pins.has(pin)) throw malformed(words, '.subckt MODEL PIN=SIGNAL …');
      if (ports && !ports.inputs.has(pin) && !ports.outputs.has(pin)) {
        throw new InputError({}, `the model ${quoted(type)} has no port ${quoted(pin)}`, 'Correct the name');
      }
      // The last is VPR's name for no signal.
      const isOpen =
        signal === '' || signal === UNDEFINED || (signal === 'unconn' && !this.scope.signals.has(signal));
      if (!isOpen) pins.set(pin, this.signal(signal));
    }
    if (type === undefined) throw malformed(words, '.subckt MODEL PIN=SIGNAL …');

    const { name: given, attributes = {}, parameters = {} } = this.readExtras();
    const name = this.instanceNames.claim(this.scope.prefix + (given ?? type));
    const keep = keepReason(attributes) ?? this.scope.keep;
    const model = this.models.body(type);
    if (model) return void this.scopes.push({ model, prefix: `${name}.`, signals: pins, keep });
    // Read as 0, as in JSON, a missing table or mode would cut off the cell's inputs and make any two such files equal.
    const needed = this.library.deviceOf(type)?.essentialParameter(type, pins);
    if (needed && parameters[needed] === undefined) {
      throw new InputError({}, `this ${type} has no ${needed}`, 'Write the file with "write_blif -param"');
    }
    const initial = INITIAL_VALUES.get(String(attributes.init));
    this.cells.add({
      name,
      type,
      parameters,
      attributes: keep && !keepReason(attributes) ? { ...attributes, keep: 1 } : attributes,
      pins,
      directionOf: (pin) =>
        ports && (!ports.outputs.has(pin) ? 'input' : ports.inputs.has(pin) ? 'inout' : 'output'),
      initial: initial === 'x' ? undefined : initial,
    });
  }

  private readExtras(): Extras {
    let extras = NO_EXTRAS;
    for (;;) {
      const words = (this.lookahead = this.lines.next());
      const keyword = !words || words[0] === '.names' ? '' : words[0].toLowerCase();
      if (!words || (keyword !== '.cname' && keyword !== '.attr' && keyword !== '.param')) return extras;
      if (keyword === '.cname' && words.length < 2) throw malformed(words, '.cname NAME');
      if (keyword !== '.cname' && words.length < 3) throw malformed(words, `${keyword} NAME VALUE`);
      const field = keyword === '.attr' ? 'attributes' : 'parameters';
      if (keyword === '.cname') extras = { ...extras, name: words[1] };
      else extras = { ...extras, [field]: { ...extras[field], [words[1]]: propertyValue(words.slice(2)) } };
    }
  }

  private annotate(node: NodeId, extras: Extras): void {
    if (extras === NO_EXTRAS && this.scope.keep === undefined) return;
    const { name, attributes, parameters } = extras;
    const keep = keepReason(attributes) ?? this.scope.keep;
    this.builder.netlist.annotate(node, {
      cell: name && this.scope.prefix + name,
      attributes,
      parameters,
      keep,
    });
  }
}

function propertyValue(words: string[]): string {
  const value = words.join(' ');
  return /^".*"$/s.test(value) ? valueOfLiteral(value) : value;
}

function malformed(words: string[], form: string): InputError {
  return new InputError({}, `${quoted(words.join(' '))} is malformed`, `Write it as "${form}"`);
}
