// The fast form of `sumDraws` in src/stats/resample.ts. The host opens the stream on four samples.
import { available, nextGroup } from './stream';

/** The sum of `draws` values picked from `count`, by Lemire's unbiased multiply-and-reject. */
export function sumDraws(values: usize, count: u32, draws: u32): f64 {
  const threshold: u32 = (~count + 1) % count;
  let sum: f64 = 0;
  let at = nextGroup((draws + 3) >> 2);
  while (draws > 0) {
    at = available(at);
    const product = <u64>load<u32>(at) * count;
    at += 4;
    if (<u32>product < threshold) continue;
    sum += load<f64>(values + (<usize>(product >> 32) << 3));
    draws--;
  }
  return sum;
}
