import { BITSTREAM_PREFIX, splitCertificate } from '../../../engine/prove/certificate/certificate.ts';
import type { CertificateFiles } from '../../../engine/prove/certificate/certificate.ts';
import { checkCertificate, readManifest } from '../../../engine/prove/certificate/check.ts';
import { ProofRefused } from '../../../engine/prove/certificate/lemma.ts';
import { claimOf, narrowedTo } from '../../../engine/prove/claim.ts';
import { InputError } from '../../../engine/support/errors.ts';
import { sha256 } from '../../io/files.ts';
import type { InputFile } from '../../io/files.ts';
import { serveInWorker } from '../../workers/workers.ts';
import { loadComparedPair } from '../verify/load-pair.ts';
import type { Accepted, CheckRequest, CheckResult } from './request.ts';

async function check({ certificate, first, second, outputs }: CheckRequest): Promise<Accepted> {
  const { bitstream } = readManifest(certificate);
  if (!bitstream) return checkPair(certificate, first, second);

  const beside = (name: string): InputFile | undefined => {
    const content = outputs?.get(name);
    return content === undefined ? undefined : { name, bytes: Buffer.from(content) };
  };
  const givenBits = [first, second].find(({ bytes }) => sha256(bytes) === bitstream.sha256);
  const pair = [first, second].map((file) => (file === givenBits ? beside(bitstream.design) : file));
  if (!pair[0] || !pair[1]) {
    const problem = `the proof runs through ${bitstream.design}, which is not beside the certificate`;
    throw new InputError({ file: givenBits?.name }, problem, 'Name the whole folder that close wrote');
  }
  const [ofDesigns, ofBitstream] = splitCertificate(certificate);
  const result = await checkPair(ofDesigns, pair[0], pair[1]);
  const bits = givenBits ?? beside(bitstream.name);
  if (!bits) return { ...result, bitstream: { ...bitstream, isChecked: false } };

  if (sha256(bits.bytes) !== bitstream.sha256) throw strangerRefused(bits);
  const design = sha256(pair[0].bytes) === readManifest(certificate).sha256[1] ? pair[0] : pair[1];
  const { obligations } = await checkPair(ofBitstream, design, bits);
  return {
    ...result,
    obligations: [...result.obligations, ...obligations.map((name) => BITSTREAM_PREFIX + name)],
    bitstream: { ...bitstream, isChecked: true },
  };
}

async function checkPair(
  certificate: CertificateFiles,
  first: InputFile,
  second: InputFile,
): Promise<Accepted> {
  const { sha256: expected, top, comparison } = readManifest(certificate);
  // Equivalence is symmetric, so the files may be given in either order.
  const files = sha256(second.bytes) === expected[0] ? [second, first] : [first, second];
  const stranger = files.find(({ bytes }, side) => sha256(bytes) !== expected[side]);
  if (stranger) throw strangerRefused(stranger);
  const [a, b] = await loadComparedPair([files[0], files[1]], { top });
  const { product, obligations } = await checkCertificate([a.netlist, b.netlist], certificate);
  return { verdict: 'accepted', claim: narrowedTo(top, claimOf(product, comparison)), obligations };
}

function strangerRefused({ name }: InputFile): ProofRefused {
  return new ProofRefused(`it was written for another file than ${name}`);
}

await serveInWorker(async (request: CheckRequest, onProgress): Promise<CheckResult> => {
  onProgress({ stage: 'Checking the certificate' });
  try {
    return await check(request);
  } catch (error) {
    if (error instanceof ProofRefused) return { verdict: 'refused', reason: error.message };
    throw error;
  }
});
