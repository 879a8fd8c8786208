import { MomentTree } from '../../stats/moment-tree.js';
import { unitOf } from '../../stats/moments.js';

export interface Spread {
  mean: number;
  /** Of one sample, with the divisor n - 1. */
  variance: number;
  kurtosis: number;
}

/** Coarse columns are absent on level 0. */
export interface PairChunk {
  fine: readonly Float64Array[];
  coarse: readonly Float64Array[] | undefined;
}

const UNKNOWN: Spread = { mean: NaN, variance: NaN, kurtosis: NaN };

let scratch = new Float64Array(0);

/** It lasts until the next call. */
function differenceOf(fine: Float64Array, coarse: Float64Array): Float64Array {
  if (scratch.length < fine.length) scratch = new Float64Array(fine.length);
  const differences = scratch.subarray(0, fine.length);
  for (let i = 0; i < differences.length; i++) differences[i] = fine[i] - coarse[i];
  return differences;
}

/** One level's moments, for each number. They depend on the order of the samples, but not on how they are cut up. */
export class Tally {
  n = 0;
  readonly #fine: MomentTree[] = [];
  readonly #differences: MomentTree[] = [];

  add({ fine, coarse }: PairChunk): void {
    fine.forEach((values, column) => {
      (this.#fine[column] ??= new MomentTree()).addValues(this.n, values);
      if (coarse)
        (this.#differences[column] ??= new MomentTree()).addValues(
          this.n,
          differenceOf(values, coarse[column]),
        );
    });
    this.n += fine[0].length;
  }

  get columns(): number {
    return this.#fine.length;
  }

  difference(column: number): Spread {
    return this.#spreadOf(this.#differences[column] ?? this.#fine[column]);
  }

  fine(column: number): Spread {
    return this.#spreadOf(this.#fine[column]);
  }

  #spreadOf(tree: MomentTree | undefined): Spread {
    const moments = tree?.total();
    if (moments?.count !== this.n) return UNKNOWN;
    const { count, pivot, offset, m2, m4 } = moments;
    const unit = unitOf(moments);
    return {
      mean: (pivot + offset) * unit,
      variance: (m2 / (count - 1)) * unit * unit,
      kurtosis: count * (m4 / m2 / m2),
    };
  }
}
