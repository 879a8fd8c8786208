// @portable
import type { Matrix } from '../math/cholesky.js';
import { TWO_TO_32, TWO_TO_52 } from '../math/constants.js';
import { exp } from '../math/exp.js';
import { log } from '../math/log.js';
import {
  invalidArguments,
  isCountable,
  isPositive,
  isProbability,
  isScale,
  isShape,
  isThreePoint,
} from './arguments.js';
import { normalFromWord } from './normal.js';
import { WordStream } from './philox.js';
import { SampledWords } from './sampled-words.js';
import { invalidWeights, isSuccess, totalWeight, weightedIndex } from './samplers/choices.js';
import { correlate } from './samplers/correlated.js';
import { binomialCount, poissonCount } from './samplers/counts.js';
import { standardBeta, standardGamma, standardT } from './samplers/gamma.js';
import { fineNormal, standardExponential } from './samplers/inverses.js';
import type { Stream } from './scramble.js';

/** One sample's random numbers. docs/random.md specifies each method exactly. */
export class Rng {
  readonly #main: WordStream | SampledWords;
  readonly #side: WordStream;
  #sampleIndex = 0;

  /** @internal */
  constructor({ key, sampling }: Stream) {
    this.#main = sampling ? new SampledWords(key, sampling) : new WordStream(key, 'main');
    this.#side = new WordStream(key, 'side');
  }

  /** @internal */
  seek(sampleIndex: number): void {
    this.#sampleIndex = sampleIndex;
    this.#main.seek(sampleIndex);
    this.#side.seek(sampleIndex);
  }

  /** @internal */
  sampleIndex(): number {
    return this.#sampleIndex;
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
    return normalFromWord(this.uint32());
  }

  /** @internal */
  sideNormal(): number {
    return normalFromWord(this.sideUint32());
  }

  /** @internal */
  sideRandom(): number {
    return (this.sideUint32() + 0.5) / TWO_TO_32;
  }

  /** Uniform between 0 and 1, and never equal to either, on a grid of 2^32 points. */
  random(): number {
    return (this.uint32() + 0.5) / TWO_TO_32;
  }

  /** Like `random`, on a grid of 2^52 points. It takes two words. */
  random64(): number {
    return (this.uint32() * 1048576 + Math.floor(this.uint32() / 4096) + 0.5) / TWO_TO_52;
  }

  uniform(low = 0, high = 1): number {
    if (!(Number.isFinite(low) && Number.isFinite(high) && isScale(high - low))) {
      throw invalidArguments('uniform', 'finite low ≤ high', { low, high });
    }
    return low + (high - low) * this.random();
  }

  /** An integer from `low` up to but not including `high`, each exactly as likely. */
  integer(low: number, high: number): number {
    const span = high - low;
    if (!(Number.isSafeInteger(low) && Number.isSafeInteger(high) && span >= 1 && span <= TWO_TO_32)) {
      throw invalidArguments('integer', 'integers with low < high ≤ low + 2^32', { low, high });
    }
    const wordsEach = Math.floor(TWO_TO_32 / span);
    let word = this.uint32();
    while (word >= wordsEach * span) word = this.sideUint32();
    return low + Math.floor(word / wordsEach);
  }

  /** A normal draw with about seven digits, reaching 6.3 standard deviations. The defaults are 0 and 1. */
  normal(mean?: number, sd?: number): number {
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
  normal64(mean = 0, sd = 1): number {
    if (!(Number.isFinite(mean) && isScale(sd))) {
      throw invalidArguments('normal64', 'a finite mean and a finite sd ≥ 0', { mean, sd });
    }
    return mean + sd * fineNormal(this);
  }

  /** 1 with probability `p`, exactly, however small it is; otherwise 0. */
  bernoulli(p: number): number {
    if (!isProbability(p)) throw invalidArguments('bernoulli', 'p from 0 to 1', { p });
    return isSuccess(this, p) ? 1 : 0;
  }

  /** An index into `weights`, with a probability in proportion to its weight. */
  choice(weights: ArrayLike<number>): number {
    const total = totalWeight(weights ?? []);
    if (!isPositive(total)) throw invalidWeights(weights);
    return weightedIndex(this, weights, total);
  }

  /** `scale` is the mean: the inverse of the rate. */
  exponential(scale = 1): number {
    if (!isScale(scale)) throw invalidArguments('exponential', 'a finite scale ≥ 0', { scale });
    return scale * standardExponential(this);
  }

  /** `mu` and `sigma` are the mean and standard deviation of the logarithm. */
  lognormal(mu = 0, sigma = 1): number {
    if (!(Number.isFinite(mu) && isScale(sigma))) {
      throw invalidArguments('lognormal', 'a finite mu and a finite sigma ≥ 0', { mu, sigma });
    }
    return exp(mu + sigma * this.standardNormal());
  }

  weibull(shape: number, scale = 1): number {
    if (!(isPositive(shape) && isScale(scale))) {
      throw invalidArguments('weibull', 'a finite shape > 0 and a finite scale ≥ 0', { shape, scale });
    }
    const draw = exp(log(this.exponential()) / shape);
    return scale > 0 ? scale * draw : 0;
  }

  /** The mean is shape × scale. */
  gamma(shape: number, scale = 1): number {
    if (!(isShape(shape) && isScale(scale))) {
      throw invalidArguments('gamma', 'a shape from 1e-300 to 1e300 and a finite scale ≥ 0', {
        shape,
        scale,
      });
    }
    return scale * standardGamma(this, shape);
  }

  beta(a: number, b: number): number {
    if (!(isShape(a) && isShape(b))) throw invalidArguments('beta', 'a and b from 1e-300 to 1e300', { a, b });
    return standardBeta(this, a, b);
  }

  chiSquare(df: number): number {
    if (!isShape(df)) throw invalidArguments('chiSquare', 'df from 1e-300 to 1e300', { df });
    return 2 * standardGamma(this, df / 2);
  }

  studentT(df: number): number {
    if (!isShape(df)) throw invalidArguments('studentT', 'df from 1e-300 to 1e300', { df });
    return standardT(this, df);
  }

  poisson(rate: number): number {
    if (!isCountable(rate)) throw invalidArguments('poisson', 'a rate from 0 to 1e15', { rate });
    return poissonCount(this, rate);
  }

  /** The successes in `n` trials. */
  binomial(n: number, p: number): number {
    if (!(Number.isInteger(n) && isCountable(n) && isProbability(p))) {
      throw invalidArguments('binomial', 'an integer n from 0 to 1e15 and p from 0 to 1', { n, p });
    }
    return binomialCount(this, n, p);
  }

  triangular(min: number, mode: number, max: number): number {
    if (!isThreePoint(min, mode, max)) {
      throw invalidArguments('triangular', 'finite min ≤ mode ≤ max', { min, mode, max });
    }
    const range = max - min;
    const peak = range > 0 ? (mode - min) / range : 0;
    const u = this.random();
    const reach = range * Math.sqrt(u < peak ? u * peak : (1 - u) * (1 - peak));
    return u < peak ? min + reach : max - reach;
  }

  /** A beta distribution from `min` to `max`, with the mean (min + 4 mode + max) / 6. */
  pert(min: number, mode: number, max: number): number {
    if (!isThreePoint(min, mode, max))
      throw invalidArguments('pert', 'finite min ≤ mode ≤ max', { min, mode, max });
    const range = max - min;
    const peak = range > 0 ? (mode - min) / range : 0;
    // Rounding can put min + range above max.
    return Math.min(max, min + range * standardBeta(this, 1 + 4 * peak, 5 - 4 * peak));
  }

  /** Standard normals with this correlation matrix. `normalCdf` turns them into a Gaussian copula. */
  correlatedNormals(correlation: Matrix): Float64Array {
    return correlate(this, correlation);
  }
}
