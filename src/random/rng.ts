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
 * One sample's random numbers. docs/reference/random.md specifies each method exactly. The methods are bound, so
 * `const { random, normal } = rng` works.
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

  /** The next word: an integer from 0 to 2^32 - 1. */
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

  /** Uniform between 0 and 1, and never equal to either, on a grid of 2^32 points. */
  random(): number;
  random(item?: unknown, index?: unknown, list?: unknown): number {
    if (item !== undefined && !isCallback(item, index, list)) throw surplusArgument('random', item);
    return this.standardUniform();
  }

  /** Like `random`, on a grid of 2^52 points. It takes two words. */
  random64(): number;
  random64(item?: unknown, index?: unknown, list?: unknown): number {
    if (item !== undefined && !isCallback(item, index, list)) throw surplusArgument('random64', item);
    return this.standardUniform64();
  }

  uniform(low?: number, high?: number): number;
  uniform(low = 0, high = 1, surplus?: unknown): number {
    if (surplus !== undefined) throw surplusArgument('uniform', surplus);
    if (!(Number.isFinite(low) && Number.isFinite(high) && isScale(high - low))) {
      throw invalidArguments('uniform', 'finite low ≤ high', { low, high });
    }
    return low + (high - low) * this.standardUniform();
  }

  /** An integer from `low` up to but not including `high`, each exactly as likely. Both are safe integers. */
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

  /** A normal draw with about seven digits, reaching 6.3 standard deviations. The defaults are 0 and 1. */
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

  /** A normal draw in full double precision, reaching 8.2 standard deviations. It takes two words. */
  normal64(mean?: number, sd?: number): number;
  normal64(mean = 0, sd = 1, surplus?: unknown): number {
    if (surplus !== undefined) throw surplusArgument('normal64', surplus);
    if (!(Number.isFinite(mean) && isScale(sd))) {
      throw invalidArguments('normal64', 'a finite mean and a finite sd ≥ 0', { mean, sd });
    }
    return mean + sd * fineNormal(this);
  }

  /** 1 with probability `p`, exactly, however small it is; otherwise 0. */
  bernoulli(p: number): number;
  bernoulli(p: number, index?: unknown, list?: unknown): number {
    if (index !== undefined && !isCallback(p, index, list)) throw surplusArgument('bernoulli', index);
    if (!isProbability(p)) throw invalidArguments('bernoulli', 'p from 0 to 1', { p });
    return isSuccess(this, p) ? 1 : 0;
  }

  /** An index into `weights`, with a probability in proportion to its weight. */
  choice(weights: ArrayLike<number>): number;
  choice(weights: ArrayLike<number>, index?: unknown, list?: unknown): number {
    if (index !== undefined && !isCallback(weights, index, list)) throw surplusArgument('choice', index);
    const total = totalWeight(weights ?? []);
    if (!isPositive(total)) throw invalidWeights('choice', weights);
    return weightedIndex(this, weights, total);
  }

  /** One of the items: each as likely, or in proportion to its weight. */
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
   * Puts the array in a random order, in place, and returns it. Copy an array that outlives the sample, as in
   * `rng.shuffle([...DECK])`.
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

  /** A new array of `k` of the items, drawn without replacement, in the order drawn. */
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

  /** `scale` is the mean: the inverse of the rate. */
  exponential(scale?: number): number;
  exponential(scale?: number, index?: unknown, list?: unknown): number {
    if (index !== undefined && !isCallback(scale, index, list)) throw surplusArgument('exponential', index);
    if (scale === undefined) scale = 1;
    if (!isScale(scale)) throw invalidArguments('exponential', 'a finite scale ≥ 0', { scale });
    return scale * standardExponential(this);
  }

  /** `mu` and `sigma` are the mean and standard deviation of the logarithm. */
  lognormal(mu?: number, sigma?: number): number;
  lognormal(mu = 0, sigma = 1, surplus?: unknown): number {
    if (surplus !== undefined) throw surplusArgument('lognormal', surplus);
    if (!(Number.isFinite(mu) && isScale(sigma))) {
      throw invalidArguments('lognormal', 'a finite mu and a finite sigma ≥ 0', { mu, sigma });
    }
    return exp(mu + sigma * this.standardNormal());
  }

  weibull(shape: number, scale?: number): number;
  weibull(shape: number, scale = 1, surplus?: unknown): number {
    if (surplus !== undefined) throw surplusArgument('weibull', surplus);
    if (!(isPositive(shape) && isScale(scale))) {
      throw invalidArguments('weibull', 'a finite shape > 0 and a finite scale ≥ 0', { shape, scale });
    }
    const draw = exp(log(standardExponential(this)) / shape);
    return scale > 0 ? scale * draw : 0;
  }

  /** The mean is shape × scale. */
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

  beta(a: number, b: number): number;
  beta(a: number, b: number, surplus?: unknown): number {
    if (surplus !== undefined) throw surplusArgument('beta', surplus);
    if (!(isShape(a) && isShape(b))) throw invalidArguments('beta', 'a and b from 1e-300 to 1e300', { a, b });
    return standardBeta(this, a, b);
  }

  chiSquare(df: number): number;
  chiSquare(df: number, index?: unknown, list?: unknown): number {
    if (index !== undefined && !isCallback(df, index, list)) throw surplusArgument('chiSquare', index);
    if (!isShape(df)) throw invalidArguments('chiSquare', 'df from 1e-300 to 1e300', { df });
    return 2 * standardGamma(this, df / 2);
  }

  studentT(df: number): number;
  studentT(df: number, index?: unknown, list?: unknown): number {
    if (index !== undefined && !isCallback(df, index, list)) throw surplusArgument('studentT', index);
    if (!isShape(df)) throw invalidArguments('studentT', 'df from 1e-300 to 1e300', { df });
    return standardT(this, df);
  }

  poisson(rate: number): number;
  poisson(rate: number, index?: unknown, list?: unknown): number {
    if (index !== undefined && !isCallback(rate, index, list)) throw surplusArgument('poisson', index);
    if (!isCountable(rate)) throw invalidArguments('poisson', 'a rate from 0 to 1e15', { rate });
    return poissonCount(this, rate);
  }

  /** The successes in `n` trials. */
  binomial(n: number, p: number): number;
  binomial(n: number, p: number, surplus?: unknown): number {
    if (surplus !== undefined) throw surplusArgument('binomial', surplus);
    if (!(Number.isInteger(n) && isCountable(n) && isProbability(p))) {
      throw invalidArguments('binomial', 'an integer n from 0 to 1e15 and p from 0 to 1', { n, p });
    }
    return binomialCount(this, n, p);
  }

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
   * A beta distribution from `min` to `max`, with the mean (min + shape × mode + max) / (shape + 2). The default
   * shape is 4, and a greater one gathers the draws nearer the mode.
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

  /** A draw from a distribution of `ulam/distributions`. It takes one word. */
  draw(distribution: Drawable): number;
  draw(distribution: Drawable, index?: unknown, list?: unknown): number {
    if (index !== undefined && !isCallback(distribution, index, list)) throw surplusArgument('draw', index);
    if (typeof distribution !== 'object' || distribution?.fromWord === undefined)
      throw invalidArguments('draw', 'one from ulam/distributions', { distribution });
    return distribution.fromWord(this.uint32());
  }

  /** Standard normals with this correlation matrix. `normalCdf` turns them into a Gaussian copula. */
  correlatedNormals(correlation: Matrix): Float64Array;
  correlatedNormals(correlation: Matrix, index?: unknown, list?: unknown): Float64Array {
    if (index !== undefined && !isCallback(correlation, index, list))
      throw surplusArgument('correlatedNormals', index);
    return correlate(this, correlation);
  }
}
