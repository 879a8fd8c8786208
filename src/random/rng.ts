// @portable
import type { Matrix } from '../math/cholesky.js';
import { TWO_TO_32, TWO_TO_52 } from '../math/constants.js';
import { exp } from '../math/exp.js';
import { log } from '../math/log.js';
import {
  invalidArguments,
  isCallback,
  isCountable,
  isPositive,
  isProbability,
  isScale,
  isShape,
  isThreePoint,
} from './arguments.js';
import { bindSamplers } from './bind-samplers.js';
import type { Drawable } from './drawable.js';
import { MainWords, type WordSource } from './main-words.js';
import { normalFromWord } from './normal.js';
import { WordStream } from './philox.js';
import { invalidWeights, isSuccess, totalWeight, weightedIndex } from './samplers/choices.js';
import { correlate } from './samplers/correlated.js';
import { binomialCount, poissonCount } from './samplers/counts.js';
import { standardBeta, standardGamma, standardT } from './samplers/gamma.js';
import { integerBelow, wideInteger } from './samplers/integers.js';
import { fineNormal, standardExponential } from './samplers/inverses.js';
import { distinctIndices, invalidItems, isSequence } from './samplers/items.js';
import type { Stream } from './scramble.js';
import { surplusArgument } from './surplus.js';

// Each sampler has a public signature, and a longer one that sees a surplus argument. A rest parameter would be slower.

/**
 * The random number generator that a model is given for one sample. {@link createRng} makes one outside a
 * run.
 *
 * The methods are bound, so `const { random, normal } = rng` works. They throw `RangeError` for an argument
 * that is out of range or not finite, and `TypeError` for one of the wrong type or one too many.
 *
 * @example
 * ```js
 * import { defineSimulation } from 'ulam';
 *
 * const claims = defineSimulation({
 *   sample(rng) {
 *     const count = rng.poisson(3);
 *     let total = 0;
 *     for (let i = 0; i < count; i++) total += rng.lognormal(7, 0.5);
 *     return total;
 *   },
 * });
 * console.log((await claims.run(100_000, { seed: 1 })).percentiles);
 * ```
 */
export class Rng {
  readonly #main: MainWords;
  readonly #side: WordStream;

  /** @internal Given another `Rng`, it makes a twin that reads the same words. */
  constructor(stream: Stream | Rng, findSource?: () => WordSource | undefined) {
    const isTwin = stream instanceof Rng;
    this.#main = isTwin ? stream.#main : new MainWords(stream, findSource);
    this.#side = isTwin ? stream.#side : new WordStream(stream.key, 'side');
    if (!isTwin) bindSamplers(this, new Rng(this), this.#main);
  }

  /** @internal */
  seek(sampleIndex: number): void {
    this.#main.seek(sampleIndex);
    this.#side.seek(sampleIndex);
  }

  /** @internal */
  sampleIndex(): number {
    return this.#main.sample;
  }

  /** Draws 32 random bits, as an integer from 0 to 2^32 - 1. */
  uint32(): number {
    return this.#main.next();
  }

  /** @internal Retries draw here, so that every sampler takes a fixed number of main words. */
  sideUint32(): number {
    return this.#side.next();
  }

  /** @internal */
  standardNormal(): number {
    return this.#main.nextNormal();
  }

  /** @internal */
  sideNormal(): number {
    return normalFromWord(this.sideUint32());
  }

  /** @internal */
  sideRandom(): number {
    return (this.sideUint32() + 0.5) / TWO_TO_32;
  }

  /** @internal `random` without its check, which keeps the other samplers small enough to inline. */
  standardUniform(): number {
    return (this.uint32() + 0.5) / TWO_TO_32;
  }

  /** @internal */
  standardUniform64(): number {
    return (this.uint32() * 1048576 + Math.floor(this.uint32() / 4096) + 0.5) / TWO_TO_52;
  }

  /** Draws a uniform number between 0 and 1, from 32 random bits. It is never 0 or 1. */
  random(): number;
  random(item?: unknown, index?: unknown, list?: unknown): number {
    if (item !== undefined && !isCallback(item, index, list)) throw surplusArgument('random', item);
    return this.standardUniform();
  }

  /** Draws a uniform number between 0 and 1, from 52 random bits. It is never 0 or 1. */
  random64(): number;
  random64(item?: unknown, index?: unknown, list?: unknown): number {
    if (item !== undefined && !isCallback(item, index, list)) throw surplusArgument('random64', item);
    return this.standardUniform64();
  }

  /**
   * Draws a uniform number between `low` (default 0) and `high` (default 1). Throws `RangeError` if `low`
   * is above `high`.
   */
  uniform(low?: number, high?: number): number;
  uniform(low = 0, high = 1, surplus?: unknown): number {
    if (surplus !== undefined) throw surplusArgument('uniform', surplus);
    if (!(Number.isFinite(low) && Number.isFinite(high) && isScale(high - low))) {
      throw invalidArguments('uniform', 'finite low ≤ high', { low, high });
    }
    return low + (high - low) * this.standardUniform();
  }

  /**
   * Draws an integer from `low` up to but not including `high`, each exactly as likely: a die is
   * `integer(1, 7)`. Throws `RangeError` unless both are safe integers, with `low` below `high`.
   */
  integer(low: number, high: number): number;
  integer(low: number, high: number, surplus?: unknown): number {
    if (surplus !== undefined) throw surplusArgument('integer', surplus);
    if (!(Number.isSafeInteger(low) && Number.isSafeInteger(high) && low < high)) {
      throw invalidArguments('integer', 'safe integers with low < high', { low, high });
    }
    const word = this.uint32();
    const span = high - low;
    return span <= TWO_TO_32 ? low + integerBelow(this, word, span) : wideInteger(this, word, low, high);
  }

  /**
   * Draws from a normal distribution with this `mean` (default 0) and standard deviation `sd` (default 1).
   * The draw has about seven digits, and reaches 6.3 standard deviations. Throws `RangeError` if `sd` is
   * negative.
   */
  normal(mean?: number, sd?: number): number;
  normal(mean?: number, sd?: number, surplus?: unknown): number {
    if (surplus !== undefined) throw surplusArgument('normal', surplus);
    // The commonest draw of all needs no arithmetic.
    if (mean === undefined && sd === undefined) return this.standardNormal();
    if (mean === undefined) mean = 0;
    if (sd === undefined) sd = 1;
    if (!(Number.isFinite(mean) && isScale(sd))) {
      throw invalidArguments('normal', 'a finite mean and a finite sd ≥ 0', { mean, sd });
    }
    return mean + sd * this.standardNormal();
  }

  /**
   * Draws from a normal distribution as `normal` does, but more slowly, in full double precision, and out
   * to 8.2 standard deviations. `mean` defaults to 0 and `sd` to 1. Throws `RangeError` if `sd` is
   * negative.
   */
  normal64(mean?: number, sd?: number): number;
  normal64(mean = 0, sd = 1, surplus?: unknown): number {
    if (surplus !== undefined) throw surplusArgument('normal64', surplus);
    if (!(Number.isFinite(mean) && isScale(sd))) {
      throw invalidArguments('normal64', 'a finite mean and a finite sd ≥ 0', { mean, sd });
    }
    return mean + sd * fineNormal(this);
  }

  /**
   * Draws 1 with probability `p`, however small that is, and otherwise 0. Throws `RangeError` unless `p` is
   * from 0 to 1.
   */
  bernoulli(p: number): number;
  bernoulli(p: number, index?: unknown, list?: unknown): number {
    if (index !== undefined && !isCallback(p, index, list)) throw surplusArgument('bernoulli', index);
    if (!isProbability(p)) throw invalidArguments('bernoulli', 'p from 0 to 1', { p });
    return isSuccess(this, p) ? 1 : 0;
  }

  /**
   * Draws an index into `weights`, with a probability in proportion to its weight. To draw an item, use
   * `pick`. Throws `RangeError` if a weight is negative, or all are 0.
   */
  choice(weights: ArrayLike<number>): number;
  choice(weights: ArrayLike<number>, index?: unknown, list?: unknown): number {
    if (index !== undefined && !isCallback(weights, index, list)) throw surplusArgument('choice', index);
    const total = totalWeight(weights ?? []);
    if (!isPositive(total)) throw invalidWeights('choice', weights);
    return weightedIndex(this, weights, total);
  }

  /**
   * Draws one of the items, each as likely or in proportion to `weights`. Throws `RangeError` if there are
   * no items, or unless there is one weight for each, with none negative and not all 0.
   */
  pick<Item>(items: ArrayLike<Item>, weights?: ArrayLike<number>): Item;
  pick<Item>(items: ArrayLike<Item>, weights?: ArrayLike<number>, surplus?: unknown): Item {
    if (surplus !== undefined) throw surplusArgument('pick', surplus);
    if (!(isSequence(items) && items.length > 0)) throw invalidItems('pick', 'an array with an item', items);
    if (weights === undefined) return items[integerBelow(this, this.uint32(), items.length)];
    const total = totalWeight(weights ?? []);
    if (!isPositive(total)) throw invalidWeights('pick', weights);
    if (weights.length !== items.length) {
      throw invalidArguments('pick', 'one weight for each item', {
        'items.length': items.length,
        'weights.length': weights.length,
      });
    }
    return items[weightedIndex(this, weights, total)];
  }

  /**
   * Puts the array in a random order, in place, and returns it. Copy an array that outlives the sample
   * first, as in `rng.shuffle([...DECK])`, or the run will not repeat.
   */
  shuffle<Items extends { [index: number]: unknown; readonly length: number } & object>(array: Items): Items;
  shuffle<Items extends { [index: number]: unknown; readonly length: number } & object>(
    array: Items,
    index?: unknown,
    list?: unknown,
  ): Items {
    if (index !== undefined && !isCallback(array, index, list)) throw surplusArgument('shuffle', index);
    if (!(typeof array === 'object' && isSequence(array))) throw invalidItems('shuffle', 'an array', array);
    for (let i = array.length - 1; i > 0; i--) {
      const j = integerBelow(this, this.uint32(), i + 1);
      const item = array[i];
      array[i] = array[j];
      array[j] = item;
    }
    return array;
  }

  /**
   * Draws `k` of the items without replacement, as a new array in the order drawn. Throws `RangeError`
   * unless `k` is an integer from 0 to the number of items.
   */
  sample<Item>(items: ArrayLike<Item>, k: number): Item[];
  sample<Item>(items: ArrayLike<Item>, k: number, surplus?: unknown): Item[] {
    if (surplus !== undefined) throw surplusArgument('sample', surplus);
    if (!isSequence(items)) throw invalidItems('sample', 'an array', items);
    if (!(Number.isInteger(k) && k >= 0 && k <= items.length)) {
      throw invalidArguments('sample', 'an integer k from 0 to items.length (rng.pick draws one item)', {
        k,
        'items.length': items.length,
      });
    }
    const indices = distinctIndices(this, items.length, k);
    const drawn = [];
    for (let i = 0; i < k; i++) drawn.push(items[indices[i]]);
    return drawn;
  }

  /**
   * Draws from an exponential distribution whose mean is `scale` (default 1), which is 1 / rate. Throws
   * `RangeError` if `scale` is negative.
   */
  exponential(scale?: number): number;
  exponential(scale?: number, index?: unknown, list?: unknown): number {
    if (index !== undefined && !isCallback(scale, index, list)) throw surplusArgument('exponential', index);
    if (scale === undefined) scale = 1;
    if (!isScale(scale)) throw invalidArguments('exponential', 'a finite scale ≥ 0', { scale });
    return scale * standardExponential(this);
  }

  /**
   * Draws a number whose logarithm is normal, with mean `mu` (default 0) and standard deviation `sigma`
   * (default 1). Its median is exp(`mu`). Throws `RangeError` if `sigma` is negative.
   */
  lognormal(mu?: number, sigma?: number): number;
  lognormal(mu = 0, sigma = 1, surplus?: unknown): number {
    if (surplus !== undefined) throw surplusArgument('lognormal', surplus);
    if (!(Number.isFinite(mu) && isScale(sigma))) {
      throw invalidArguments('lognormal', 'a finite mu and a finite sigma ≥ 0', { mu, sigma });
    }
    return exp(mu + sigma * this.standardNormal());
  }

  /**
   * Draws from a Weibull distribution with this `shape` and `scale` (default 1). Throws `RangeError` unless
   * `shape` is above 0 and `scale` at least 0.
   */
  weibull(shape: number, scale?: number): number;
  weibull(shape: number, scale = 1, surplus?: unknown): number {
    if (surplus !== undefined) throw surplusArgument('weibull', surplus);
    if (!(isPositive(shape) && isScale(scale))) {
      throw invalidArguments('weibull', 'a finite shape > 0 and a finite scale ≥ 0', { shape, scale });
    }
    const draw = exp(log(standardExponential(this)) / shape);
    return scale > 0 ? scale * draw : 0;
  }

  /**
   * Draws from a gamma distribution with this `shape` and `scale` (default 1). Its mean is `shape` ×
   * `scale`. Throws `RangeError` unless `shape` is from 1e-300 to 1e300, and `scale` at least 0.
   */
  gamma(shape: number, scale?: number): number;
  gamma(shape: number, scale = 1, surplus?: unknown): number {
    if (surplus !== undefined) throw surplusArgument('gamma', surplus);
    if (!(isShape(shape) && isScale(scale))) {
      throw invalidArguments('gamma', 'a shape from 1e-300 to 1e300 and a finite scale ≥ 0', {
        shape,
        scale,
      });
    }
    return scale * standardGamma(this, shape);
  }

  /**
   * Draws a number from 0 to 1 from a beta distribution, whose mean is a / (a + b). Throws `RangeError`
   * unless both shapes are from 1e-300 to 1e300.
   */
  beta(a: number, b: number): number;
  beta(a: number, b: number, surplus?: unknown): number {
    if (surplus !== undefined) throw surplusArgument('beta', surplus);
    if (!(isShape(a) && isShape(b))) throw invalidArguments('beta', 'a and b from 1e-300 to 1e300', { a, b });
    return standardBeta(this, a, b);
  }

  /**
   * Draws from a chi-square distribution with `df` degrees of freedom. Throws `RangeError` unless `df` is
   * from 1e-300 to 1e300.
   */
  chiSquare(df: number): number;
  chiSquare(df: number, index?: unknown, list?: unknown): number {
    if (index !== undefined && !isCallback(df, index, list)) throw surplusArgument('chiSquare', index);
    if (!isShape(df)) throw invalidArguments('chiSquare', 'df from 1e-300 to 1e300', { df });
    return 2 * standardGamma(this, df / 2);
  }

  /**
   * Draws from Student's t distribution with `df` degrees of freedom. Throws `RangeError` unless `df` is
   * from 1e-300 to 1e300.
   */
  studentT(df: number): number;
  studentT(df: number, index?: unknown, list?: unknown): number {
    if (index !== undefined && !isCallback(df, index, list)) throw surplusArgument('studentT', index);
    if (!isShape(df)) throw invalidArguments('studentT', 'df from 1e-300 to 1e300', { df });
    return standardT(this, df);
  }

  /**
   * Draws a count of events from a Poisson distribution whose mean is `rate`. Throws `RangeError` unless
   * `rate` is from 0 to 1e15.
   */
  poisson(rate: number): number;
  poisson(rate: number, index?: unknown, list?: unknown): number {
    if (index !== undefined && !isCallback(rate, index, list)) throw surplusArgument('poisson', index);
    if (!isCountable(rate)) throw invalidArguments('poisson', 'a rate from 0 to 1e15', { rate });
    return poissonCount(this, rate);
  }

  /**
   * Draws the number of successes in `n` trials that each succeed with probability `p`. Throws `RangeError`
   * unless `n` is an integer from 0 to 1e15, and `p` is from 0 to 1.
   */
  binomial(n: number, p: number): number;
  binomial(n: number, p: number, surplus?: unknown): number {
    if (surplus !== undefined) throw surplusArgument('binomial', surplus);
    if (!(Number.isInteger(n) && isCountable(n) && isProbability(p))) {
      throw invalidArguments('binomial', 'an integer n from 0 to 1e15 and p from 0 to 1', { n, p });
    }
    return binomialCount(this, n, p);
  }

  /**
   * Draws from a triangular distribution between `min` and `max`, whose most likely value is `mode`. Throws
   * `RangeError` unless min ≤ mode ≤ max.
   */
  triangular(min: number, mode: number, max: number): number;
  triangular(min: number, mode: number, max: number, surplus?: unknown): number {
    if (surplus !== undefined) throw surplusArgument('triangular', surplus);
    if (!isThreePoint(min, mode, max)) {
      throw invalidArguments('triangular', 'finite min ≤ mode ≤ max', { min, mode, max });
    }
    const range = max - min;
    const peak = range > 0 ? (mode - min) / range : 0;
    const u = this.standardUniform();
    const reach = range * Math.sqrt(u < peak ? u * peak : (1 - u) * (1 - peak));
    return u < peak ? min + reach : max - reach;
  }

  /**
   * Draws from a PERT distribution: a smooth curve between `min` and `max`, whose most likely value is
   * `mode`. Its mean is (min + shape × mode + max) / (shape + 2). `shape` defaults to 4, and a greater one
   * gathers the draws nearer the mode. Throws `RangeError` unless min ≤ mode ≤ max, and `shape` is from 0
   * to 1e300.
   */
  pert(min: number, mode: number, max: number, shape?: number): number;
  pert(min: number, mode: number, max: number, shape = 4, surplus?: unknown): number {
    if (surplus !== undefined) throw surplusArgument('pert', surplus);
    if (!isThreePoint(min, mode, max))
      throw invalidArguments('pert', 'finite min ≤ mode ≤ max', { min, mode, max });
    if (!(isScale(shape) && shape <= 1e300))
      throw invalidArguments('pert', 'a shape from 0 to 1e300', { shape });
    const range = max - min;
    const peak = range > 0 ? (mode - min) / range : 0;
    // Seeded output fixes how the default rounds, but that form would cancel at a large shape.
    const b = shape === 4 ? 5 - 4 * peak : 1 + shape * (1 - peak);
    // Rounding can put min + range above max.
    return Math.min(max, min + range * standardBeta(this, 1 + shape * peak, b));
  }

  /**
   * Draws from a distribution of `ulam/distributions`, such as a fitted or truncated one. It throws for
   * anything else.
   */
  draw(distribution: Drawable): number;
  draw(distribution: Drawable, index?: unknown, list?: unknown): number {
    if (index !== undefined && !isCallback(distribution, index, list)) throw surplusArgument('draw', index);
    if (typeof distribution !== 'object' || distribution?.fromWord === undefined)
      throw invalidArguments('draw', 'one from ulam/distributions', { distribution });
    return distribution.fromWord(this.uint32());
  }

  /**
   * Draws a standard normal for each row of a correlation matrix, with those correlations.
   * {@link normalCdf} turns them into a Gaussian copula. Throws `RangeError` unless the matrix is symmetric
   * and positive semi-definite, with 1 on its diagonal.
   */
  correlatedNormals(correlation: Matrix): Float64Array;
  correlatedNormals(correlation: Matrix, index?: unknown, list?: unknown): Float64Array {
    if (index !== undefined && !isCallback(correlation, index, list))
      throw surplusArgument('correlatedNormals', index);
    return correlate(this, correlation);
  }
}
