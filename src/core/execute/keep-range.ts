// Computes a range into one column for each number of a sample.
import type { Block } from '../../backends/job.js';
import { conform } from '../../support/columns.js';
import type { Layout } from '../../support/layout.js';
import type { Sampler } from './request.js';

export interface KeptSamples {
  layout: Layout;
  columns: Float64Array[];
}

/** `onLayout` is called before memory is taken for a layout: the first, and each wider one. */
export async function keepRange(
  sampler: Sampler,
  range: Block,
  known?: Layout,
  onLayout?: (layout: Layout) => void,
): Promise<KeptSamples> {
  const kept: KeptSamples = { layout: [], columns: [] };
  await sampler(range, { layout: known }, ({ start, layout, columns = [] }) => {
    if (layout !== kept.layout) {
      onLayout?.(layout);
      kept.columns =
        kept.columns.length === 0
          ? columns.map(() => new Float64Array(range.end - range.start))
          : conform(kept.columns, kept.layout, layout);
      kept.layout = layout;
    }
    columns.forEach((column, i) => kept.columns[i].set(column, start - range.start));
  });
  return kept;
}
