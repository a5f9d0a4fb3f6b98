import type { CertificateFiles } from '../../../engine/prove/certificate/certificate.ts';
import type { ProveOptions } from '../../../engine/prove/prove.ts';
import type { InputFile } from '../../io/files.ts';
import type { VerifyReport } from './job.ts';

export interface VerifySettings extends Omit<ProveOptions, 'names' | 'onProgress'> {
  /** Saves the time that writing the obligations takes. The proof is checked all the same. */
  skipCertificate?: boolean;
}

export interface VerifyRequest extends VerifySettings {
  first: InputFile;
  second: InputFile;
  /** The module or model to read from each file, where the files do not make it plain. */
  top?: string;
}

export interface Verification {
  report: VerifyReport;
  /** Empty unless the verdict is "equivalent". The caller writes these files into one folder. */
  certificate: CertificateFiles;
}
