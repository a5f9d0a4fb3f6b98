import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { detectFormat } from '../../../engine/formats/detect.ts';
import { parseJson } from '../../../engine/formats/text/json.ts';
import { MAX_FILE_BYTES, MAX_NESTING } from '../../../engine/formats/text/limits.ts';
import { decodeText, unpack } from '../../../engine/formats/text/text.ts';
import { SAMPLES } from '../../support/format-samples.ts';

const utf16be = (text) => Buffer.from(text, 'utf16le').swap16();

const VARIANTS = {
  'a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16': (text) => utf16be(`\ufeff${text}`),
  'UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le'),
  'big-endian UTF-16 with no mark': utf16be,
  'a Latin-1 comment': (text, comment) => Buffer.from(comment?.(text, 'größer à 5 µs') ?? text, 'latin1'),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  'bare CR': (text) => Buffer.from(text.replaceAll('\n', '\r')),
  tabs: (text) => Buffer.from(text.replaceAll(' ', '\t')),
  'blank lines': (text) => Buffer.from(`\n${text.replace(/(?<!\\)\n/g, '\n \n')}`),
  'no last newline': (text) => Buffer.from(text.trimEnd()),
  gzip: (text) => gzipSync(text),
  'gzipped UTF-16 with CRLF': (text) =>
    gzipSync(Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')),
};

describe.each(Object.keys(SAMPLES))('%s reads the same', (name) => {
  const { text, read, comment, otherCase } = SAMPLES[name];

  test.each(Object.keys(VARIANTS))('with %s', async (variant) => {
    expect(await read(VARIANTS[variant](text, comment))).toEqual(await read(Buffer.from(text)));
  });

  if (otherCase) {
    test('with keywords in another case', async () => {
      expect(otherCase(text)).not.toBe(text);
      expect(await read(Buffer.from(otherCase(text)))).toEqual(await read(Buffer.from(text)));
    });
  }

  test('and an HTML page in its place is named as one', async () => {
    const page = Buffer.from('<!DOCTYPE html>\n<html><head><title>404 Not Found</title></head></html>');
    await expect(async () => read(page)).rejects.toThrow('this is an HTML page ("404 Not Found")');
  });
});

test('a Latin-1 comment does not spoil the UTF-8 names around it', () => {
  expect(decodeText(Buffer.concat([Buffer.from('# é\n', 'latin1'), Buffer.from('zähler\n')]))).toBe(
    '# é\nzähler\n',
  );
});

test('a format is told by its content, and only then by its name', () => {
  const formatOf = (name, text) => detectFormat(name, gzipSync(text));
  expect(formatOf('x.v', '# by ABC\n.model m')).toBe('blif');
  expect(formatOf('x.txt', 'input (a)')).toBe('bench');
  expect(formatOf('x', '// a counter\nmodule m;')).toBe('verilog');
  expect(formatOf('x.JSON.gz', '// exported\n{}')).toBe('json');
  expect(() => formatOf('x.txt', '\nhello')).toThrow('line 2: no netlist format starts with "hello"');
  expect(() => formatOf('x.blif', ' \n')).toThrow('the file is empty');
});

test('what is not text is named for what it is', () => {
  expect(() => decodeText(Buffer.from('PK\x03\x04…'))).toThrow('this is a zip archive');
  expect(() => decodeText(Buffer.from('version https://git-lfs.github.com/spec/v1\n'))).toThrow(
    'Git LFS pointer',
  );
  expect(() => decodeText(Buffer.from('one\ntwo\0'))).toThrow('line 2: binary data');
});

test('gzip data that is cut off or damaged says so', () => {
  const packed = gzipSync('some text '.repeat(100));
  expect(() => unpack(packed.subarray(0, 20))).toThrow('byte 20: the gzip data is cut off');
  expect(() => unpack(Buffer.concat([packed.subarray(0, -8), Buffer.alloc(8)]))).toThrow('damaged');
});

test('gzip data that unpacks past the limit is refused', () => {
  const member = gzipSync(Buffer.alloc(MAX_FILE_BYTES / 100, ' '));
  expect(() => unpack(Buffer.concat(Array(101).fill(member)))).toThrow('larger than the limit of 400 MiB');
});

describe('broken JSON', () => {
  const whole = '{\n "a": [1.5, true, "x\\"y"],\n "b": {"c": null}\n}';

  test('is called cut off wherever it is cut', () => {
    for (let length = 1; length < whole.length; length++) {
      expect(() => parseJson(whole.slice(0, length)), `at ${length}`).toThrow(
        /^line \d, column \d+: the JSON is cut off/,
      );
    }
  });

  test.each([
    ['{\n "a": 1,\n}', 'line 3, column 1'],
    ['{\n "a": 1\n "b": 2}', 'line 3, column 2'],
    ['{"a": [1, 2}}', 'line 1, column 12'],
    ["{'a': 1}", 'line 1, column 2'],
    ['{"a": "\\q"}', 'line 1, column 7'],
    ['{"a": 1} x', 'line 1, column 10'],
  ])('%j is placed at %s', (text, place) => {
    expect(() => parseJson(text)).toThrow(`${place}: the JSON is broken`);
  });

  test('that nests too deeply is refused, but brackets in strings do not count', () => {
    expect(() => parseJson('['.repeat(1e6))).toThrow(`column ${MAX_NESTING + 1}: the JSON nests deeper`);
    expect(parseJson(JSON.stringify([`\\"${'['.repeat(1000)}`]))).toHaveLength(1);
  });
});
