// A caller in plain JavaScript has no compiler to catch a misspelt option, and a closure that ignored
// `pinned` would do harm.
import { z } from 'zod';
import { InputError } from '../service/errors.ts';
import type {
  CheckOptions,
  CloseOptions,
  Design,
  Input,
  JobOptions,
  RetimeOptions,
  SourceOptions,
  TimeOptions,
  VerifyOptions,
} from './types.ts';

type Fields<Options> = { [Name in keyof Options]-?: z.ZodType<Options[Name]> };

const text = z.string();
const flag = z.boolean();
const positive = z.number().positive();
const amount = z.number().nonnegative();
const count = z.int().nonnegative();
const input = z.union([text, z.object({ name: text, bytes: z.instanceof(Uint8Array) })], {
  error: 'Expected a path, or { name, bytes }',
});

export const JOB: Fields<JobOptions> = {
  signal: z.instanceof(AbortSignal),
  onProgress: z.custom<JobOptions['onProgress']>((value) => typeof value === 'function', {
    error: 'Expected a function',
  }),
};

const SOURCES: Fields<SourceOptions> = {
  top: text,
  includeFolders: z.array(text),
  defines: z.record(text, text),
  parameters: z.record(text, z.union([text, z.int()])),
};

export const CHECK: Fields<CheckOptions> = { ...JOB, ...SOURCES };

const DESIGN = {
  ...JOB,
  ...SOURCES,
  sdf: input,
  sdc: input,
  freqMhz: positive,
  targetsMhz: z.record(text, positive),
  strict: flag,
  device: text,
  packageName: text,
  speed: text,
  pcf: input,
  allowUnconstrained: flag,
  nextpnrPath: text,
};

export const TIME: Fields<TimeOptions> = { ...DESIGN, paths: count, windowPercent: amount, explain: flag };

export const CLOSE: Fields<CloseOptions> = {
  ...DESIGN,
  output: text,
  maxAddedPercent: amount,
  timeLimitSeconds: positive,
  only: z.literal('retime'),
  seed: count,
  jobs: count.positive(),
  crossCheck: flag,
  pinned: z.array(text),
  frozen: z.array(text),
  keepOut: z.array(z.tuple([count, count, count, count])),
};

export const VERIFY: Fields<VerifyOptions> = {
  ...JOB,
  ...SOURCES,
  output: text,
  timeLimitSeconds: positive,
  portsByOrder: flag,
  bitsByPosition: flag,
  dontCare: flag,
};

export const RETIME: Fields<RetimeOptions> = {
  ...JOB,
  format: z.enum(['blif', 'eblif', 'bench', 'aig', 'aag', 'json', 'v']),
  period: positive,
  minArea: flag,
  hold: amount,
  sdf: input,
  placement: input,
  keep: z.array(text),
  ports: z.enum(['auto', 'pads', 'internal']),
  clock: text,
  top: text,
  timeLimitSeconds: positive,
};

export function checkInputs(inputs: Record<string, Input>): void {
  for (const [name, value] of Object.entries(inputs)) checkValue(`argument "${name}"`, value, input);
}

export function checkDesigns(designs: Record<string, Design>): void {
  for (const [name, design] of Object.entries(designs)) {
    for (const file of [design].flat()) checkInputs({ [name]: file });
  }
}

export function checkOptions<Options extends object>(options: Options, fields: Fields<Options>): void {
  for (const [name, value] of Object.entries(options)) {
    const place = `option ${JSON.stringify(name)}`;
    if (!Object.hasOwn(fields, name))
      throw new InputError({ place }, 'there is no such option', `Use ${Object.keys(fields).join(', ')}`);
    if (value !== undefined) checkValue(place, value, fields[name as keyof Options]);
  }
}

function checkValue(place: string, value: unknown, schema: z.ZodType): void {
  const { error } = schema.safeParse(value);
  if (error) throw new InputError({ place }, 'it cannot have this value', error.issues[0].message);
}
