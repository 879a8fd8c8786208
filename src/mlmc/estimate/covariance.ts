// Multilevel covariances of the columns of a quantity.
import type { PairChunk } from './tally.js';

/** A level's samples, and the mean of each column's difference on it. */
export interface CovarianceLevel {
  n: number;
  means: number[];
  pairs: Iterable<PairChunk>;
}

/** The lower triangle of a sum of outer products. */
class Products {
  readonly row: Float64Array;
  readonly #sums: Float64Array;

  constructor(size: number) {
    this.row = new Float64Array(size);
    this.#sums = new Float64Array((size * (size + 1)) / 2);
  }

  addRow(sign: number): void {
    const [row, sums] = [this.row, this.#sums];
    for (let i = 0, at = 0; i < row.length; i++) {
      const factor = sign * row[i];
      for (let j = 0; j <= i; j++) sums[at++] += factor * row[j];
    }
  }

  at(i: number, j: number): number {
    return i < j ? this.at(j, i) : this.#sums[(i * (i + 1)) / 2 + j];
  }
}

function sumOverLevels(
  levels: CovarianceLevel[],
  addSample: (products: Products, pair: PairChunk, sample: number, level: CovarianceLevel) => void,
  divisor: (n: number) => number,
): number[][] {
  const size = levels[0].means.length;
  const sums = levels.map((level) => {
    const products = new Products(size);
    for (const pair of level.pairs)
      for (let i = 0; i < pair.fine[0].length; i++) addSample(products, pair, i, level);
    return products;
  });
  const entry = (i: number, j: number): number =>
    sums.reduce((total, products, level) => total + products.at(i, j) / divisor(levels[level].n), 0);
  return Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => entry(i, j)));
}

/** Of the estimated means. */
export function covarianceOfEstimates(levels: CovarianceLevel[]): number[][] {
  return sumOverLevels(
    levels,
    (products, { fine, coarse }, sample, { means }) => {
      for (let k = 0; k < means.length; k++)
        products.row[k] = fine[k][sample] - (coarse ? coarse[k][sample] : 0) - means[k];
      products.addRow(1);
    },
    (n) => n * (n - 1),
  );
}

/** Of the columns at one sample of the finest level. Noise can leave it with negative eigenvalues. */
export function covarianceOfSamples(levels: CovarianceLevel[]): number[][] {
  const centre = levels[0].means.map((_, k) => levels.reduce((total, { means }) => total + means[k], 0));
  const addSide = (products: Products, side: PairChunk['fine'], sample: number, sign: number): void => {
    for (let k = 0; k < centre.length; k++) products.row[k] = side[k][sample] - centre[k];
    products.addRow(sign);
  };
  return sumOverLevels(
    levels,
    (products, { fine, coarse }, sample) => {
      addSide(products, fine, sample, 1);
      if (coarse) addSide(products, coarse, sample, -1);
    },
    (n) => n,
  );
}
