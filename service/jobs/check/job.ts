import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { BITSTREAM_PREFIX, MANIFEST_NAME } from '../../../engine/prove/certificate/certificate.ts';
import type { CertificateFiles, Manifest } from '../../../engine/prove/certificate/certificate.ts';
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
  const home = homeOf(folder);
  const isPart = (name: string): boolean =>
    [MANIFEST_NAME, BITSTREAM_PREFIX + MANIFEST_NAME].includes(name) || name.endsWith('.cnf');
  return readFiles(home, isPart);
}

/** The certificate, with the bitstream that it names and the design of that bitstream if they are beside it. */
export function readProof(folder: string): Pick<CheckRequest, 'certificate' | 'outputs'> {
  const certificate = readCertificate(folder);
  const named = namedBy(certificate);
  return {
    certificate,
    outputs: named && readFiles(join(homeOf(folder), '..'), (name) => named.includes(name)),
  };
}

function homeOf(folder: string): string {
  const home = [join(folder, 'certificate'), folder].find((place) => existsSync(join(place, MANIFEST_NAME)));
  if (home !== undefined) return home;
  const cure = 'Name the folder that `reflop verify -o` or `reflop close -o` wrote for a proved result';
  throw new InputError({ file: folder }, `there is no ${MANIFEST_NAME} here`, cure);
}

function readFiles(folder: string, isWanted: (name: string) => boolean): Map<string, Uint8Array> {
  const names = readdirSync(folder).filter(isWanted);
  return new Map(names.map((name) => [name, readInput(join(folder, name)).bytes]));
}

/** The checker refuses a manifest that is damaged. */
function namedBy(certificate: CertificateFiles): string[] | undefined {
  try {
    const { bitstream } = JSON.parse(new TextDecoder().decode(certificate.get(MANIFEST_NAME))) as Manifest;
    return bitstream && [bitstream.name, bitstream.design];
  } catch {
    return undefined;
  }
}
