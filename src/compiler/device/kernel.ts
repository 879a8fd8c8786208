// What a GPU kernel is given and what it gives back. gpu/wgsl/kernel.wgsl and gpu/cuda/kernel.cu are the other side.
import { TWO_TO_32 } from '../../math/constants.js';
import type { Key } from '../../random/seed.js';
import { type Layout, columnCount } from '../../support/layout.js';

export type Language = 'wgsl' | 'cuda';

export interface DeviceCode {
  readonly kind: Language;
  readonly source: string;
  /** The stream's tables, and the model's arguments and tables. */
  readonly data: Uint32Array<ArrayBuffer>;
  readonly layout: Layout;
  /** `whole` is two words, as in gpu/wgsl/whole.wgsl. Each word of each column is one run of the batch's length. */
  readonly format: 'f64' | 'f32' | 'whole';
  /** What one sample's long arrays take. */
  readonly scratchBytes: number;
  /** What each failure code from `FAILURE.firstFault` on stands for. */
  readonly faults: readonly string[];
  /** The faults that more room would avoid, each with the size that its room has. */
  readonly rooms: Readonly<Record<string, number>>;
}

interface Batch {
  readonly start: number;
  readonly count: number;
  /** How much each sample's loops may do, in the units of `workOf`. */
  readonly fuel: number;
}

/** The output begins with a status: the lowest row that failed, above its code. All ones if none did. */
export const HEADER_BYTES = 8;
export const CODE_BITS = 10;
export const FAILURE = { lostDigits: 0, outOfFuel: 1, firstFault: 2 };
export const BATCH_BYTES = 32;
export const WORKGROUP = 64;
/** WebGPU allows this many workgroups, and every row fits in the status. */
export const MAX_BATCH = 65_535 * WORKGROUP;
/** The high word of a whole number that is held as an f32. */
export const ROUGH = 0x40000000;

export function outputBytesEach({ layout, format }: DeviceCode): number {
  return columnCount(layout) * (format === 'f32' ? 4 : 8);
}

export function encodeBatch(key: Key, { start, count, fuel }: Batch): Uint8Array<ArrayBuffer> {
  const words = Uint32Array.of(key[0], key[1], count, 0, start, start / TWO_TO_32, fuel, fuel / TWO_TO_32);
  return new Uint8Array(words.buffer);
}

export function firstFailure(output: ArrayBuffer): { row: number; code: number } | undefined {
  const [status] = new Uint32Array(output, 0, 1);
  return status === 0xffffffff ? undefined : { row: status >>> CODE_BITS, code: status % (1 << CODE_BITS) };
}

/** The rows `from` to `to` of a batch of `count` samples, as doubles. */
export function readColumns(
  { layout, format }: DeviceCode,
  output: ArrayBuffer,
  count: number,
  [from, to]: [number, number],
): Float64Array[] {
  const reals = new (format === 'f64' ? Float64Array : Float32Array)(output, HEADER_BYTES);
  const words = new Int32Array(output, HEADER_BYTES);
  return Array.from({ length: columnCount(layout) }, (_, column) => {
    if (format !== 'whole') {
      const values = reals.subarray(column * count + from, column * count + to);
      return values instanceof Float64Array ? values : new Float64Array(values);
    }
    const values = new Float64Array(to - from);
    for (let i = 0, at = 2 * column * count + from; i < values.length; i++, at++) {
      const high = words[at + count];
      values[i] = high === ROUGH ? reals[at] : high * TWO_TO_32 + (words[at] >>> 0);
    }
    return values;
  });
}
