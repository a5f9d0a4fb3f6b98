// The models of a BLIF file: where each lies, what its ports are, and which is the top.
import { InputError } from '../../support/errors.ts';
import { checkHierarchy } from '../text/limits.ts';
import { lineAt, quoted } from '../text/text.ts';
import { BlifLines } from './lines.ts';

export interface BlifModel {
  name: string;
  /** Offsets in the text. */
  start: number;
  end: number;
}

export interface BlifInterface {
  inputs: Set<string>;
  outputs: Set<string>;
  /** Marked `.blackbox`, or with nothing but ports, so that its behaviour is not in the file. */
  isOpaque: boolean;
  size: number;
  instantiates: string[];
}

export class BlifModels {
  private readonly models = new Map<string, BlifModel>();
  private readonly interfaces = new Map<string, BlifInterface>();

  constructor(private readonly text: string) {
    const headings = [...text.matchAll(/\.model\b[ \t]*(?:\\[ \t]*\n[ \t]*)?([^\s#]*)/gi)].filter(
      ({ index }) => text.slice(text.lastIndexOf('\n', index) + 1, index).trim() === '',
    );
    headings.forEach(({ 1: name, index }, i) => {
      if (this.models.has(name)) {
        throw new InputError(
          { place: lineAt(text, index) },
          `a second model is named ${quoted(name)}`,
          'Remove or rename one of them',
        );
      }
      this.models.set(name, { name, start: i === 0 ? 0 : index, end: headings[i + 1]?.index ?? text.length });
    });
    if (headings.length === 0) this.models.set('', { name: '', start: 0, end: text.length });
  }

  /** The model named `wanted`, else the first that is no black box and that no other instantiates. */
  top(wanted?: string): BlifModel {
    const all = [...this.models.values()];
    if (all.length === 1 && wanted === undefined && !/\.(subckt|gate)\s/i.test(this.text)) return all[0];
    const top = wanted === undefined ? (this.roots()[0] ?? all[0]) : this.models.get(wanted);
    if (!top) throw new InputError({}, `no model is named ${quoted(wanted ?? '')}`, 'Check the name');
    checkHierarchy(top.name, (name) => ({
      size: this.interfaceOf(name)?.size ?? 0,
      children: this.interfaceOf(name)?.instantiates.filter((type) => this.body(type)) ?? [],
    }));
    return top;
  }

  /** The names of the other models that could be the top. */
  rivalsOf(top: BlifModel): string[] {
    return this.models.size === 1 ? [] : this.roots().flatMap((model) => (model === top ? [] : model.name));
  }

  private roots(): BlifModel[] {
    const all = [...this.models.values()];
    const used = new Set(all.flatMap(({ name }) => this.interfaceOf(name)?.instantiates ?? []));
    return all.filter(({ name }) => !used.has(name) && !this.interfaceOf(name)?.isOpaque);
  }

  /** The model to copy in for an instance of `type`, unless that is a cell or a black box. */
  body(type: string): BlifModel | undefined {
    const isOpaque = this.interfaceOf(type)?.isOpaque ?? true;
    return isOpaque ? undefined : this.models.get(type);
  }

  interfaceOf(name: string): BlifInterface | undefined {
    const model = this.models.get(name);
    if (model && !this.interfaces.has(name)) this.interfaces.set(name, this.scan(model));
    return this.interfaces.get(name);
  }

  private scan({ start, end }: BlifModel): BlifInterface {
    const found: BlifInterface = {
      inputs: new Set(),
      outputs: new Set(),
      isOpaque: false,
      size: 0,
      instantiates: [],
    };
    const lines = new BlifLines(this.text);
    lines.select(start, end);
    for (let words = lines.next(); words; words = lines.next()) {
      const keyword = words[0].toLowerCase();
      if (keyword === '.inputs' || keyword === '.clock')
        words.slice(1).forEach((name) => found.inputs.add(name));
      else if (keyword === '.outputs') words.slice(1).forEach((name) => found.outputs.add(name));
      else if (keyword === '.blackbox') found.isOpaque = true;
      else if (keyword === '.subckt' || keyword === '.gate') found.instantiates.push(words[1]);
      if (/^\.(names|latch|subckt|gate|conn|barbuf)$/.test(keyword)) found.size++;
    }
    found.isOpaque ||= found.size === 0 && ![...found.outputs].some((name) => found.inputs.has(name));
    return found;
  }
}
