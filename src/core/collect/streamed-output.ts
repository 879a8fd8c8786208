// What a streaming run keeps of one output's numbers.
import { Binning, plainCounter } from '../../stats/binning.js';
import { Dataset, type NanPolicy, keepFinite } from '../../stats/dataset.js';
import { MomentTree } from '../../stats/moment-tree.js';
import { maskNulls, unmaskNulls } from '../../stats/nulls.js';
import { exactOrdering } from '../../stats/ordering.js';
import { chooseEdges, countSorted, sketchOrdering } from '../../stats/rank-sketch.js';
import { ColumnReducer } from '../../stats/reducer.js';
import { sortedCopy } from '../../stats/sort.js';
import { type OutputSamples, nullSamples, sliceOf } from '../../support/columns.js';
import { type Steps, inChunks } from '../../support/steps.js';

export class StreamedOutput {
  /** The first numbers place the bins that all are then counted into. */
  sketch: { edges: number[]; reducer: ColumnReducer } | undefined;
  readonly #tree = new MomentTree();
  /** The finite numbers before there are bins. */
  readonly #pilot: Float64Array[] = [];
  #end = 0;

  /** Takes samples in order. Any that it was not given were null. */
  *add(start: number, samples: OutputSamples): Steps<void> {
    for (const nulls of nullSamples(start - this.#end)) yield* this.add(this.#end, nulls);
    const { sketch } = this;
    const { length } = samples.values;
    this.#end += length;
    if (sketch)
      return yield* inChunks(length, (from, to) =>
        sketch.reducer.addValues(start + from, maskNulls(sliceOf(samples, from, to))),
      );
    const values = maskNulls(samples);
    yield* inChunks(length, (from, to) => this.#tree.addValues(start + from, values.subarray(from, to)));
    const finite = this.#tree.total().count === this.#end ? values : yield* keepFinite(values);
    if (finite.length > 0) this.#pilot.push(finite.length < length ? finite.slice() : values);
  }

  *startSketch(): Steps<void> {
    const sorted = sortedCopy(this.#takePilot());
    const edges = chooseEdges(sorted);
    yield;
    const reducer = new ColumnReducer(plainCounter(new Binning(edges)), this.#tree);
    countSorted(sorted, edges, reducer.counts);
    this.sketch = { edges, reducer };
  }

  *dataset(nullCount: number, policy: NanPolicy): Steps<Dataset> {
    const moments = unmaskNulls(this.#tree.total(), nullCount);
    yield;
    const ordering = this.sketch
      ? sketchOrdering(this.sketch.edges, this.sketch.reducer.counts, moments.min, moments.max)
      : exactOrdering(this.#takePilot());
    return new Dataset(moments, ordering, policy);
  }

  #takePilot(): Float64Array {
    const pieces = this.#pilot.splice(0);
    if (pieces.length === 1) return pieces[0];
    const pilot = new Float64Array(pieces.reduce((sum, { length }) => sum + length, 0));
    let at = 0;
    for (const piece of pieces) {
      pilot.set(piece, at);
      at += piece.length;
    }
    return pilot;
  }
}
