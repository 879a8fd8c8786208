// What a hypothesis test needs to know of an array or a result, and when it must refuse one.
import { describe, isList } from '../support/check.js';
import { finish } from '../support/steps.js';
import { Dataset, toFloat64Array } from './dataset.js';
import { Distribution } from './distribution.js';
import { unitOf } from './moments.js';

/** The data of a hypothesis test: an array of numbers, a result, or one output of a result. */
export type TestData = ArrayLike<number> | Distribution;

/** A mean is pivot + offset. Two parts keep the digits of a difference between means far from zero. */
interface SplitMean {
  pivot: number;
  offset: number;
}

interface MeanEstimate extends SplitMean {
  stdError: number;
  df: number;
}

export interface Outcomes extends SplitMean {
  count: number;
  /** The root mean square of the deviations from the mean. */
  spread: number;
}

export function meanGap(a: SplitMean, b: SplitMean): number {
  return a.pivot - b.pivot + (a.offset - b.offset);
}

export class TestSample {
  readonly #name: string;
  readonly #origin: ReturnType<Distribution['origin']>;

  constructor(name: string, given: TestData, leastCount = 2) {
    if (!(given instanceof Distribution) && !isList(given))
      throw new TypeError(`${name} must be an array of numbers or a result; got ${describe(given)}.`);
    this.#name = name;
    this.#origin =
      given instanceof Distribution
        ? given.origin()
        : { data: finish(Dataset.of(toFloat64Array(given, name), 'propagate')) };
    const { size, moments } = this.#origin.data;
    if (moments.count < size)
      throw new RangeError(
        `${name} must be finite; got NaN or an infinity in ${size - moments.count} of ${size} values.`,
      );
    if (size < leastCount)
      throw new RangeError(`${name} must have ${leastCount} or more values; got ${size}.`);
  }

  /** Runs with one seed share their random numbers, so their errors are correlated. */
  static checkUnrelated(samples: readonly TestSample[]): void {
    const names = new Map<string, string>();
    for (const sample of samples) {
      const seed = sample.#origin.context?.seed;
      if (!seed) continue;
      const key = `${seed.entropy} ${seed.spawnKey}`;
      if (names.has(key)) {
        throw new RangeError(
          `${names.get(key)} and ${sample.#name} must be independent, but have the same seed. ` +
            'Run them with different seeds, or give their differences to tTest.',
        );
      }
      names.set(key, sample.#name);
    }
  }

  /** Allows for sampling modes, controls and `ess`. */
  meanEstimate(): MeanEstimate {
    const { data, reduction } = this.#origin;
    const df = reduction ? reduction.estimate.df : this.#effectiveSize() - 1;
    if (!(df >= 1))
      throw new RangeError(
        `${this.#name} must have enough independent units for 1 degree of freedom; got ${df}.`,
      );
    if (!reduction) return { ...this.#mean(), stdError: data.std(1) / Math.sqrt(df + 1), df };
    return { pivot: reduction.estimate.mean, offset: 0, stdError: reduction.estimate.stdError, df };
  }

  /** For a test that cannot allow for dependence. */
  independentOutcomes(): Outcomes {
    const { data, reduction } = this.#origin;
    const sampling = reduction?.design.sampling ?? 'random';
    const problem = `${this.#name} must hold independent samples for this test`;
    if (sampling !== 'random') throw new RangeError(`${problem}; got ${sampling} sampling.`);
    if (this.#effectiveSize() < data.size)
      throw new RangeError(`${problem}; got an ess of ${this.#effectiveSize()} in ${data.size}.`);
    return { ...this.#mean(), count: data.size, spread: data.std(0) };
  }

  #effectiveSize(): number {
    return Math.min(this.#origin.context?.ess ?? Infinity, this.#origin.data.size);
  }

  #mean(): SplitMean {
    const { moments } = this.#origin.data;
    return { pivot: moments.pivot * unitOf(moments), offset: moments.offset * unitOf(moments) };
  }
}
