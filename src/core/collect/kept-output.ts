// Summarises a kept column as it fills, while its samples are still in the cache and workers compute the next.
import { Dataset, type NanPolicy } from '../../stats/dataset.js';
import type { Digest } from '../../stats/digest.js';
import { MomentTree } from '../../stats/moment-tree.js';
import { type Ordering, exactOrdering } from '../../stats/ordering.js';
import { RankIndex, type Sieve } from '../../stats/rank-index.js';
import { type Steps, inChunks } from '../../support/steps.js';

export const PILOT = 1 << 16;
/** A shorter column gains nothing. */
export const SUMMARISE_FROM = 8 * PILOT;

export class KeptOutput {
  readonly values: Float64Array;
  readonly #percents: readonly number[];
  readonly #tree = new MomentTree();
  #index: RankIndex | undefined;
  /** By start, for blocks that lie ahead. */
  readonly #digests = new Map<number, { end: number; digest: Digest }>();
  #end = 0;

  constructor(values: Float64Array, percents: readonly number[]) {
    this.values = values;
    this.#percents = percents;
  }

  /** Known once the pilot is in. */
  get sieve(): Sieve | null {
    return this.#index?.sieve ?? null;
  }

  /** Keeps a digest, which `advance` uses in place of the values from `start` to `end`. */
  expect(start: number, end: number, digest: Digest): void {
    this.#digests.set(start, { end, digest });
  }

  /** Takes in up to `most` more of the values before `filled`. */
  advance(filled: number, most: number): void {
    const { values } = this;
    if (filled < PILOT) return;
    if (this.#end === 0)
      this.#index = RankIndex.like(values.subarray(0, PILOT), this.#percents, values.length);
    for (const last = Math.min(filled, this.#end + most); this.#end < last;) {
      const ready = this.#digests.get(this.#end);
      if (ready) {
        this.#digests.delete(this.#end);
        for (const subtree of ready.digest.subtrees) this.#tree.addSubtree(subtree);
        if (ready.digest.sifted) this.#index?.merge(ready.digest.sifted);
        this.#end = ready.end;
      } else {
        const piece = values.subarray(this.#end, Math.min(last, ...this.#digests.keys()));
        this.#tree.addValues(this.#end, piece);
        this.#index?.add(piece);
        this.#end += piece.length;
      }
    }
  }

  /** The same as `Dataset.of`, once the column is full. */
  *dataset(policy: NanPolicy): Steps<Dataset> {
    const { values } = this;
    yield* inChunks(values.length - this.#end, (start, end) => this.advance(values.length, end - start));
    return yield* Dataset.of(values, policy, this.#tree.total(), (finite) =>
      indexed(exactOrdering(finite), finite === values ? this.#index : undefined),
    );
  }
}

/** A run asks for all its percentiles at once. The index is then dropped, so that a result holds only its samples. */
function indexed(exact: Ordering, index: RankIndex | undefined): Ordering {
  return {
    ...exact,
    *valuesAt(ranks) {
      const found = index && ranks.length > 0 ? yield* index.valuesAt(ranks) : undefined;
      if (ranks.length > 0) index = undefined;
      return found ?? (yield* exact.valuesAt(ranks));
    },
  };
}
