// Files keep a sample's numbers together, and chunks keep a column for each number.
import { totalSize } from '../../mlmc/quantities/format.js';
import type { QuantityFormat, SampleChunk } from '../../mlmc/store.js';
import type { Dataset, Hdf5File } from './hdf5-file.js';
import { ID_BYTES, readIds } from './sample-ids.js';

const BLOCK_BYTES = 4 << 20;

export interface Rows {
  readonly indices: Float64Array;
  /** For each sample, its fine numbers and then its coarse ones. */
  readonly values: Float64Array;
}

/** How many numbers one result has. */
export function widthOf(quantities: readonly QuantityFormat[] = []): number {
  return totalSize(quantities);
}

/** How many samples to handle at a time. */
export function blockRowsFor(width: number): number {
  return Math.max(1, Math.floor(BLOCK_BYTES / (16 * width + ID_BYTES)));
}

/** The indices, followed by the values. */
export function packChunk({ indices, fine, coarse }: SampleChunk): Float64Array {
  const columns = fine.concat(coarse);
  const [count, stride] = [indices.length, columns.length];
  const packed = new Float64Array(count * (1 + stride));
  packed.set(indices);
  for (let k = 0; k < stride; k++) {
    const column = columns[k];
    for (let i = 0, at = count + k; i < count; i++, at += stride) packed[at] = column[i];
  }
  return packed;
}

export function toChunk({ indices, values }: Rows): SampleChunk {
  const count = indices.length;
  const stride = values.length / count;
  const all = new Float64Array(values.length);
  const columns = Array.from({ length: stride }, (_, k) => {
    const column = all.subarray(k * count, (k + 1) * count);
    for (let i = 0, at = k; i < count; i++, at += stride) column[i] = values[at];
    return column;
  });
  return { indices, fine: columns.slice(0, stride / 2), coarse: columns.slice(stride / 2) };
}

export function sliceRows({ indices, values }: Rows, start: number, end = indices.length): Rows {
  const stride = values.length / indices.length;
  return { indices: indices.subarray(start, end), values: values.subarray(start * stride, end * stride) };
}

/** The first `total` rows of the pieces, in blocks of `size`. Only the last may be smaller. */
export function* regroup(pieces: Iterable<Rows>, size: number, total: number): Generator<Rows> {
  let block: Rows | undefined;
  let filled = 0;
  if (total === 0) return;
  for (const piece of pieces) {
    const stride = piece.values.length / piece.indices.length;
    for (let used = 0; used < piece.indices.length;) {
      const wanted = Math.min(size, total);
      const count = Math.min(wanted - filled, piece.indices.length - used);
      const part = sliceRows(piece, used, used + count);
      if (count === wanted) block = part;
      else {
        block ??= { indices: new Float64Array(wanted), values: new Float64Array(wanted * stride) };
        block.indices.set(part.indices, filled);
        block.values.set(part.values, filled * stride);
      }
      used += count;
      filled += count;
      if (filled < wanted) continue;
      yield block;
      total -= wanted;
      if (total === 0) return;
      [block, filled] = [undefined, 0];
    }
  }
}

export interface Collected {
  readonly level: number;
  readonly ids: Dataset;
  readonly values: Dataset;
}

/** Up to `count` rows, as far as there are any. */
export function readRows(
  file: Hdf5File,
  { level, ids, values }: Collected,
  start: number,
  count: number,
): Rows {
  count = Math.min(count, ids.length - start);
  return {
    indices: readIds(file, ids, level, start, count),
    values: file.read(values, start, count, (bytes) => new Float64Array(bytes.slice().buffer)),
  };
}
