// The means of bootstrap resamples, without ever storing a resample.
import { TWO_TO_32 } from '../math/constants.js';
import { WordStream, mulhi } from '../random/philox.js';
import type { Key } from '../random/seed.js';
import { type Steps, inChunks } from '../support/steps.js';
import { privateKernels, wasmProblem } from '../wasm/kernels.js';

/** A resample is summed in segments of this many draws, between which the work can pause. */
const SEGMENT = 1 << 18;

/**
 * The sum of `draws` values picked with replacement, by Lemire's unbiased multiply-and-reject. Words come
 * in turn from four consecutive sample streams. assembly/bootstrap.ts gives the same bits.
 */
export function sumDraws(values: Float64Array, key: Key, firstStream: number, draws: number): number {
  const streams = [0, 1, 2, 3].map(() => new WordStream(key, 'main'));
  streams.forEach((stream, lane) => stream.seek(firstStream + lane));
  const threshold = TWO_TO_32 % values.length;
  let sum = 0;
  for (let lane = 0; draws > 0; lane = (lane + 1) & 3) {
    const word = streams[lane].next();
    const low = Math.imul(word, values.length);
    if (low >>> 0 < threshold) continue;
    sum += values[mulhi(values.length, word, low)];
    draws--;
  }
  return sum;
}

/** The resampled means of `transform(value)`. */
export function* resampleMeans(
  values: Float64Array,
  transform: (value: number) => number,
  key: Key,
  resamples: number,
): Steps<Float64Array> {
  const n = values.length;
  const kernels = wasmProblem() ? undefined : privateKernels();
  const pool = kernels?.scratch(n) ?? new Float64Array(n);
  yield* inChunks(n, (start, end) => {
    for (let i = start; i < end; i++) pool[i] = transform(values[i]);
  });
  const sumSegment = (firstStream: number, draws: number): number => {
    if (!kernels) return sumDraws(pool, key, firstStream, draws);
    kernels.exports.openStream(key[0], key[1], firstStream, 4);
    return kernels.exports.sumDraws(kernels.scratchAddress, n, draws);
  };

  const means = new Float64Array(resamples);
  for (let resample = 0, stream = 0, sincePause = 0; resample < resamples; resample++) {
    let sum = 0;
    for (let left = n; left > 0; left -= SEGMENT, stream += 4) {
      sum += sumSegment(stream, Math.min(left, SEGMENT));
      // The constant stands for the fixed cost of a call.
      if ((sincePause += left + 64) < SEGMENT) continue;
      sincePause = 0;
      yield;
    }
    means[resample] = sum / n;
  }
  return means;
}
