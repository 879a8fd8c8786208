// @portable
import type { InputOwner, Joint } from '../core/model/inputs.js';
import { createJoint } from './inputs/joint.js';
import { type Inverse, invertTails, invertWord } from './inverse.js';
import type { Law } from './laws/law.js';
import { cdfOf, hasFormula, pdfOf, quantileOf } from './questions.js';

/** A distribution as plain data. The parameters of `truncate` and `mixture` hold other distributions. */
export interface DistributionSummary {
  family: string;
  parameters: Record<string, unknown>;
}

/** The distribution of one number. It never changes, so any number of models may share it. */
export class ProbabilityDistribution {
  /** The name of the function that made it. */
  readonly family: string;
  /** That function's arguments, by name. If it was given percentiles, these are the parameters that have them. */
  readonly parameters: Readonly<Record<string, unknown>>;
  /** It is infinite or NaN where the tails are too heavy for one, and so is the variance. */
  readonly mean: number;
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

  /** The density at `x`. For a distribution of separate values, it is the probability of `x`. */
  pdf(x: number): number {
    return pdfOf(this.law, x);
  }

  /** The probability of at most `x`. */
  cdf(x: number): number {
    return cdfOf(this.law, x, 'lower');
  }

  /** The probability of more than `x`. It keeps its digits far in the upper tail, where `1 - cdf(x)` does not. */
  survival(x: number): number {
    return cdfOf(this.law, x, 'upper');
  }

  /** The least value whose `cdf` reaches `p`, which is from 0 to 1. */
  quantile(p: number): number {
    // This much compiles even where a draw decides p.
    if (!hasFormula(this.inverse.form)) return quantileOf(this.law, p);
    if (typeof p === 'number' && p > 0 && p < 1) return invertTails(this.inverse, p, 1 - p);
    if (p === 0 || p === 1) return p === 0 ? this.law.low : this.law.high;
    throw new RangeError(`p must be a number from 0 to 1; got ${String(p)}.`);
  }

  /** @internal */
  fromWord(word: number): number {
    return invertWord(this.inverse, word);
  }

  /** @internal The core finds all that it needs for a model's inputs here, and so holds none of that code. */
  jointOf(model: InputOwner): Joint {
    return createJoint(model);
  }

  /** The call that made it, as in `normal(3, 0.5)`. */
  toString(): string {
    return this.text;
  }

  /** Its family and parameters. */
  toJSON(): DistributionSummary {
    return { family: this.family, parameters: this.parameters };
  }
}
