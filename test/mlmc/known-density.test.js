import fc from 'fast-check';
import {
  exactCovariance,
  exactMoments,
  fitDensity,
  klDivergence,
  l2Distance,
  legendre,
  monomial,
  orthogonalBasis,
} from 'ulam/mlmc';
import { describe, expect, test } from 'vitest';
import { symmetricEigen } from '../../src/math/symmetric-eigen.js';
import { expectClose } from '../support/numbers.js';
import { CASES, mixture, normal } from './densities.js';

test.for(CASES)('$size exact moments of $name match the reference', ({ size, domain, pdf, moments }) => {
  exactMoments(legendre(size, domain), pdf).forEach((moment, k) => expectClose(moment, moments[k], 0, 1e-13));
});

test('moments are right across a jump and beside a pole', () => {
  const powers = monomial(4, [0, 1]);
  exactMoments(powers, (x) => (x < 0.3 ? 1 / 0.3 : 0)).forEach((moment, k) =>
    expectClose(moment, 0.3 ** k / (k + 1), 1e-10),
  );
  exactMoments(powers, (x) => 0.5 / Math.sqrt(x)).forEach((moment, k) =>
    expectClose(moment, 1 / (2 * k + 1), 1e-7),
  );
});

test('the covariance of powers of a uniform variable is conditional on the domain', () => {
  exactCovariance(monomial(4, [0, 1]), () => 0.25).forEach((row, i) =>
    row.forEach((entry, j) => expectClose(entry, 1 / (i + j + 1) - 1 / ((i + 1) * (j + 1)), 0, 1e-14)),
  );
});

test('distances between normals have their closed forms', () => {
  const shifted = (x) => normal(x, 1, 2);
  expectClose(klDivergence(normal, shifted, [-25, 25]), Math.log(2) + 2 / 8 - 1 / 2, 1e-12);
  const square = normal(0, 0, Math.sqrt(2)) + normal(0, 0, Math.sqrt(8)) - 2 * normal(1, 0, Math.sqrt(5));
  expectClose(l2Distance(normal, shifted, [-25, 25]), Math.sqrt(square), 1e-12);
  expect(klDivergence(normal, (x) => (x > 0 ? 1 : 0), [-1, 1])).toBe(Infinity);
});

test('eigenvectors rebuild their matrix', () => {
  const entries = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 25, maxLength: 25 });
  fc.assert(
    fc.property(entries, (flat) => {
      const indices = [0, 1, 2, 3, 4];
      const matrix = indices.map((i) => indices.map((j) => flat[5 * i + j] + flat[5 * j + i]));
      const pairs = symmetricEigen(matrix);
      const sum = (i, j, scale) =>
        pairs.reduce((total, { value, vector }) => total + scale(value) * vector[i] * vector[j], 0);
      for (const [i, j] of indices.flatMap((i) => indices.map((j) => [i, j]))) {
        expectClose(
          sum(i, j, (value) => value),
          matrix[i][j],
          0,
          1e-12,
        );
        expectClose(
          sum(i, j, () => 1),
          Number(i === j),
          0,
          1e-13,
        );
      }
    }),
    { numRuns: 30 },
  );
});

describe('an orthogonal basis', () => {
  const { domain, pdf, moments: mean, expected } = CASES.at(-1);
  const basis = legendre(21, domain);
  const covariance = exactCovariance(basis, pdf);
  const products = covariance.map((row, i) => row.map((entry, j) => entry + mean[i] * mean[j]));

  test.for([{ covariance }, { covariance: products }])('is orthonormal, from matrix %#', (matrix) => {
    const orthogonal = orthogonalBasis({ basis, mean, ...matrix });
    exactMoments(orthogonal, pdf).forEach((moment, k) => expectClose(moment, Number(k === 0), 0, 1e-9));
    exactCovariance(orthogonal, pdf).forEach((row, i) =>
      row.forEach((entry, j) => expectClose(entry, Number(i === j && i > 0), 0, 1e-8)),
    );
  });

  test('loses nothing by default, and much at a threshold of 1e-4', () => {
    const fit = (threshold) =>
      fitDensity({ basis: orthogonalBasis({ basis, covariance, threshold }), moments: { basis, mean } });
    expectClose(klDivergence(pdf, fit()), expected.kl, 1e-7);
    expect(fit(1e-4).basis.size).toBe(18);
    expect(klDivergence(pdf, fit(1e-4))).toBeGreaterThan(10 * expected.kl);
  });

  test('drops directions no larger than a negative one', () => {
    const variances = [0, 1, 0.01, -0.02];
    const noisy = variances.map((value, i) => variances.map((_, j) => (i === j ? value : 0)));
    expect(
      orthogonalBasis({ basis: basis.resize(4), covariance: noisy })
        .weights.flat()
        .map(Math.abs),
    ).toEqual([1, 0, 0, 0, 0, 1, 0, 0]);
  });
});

test.for([
  [() => exactMoments({ size: 2 }, mixture), TypeError, /basis must come from legendre/],
  [
    () => exactMoments(legendre(2, [0, 1]), () => -1),
    RangeError,
    /density\(.*\) must be a finite number of at least 0; got -1/,
  ],
  [() => exactMoments(legendre(2, [0, 1]), (x) => 1 + Math.sin(1e9 * x)), RangeError, /smooth enough/],
  [() => l2Distance(normal, 3, [0, 1]), TypeError, /q must be a function or a fitted density; got 3/],
  [() => klDivergence(normal, mixture), TypeError, /domain must be \[low, high\]/],
  [
    () =>
      orthogonalBasis({
        basis: legendre(2, [0, 1]),
        covariance: [
          [0, 1],
          [0, 1],
        ],
      }),
    RangeError,
    /covariance must be symmetric/,
  ],
])('bad input %#', ([call, type, message]) => {
  expect(call).toThrow(type);
  expect(call).toThrow(message);
});
