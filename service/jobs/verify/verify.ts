import type { Netlist } from '../../../engine/netlist/netlist.ts';
import { writeCertificate } from '../../../engine/prove/certificate/certificate.ts';
import { narrowedTo } from '../../../engine/prove/claim.ts';
import type { Both } from '../../../engine/prove/model/pairing.ts';
import { proveOnProduct } from '../../../engine/prove/prove.ts';
import type { Outcome } from '../../../engine/prove/verdict.ts';
import type { ComparedFile, ReportedOutcome } from '../../../engine/report/model/verify.ts';
import type { ProgressListener } from '../../../engine/support/progress.ts';
import { manifest } from '../../installation.ts';
import { loadComparedPair } from './load-pair.ts';
import { comparedFile } from './lost-worker.ts';
import type { Verification, VerifyRequest } from './request.ts';

/** Compares two files without another thread. Nothing can interrupt it but its own limits. */
export async function verifyOnThisThread(
  request: VerifyRequest,
  onProgress?: ProgressListener,
): Promise<Verification> {
  const { first, second, top, skipCertificate, timeLimitSeconds = Infinity, ...options } = request;
  const startMs = performance.now();
  const [a, b] = await loadComparedPair([first, second], { top, onProgress });
  const netlists: Both<Netlist> = [a.netlist, b.netlist];
  const files: Both<ComparedFile> = [comparedFile(first, a.notes), comparedFile(second, b.notes)];
  const names: Both<string> = [first.name, second.name];
  const { verdict, product } = await proveOnProduct(...netlists, {
    ...options,
    timeLimitSeconds: timeLimitSeconds - (performance.now() - startMs) / 1000,
    names,
    onProgress,
  });
  const { claim, statistics, ...outcome } = verdict;
  const report = {
    ...reported(outcome),
    files,
    claim: narrowedTo(top, claim),
    statistics,
    version: manifest().version,
  };
  if (outcome.verdict !== 'equivalent' || skipCertificate) return { report, certificate: new Map() };
  return {
    report,
    certificate: writeCertificate(product, outcome.proof, [files[0].sha256, files[1].sha256], top),
  };
}

function reported(outcome: Outcome): ReportedOutcome {
  if (outcome.verdict === 'undecided') return outcome;
  if (outcome.verdict === 'different')
    return { verdict: 'different', cycle: outcome.trace.cycle, trace: outcome.trace };
  const lemmas = outcome.proof.lemmas.map(({ method, depth, equalities, clauses }) => ({
    method,
    depth,
    equalities: equalities.length,
    clauses: clauses.length,
  }));
  return { verdict: 'equivalent', lemmas };
}
