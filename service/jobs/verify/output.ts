import { MANIFEST_NAME } from '../../../engine/prove/certificate/certificate.ts';
import { verifyPage } from '../../../engine/report/html/verify-page.ts';
import { traceToVcd } from '../../../engine/report/vcd.ts';
import type { FileContent } from '../../io/files.ts';
import type { Verification } from './request.ts';

/** What `reflop verify -o` writes, for `writeOutputs`. A name with no content clears what an earlier run left. */
export function verificationFiles({
  report,
  certificate,
}: Verification): Map<string, FileContent | undefined> {
  return new Map<string, FileContent | undefined>([
    ['report.html', verifyPage(report)],
    ['report.json', `${JSON.stringify(report, null, 2)}\n`],
    ['trace.vcd', report.verdict === 'different' ? traceToVcd(report.trace) : undefined],
    [`certificate/${MANIFEST_NAME}`, undefined],
    ['certificate/outputs.cnf', undefined],
    ...[...certificate].map(([name, bytes]) => [`certificate/${name}`, bytes] as const),
  ]);
}
