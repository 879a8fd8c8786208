// A file's bytes as text.
import { describe } from '../support/check.js';
import { TableError } from './errors.js';

/**
 * The size in bytes of the largest file that `ulam/market` reads: 20 MB. A century of daily prices takes
 * about 2 MB.
 */
export const MAX_PRICE_FILE_BYTES = 20_000_000;

const ZIP = 'PK\x03\x04';
const signaturesFor = (holds: string): Record<string, string> => ({
  [ZIP]: `a workbook or a ZIP archive. Save it as CSV, or read an .xlsx file with await ${holds === 'prices' ? 'readPriceHistory' : 'readColumn'}(file).`,
  '\xd0\xcf\x11\xe0':
    'an old Excel workbook, or has a password. Save it as CSV, or as .xlsx with no password.',
  '\x1f\x8b': 'compressed. Unpack it first.',
  '%PDF': `a PDF. Export the ${holds} as CSV.`,
});

/** They agree on digits and separators, so a wrong one can only leave a heading unknown. */
const CODE_PAGES = [
  'windows-1252',
  'windows-1250',
  'windows-1251',
  'macintosh',
  'gbk',
  'shift_jis',
  'big5',
  'euc-kr',
];

export function checkSize(size: number): void {
  if (size > MAX_PRICE_FILE_BYTES)
    throw new TableError(`The file is larger than the limit of ${MAX_PRICE_FILE_BYTES / 1e6} MB.`);
}

function bytesOf(input: unknown, noun: string): Uint8Array {
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  const kind = Object.prototype.toString.call(input);
  if (kind === '[object ArrayBuffer]') return new Uint8Array(input as ArrayBuffer);
  const advice = /File|Blob|Response/.test(kind) ? ' Pass what its arrayBuffer() resolves to.' : '';
  throw new TypeError(`The ${noun} must be text or bytes; got ${describe(input)}.${advice}`);
}

/** The bytes of a ZIP archive, which an .xlsx file is. */
export function workbookIn(input: unknown): Uint8Array | undefined {
  if (typeof input === 'string') return undefined;
  const bytes = bytesOf(input, 'file');
  checkSize(bytes.length);
  return String.fromCharCode(...bytes.subarray(0, 4)) === ZIP ? bytes : undefined;
}

/** Without a byte-order mark, UTF-16 shows in the zero half of each digit. */
function wideEncodingOf(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const start = bytes.subarray(0, 4096);
  const isMostlyZero = (parity: number): boolean =>
    start.filter((byte, i) => byte === 0 && i % 2 === parity).length > start.length / 4;
  return isMostlyZero(1) ? 'utf-16le' : isMostlyZero(0) ? 'utf-16be' : undefined;
}

/** Nothing if the bytes are not in that encoding, or this runtime lacks it. */
function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** `rate` scores the start of a text. It chooses among code pages, which files do not declare. */
export function decode(
  input: unknown,
  rate: (start: string) => number,
  holds: 'prices' | 'table' = 'prices',
): string {
  if (typeof input === 'string') {
    checkSize(input.length);
    return input;
  }
  const bytes = bytesOf(input, holds === 'prices' ? 'price file' : 'file');
  checkSize(bytes.length);
  const magic = String.fromCharCode(...bytes.subarray(0, 4));
  for (const [signature, kind] of Object.entries(signaturesFor(holds)))
    if (magic.startsWith(signature)) throw new TableError(`The file is ${kind}`);
  const wide = wideEncodingOf(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  const unicode = decodeAs('utf-8', bytes);
  if (unicode !== undefined) return unicode;
  let best = { text: new TextDecoder().decode(bytes), score: -1 };
  for (const text of [...CODE_PAGES.map((page) => decodeAs(page, bytes)), best.text]) {
    const score = text === undefined ? -1 : rate(text.slice(0, 4096));
    if (text !== undefined && score > best.score) best = { text, score };
  }
  return best.text;
}
