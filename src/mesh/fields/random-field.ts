import { exp } from '../../math/exp.js';
import type { Rng } from '../../random/rng.js';
import {
  checkChoice,
  checkKeys,
  checkNumber,
  checkType,
  describe,
  isList,
  type Bounds,
} from '../../support/check.js';
import { CORRELATION_OPTIONS, type CorrelationOptions, correlationOf } from './correlations.js';
import { MAX_FACTORED, factoredField } from './factor.js';
import { fourierField } from './fourier.js';
import { AXES, type Points, flatten, normalise } from './points.js';

/** One number for all points, a list with one for each, or a function of a point's coordinates. */
type AtPoints = number | ArrayLike<number> | ((x: number, y: number, z: number) => number);

/** The options of {@link randomField}: the field's distribution, and how it is drawn. */
export interface FieldOptions extends CorrelationOptions {
  /** The correlation length, in the units of the coordinates: one number, or one for each axis. */
  length: number | readonly number[];
  /** A symmetric matrix A, for axes that are turned: r² = dᵀ A d, where d is the offset in lengths. */
  anisotropy?: ArrayLike<ArrayLike<number>>;
  /**
   * The field's mean: a number, a list with one for each point, or a function of x, y and z. Default 0.
   * `meshFields` takes no list. With `lognormal`, this, `sigma` and the correlation are those of the
   * natural logarithm.
   */
  mean?: AtPoints;
  /** The standard deviation, in the same forms as `mean`. At least 0; default 1. */
  sigma?: AtPoints;
  /** Whether the field is the exponential of a Gaussian one, and so positive. Default false. */
  lognormal?: boolean;
  /**
   * How the field is drawn. The default, `'fourier'`, sums random waves. `'factor'` is exactly normal, but
   * takes at most 2,000 points.
   */
  method?: 'fourier' | 'factor';
  /** How many waves `'fourier'` sums, from 1 to 1e6. Default 1,000. */
  modes?: number;
}

/** A random field at fixed points, from {@link randomField}. */
export interface RandomField {
  /** Draws the field once, and returns its value at each point. */
  sample(rng: Rng): Float64Array;
}

export const FIELD_OPTIONS = [
  ...CORRELATION_OPTIONS,
  'length',
  'anisotropy',
  'mean',
  'sigma',
  'lognormal',
  'method',
  'modes',
];

function valuesAt(points: Float64Array, name: string, given: AtPoints, bounds?: Bounds): Float64Array {
  const values = new Float64Array(points.length / AXES);
  if (typeof given === 'function')
    return values.map((_, i) => {
      const [x, y, z] = points.subarray(AXES * i, AXES * (i + 1));
      const value = given(x, y, z);
      const isValid = Number.isFinite(value) && value >= (bounds?.min ?? -Infinity);
      return isValid ? value : checkNumber(`${name}(${x}, ${y}, ${z})`, value, bounds);
    });
  if (!isList(given)) return values.fill(checkNumber(name, given, bounds));
  if (given.length !== values.length)
    throw new RangeError(
      `${name} must have a number for each of ${values.length} points; got ${given.length}.`,
    );
  return values.map((_, i) => checkNumber(`${name}[${i}]`, given[i], bounds));
}

/**
 * Makes a Gaussian or lognormal random field at some points, whose correlation depends only on their
 * offsets. Throws `TypeError` or `RangeError` for bad points or options.
 *
 * @example
 * ```js
 * import { defineSimulation } from 'ulam';
 * import { randomField } from 'ulam/mesh';
 *
 * const points = Array.from({ length: 50 }, (_, i) => i / 50);
 * const strength = randomField(points, { length: 0.2, lognormal: true, method: 'factor' });
 * const weakest = defineSimulation({ sample: (rng) => Math.min(...strength.sample(rng)) });
 * console.log((await weakest.run(2000, { seed: 1 })).percentiles[5]);
 * ```
 */
export function randomField(points: Points, options: FieldOptions): RandomField {
  checkKeys("the field's options", options, FIELD_OPTIONS);
  const { mean = 0, sigma = 1, lognormal = false, method = 'fourier', modes = 1000 } = options;
  const correlation = correlationOf(options);
  checkChoice('method', method, ['fourier', 'factor']);
  checkType('lognormal', lognormal, 'boolean');
  checkNumber('modes', modes, { integer: true, min: 1, max: 1e6 });
  const flat = flatten(points);
  const [means, sigmas] = [valuesAt(flat, 'mean', mean), valuesAt(flat, 'sigma', sigma, { min: 0 })];
  const places = normalise(flat, options.length, options.anisotropy);
  if (method === 'factor' && places.length > AXES * MAX_FACTORED)
    throw new RangeError(
      `The method "factor" takes at most ${MAX_FACTORED} points; got ${places.length / AXES}. Use "fourier".`,
    );
  const standard =
    method === 'factor'
      ? factoredField(places, correlation)
      : (rng: Rng) => fourierField(places, correlation, modes, rng);
  return {
    sample(rng) {
      if (typeof rng?.normal !== 'function')
        throw new TypeError(`sample needs an Rng; got ${describe(rng)}.`);
      return standard(rng).map((z, i) =>
        lognormal ? exp(means[i] + sigmas[i] * z) : means[i] + sigmas[i] * z,
      );
    },
  };
}
