// @portable
import type { InputOwner, Joint } from '../core/model/inputs.js';
import { INSPECT } from '../support/text.js';
import { createJoint } from './inputs/joint.js';
import { type Inverse, invertTails, invertWord } from './inverse.js';
import type { Law } from './laws/law.js';
import { cdfOf, hasFormula, pdfOf, quantileOf } from './questions.js';

/** What a distribution's `toJSON` returns. */
export interface DistributionSummary {
  /** The name of the function that made the distribution, such as `'normal'`. */
  family: string;
  /** That function's arguments, by name. Those of `truncate` and `mixture` hold other distributions. */
  parameters: Record<string, unknown>;
}

/**
 * The distribution of one number, as {@link normal} and the other constructors return it. Put it in a
 * model's `inputs`, or draw from it with `rng.draw`. It never changes, so any number of models may share
 * it.
 *
 * @example
 * ```js
 * import { triangular } from 'ulam/distributions';
 *
 * const days = triangular(2, 3, 10);
 * console.log(days.mean, days.cdf(3), days.quantile(0.125)); // 5 0.125 3
 * ```
 */
export class ProbabilityDistribution {
  /** The name of the function that made it, such as `'normal'`. */
  readonly family: string;
  /** Its parameters, by name. If it was made from percentiles, these are the parameters that give them. */
  readonly parameters: Readonly<Record<string, unknown>>;
  /** The mean. It is infinite or NaN where the tails are too heavy for one. */
  readonly mean: number;
  /** The variance. It is infinite or NaN where the tails are too heavy for one. */
  readonly variance: number;
  /** The standard deviation. */
  readonly std: number;
  /** @internal */
  declare readonly law: Law;
  /** @internal */
  declare readonly inverse: Inverse;
  /** @internal */
  declare readonly text: string;

  /** @internal */
  constructor({ family, parameters }: DistributionSummary, text: string, law: Law) {
    this.family = family;
    this.parameters = Object.freeze(parameters);
    this.mean = law.mean;
    this.variance = law.variance;
    this.std = Math.sqrt(law.variance);
    // Hidden from logs and copies.
    Object.defineProperties(this, {
      law: { value: law },
      inverse: { value: law.inverse() },
      text: { value: text },
    });
    Object.freeze(this);
  }

  /** Returns the probability density at `x`. For a discrete distribution, it is the probability of `x`. */
  pdf(x: number): number {
    return pdfOf(this.law, x);
  }

  /** Returns the probability of a value of at most `x`. */
  cdf(x: number): number {
    return cdfOf(this.law, x, 'lower');
  }

  /**
   * Returns the probability of a value above `x`. It stays accurate far in the upper tail, where
   * `1 - cdf(x)` does not.
   */
  survival(x: number): number {
    return cdfOf(this.law, x, 'upper');
  }

  /** Returns the least value whose `cdf` reaches `p`. Throws `RangeError` unless `p` is from 0 to 1. */
  quantile(p: number): number {
    // The path for a formula can be compiled even if p is random.
    if (!hasFormula(this.inverse.form)) return quantileOf(this.law, p);
    if (typeof p === 'number' && p > 0 && p < 1) return invertTails(this.inverse, p, 1 - p);
    if (p === 0 || p === 1) return p === 0 ? this.law.low : this.law.high;
    throw new RangeError(`p must be a number from 0 to 1; got ${String(p)}.`);
  }

  /** @internal */
  fromWord(word: number): number {
    return invertWord(this.inverse, word);
  }

  /** @internal The core calls this for a model's inputs, so that their code stays out of the core bundle. */
  jointOf(model: InputOwner): Joint {
    return createJoint(model);
  }

  /** Returns the call that made it, such as `'normal(3, 0.5)'`. */
  toString(): string {
    return this.text;
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString();
  }

  /** Returns its family and parameters, as plain data. */
  toJSON(): DistributionSummary {
    return { family: this.family, parameters: this.parameters };
  }
}
