// Brings the blocks of a range into one layout. Each block has the layout that its own samples needed.
import { BlockOrder } from '../../backends/block-order.js';
import type { BlockResult, SampleFailure } from '../../backends/job.js';
import { conform } from '../../support/columns.js';
import { type Layout, placesOf, valueAt } from '../../support/layout.js';
import { layoutMismatch, mergeLayouts } from '../../support/shape.js';

export class BlockMerger {
  readonly #order: BlockOrder<BlockResult>;
  readonly #takesAnyOrder: boolean;
  #layout: Layout | undefined;

  constructor(start: number, known: Layout | undefined, takesAnyOrder = false) {
    this.#order = new BlockOrder(start);
    this.#layout = known;
    this.#takesAnyOrder = takesAnyOrder;
  }

  /**
   * The blocks that are now ready, each in the widest layout so far, or with a failure if it does not fit. The first
   * sample that shows a record fixes the order of its fields, so blocks wait their turn until all have been shown.
   */
  *add(result: BlockResult): Iterable<BlockResult> {
    const isSettled = (): boolean => this.#takesAnyOrder || !!this.#layout?.every(({ unseen }) => !unseen);
    this.#order.add(result);
    if (!isSettled()) for (const block of this.#order.ready()) yield this.#merge(block);
    if (isSettled()) for (const block of this.#order.rest()) yield this.#merge(block);
  }

  #merge(block: BlockResult): BlockResult {
    if (block.layout.length === 0) return block;
    const known = this.#layout ?? block.layout;
    const layout = mergeLayouts(known, block.layout);
    if (!layout) return { ...block, failure: mismatchIn(block, known) };
    this.#layout = layout;
    return {
      ...block,
      layout,
      ...(block.columns && { columns: conform(block.columns, block.layout, layout) }),
    };
  }
}

/** Null fits any layout, so the sample at fault is the first that has a value in an output that `known` lacks. */
function mismatchIn({ start, layout, columns }: BlockResult, known: Layout): SampleFailure {
  const keys = new Set(placesOf(known).map(({ key }) => key));
  const unknown = placesOf(layout).filter(({ key }) => !keys.has(key));
  const suspects = unknown.length > 0 ? unknown : placesOf(layout);
  const row = columns?.[0].findIndex((_, at) =>
    suspects.some((place) => valueAt(place, columns, at) !== null),
  );
  return { sampleIndex: start + Math.max(0, row ?? 0), message: layoutMismatch(layout, known) };
}
