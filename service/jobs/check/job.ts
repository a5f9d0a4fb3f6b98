import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { MANIFEST_NAME } from '../../../engine/prove/certificate/certificate.ts';
import type { CertificateFiles } from '../../../engine/prove/certificate/certificate.ts';
import { InputError } from '../../../engine/support/errors.ts';
import { readInput } from '../../io/files.ts';
import { runInWorker } from '../../workers/workers.ts';
import type { JobControl } from '../../workers/workers.ts';
import type { CheckRequest, CheckResult } from './request.ts';

/** Rechecks a certificate against the two files that it speaks of. */
export function checkFiles(request: CheckRequest, control: JobControl = {}): Promise<CheckResult> {
  return runInWorker('check', request, control);
}

/** Reads the certificate in `folder`, or in its subfolder `certificate` as `verify` and `close` write it. */
export function readCertificate(folder: string): CertificateFiles {
  const home = [join(folder, 'certificate'), folder].find((place) => existsSync(join(place, MANIFEST_NAME)));
  if (home === undefined) {
    const cure = 'Name the folder that `reflop verify -o` or `reflop close -o` wrote for a proved result';
    throw new InputError({ file: folder }, `there is no ${MANIFEST_NAME} here`, cure);
  }
  const names = readdirSync(home).filter((name) => name === MANIFEST_NAME || name.endsWith('.cnf'));
  return new Map(names.map((name) => [name, readInput(join(home, name)).bytes]));
}
