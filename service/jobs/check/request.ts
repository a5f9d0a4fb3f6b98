import type { CertificateFiles, CertifiedBitstream } from '../../../engine/prove/certificate/certificate.ts';
import type { Claim } from '../../../engine/prove/verdict.ts';
import type { FileContent, InputFile } from '../../io/files.ts';

export interface CheckRequest {
  certificate: CertificateFiles;
  first: InputFile;
  second: InputFile;
  /** By name: what was written with the certificate. A bitstream that it names is looked for here. */
  outputs?: ReadonlyMap<string, FileContent>;
}

export interface Accepted {
  verdict: 'accepted';
  claim: Claim;
  obligations: string[];
  /** If the certificate names one. It goes unchecked only if it is neither given nor beside the certificate. */
  bitstream?: CertifiedBitstream & { isChecked: boolean };
}

export type CheckResult = Accepted | { verdict: 'refused'; reason: string };
