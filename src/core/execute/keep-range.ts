// Computes a range into one column for each number of a sample.
import { BlockOrder } from '../../backends/block-order.js';
import { giveBack } from '../../backends/spare-buffers.js';
import type { Block } from '../../backends/job.js';
import { conform } from '../../support/columns.js';
import type { Layout } from '../../support/layout.js';
import type { Sampler } from './request.js';

export interface KeptSamples {
  layout: Layout;
  columns: Float64Array[];
}

export interface Watchers {
  /** Called before memory is taken for a layout: the first, and each wider one. */
  onLayout?(layout: Layout): void;
  /** Called after each block, with how many samples from the start of the range are now in place. */
  onFilled?(kept: KeptSamples, filled: number): void;
}

export async function keepRange(
  sampler: Sampler,
  range: Block,
  known?: Layout,
  { onLayout, onFilled }: Watchers = {},
): Promise<KeptSamples> {
  const kept: KeptSamples = { layout: [], columns: [] };
  const order = new BlockOrder(range.start);
  await sampler(range, { layout: known, hints: { givesBack: true } }, (result) => {
    const { start, end, layout, columns = [] } = result;
    if (layout !== kept.layout) {
      onLayout?.(layout);
      kept.columns =
        kept.columns.length === 0
          ? columns.map(() => new Float64Array(range.end - range.start))
          : conform(kept.columns, kept.layout, layout);
      kept.layout = layout;
    }
    columns.forEach((column, i) => kept.columns[i].set(column, start - range.start));
    giveBack(result);
    order.add({ start, end });
    order.skipReady();
    onFilled?.(kept, order.next - range.start);
  });
  return kept;
}
