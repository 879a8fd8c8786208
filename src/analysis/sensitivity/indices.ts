// Sobol indices by the estimators of Saltelli et al. (2010) and Jansen (1999). Errors come from Sobol's replicates.
import { GROUP } from '../../random/scramble.js';
import { tCrit } from '../../stats/critical-values.js';
import { Regression } from '../../stats/regression.js';
import { type Estimate, around } from '../estimate.js';

/** The shares of the output's variance, from 0 to 1, that are due to an input or a set of inputs. */
export interface SobolIndices {
  /** The share of the variance that it explains alone. An estimate near 0 may be slightly negative. */
  firstOrder: Estimate;
  /**
   * The share that it explains alone or by interacting with others. An input whose total is near 0 can be
   * fixed.
   */
  total: Estimate;
}

/** Sums for each replicate. Every range that it is given starts at a whole round. */
export class IndexSums {
  readonly #centre: number;
  readonly #unit: number;
  readonly #variance = new Float64Array(GROUP);
  readonly #first: Float64Array[];
  readonly #total: Float64Array[];
  readonly #levels = new Float64Array(GROUP);
  #count = 0;

  /** `centre` and `unit` are about the output's mean and spread. They only keep digits. */
  constructor(factors: number, centre: number, unit: number) {
    this.#centre = centre;
    this.#unit = unit;
    this.#first = Array.from({ length: factors }, () => new Float64Array(GROUP));
    this.#total = Array.from({ length: factors }, () => new Float64Array(GROUP));
  }

  get varies(): boolean {
    return this.#total.some((sums) => sums.some((sum) => sum > 0));
  }

  addBase(a: Float64Array, b: Float64Array): void {
    const [centre, scale, variance, levels] = [this.#centre, 1 / this.#unit, this.#variance, this.#levels];
    for (let i = 0; i < a.length; i++) {
      const x = (a[i] - centre) * scale;
      const y = (b[i] - centre) * scale;
      variance[i % GROUP] += (x * x + y * y) / 2;
      levels[i % GROUP] += (x + y) / 2;
    }
    this.#count += a.length;
  }

  /** `mixed` has this factor from `b`'s samples, and the others from `a`'s. */
  addFactor(factor: number, a: Float64Array, b: Float64Array, mixed: Float64Array): void {
    const [centre, scale, first, total] = [
      this.#centre,
      1 / this.#unit,
      this.#first[factor],
      this.#total[factor],
    ];
    for (let i = 0; i < a.length; i++) {
      const change = (mixed[i] - a[i]) * scale;
      first[i % GROUP] += (b[i] - centre) * scale * change;
      total[i % GROUP] += (change * change) / 2;
    }
  }

  /** `support` is about how many replicates carry the error of the total index. */
  indicesOf(factor: number, confidence: number): SobolIndices & { support: number } {
    const mean = this.#levels.reduce((sum, level) => sum + level) / this.#count;
    const variances = this.#variance.map(
      (sum, i) => sum - mean * (2 * this.#levels[i] - (mean * this.#count) / GROUP),
    );
    const [first, total] = [this.#first, this.#total].map((sums) => {
      const replicates = new Regression();
      variances.forEach((variance, i) => replicates.add(variance, sums[factor][i]));
      return replicates.ratio(0);
    });
    const crit = tCrit(confidence, GROUP - 1);
    return {
      firstOrder: around(first.mean, first.stdError, crit),
      total: around(total.mean, total.stdError, crit),
      support: total.support,
    };
  }
}
