// What the page may load by address, and under which policy. Both hosts serve exactly this.
import { readdirSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { InputError } from '../errors.ts';
import { installedFile } from '../installation.ts';
import type { Session } from './session.ts';
import { runOutputs } from './stored.ts';

export interface Resource {
  status: number;
  headers: Record<string, string>;
  body: Uint8Array;
}

const PAGE_POLICY = [
  "default-src 'none'",
  ...['script', 'style', 'font', 'img', 'connect', 'frame'].map((kind) => `${kind}-src 'self'`),
  ...['base-uri', 'form-action', 'frame-ancestors'].map((directive) => `${directive} 'none'`),
].join('; ');

/** A project may come from anyone, so a file in it runs nothing and loads nothing. */
const STORED_POLICY = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:";

const MEDIA_TYPES: Record<string, string | undefined> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

function respond(status: number, type: string | undefined, policy: string, body: Uint8Array): Resource {
  const headers = {
    'content-type': type ?? 'application/octet-stream',
    'content-security-policy': policy,
    'x-content-type-options': 'nosniff',
    'referrer-policy': 'no-referrer',
    'cache-control': 'no-store',
  };
  return { status, headers, body };
}

const missing = (reason: string): Resource =>
  respond(404, 'text/plain; charset=utf-8', STORED_POLICY, Buffer.from(reason));

function pageFile(name: string): Resource {
  // Only a name that the folder lists is read, so no path can lead out of it.
  if (!readdirSync(installedFile('dist', 'renderer')).includes(name))
    return missing('There is no such file.');
  return respond(
    200,
    MEDIA_TYPES[extname(name)],
    PAGE_POLICY,
    readFileSync(installedFile('dist', 'renderer', name)),
  );
}

function runFile(session: Session, runId: number, path: string): Resource {
  const isWanted = (name: string): boolean => name.split('/').map(encodeURIComponent).join('/') === path;
  try {
    const [body] = runOutputs(session.project, runId, isWanted).values();
    if (!body) return missing('The run wrote no such file.');
    // Never a script's type, or the page's own policy would let it run.
    return respond(200, path.endsWith('.html') ? MEDIA_TYPES['.html'] : undefined, STORED_POLICY, body);
  } catch (error) {
    if (error instanceof InputError) return missing(error.message);
    throw error;
  }
}

/** A framed page follows the system's theme, not that of the page around it. So its media query is decided here. */
function themed({ body, ...rest }: Resource, theme: string): Resource {
  const always = theme === 'dark' ? '(min-width: 0)' : '(max-width: 0)';
  return {
    ...rest,
    body: Buffer.from(Buffer.from(body).toString().replace('(prefers-color-scheme: dark)', always)),
  };
}

/** `path` is relative to the page: one of its own files, `runs/ID/NAME`, or that after `light/` or `dark/`. */
export function resource(session: Session, path: string): Resource {
  const [, theme, runId, name] = /^(?:(light|dark)\/)?runs\/(\d+)\/(.+)$/.exec(path) ?? [];
  if (!runId) return pageFile(path || 'index.html');
  const file = runFile(session, Number(runId), name);
  return theme ? themed(file, theme) : file;
}
