import * as zlib from 'node:zlib';

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

let table: Int32Array | undefined;

/** For Node before 20.15, which lacks zlib.crc32. */
export function plainCrc32(bytes: Uint8Array, previous: number): number {
  table ??= Int32Array.from({ length: 256 }, (_, remainder) => {
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    return remainder;
  });
  let crc = ~previous;
  for (let i = 0; i < bytes.length; i++) crc = table[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** CRC-32, as in zlib. */
export function checksum(data: ArrayBufferView, previous = 0): number {
  // zlib takes an empty buffer as a request for the initial value.
  if (data.byteLength === 0) return previous;
  return (zlib.crc32 ?? plainCrc32)(bytesOf(data), previous);
}
