// The one place where a user's bytes are unpacked and become text.
import { isUtf8 } from 'node:buffer';
import { gunzipSync } from 'node:zlib';
import { InputError } from '../../support/errors.ts';
import { MAX_FILE_BYTES, tooLarge } from './limits.ts';

const GZIP_MAGIC = '\x1f\x8b';
const MAX_GZIP_LAYERS = 3;
const OTHER_ARCHIVES = [
  ['zip', 'PK\x03\x04'],
  ['xz', '\xfd7zXZ'],
  ['bzip2', 'BZh91AY'],
  ['Zstandard', '\x28\xb5\x2f\xfd'],
  ['7-Zip', '7z\xbc\xaf'],
];
const QUOTED_CHARACTERS = 60;

/** The same memory as a `Buffer`. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

const startsWith = (bytes: Uint8Array, magic: string): boolean =>
  asBuffer(bytes).toString('latin1', 0, magic.length) === magic;

/** The content of a file that may be gzipped, whatever its name. Other bytes come back as they are. */
export function unpack(bytes: Uint8Array): Uint8Array {
  if (bytes.length > MAX_FILE_BYTES) throw tooLarge();
  let content = bytes;
  for (let layer = 0; layer < MAX_GZIP_LAYERS && startsWith(content, GZIP_MAGIC); layer++) {
    content = gunzip(content);
  }
  const archive = OTHER_ARCHIVES.find(([, magic]) => startsWith(content, magic));
  if (archive) throw new InputError({}, `this is a ${archive[0]} archive`, 'Unpack it, or pack it with gzip');
  return content;
}

function gunzip(bytes: Uint8Array): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_FILE_BYTES, chunkSize: 2 ** 18 });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge();
    const cure = 'Copy or download the file again';
    throw code === 'Z_BUF_ERROR'
      ? new InputError({ place: `byte ${bytes.length}` }, 'the gzip data is cut off', cure)
      : new InputError({}, 'the gzip data is damaged', cure);
  }
}

/**
 * The text of a file: unpacked, decoded from UTF-8, UTF-16 or Latin-1, without a byte-order mark,
 * and with every line ended by `\n`. Refuses binary data and what a failed download leaves behind.
 */
export function decodeText(bytes: Uint8Array): string {
  let text = decodeCharacters(asBuffer(unpack(bytes)));
  while (text.startsWith('\ufeff')) text = text.slice(1);
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  if (text.includes('\r')) text = text.replace(/\r\r?\n|\r/g, '\n');
  refuseImpostors(text);
  return text;
}

function decodeCharacters(bytes: Buffer): string {
  const units = bytes.subarray(0, bytes.length - (bytes.length % 2));
  // Without a mark, UTF-16 shows by the zero halves of the ASCII that every format starts with.
  const isAsciiAt = (at: number): boolean => bytes[at] > 0 && bytes[at ^ 1] === 0;
  if (startsWith(bytes, '\xff\xfe') || (isAsciiAt(0) && isAsciiAt(2))) return units.toString('utf16le');
  if (startsWith(bytes, '\xfe\xff') || (isAsciiAt(1) && isAsciiAt(3))) {
    return Buffer.from(units).swap16().toString('utf16le');
  }
  if (isUtf8(bytes)) return bytes.toString('utf8');
  // Line by line, so that one Latin-1 comment does not spoil the UTF-8 names around it.
  return bytes.toString('latin1').replace(/[^\r\n]+/g, (line) => {
    const raw = Buffer.from(line, 'latin1');
    return isUtf8(raw) ? raw.toString('utf8') : line;
  });
}

function refuseImpostors(text: string): void {
  const head = text.slice(0, 1024).trimStart();
  if (/^(<\?xml[^>]*>\s*)?<(!doctype\s+html|html|head|body)\b/i.test(head)) {
    const title = /<title>([^<]+)</i.exec(head)?.[1].trim();
    throw new InputError(
      { place: 'line 1' },
      `this is an HTML page${title ? ` (${quoted(title)})` : ''}`,
      'A download probably failed: fetch the raw file again',
    );
  }
  if (head.startsWith('version https://git-lfs')) {
    throw new InputError({ place: 'line 1' }, 'this is a Git LFS pointer', 'Run "git lfs pull"');
  }
  const zero = text.indexOf('\0');
  if (zero >= 0) {
    throw new InputError(
      { place: lineAt(text, zero) },
      'binary data stands where text should',
      'Check that this is the right file, saved as UTF-8 or UTF-16',
    );
  }
}

/** `line 12` for an offset. Readers keep offsets, and count lines only when they have an error to report. */
export function lineAt(text: string, offset: number): string {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return `line ${line}`;
}

export function lineAndColumnAt(text: string, offset: number): string {
  const lineStart = offset > 0 ? text.lastIndexOf('\n', offset - 1) + 1 : 0;
  return `${lineAt(text, offset)}, column ${offset - lineStart + 1}`;
}

/** A piece of the user's file, made fit for a message: short, on one line, with no control characters. */
export function quoted(piece: string): string {
  const short = piece.length > QUOTED_CHARACTERS ? `${piece.slice(0, QUOTED_CHARACTERS)}…` : piece;
  return `"${short.replace(/\s+/g, ' ').replace(/\p{Cc}/gu, '�')}"`;
}
