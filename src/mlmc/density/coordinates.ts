// A fit works in combinations of the basis that have mean 0 and are orthonormal under the uniform density.
// Its conditioning and its tolerances then do not depend on how the basis is written.
import {
  type Rows,
  addScaled,
  combineRows,
  diagonalMatrix,
  dot,
  multiply,
} from '../../math/linear-algebra.js';
import { RULE_SIZE, equalPanels, forEachNode } from '../../math/lobatto.js';
import { symmetricEigen } from '../../math/symmetric-eigen.js';
import type { FamilyBasis } from '../bases/basis.js';

/** A function with less than this share of its size outside the span of the earlier ones is mostly rounding. */
const LEAST_INDEPENDENCE = 1e-9;
/** Third differences over this many points stand for the third derivative. */
const ROUGHNESS_POINTS = 256;

/** Panels on which the rule integrates the product of two of the basis's functions. */
export function panelsFor({ order }: FamilyBasis): [number, number][] {
  return equalPanels(Math.max(4, Math.ceil(order / 2)));
}

export class Coordinates {
  readonly basis: FamilyBasis;
  /** For each working function, its weights on the basis. */
  readonly rows: Rows;
  /** The root mean square of each of the basis's functions. */
  readonly sizes: Float64Array;
  /** For each working function, the mean of its product with each of the basis's. */
  readonly #overlaps: Rows;
  readonly #values: Float64Array;

  private constructor(basis: FamilyBasis, rows: Rows, overlaps: Rows, sizes: Float64Array) {
    [this.basis, this.rows, this.#overlaps, this.sizes] = [basis, rows, overlaps, sizes];
    this.#values = new Float64Array(basis.size);
  }

  /** By the modified Gram-Schmidt process. Undefined if the functions are linearly dependent. */
  static of(basis: FamilyBasis): Coordinates | undefined {
    const [panels, values] = [panelsFor(basis), new Float64Array(basis.size)];
    const columns = Array.from(values, () => new Float64Array(panels.length * RULE_SIZE));
    panels.forEach(([low, high], panel) =>
      forEachNode(low, high, (t, weight, i) => {
        basis.fill(t, values);
        const root = Math.sqrt(weight / 2);
        for (let k = 0; k < values.length; k++) columns[k][panel * RULE_SIZE + i] = root * values[k];
      }),
    );
    const sizes = Float64Array.from(columns, (column) => Math.sqrt(dot(column, column)));
    const [rows, overlaps] = [diagonalMatrix(values.fill(1)), diagonalMatrix(values)];
    for (let k = 0; k < basis.size; k++) {
      for (let j = 0; j < k; j++) {
        const overlap = (overlaps[j][k] = dot(columns[k], columns[j]));
        addScaled(columns[k], -overlap, columns[j]);
        addScaled(rows[k], -overlap, rows[j]);
      }
      const norm = (overlaps[k][k] = Math.sqrt(dot(columns[k], columns[k])));
      if (!(norm > LEAST_INDEPENDENCE * sizes[k])) return undefined;
      for (const vector of [columns[k], rows[k]]) for (let i = 0; i < vector.length; i++) vector[i] /= norm;
    }
    return new Coordinates(basis, rows.slice(1), overlaps.slice(1), sizes);
  }

  /** The working functions at t. */
  at(t: number): Float64Array {
    this.basis.fill(t, this.#values);
    return multiply(this.rows, this.#values);
  }

  /** The combination of working functions that is nearest to a function of t, but for a constant. */
  project(curve: (t: number) => number): Float64Array {
    const sum = new Float64Array(this.rows.length);
    for (const [low, high] of panelsFor(this.basis))
      forEachNode(low, high, (t, weight) => addScaled(sum, (weight / 2) * curve(t), this.at(t)));
    return sum;
  }

  /** The same combination of functions, as weights on the basis. */
  toBasis(multipliers: Float64Array): Float64Array {
    return combineRows(this.rows, multipliers, this.basis.size);
  }

  /** The change in the basis's moments that goes with this change in the working ones. */
  momentChange(change: Float64Array): Float64Array {
    return combineRows(this.#overlaps, change, this.basis.size);
  }

  /** Coordinates in which the integral of a combination's squared third derivative is Σ roughness × λ². */
  byRoughness(): { coordinates: Coordinates; roughness: Float64Array } {
    const step = 2 / (ROUGHNESS_POINTS - 1);
    const table = Array.from({ length: ROUGHNESS_POINTS }, (_, i) => this.at(i * step - 1));
    const derivatives = this.rows.map((_, k) =>
      new Float64Array(ROUGHNESS_POINTS - 3).map(
        (_, i) =>
          (table[i + 3][k] - table[i][k] - 3 * (table[i + 2][k] - table[i + 1][k])) / (step * step * step),
      ),
    );
    const pairs = symmetricEigen(derivatives.map((derivative) => multiply(derivatives, derivative)));
    const rows = pairs.map(({ vector }) => this.toBasis(vector));
    const overlaps = pairs.map(({ vector }) => this.momentChange(vector));
    return {
      coordinates: new Coordinates(this.basis, rows, overlaps, this.sizes),
      roughness: Float64Array.from(pairs, ({ value }) => Math.max(0, value) * step),
    };
  }
}
