import { cos, sin } from '../../math/trigonometric.js';
import { checkKeys } from '../../support/check.js';
import { Axis, type Domain } from './axis.js';
import { type Basis, type Family, FamilyBasis, MAX_SIZE, checkSize } from './basis.js';

/** The options of {@link legendre}, {@link monomial} and {@link fourier}. */
export interface BasisOptions {
  /**
   * Whether the functions are of log x. The domain is still that of x, and must be above 0. Default false.
   */
  log?: boolean;
}

/** (k - 1) / k, so that Bonnet's recurrence needs no division. */
const RATIOS = /* @__PURE__ */ Float64Array.from({ length: MAX_SIZE }, (_, k) => (k - 1) / k);

const LEGENDRE: Family = {
  name: 'legendre',
  fill(t, size, out) {
    out[0] = 1;
    for (let k = 1, older = 0, last = 1; k < size; k++) {
      const product = t * last;
      out[k] = product + RATIOS[k] * (product - older);
      older = last;
      last = out[k];
    }
  },
};

const MONOMIAL: Family = {
  name: 'monomial',
  fill(t, size, out) {
    const base = (t + 1) / 2;
    for (let k = 0, power = 1; k < size; k++, power *= base) out[k] = power;
  },
};

const FOURIER: Family = {
  name: 'fourier',
  fill(t, size, out) {
    const angle = Math.PI * (t + 1);
    const cosine = cos(angle);
    const sine = sin(angle);
    out[0] = 1;
    for (let k = 1, real = cosine, imaginary = sine; k < size; k += 2) {
      out[k] = real;
      if (k + 1 < size) out[k + 1] = imaginary;
      const turned = real * cosine - imaginary * sine;
      imaginary = imaginary * cosine + real * sine;
      real = turned;
    }
  },
};

function makeBasis(family: Family, size: number, domain: Domain, options: BasisOptions = {}): Basis {
  checkSize(size);
  checkKeys('options', options, ['log']);
  return new FamilyBasis(family, new Axis(domain, options.log ?? false), size);
}

/**
 * Makes a basis of the first `size` Legendre polynomials, with the domain mapped onto [-1, 1]. They are not
 * normalised. Throws `RangeError` unless `size` is from 1 to 100.
 */
export function legendre(size: number, domain: Domain, options?: BasisOptions): Basis {
  return makeBasis(LEGENDRE, size, domain, options);
}

/**
 * Makes a basis of the `size` powers 1, s, s², …, with the domain mapped onto [0, 1]. Beyond about 15 they
 * are too alike to fit. Throws `RangeError` unless `size` is from 1 to 100.
 */
export function monomial(size: number, domain: Domain, options?: BasisOptions): Basis {
  return makeBasis(MONOMIAL, size, domain, options);
}

/**
 * Makes a basis of the `size` functions 1, cos s, sin s, cos 2s, …, with the domain mapped onto [0, 2π].
 * Throws `RangeError` unless `size` is from 1 to 100.
 */
export function fourier(size: number, domain: Domain, options?: BasisOptions): Basis {
  return makeBasis(FOURIER, size, domain, options);
}
