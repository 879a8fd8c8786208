// What a streaming run keeps of one column of samples, wherever they are computed.
import { MomentTree, type Subtree } from './moment-tree.js';
import type { Binning } from './rank-sketch.js';

/** A reduced range of one column. It is opaque to backends, which only pass it on. */
export interface ColumnSummary {
  subtrees: Subtree[];
  counts: Float64Array;
}

export function joinSummaries(first: ColumnSummary, second: ColumnSummary): ColumnSummary {
  const tree = new MomentTree();
  for (const subtree of [...first.subtrees, ...second.subtrees]) tree.addSubtree(subtree);
  return { subtrees: tree.subtrees(), counts: first.counts.map((count, bin) => count + second.counts[bin]) };
}

export class ColumnReducer {
  readonly tree = new MomentTree();
  readonly counts: Float64Array;
  readonly #binning: Binning;

  constructor(binning: Binning) {
    this.#binning = binning;
    this.counts = new Float64Array(binning.binCount);
  }

  addValues(start: number, values: Float64Array): void {
    this.tree.addValues(start, values);
    this.#binning.count(values, this.counts);
  }

  addSummary({ subtrees, counts }: ColumnSummary): void {
    for (const subtree of subtrees) this.tree.addSubtree(subtree);
    for (let bin = 0; bin < counts.length; bin++) this.counts[bin] += counts[bin];
  }

  /** Only whole leaves may have been added. */
  summary(): ColumnSummary {
    return { subtrees: this.tree.subtrees(), counts: this.counts };
  }
}
