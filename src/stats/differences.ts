// The moments of some columns, and of their differences from others: what a multilevel run keeps of a level.
import { MomentTree } from './moment-tree.js';
import type { ColumnSummary } from './reducer.js';

let scratch = new Float64Array(0);

/** It lasts until the next call. */
function differenceOf(values: Float64Array, others: Float64Array): Float64Array {
  if (scratch.length < values.length) scratch = new Float64Array(values.length);
  const differences = scratch.subarray(0, values.length);
  for (let i = 0; i < differences.length; i++) differences[i] = values[i] - others[i];
  return differences;
}

export class DifferenceMoments {
  readonly values: MomentTree[] = [];
  /** Empty if there is nothing to subtract. */
  readonly differences: MomentTree[] = [];

  add(start: number, columns: readonly Float64Array[], others?: readonly Float64Array[]): void {
    columns.forEach((values, i) => {
      (this.values[i] ??= new MomentTree()).addValues(start, values);
      if (others)
        (this.differences[i] ??= new MomentTree()).addValues(start, differenceOf(values, others[i]));
    });
  }

  /** Those of the values, and then those of the differences. */
  summaries(): ColumnSummary[] {
    return [...this.values, ...this.differences].map((tree) => ({
      subtrees: tree.subtrees(),
      counts: new Float64Array(0),
    }));
  }

  /** Takes what `summaries` gave for `width` columns. */
  addSummaries(summaries: readonly ColumnSummary[], width: number): void {
    summaries.forEach(({ subtrees }, i) => {
      const tree = ((i < width ? this.values : this.differences)[i % width] ??= new MomentTree());
      for (const subtree of subtrees) tree.addSubtree(subtree);
    });
  }
}
