import type { CertificateFiles } from '../../../engine/prove/certificate/certificate.ts';
import type { Claim } from '../../../engine/prove/verdict.ts';
import type { InputFile } from '../../io/files.ts';

export interface CheckRequest {
  certificate: CertificateFiles;
  first: InputFile;
  second: InputFile;
}

export type CheckResult =
  { verdict: 'accepted'; claim: Claim; obligations: string[] } | { verdict: 'refused'; reason: string };
