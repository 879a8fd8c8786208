// The Python toolkit's ids, such as L02_S0000017, in fields padded with zero bytes.
import { damaged } from './errors.js';
import type { Dataset, Hdf5File } from './hdf5-file.js';

export const ID_BYTES = 100;
const ZERO = 48;

const prefixOf = (level: number): Uint8Array => Buffer.from(`L${String(level).padStart(2, '0')}_S`);

/** Clears the rows, and starts each with an id. */
export function writeIds(rows: Uint8Array, level: number, indices: Float64Array): void {
  const prefix = prefixOf(level);
  const rowBytes = rows.length / indices.length;
  rows.fill(0);
  for (let i = 0; i < indices.length; i++) {
    let at = i * rowBytes;
    for (let k = 0; k < prefix.length; k++) rows[at++] = prefix[k];
    let rest = indices[i];
    let digits = 7;
    for (let limit = 1e7; rest >= limit; limit *= 10) digits++;
    while (digits > 0) {
      // Dividing integers is several times faster.
      const tens = rest <= 0x7fffffff ? ((rest | 0) / 10) | 0 : Math.floor(rest / 10);
      rows[at + --digits] = ZERO + (rest - 10 * tens);
      rest = tens;
    }
  }
}

/** The indices in the ids that start some rows of a dataset. */
export function readIds(
  file: Hdf5File,
  ids: Dataset,
  level: number,
  start: number,
  count: number,
): Float64Array {
  const prefix = prefixOf(level);
  return file.read(ids, start, count, (rows) => {
    const indices = new Float64Array(count);
    for (let i = 0; i < count; i++) {
      let at = i * ids.rowBytes;
      let difference = 0;
      for (let k = 0; k < prefix.length; k++) difference |= rows[at++] ^ prefix[k];
      const first = at;
      let index = 0;
      while (rows[at] >= ZERO && rows[at] <= ZERO + 9) index = 10 * index + (rows[at++] - ZERO);
      if (difference !== 0 || at === first || rows[at] !== 0)
        throw damaged(file.path, `row ${start + i} of ${ids.path} is not the id of a sample of that level`);
      indices[i] = index;
    }
    return indices;
  });
}
