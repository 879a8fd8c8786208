// A workbook's XML files, within limits that are counted as they unzip, since an archive may lie about its sizes.
import { Unzip, UnzipInflate } from 'fflate';
import { TableError } from '../errors.js';

/** A spreadsheet takes about five times the bytes of the same table as CSV. */
const MAX_UNZIPPED_BYTES = 100_000_000;
/** Deflate expands at most 1,032 times, so one step overshoots the limit by at most 17 MB. */
const STEP = 16_384;
const MAX_FILES = 10_000;

const isWanted = (name: string): boolean => /^xl\/.*\.(xml|rels)$/.test(name);

/** The checksum of each file, from the central directory (PKWARE's APPNOTE, 4.3.12). fflate does not check them. */
function listedChecksums(archive: Uint8Array): Map<string, number> {
  const view = new DataView(archive.buffer, archive.byteOffset, archive.byteLength);
  let end = archive.length - 22;
  while (end >= 0 && view.getUint32(end, true) !== 0x06054b50) end--;
  if (end < 0) throw new Error('its end is missing');
  const checksums = new Map<string, number>();
  const start = view.getUint32(end + 16, true);
  // ZIP64 may leave the start out, so entries are found by their signature.
  for (let at = start < end ? start : 0; at + 46 <= end && checksums.size <= MAX_FILES; at++) {
    if (view.getUint32(at, true) !== 0x02014b50) continue;
    const name = archive.subarray(at + 46, at + 46 + view.getUint16(at + 28, true));
    checksums.set(new TextDecoder().decode(name), view.getInt32(at + 16, true));
    at += 45 + name.length;
  }
  return checksums;
}

let crcTable: Int32Array | undefined;

function crc32(bytes: Uint8Array): number {
  const table = (crcTable ??= Int32Array.from({ length: 256 }, (_, crc) => {
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
    return crc;
  }));
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = table[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc;
}

function joined(chunks: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(chunks.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}

/** By path. */
export function unpack(archive: Uint8Array): Map<string, Uint8Array> {
  const checksums = listedChecksums(archive);
  if (checksums.size > MAX_FILES)
    throw new TableError('The workbook has too many parts. Save the sheet as CSV.');
  if (!checksums.has('xl/workbook.xml'))
    throw new TableError(
      'The file is a ZIP archive or a workbook, but not .xlsx. Unpack it, or save it as .xlsx or CSV.',
    );
  const chunksOf = new Map<string, Uint8Array[]>();
  let size = 0;
  let failure: Error | undefined;
  const unzip = new Unzip((file) => {
    if (!isWanted(file.name) || chunksOf.has(file.name)) return;
    const chunks: Uint8Array[] = [];
    chunksOf.set(file.name, chunks);
    file.ondata = (error, chunk) => {
      if (error) return void (failure ??= error);
      size += chunk.length;
      chunks.push(chunk);
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < archive.length; at += STEP) {
    unzip.push(archive.subarray(at, at + STEP), at + STEP >= archive.length);
    if (failure) throw failure;
    if (size > MAX_UNZIPPED_BYTES)
      throw new TableError(
        `The workbook unzips to more than the limit of ${MAX_UNZIPPED_BYTES / 1e6} MB. Save the sheet as CSV.`,
      );
  }
  return new Map(
    [...checksums.keys()].filter(isWanted).map((name) => {
      const bytes = joined(chunksOf.get(name) ?? []);
      if (crc32(bytes) !== checksums.get(name)) throw new Error(`${name} fails its checksum`);
      return [name, bytes];
    }),
  );
}
