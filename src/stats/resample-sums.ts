// The two sums that a bootstrap resample is made of. assembly/bootstrap.ts gives the same bits.
import { TWO_TO_32 } from '../math/constants.js';
import { exp } from '../math/exp.js';
import { WordStream, mulhi } from '../random/philox.js';
import type { Key } from '../random/seed.js';
import { lowerBound } from './ordering.js';

/** As many values as one random byte can choose from. */
export const CHUNK = 256;
/** A Poisson count with a mean up to CHUNK stays below this. */
export const COUNT_LIMIT = 512;

/** Words in turn from four consecutive sample streams, which is how a SIMD kernel finds them. */
function interleavedWords(key: Key, firstStream: number): () => number {
  const streams = [0, 1, 2, 3].map(() => new WordStream(key, 'main'));
  streams.forEach((stream, lane) => stream.seek(firstStream + lane));
  let taken = 0;
  return () => streams[taken++ & 3].next();
}

/** The sum of `draws` values picked with replacement, by Lemire's unbiased multiply-and-reject. */
export function sumDraws(values: Float64Array, key: Key, firstStream: number, draws: number): number {
  const nextWord = interleavedWords(key, firstStream);
  const threshold = TWO_TO_32 % values.length;
  let sum = 0;
  while (draws > 0) {
    const word = nextWord();
    const low = Math.imul(word, values.length);
    if (low >>> 0 < threshold) continue;
    sum += values[mulhi(values.length, word, low)];
    draws--;
  }
  return sum;
}

/** Entry k is the first word that stands for a Poisson count above k. */
export function poissonTable(mean: number): Float64Array {
  let [term, total] = [exp(-mean), 0];
  return new Float64Array(COUNT_LIMIT).map((_, k) => {
    total += term;
    term *= mean / (k + 1);
    return Math.round(total * TWO_TO_32);
  });
}

function sumPairwise(terms: number[]): number {
  const half = terms.length / 2;
  return half < 1 ? terms[0] : sumPairwise(terms.slice(0, half)) + sumPairwise(terms.slice(half));
}

/** Picks a Poisson number of values from each chunk. A byte beyond a short last chunk picks nothing. */
export function sumChunks(
  values: Float64Array,
  key: Key,
  firstStream: number,
  table: Float64Array,
): [sum: number, draws: number] {
  const nextWord = interleavedWords(key, firstStream);
  const nextRow = (): number[] => [nextWord(), nextWord(), nextWord(), nextWord()];
  let [sum, draws] = [0, 0];
  for (let start = 0; start < values.length; start += CHUNK) {
    const chunk = values.subarray(start, start + CHUNK);
    for (let left = lowerBound(table, nextRow()[0] + 1); left > 0; left -= 16) {
      const bytes = nextRow().flatMap((word) => [
        word & 255,
        (word >> 8) & 255,
        (word >> 16) & 255,
        word >>> 24,
      ]);
      const picks = bytes.filter((byte, i) => i < left && byte < chunk.length).map((byte) => chunk[byte]);
      draws += picks.length;
      if (left >= 16 && chunk.length === CHUNK) sum += sumPairwise(picks);
      else for (const value of picks) sum += value;
    }
  }
  return [sum, draws];
}
