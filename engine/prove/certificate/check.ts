// The checker. It imports nothing that searches: only the model, the obligations and CaDiCaL.
import { z } from 'zod';
import { loadSolver } from '../../logic/sat/solver.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { InputError } from '../../support/errors.ts';
import type { Both } from '../model/pairing.ts';
import { buildProduct } from '../model/product.ts';
import type { Product } from '../model/product.ts';
import { MOST_START_UP_CYCLES } from '../model/start-up.ts';
import { CERTIFICATE_FORMAT, MANIFEST_NAME, obligationFile } from './certificate.ts';
import type { CertificateFiles, Manifest } from './certificate.ts';
import { discharge } from './discharge.ts';
import { ProofRefused } from './lemma.ts';
import { obligationsOf } from './obligations.ts';

const DEEPEST_INDUCTION = 4096;

const literal = z.int().nonnegative();
const cycleCount = z.int().min(0).max(DEEPEST_INDUCTION);
const startUpSchema = z.strictObject({
  unknownInit: z.boolean(),
  cycles: z.array(z.array(z.tuple([z.string(), z.literal([0, 1])]))).max(MOST_START_UP_CYCLES),
});
const reshapingSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('retime'), leads: z.array(cycleCount), targetLead: cycleCount }),
  z.strictObject({ kind: z.literal(['fold', 'unfold']), stride: cycleCount.min(1) }),
  z.strictObject({ kind: z.literal('regroup') }),
]);
const manifestSchema: z.ZodType<Manifest> = z.strictObject({
  format: z.literal(CERTIFICATE_FORMAT),
  sha256: z.tuple([z.string(), z.string()]),
  top: z.string().optional(),
  bitstream: z.strictObject({ name: z.string(), sha256: z.string(), design: z.string() }).optional(),
  comparison: z.strictObject({
    portsByOrder: z.boolean(),
    bitsByPosition: z.boolean().optional(),
    dontCare: z.boolean().optional(),
    clockGroups: z.array(z.int()).optional(),
    startUp: startUpSchema.optional(),
  }),
  lemmas: z.array(
    z.strictObject({
      method: z.string(),
      auxiliary: z.array(z.array(literal)),
      equalities: z.array(z.tuple([literal, literal])),
      clauses: z.array(z.array(literal)),
      depth: z.int().min(0).max(DEEPEST_INDUCTION),
      distinctStates: z.boolean(),
      reshaping: reshapingSchema.optional(),
    }),
  ),
});

/** Throws `ProofRefused` if the files hold no well-formed manifest. */
export function readManifest(files: CertificateFiles): Manifest {
  try {
    return manifestSchema.parse(JSON.parse(new TextDecoder().decode(files.get(MANIFEST_NAME))));
  } catch {
    throw new ProofRefused(`${MANIFEST_NAME} is damaged, or is not in the format ${CERTIFICATE_FORMAT}`);
  }
}

/**
 * Rebuilds every obligation from the netlists and the invariant, compares it with its file, and solves it.
 * Returns the product machine and the names of the obligations, or throws `ProofRefused`.
 */
export async function checkCertificate(
  netlists: Both<Netlist>,
  files: CertificateFiles,
): Promise<{ product: Product; obligations: string[] }> {
  const { comparison, lemmas } = readManifest(files);
  let product: Product;
  try {
    product = buildProduct(netlists, comparison, ['the first netlist', 'the second netlist']);
  } catch (error) {
    throw error instanceof InputError ? new ProofRefused(error.problem) : error;
  }
  if (product.boxes.unpaired.flat().length > 0) throw new ProofRefused('the netlists hold unlike boxes');

  const newSolver = await loadSolver();
  const obligations: string[] = [];
  for (const obligation of obligationsOf(product, lemmas)) {
    const [name, expected] = obligationFile(obligation, files.get(MANIFEST_NAME) ?? new Uint8Array());
    const stored = files.get(name);
    if (!stored) throw new ProofRefused(`${name} is missing`);
    if (stored.length !== expected.length || stored.some((byte, index) => byte !== expected[index])) {
      throw new ProofRefused(
        `${name} is not the obligation that follows from the netlists and ${MANIFEST_NAME}`,
      );
    }
    if (discharge(obligation, newSolver) !== 'unsatisfiable') throw new ProofRefused(`${name} does not hold`);
    obligations.push(name);
  }
  const stray = [...files.keys()].find((name) => name !== MANIFEST_NAME && !obligations.includes(name));
  if (stray) throw new ProofRefused(`${stray} is no part of it`);
  return { product, obligations };
}
