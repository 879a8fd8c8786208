import { exp } from '../../math/exp.js';
import type { Rng } from '../../random/rng.js';
import { checkChoice, checkKeys, checkNumber, checkType, describe } from '../../support/check.js';
import { MAX_FACTORED, factoredField } from './factor.js';
import { type Correlation, fourierField } from './fourier.js';
import { AXES, type Points, flatten, normalise } from './points.js';

export interface FieldOptions {
  /** exp(−r²) or exp(−r), where r is the distance in correlation lengths. Default `'gaussian'`. */
  correlation?: Correlation;
  /** One correlation length, or one for each axis. */
  length: number | readonly number[];
  /** A symmetric matrix A, for axes that are turned: r² = dᵀ A d, where d is the offset in lengths. */
  anisotropy?: ArrayLike<ArrayLike<number>>;
  /** Defaults 0 and 1. With `lognormal`, these two and the correlation are those of the natural logarithm. */
  mean?: number;
  sigma?: number;
  lognormal?: boolean;
  /** Default `'fourier'`. `'factor'` takes at most 2,000 points. */
  method?: 'fourier' | 'factor';
  /** For `'fourier'`; default 1,000. */
  modes?: number;
}

export interface RandomField {
  /** A value for each point. */
  sample(rng: Rng): Float64Array;
}

export const FIELD_OPTIONS = [
  'correlation',
  'length',
  'anisotropy',
  'mean',
  'sigma',
  'lognormal',
  'method',
  'modes',
];

/** A stationary Gaussian or lognormal field at some points. */
export function randomField(points: Points, options: FieldOptions): RandomField {
  checkKeys("the field's options", options, FIELD_OPTIONS);
  const {
    correlation = 'gaussian',
    mean = 0,
    sigma = 1,
    lognormal = false,
    method = 'fourier',
    modes = 1000,
  } = options;
  checkChoice('correlation', correlation, ['gaussian', 'exponential']);
  checkChoice('method', method, ['fourier', 'factor']);
  checkNumber('mean', mean);
  checkNumber('sigma', sigma, { min: 0 });
  checkType('lognormal', lognormal, 'boolean');
  checkNumber('modes', modes, { integer: true, min: 1, max: 1e6 });
  const places = normalise(flatten(points), options.length, options.anisotropy);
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
      return standard(rng).map((z) => (lognormal ? exp(mean + sigma * z) : mean + sigma * z));
    },
  };
}
