import { checkCertificate, readManifest } from '../../../engine/prove/certificate/check.ts';
import { ProofRefused } from '../../../engine/prove/certificate/lemma.ts';
import { claimOf, narrowedTo } from '../../../engine/prove/claim.ts';
import { sha256 } from '../../io/files.ts';
import { loadNetlistPair } from '../../io/load-netlist.ts';
import { serveInWorker } from '../../workers/workers.ts';
import type { CheckRequest, CheckResult } from './request.ts';

async function check({ certificate, first, second }: CheckRequest): Promise<CheckResult> {
  const { sha256: expected, top, comparison } = readManifest(certificate);
  // Equivalence is symmetric, so the files may be given in either order.
  const files = sha256(second.bytes) === expected[0] ? [second, first] : [first, second];
  const stranger = files.find(({ bytes }, side) => sha256(bytes) !== expected[side]);
  if (stranger) throw new ProofRefused(`it was written for another file than ${stranger.name}`);
  const [a, b] = await loadNetlistPair([files[0], files[1]], { top });
  const { product, obligations } = await checkCertificate([a.netlist, b.netlist], certificate);
  return { verdict: 'accepted', claim: narrowedTo(top, claimOf(product, comparison)), obligations };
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
