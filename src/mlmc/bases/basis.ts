import { dot } from '../../math/linear-algebra.js';
import { checkNumber, describe, isList } from '../../support/check.js';
import { checkMatrix } from '../check-arrays.js';
import type { Axis, Domain } from './axis.js';

type FamilyName = 'legendre' | 'monomial' | 'fourier';

/**
 * A set of functions on an interval, whose means are the moments of a distribution. {@link legendre},
 * {@link monomial} and {@link fourier} make one.
 */
export interface Basis {
  /** How many functions it has. */
  readonly size: number;
  /** The interval on which the functions are defined. */
  readonly domain: Domain;
  /** The interval of the family's own variable onto which the domain is mapped. */
  readonly reference: Domain;
  /** Whether the functions are of log x. */
  readonly log: boolean;
  /** The name of the function that made it. */
  readonly family: FamilyName;
  /**
   * For a basis from `combine`: each function's weights on the family's own functions. Otherwise undefined.
   */
  readonly weights: readonly (readonly number[])[] | undefined;
  /** Returns whether `x` is in the domain. The ends are, and NaN is not. */
  contains(x: number): boolean;
  /**
   * Returns the value of every function at `x`, in the first `size` places of `out` if that is given.
   * Throws `RangeError` outside the domain.
   */
  evaluate(x: number, out?: Float64Array): Float64Array;
  /**
   * Returns every function's derivative with respect to `x`, even with `log`. `order` is from 0 to 100;
   * default 1. Throws outside the domain.
   */
  derivative(x: number, order?: number): Float64Array;
  /**
   * Returns a basis of the family's first `size` functions, at most 100. A basis from `combine` can only
   * shrink.
   */
  resize(size: number): Basis;
  /**
   * Returns a basis of linear combinations: one function for each row of weights on this basis's functions.
   */
  combine(rows: ArrayLike<ArrayLike<number>>): Basis;
}

export interface Family {
  readonly name: FamilyName;
  /** What t from -1 to 1 stands for. */
  readonly reference: Domain;
  /** Whether that is other than the usual interval. */
  readonly hasOwnReference?: boolean;
  /** Writes the first `size` functions at t, which is from -1 to 1. */
  fill(t: number, size: number, out: Float64Array): void;
  /** From the values of an odd number of the functions, or of their derivatives of any order, to the next derivatives in t. */
  differentiate(values: Float64Array): Float64Array;
}

/** The quadrature of a fit resolves polynomials up to this degree. */
export const MAX_SIZE = 100;

export function checkSize(size: unknown, max = MAX_SIZE): number {
  return checkNumber('size', size, { integer: true, min: 1, max });
}

export class FamilyBasis implements Basis {
  readonly size: number;
  readonly domain: Domain;
  readonly reference: Domain;
  readonly hasOwnReference: boolean;
  readonly log: boolean;
  readonly family: FamilyName;
  readonly weights: readonly (readonly number[])[] | undefined;
  /** How many of the family's functions it is made of. */
  readonly order: number;
  readonly axis: Axis;
  readonly #family: Family;
  readonly #flatWeights: Float64Array | undefined;
  readonly #familyValues: Float64Array;

  constructor(family: Family, axis: Axis, order: number, weights?: readonly (readonly number[])[]) {
    this.size = weights?.length ?? order;
    this.domain = Object.freeze([axis.low, axis.high]);
    this.reference = Object.freeze([...family.reference]);
    this.hasOwnReference = family.hasOwnReference ?? false;
    this.log = axis.isLog;
    this.family = family.name;
    this.weights = weights && Object.freeze(weights.map((row) => Object.freeze(row)));
    this.order = order;
    this.axis = axis;
    this.#family = family;
    this.#flatWeights = weights && Float64Array.from(weights.flat());
    this.#familyValues = new Float64Array(order);
  }

  contains(x: number): boolean {
    return this.axis.contains(x);
  }

  evaluate(x: number, out: Float64Array = new Float64Array(this.size)): Float64Array {
    if (!(this.axis.contains(x) && out instanceof Float64Array && out.length >= this.size))
      this.#refuse(x, out);
    this.fill(this.axis.toReference(x), out);
    return out;
  }

  derivative(x: number, order = 1): Float64Array {
    if (!this.contains(x)) this.#refuse(x, undefined);
    checkNumber('order', order, { integer: true, min: 0, max: MAX_SIZE });
    const { axis, weights } = this;
    // A cosine's derivative needs its sine.
    let values = new Float64Array(this.order | 1);
    this.#family.fill(axis.toReference(x), values.length, values);
    for (let done = 0; done < order; done++) {
      const slopes = this.#family.differentiate(values);
      // With log x, the values so far carry a factor of x^−done.
      values = values.map((value, k) => slopes[k] / axis.stretch(x) - (axis.isLog ? (done * value) / x : 0));
    }
    const own = values.slice(0, this.order);
    return weights ? Float64Array.from(weights, (row) => dot(row, own)) : own;
  }

  /** `evaluate` on the reference interval, without checks. */
  fill(t: number, out: Float64Array): void {
    const { order, size } = this;
    const weights = this.#flatWeights;
    if (!weights) return this.#family.fill(t, order, out);
    const values = this.#familyValues;
    this.#family.fill(t, order, values);
    for (let i = 0, at = 0; i < size; i++) {
      let sum = 0;
      for (let k = 0; k < order; k++) sum += weights[at++] * values[k];
      out[i] = sum;
    }
  }

  resize(size: number): FamilyBasis {
    if (!this.weights) return new FamilyBasis(this.#family, this.axis, checkSize(size));
    return new FamilyBasis(
      this.#family,
      this.axis,
      this.order,
      this.weights.slice(0, checkSize(size, this.size)),
    );
  }

  combine(rows: ArrayLike<ArrayLike<number>>): FamilyBasis {
    if (!isList(rows)) throw new TypeError(`rows must be an array of rows; got ${describe(rows)}.`);
    checkNumber('rows.length', rows.length, { integer: true, min: 1, max: MAX_SIZE });
    const inner = this.weights;
    const weights = checkMatrix('rows', rows, rows.length, this.size).map((row) =>
      inner ? inner[0].map((_, k) => row.reduce((sum, weight, i) => sum + weight * inner[i][k], 0)) : row,
    );
    return new FamilyBasis(this.#family, this.axis, this.order, weights);
  }

  #refuse(x: number, out: unknown): never {
    if (!this.contains(x)) {
      const Failure = typeof x === 'number' ? RangeError : TypeError;
      throw new Failure(
        `x must be within the basis's domain [${this.domain.join(', ')}]; got ${describe(x)}.`,
      );
    }
    if (!(out instanceof Float64Array))
      throw new TypeError(`out must be a Float64Array; got ${describe(out)}.`);
    throw new RangeError(`out must have room for ${this.size} numbers; got ${out.length}.`);
  }
}

export function checkBasis(name: string, value: unknown): FamilyBasis {
  if (value instanceof FamilyBasis) return value;
  throw new TypeError(`${name} must come from legendre, monomial or fourier; got ${describe(value)}.`);
}

/** The value of the first function, which fits need to be a constant: its mean is the mass in the domain. */
export function leadingConstant({ weights }: Basis): number {
  const [constant, ...rest] = weights?.[0] ?? [1];
  if (constant !== 0 && rest.every((weight) => weight === 0)) return constant;
  throw new RangeError(
    `basis must start with a constant other than 0; got the weights [${weights?.[0].join(', ')}].`,
  );
}
