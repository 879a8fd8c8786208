import { DifferenceMoments } from '../../stats/differences.js';
import type { MomentTree } from '../../stats/moment-tree.js';
import { unitOf } from '../../stats/moments.js';
import type { ColumnSummary } from '../../stats/reducer.js';

export interface Spread {
  mean: number;
  /** Of one sample, with the divisor n - 1. */
  variance: number;
  kurtosis: number;
}

/** Some samples of one level, from `quantity.chunks`, with a column for each of the quantity's numbers. */
export interface PairChunk {
  /** The values at the fine step. */
  fine: readonly Float64Array[];
  /** The values at the coarse step. Undefined on level 0. */
  coarse: readonly Float64Array[] | undefined;
}

/** What a worker has made of `count` samples, each with `width` numbers a side. */
export interface Sums {
  summaries: readonly ColumnSummary[];
  width: number;
  count: number;
}

const UNKNOWN: Spread = { mean: NaN, variance: NaN, kurtosis: NaN };

/** One level's moments, for each number. They depend on the order of the samples, but not on how they are cut up. */
export class Tally {
  n = 0;
  readonly #moments = new DifferenceMoments();

  add({ fine, coarse }: PairChunk): void {
    this.#moments.add(this.n, fine, coarse);
    this.n += fine[0].length;
  }

  /** The sums must start at sample `n`. */
  addSums({ summaries, width, count }: Sums): void {
    this.#moments.addSummaries(summaries, width);
    this.n += count;
  }

  get columns(): number {
    return this.#moments.values.length;
  }

  /** How far the fine values reach from 0. */
  reach(column: number): number {
    const { min = 0, max = 0 } = this.#moments.values[column]?.total() ?? {};
    return Math.max(0, -min, max);
  }

  /** In multiples of `scale`, which is a power of two. */
  difference(column: number, scale = 1): Spread {
    return this.#spreadOf(this.#moments.differences[column] ?? this.#moments.values[column], scale);
  }

  fine(column: number, scale = 1): Spread {
    return this.#spreadOf(this.#moments.values[column], scale);
  }

  #spreadOf(tree: MomentTree | undefined, scale: number): Spread {
    const moments = tree?.total();
    if (moments?.count !== this.n) return UNKNOWN;
    const { count, pivot, offset, m2, m4 } = moments;
    const unit = unitOf(moments) / scale;
    return {
      mean: (pivot + offset) * unit,
      variance: (m2 / (count - 1)) * unit * unit,
      kurtosis: count * (m4 / m2 / m2),
    };
  }
}
