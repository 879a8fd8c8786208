// Runs several variants of a model on the same random numbers, and gives weighted sums of them, sample by
// sample. So a difference between variants has a standard error like any other output.
import type { BlockResult } from '../../backends/job.js';
import { describe } from '../../support/check.js';
import { countLabels, samplesAt } from '../../support/columns.js';
import { createColumns, placesOf } from '../../support/layout.js';
import type { Blend } from '../plan/plan.js';
import type { Sampler } from './request.js';

const CHUNK = 1 << 18;
/** Each chunk waits in a queue. Seventeen variants of this many samples take 285 MB. */
const REMOTE_CHUNK = 1 << 21;

function firstOutput({ layout, columns = [] }: BlockResult): Float64Array {
  const [place] = placesOf(layout);
  const samples = samplesAt(place, columns);
  const [label] = countLabels(samples).keys();
  if (label === undefined) return samples.values;
  throw new TypeError(
    `Differences need a number in every sample; got ${describe(label)} for ${describe(place.name)}.`,
  );
}

/** `samplers` has one for each variant. Only their first outputs are used. */
export function blendSamplers(samplers: Sampler[], { outputs }: Blend, isRemote = false): Sampler {
  const layout = outputs.map(({ name }) => ({ name }));
  const chunk = isRemote ? REMOTE_CHUNK : CHUNK;
  return async (range, _, accept) => {
    for (let start = range.start; start < range.end; start += chunk) {
      const end = Math.min(range.end, start + chunk);
      const [first, scratch, ...columns] = createColumns(outputs.length + 2, end - start);
      const fill = async (sampler: Sampler, values: Float64Array): Promise<Float64Array> => {
        await sampler({ start, end }, {}, (result) => values.set(firstOutput(result), result.start - start));
        return values;
      };
      const together = isRemote
        ? samplers.map((sampler) => fill(sampler, new Float64Array(end - start)))
        : [];
      await Promise.allSettled(together);
      for (const [variant, sampler] of samplers.entries()) {
        const values = await (together[variant] ?? fill(sampler, scratch));
        if (variant === 0) first.set(values);
        outputs.forEach(({ base, weights }, output) => {
          const [column, weight] = [columns[output], variant === 0 ? base : weights[variant]];
          if (!weight) return;
          for (let i = 0; i < values.length; i++)
            column[i] += weight * (variant === 0 ? first[i] : values[i] - first[i]);
        });
      }
      accept({ start, end, layout, columns });
    }
  };
}
