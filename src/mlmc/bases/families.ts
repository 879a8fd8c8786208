import { cos, sin } from '../../math/trigonometric.js';
import { checkKeys, checkNumber } from '../../support/check.js';
import { checkVector } from '../check-arrays.js';
import { Axis, type Domain } from './axis.js';
import { type Basis, type Family, FamilyBasis, MAX_SIZE, checkSize } from './basis.js';

/** The options of {@link legendre}, {@link monomial} and {@link fourier}. */
export interface BasisOptions {
  /**
   * Whether the functions are of log x. The domain is still that of x, and must be above 0. Default false.
   */
  log?: boolean;
  /** The interval onto which the domain is mapped, within ±100. Default: [-1, 1] for `legendre`, [0, 1] for `monomial`, [0, 2π] for `fourier`. */
  reference?: Domain;
}

/** (k - 1) / k, so that Bonnet's recurrence needs no division. */
const RATIOS = /* @__PURE__ */ Float64Array.from({ length: MAX_SIZE + 1 }, (_, k) => (k - 1) / k);

const LEGENDRE: Family = {
  name: 'legendre',
  reference: [-1, 1],
  differentiate(values) {
    const slopes = new Float64Array(values.length);
    for (let k = 1; k < slopes.length; k++) slopes[k] = (slopes[k - 2] ?? 0) + (2 * k - 1) * values[k - 1];
    return slopes;
  },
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
  reference: [0, 1],
  differentiate: (values) => values.map((_, k) => (k > 0 ? (k * values[k - 1]) / 2 : 0)),
  fill(t, size, out) {
    const base = (t + 1) / 2;
    for (let k = 0, power = 1; k < size; k++, power *= base) out[k] = power;
  },
};

const FOURIER: Family = {
  name: 'fourier',
  reference: [0, 2 * Math.PI],
  differentiate: (values) =>
    values.map((_, k) =>
      k === 0 ? 0 : Math.PI * Math.ceil(k / 2) * (k % 2 ? -values[k + 1] : values[k - 1]),
    ),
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

/** Within this, no polynomial of a basis overflows. */
const MAX_REFERENCE = 100;

function onReference(family: Family, given: Domain | undefined): Family {
  if (given === undefined) return family;
  const [low, high] = checkVector('reference', given, 2, { min: -MAX_REFERENCE, max: MAX_REFERENCE });
  checkNumber('reference[1]', high, { above: low });
  const [start, end] = family.reference;
  if (low === start && high === end) return family;
  const [scale, shift] = [(high - low) / (end - start), (low + high - start - end) / (end - start)];
  return {
    name: family.name,
    reference: [low, high],
    hasOwnReference: true,
    fill: (t, size, out) => family.fill(scale * t + shift, size, out),
    differentiate: (values) => family.differentiate(values).map((slope) => scale * slope),
  };
}

function makeBasis(family: Family, size: number, domain: Domain, options: BasisOptions = {}): Basis {
  checkSize(size);
  checkKeys('options', options, ['log', 'reference']);
  return new FamilyBasis(
    onReference(family, options.reference),
    new Axis(domain, options.log ?? false),
    size,
  );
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
