// Statistics of an output that is null in some samples. A null keeps its place in the reduction tree, so that the
// bits do not depend on how the samples were split. It goes in as Infinity, which moments and bins only count, and
// is then taken off that count.
import type { OutputSamples } from '../support/columns.js';
import { type Steps, inChunks } from '../support/steps.js';
import { Dataset, type NanPolicy, momentsOf } from './dataset.js';
import type { Moments } from './moments.js';

export function maskNulls({ values, tags }: OutputSamples): Float64Array {
  if (!tags) return values;
  const masked = values.slice();
  for (let i = 0; i < tags.length; i++) if (tags[i] !== 0) masked[i] = Infinity;
  return masked;
}

export function unmaskNulls(moments: Moments, nullCount: number): Moments {
  return { ...moments, positiveInfinities: moments.positiveInfinities - nullCount };
}

export function* datasetWithoutNulls(
  samples: OutputSamples,
  nullCount: number,
  policy: NanPolicy,
): Steps<Dataset> {
  const { values, tags } = samples;
  if (!tags || nullCount === 0) return yield* Dataset.of(values, policy);
  const moments = unmaskNulls(yield* momentsOf(maskNulls(samples)), nullCount);
  const numbers = new Float64Array(values.length - nullCount);
  let count = 0;
  yield* inChunks(values.length, (start, end) => {
    for (let i = start; i < end; i++) if (tags[i] === 0) numbers[count++] = values[i];
  });
  return yield* Dataset.of(numbers, policy, moments);
}
