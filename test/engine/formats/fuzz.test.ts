// Seeded mutation of every reader's sample. REFLOP_FUZZ_ROUNDS asks for a longer run.
import { expect, test } from 'vitest';
import { gateOrder } from '../../../engine/netlist/order.ts';
import { prove } from '../../../engine/prove/prove.ts';
import { InputError } from '../../../engine/support/errors.ts';
import { Random } from '../../../engine/support/random.ts';
import { loadNetlistPair, netlistBytes } from '../../../service/io/load-netlist.ts';
import { SAMPLES } from '../../support/format-samples.ts';
import { fileOf, load, netlistOf } from '../../support/netlist-files.ts';

const ROUNDS = Number(process.env.REFLOP_FUZZ_ROUNDS ?? 150);
const AWKWARD = ['', '0', '-1', '1e999', '4294967296', '99999999', '0.5', 'null', '[]', '{}', '"x"', '__proto__', 'constructor', '\\', '(', ')', '"', '\n', '\xff']; // prettier-ignore

function mutated(text, random) {
  const pieces = text.split(random.pick([/(?<=\n)/, /(\w+)/, /(\w+)/, /("[^"]*"|\d+)/, /(?:)/]));
  const [at, other] = [random.below(pieces.length), random.below(pieces.length)];
  random.pick([
    () => pieces.splice(at, 1),
    () => pieces.splice(at),
    () => pieces.splice(at, 0, pieces[other]),
    () => (pieces[at] = pieces[other]),
    () => (pieces[at] = pieces[(at + 2 * other) % pieces.length]),
    () => (pieces[at] = random.pick(AWKWARD)),
    () => (pieces[at] = random.pick(AWKWARD)),
    () => (pieces[at] = String.fromCharCode(random.below(256))),
  ])();
  return pieces.join('');
}

/** A netlist that is read must also be fit to write, and what is written must be equivalent to it. */
async function useNetlist(name, bytes) {
  const source = await load(name, bytes);
  gateOrder(source.netlist);
  await netlistBytes(source.netlist, 'x.v');
  for (const output of ['x.json', 'x.eblif', 'x.blif', 'x.aig', 'x.bench']) {
    const written = fileOf(output, await netlistBytes(source.netlist, output, source));
    const verdict = await loadNetlistPair([fileOf(name, bytes), written])
      .then(([a, b]) => prove(a.netlist, b.netlist, { effortLimit: 100 }))
      .catch((error) => ({ verdict: error.message }));
    expect(verdict.reason ?? verdict.verdict, output).toBe('equivalent');
  }
}

const NETLIST_NAMES = { BLIF: 'x.blif', bench: 'x.bench', 'ASCII AIGER': 'x.aag', 'binary AIGER': 'x.aig' };

async function sampleOf(format) {
  if (format !== 'binary AIGER') return SAMPLES[format].text;
  const netlist = await netlistOf('x.bench', SAMPLES.bench.text);
  return Buffer.from(await netlistBytes(netlist, 'x.aig')).toString('latin1');
}

test.each([...Object.keys(SAMPLES), 'binary AIGER'])(
  'mutated %s gives a result or an input error',
  async (format) => {
    const name = format.endsWith('JSON') ? 'x.json' : NETLIST_NAMES[format];
    const sample = await sampleOf(format);
    const random = new Random(1);
    let refused = 0;
    for (let round = 0; round < ROUNDS; round++) {
      let text = mutated(sample, random);
      while (random.below(3) === 0) text = mutated(text, random);
      const bytes = Buffer.from(text, 'latin1');
      try {
        await (name ? useNetlist(name, bytes) : SAMPLES[format].read(bytes));
      } catch (error) {
        if (!(error instanceof InputError))
          throw new Error(`Round ${round} of ${JSON.stringify(text)}`, { cause: error });
        expect(error.message).not.toMatch(/undefined(?! value)|NaN|\[object|\n/);
        if (name && !error.problem.includes('loop')) expect(error.where.file).toMatch(/^x\./);
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(0);
  },
);
