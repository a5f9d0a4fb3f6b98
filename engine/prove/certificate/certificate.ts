import { createHash } from 'node:crypto';
import { present } from '../../support/errors.ts';
import type { Miter } from '../model/product.ts';
import { toDimacs } from './dimacs.ts';
import type { Proof } from './lemma.ts';
import { obligationsOf } from './obligations.ts';
import type { Obligation } from './obligations.ts';

/** By file name: `certificate.json`, which holds the invariant, and one `.cnf` file for each obligation. */
export type CertificateFiles = Map<string, Uint8Array>;

export const MANIFEST_NAME = 'certificate.json';
export const BITSTREAM_PREFIX = 'bitstream-';
export const CERTIFICATE_FORMAT = 'reflop-certificate-1';

export interface Manifest extends Proof {
  format: typeof CERTIFICATE_FORMAT;
  /** Of the two files, as stored. */
  sha256: [string, string];
  /** The module of each file that was compared, if the user chose one. */
  top?: string;
  bitstream?: CertifiedBitstream;
}

/** The bitstream of the second file. A certificate of its own, whose files start with `BITSTREAM_PREFIX`, proves the two equivalent. */
export interface CertifiedBitstream {
  name: string;
  sha256: string;
  /** What the second file was called. */
  design: string;
}

/** `product` must be built with the proof's comparison. */
export function writeCertificate(
  product: Miter,
  proof: Proof,
  sha256: [string, string],
  top?: string,
): CertificateFiles {
  const manifest = encoded({ format: CERTIFICATE_FORMAT, sha256, top, ...proof });
  const files: CertificateFiles = new Map([[MANIFEST_NAME, manifest]]);
  for (const obligation of obligationsOf(product, proof.lemmas))
    files.set(...obligationFile(obligation, manifest));
  return files;
}

/** Has `certificate` name a bitstream, and take in the certificate that proves it. */
export function withBitstream(
  certificate: CertificateFiles,
  bitstream: CertifiedBitstream,
  proof: CertificateFiles,
): CertificateFiles {
  const given = present(certificate.get(MANIFEST_NAME), 'the manifest of a certificate');
  const manifest = encoded({ ...(JSON.parse(new TextDecoder().decode(given)) as Manifest), bitstream });
  const seal = new TextEncoder().encode(sealOf(manifest));
  const files: CertificateFiles = new Map();
  for (const [name, bytes] of certificate)
    files.set(name, name === MANIFEST_NAME ? manifest : Buffer.concat([seal, bytes.subarray(seal.length)]));
  for (const [name, bytes] of proof) files.set(BITSTREAM_PREFIX + name, bytes);
  return files;
}

/** The inverse of `withBitstream`: the certificate of the two designs, and that of the bitstream. */
export function splitCertificate(
  files: CertificateFiles,
): [designs: CertificateFiles, bitstream: CertificateFiles] {
  const parts: [CertificateFiles, CertificateFiles] = [new Map(), new Map()];
  for (const [name, bytes] of files) {
    if (name.startsWith(BITSTREAM_PREFIX)) parts[1].set(name.slice(BITSTREAM_PREFIX.length), bytes);
    else parts[0].set(name, bytes);
  }
  return parts;
}

export function obligationFile(
  obligation: Obligation,
  manifest: Uint8Array,
): [name: string, bytes: Uint8Array] {
  return [`${obligation.name}.cnf`, new TextEncoder().encode(sealOf(manifest) + toDimacs(obligation))];
}

/** Each obligation names its manifest by hash, so that neither can change without the other. */
function sealOf(manifest: Uint8Array): string {
  return `c Belongs to the ${MANIFEST_NAME} with SHA-256 ${createHash('sha256').update(manifest).digest('hex')}.\n`;
}

function encoded(manifest: Manifest): Uint8Array {
  return new TextEncoder().encode(`${JSON.stringify(manifest)}\n`);
}
