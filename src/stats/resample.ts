// The means of bootstrap resamples, without ever storing a resample.
//
// Picking from a chunk of 256 values takes one random byte, and stays in the first-level cache. Each chunk
// gets an independent Poisson number of picks: given their total, those are uniform over all the values.
// The total is set to fall a little short of n, and ordinary draws make up the rest. A resample whose total
// exceeds n is discarded, so the result is the usual multinomial bootstrap.
import type { Key } from '../random/seed.js';
import { type Steps, inChunks } from '../support/steps.js';
import { privateKernels, wasmProblem } from '../wasm/kernels.js';
import { CHUNK, COUNT_LIMIT, poissonTable, sumChunks, sumDraws } from './resample-sums.js';

/** Values between pauses. Each segment has a stream of its own. */
const SEGMENT = 1 << 18;
/** In standard deviations of the total: under 2% of resamples are discarded. */
const SHORTFALL = 2;

interface Summer {
  /** Where the values go. */
  pool: Float64Array;
  chunks(start: number, end: number, stream: number): ArrayLike<number>;
  draws(count: number, stream: number): number;
}

function createSummer(n: number, key: Key, table: Float64Array): Summer {
  if (wasmProblem()) {
    const pool = new Float64Array(n);
    return {
      pool,
      chunks: (start, end, stream) => sumChunks(pool.subarray(start, end), key, stream, table),
      draws: (count, stream) => sumDraws(pool, key, stream, count),
    };
  }
  const kernels = privateKernels();
  const { exports, scratchAddress: out } = kernels;
  const [tableAt, poolAt] = [8, 8 + COUNT_LIMIT];
  const scratch = kernels.scratch(poolAt + n);
  scratch.set(table, tableAt);
  return {
    pool: scratch.subarray(poolAt),
    chunks(start, end, stream) {
      exports.openStream(key[0], key[1], stream, 4);
      exports.sumChunks(out + 8 * (poolAt + start), end - start, out + 8 * tableAt, out);
      return scratch;
    },
    draws(count, stream) {
      exports.openStream(key[0], key[1], stream, 4);
      return exports.sumDraws(out + 8 * poolAt, n, count);
    },
  };
}

/** The resampled means of `transform(value)`. */
export function* resampleMeans(
  values: Float64Array,
  transform: (value: number) => number,
  key: Key,
  resamples: number,
): Steps<Float64Array> {
  const n = values.length;
  const chunked = n < CHUNK ? 0 : n;
  const summer = createSummer(n, key, poissonTable(chunked && CHUNK * (1 - SHORTFALL / Math.sqrt(n))));
  yield* inChunks(n, (start, end) => {
    for (let i = start; i < end; i++) summer.pool[i] = transform(values[i]);
  });

  const means = new Float64Array(resamples);
  // Small resamples pause every so many; the constant stands for the fixed cost of one.
  const pauseEvery = Math.ceil(SEGMENT / (n + 256));
  for (let done = 0, stream = 0; done < resamples; stream += 4) {
    let [sum, draws] = [0, 0];
    for (let start = 0; start < chunked; start += SEGMENT, stream += 4) {
      if (start > 0) yield;
      const part = summer.chunks(start, Math.min(n, start + SEGMENT), stream);
      sum += part[0];
      draws += part[1];
    }
    if (draws <= n) means[done++] = (sum + summer.draws(n - draws, stream)) / n;
    if (done % pauseEvery === 0) yield;
  }
  return means;
}
