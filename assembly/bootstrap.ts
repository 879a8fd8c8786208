// The fast forms of the sums in src/stats/resample-sums.ts. The host opens the stream on four samples.
import { ROW } from './lanes';
import { available, nextGroup, runEnd } from './stream';

const CHUNK: u32 = 256;
const COUNT_LIMIT: u32 = 512;

export function sumDraws(values: usize, length: u32, draws: u32): f64 {
  const threshold: u32 = (~length + 1) % length;
  let sum: f64 = 0;
  let at = nextGroup((draws + 3) >> 2);
  while (draws > 0) {
    at = available(at);
    const product = <u64>load<u32>(at) * length;
    at += 4;
    if (<u32>product < threshold) continue;
    sum += load<f64>(values + (<usize>(product >> 32) << 3));
    draws--;
  }
  return sum;
}

/** How many entries of the ascending table are at most `word`, without a branch. */
@inline function countFor(word: f64, table: usize): u32 {
  let count: u32 = 0;
  for (let step: u32 = COUNT_LIMIT >> 1; step > 0; step >>= 1) {
    count += step * u32(load<f64>(table + ((count + step - 1) << 3)) <= word);
  }
  return count;
}

@inline function pick(chunk: usize, byte: usize): f64 {
  return load<f64>(chunk + (<usize>load<u8>(byte) << 3));
}

@inline function pickFour(chunk: usize, bytes: usize): f64 {
  return pick(chunk, bytes) + pick(chunk, bytes + 1) + (pick(chunk, bytes + 2) + pick(chunk, bytes + 3));
}

/** Writes the sum and the number of draws to `out`. */
export function sumChunks(values: usize, length: u32, table: usize, out: usize): void {
  let sum: f64 = 0;
  let draws: u32 = 0;
  let row = nextGroup(18 * ((length + CHUNK - 1) / CHUNK));
  for (let start: u32 = 0; start < length; start += CHUNK) {
    const chunk = values + (start << 3);
    const size = min(CHUNK, length - start);
    row = available(row);
    let left = countFor(load<u32>(row), table);
    row += ROW;
    while (left >= ROW && size == CHUNK) {
      row = available(row);
      const end = runEnd(row, left / ROW);
      left -= <u32>(end - row);
      draws += <u32>(end - row);
      for (; row < end; row += ROW) {
        sum += pickFour(chunk, row) + pickFour(chunk, row + 4) + (pickFour(chunk, row + 8) + pickFour(chunk, row + 12));
      }
    }
    for (; left > 0; row += ROW) {
      row = available(row);
      const end = row + min(left, ROW);
      left -= <u32>(end - row);
      for (let byte = row; byte < end; byte++) {
        if (<u32>load<u8>(byte) >= size) continue;
        sum += pick(chunk, byte);
        draws++;
      }
    }
  }
  store<f64>(out, sum);
  store<f64>(out, draws, 8);
}
