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

/** The law of a random field, and how it is drawn. */
export interface FieldOptions extends CorrelationOptions {
  /** One correlation length, or one for each axis. */
  length: number | readonly number[];
  /** A symmetric matrix A, for axes that are turned: r² = dᵀ A d, where d is the offset in lengths. */
  anisotropy?: ArrayLike<ArrayLike<number>>;
  /**
   * Default 0. It may be a list with a number for each point, or a function of x, y and z; `meshFields` takes no list.
   * With `lognormal`, this, `sigma` and the correlation are those of the natural logarithm.
   */
  mean?: AtPoints;
  /** The standard deviation, in the same forms as `mean`. At least 0; default 1. */
  sigma?: AtPoints;
  /** Takes the exponential of each value. Default false. */
  lognormal?: boolean;
  /** Default `'fourier'`. `'factor'` takes at most 2,000 points. */
  method?: 'fourier' | 'factor';
  /** For `'fourier'`; default 1,000. */
  modes?: number;
}

/** What `randomField` returns. */
export interface RandomField {
  /** A value for each point. */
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

/** A Gaussian or lognormal field at some points, whose correlation depends only on their offsets. */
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
