// What a streaming run keeps of one column of samples, wherever they are computed.
import { type OutputSamples, countLabels } from '../support/columns.js';
import type { Label } from '../support/layout.js';
import type { BinCounter } from './binning.js';
import { MomentTree, type Subtree } from './moment-tree.js';
import { maskNulls } from './nulls.js';

/** A reduced range of one column. It is opaque to backends, which only pass it on. */
export interface ColumnSummary {
  subtrees: Subtree[];
  counts: Float64Array;
  /** How often each label occurred, if any did. */
  labels?: Map<Label, number>;
}

export function joinSummaries(first: ColumnSummary, second: ColumnSummary): ColumnSummary {
  const tree = new MomentTree();
  for (const subtree of [...first.subtrees, ...second.subtrees]) tree.addSubtree(subtree);
  const labels = new Map(first.labels);
  for (const [label, count] of second.labels ?? []) labels.set(label, (labels.get(label) ?? 0) + count);
  const counts = first.counts.map((count, bin) => count + second.counts[bin]);
  return { subtrees: tree.subtrees(), counts, ...(labels.size > 0 && { labels }) };
}

export class ColumnReducer {
  readonly tree: MomentTree;
  readonly counts: Float64Array;
  readonly #counter: BinCounter;

  constructor(counter: BinCounter, tree = new MomentTree()) {
    this.tree = tree;
    this.#counter = counter;
    this.counts = counter.counts;
  }

  addValues(start: number, values: Float64Array): void {
    this.tree.addValues(start, values);
    this.#counter.add(values);
  }

  addSummary({ subtrees, counts }: ColumnSummary): void {
    for (const subtree of subtrees) this.tree.addSubtree(subtree);
    for (let bin = 0; bin < counts.length; bin++) this.counts[bin] += counts[bin];
  }
}

/** Reduces one output of a block, which must be whole leaves. Text has no `counter`, and is only counted. */
export class BlockReducer {
  readonly #numbers: ColumnReducer | undefined;
  readonly #labels = new Map<Label, number>();

  constructor(counter: BinCounter | null) {
    counter?.counts.fill(0);
    this.#numbers = counter ? new ColumnReducer(counter) : undefined;
  }

  add(start: number, samples: OutputSamples): void {
    this.#numbers?.addValues(start, maskNulls(samples));
    countLabels(samples, this.#labels);
  }

  summary(): ColumnSummary {
    const { tree, counts = new Float64Array(0) } = this.#numbers ?? {};
    return {
      subtrees: tree?.subtrees() ?? [],
      counts: counts.slice(),
      ...(this.#labels.size > 0 && { labels: this.#labels }),
    };
  }
}
