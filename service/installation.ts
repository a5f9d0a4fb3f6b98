import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

// This file sits one folder below the package's root, in service/ and bundled in dist/ alike.
// The desktop application keeps these files unpacked beside its archive, where workers can read them.
const ROOT = fileURLToPath(
  new URL('..', import.meta.url).href.replace(/\/app\.asar\/$/, '/app.asar.unpacked/'),
);

/** The path of a file that ships with Reflop. */
export function installedFile(...segments: string[]): string {
  return join(ROOT, ...segments);
}

interface Manifest {
  version: string;
  dependencies: Record<string, string>;
}

export function manifest(): Manifest {
  return JSON.parse(readFileSync(installedFile('package.json'), 'utf8')) as Manifest;
}
