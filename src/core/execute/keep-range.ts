// Computes a range into one column for each number of a sample.
import { BlockOrder } from '../../backends/block-order.js';
import { giveBack } from '../../backends/spare-buffers.js';
import type { Block, BlockResult } from '../../backends/job.js';
import { conform } from '../../support/columns.js';
import type { Layout } from '../../support/layout.js';
import type { Additions, Sampler } from './request.js';

export interface KeptSamples {
  layout: Layout;
  columns: Float64Array[];
}

export interface Watchers {
  /** Called before memory is taken for a layout: the first, and each wider one. */
  onLayout?(layout: Layout): void;
  /** Called after each block, with how many samples from the start of the range are now in place. */
  onFilled?(kept: KeptSamples, filled: number, latest: BlockResult): void;
  /** Splits the range at `at`, and says what the job of its second part adds. */
  pause?: { at: number; next(): Additions };
}

export async function keepRange(
  sampler: Sampler,
  range: Block,
  known?: Layout,
  { onLayout, onFilled, pause }: Watchers = {},
): Promise<KeptSamples> {
  const kept: KeptSamples = { layout: [], columns: [] };
  const order = new BlockOrder(range.start);
  const accept = (result: BlockResult): void => {
    const { start, end, layout, columns = [] } = result;
    if (layout !== kept.layout) {
      onLayout?.(layout);
      kept.columns =
        kept.columns.length === 0
          ? columns.map(() => new Float64Array(range.end - range.start))
          : conform(kept.columns, kept.layout, layout);
      kept.layout = layout;
      for (const column of kept.columns) sampler.prepareMemory?.(column);
    }
    columns.forEach((column, i) => kept.columns[i].set(column, start - range.start));
    giveBack(result);
    order.add({ start, end });
    order.skipReady();
    onFilled?.(kept, order.next - range.start, result);
  };
  const hints = { givesBack: true };
  await sampler({ ...range, end: pause?.at ?? range.end }, { layout: known, hints }, accept);
  if (pause)
    await sampler({ ...range, start: pause.at }, { ...pause.next(), layout: kept.layout, hints }, accept);
  return kept;
}
