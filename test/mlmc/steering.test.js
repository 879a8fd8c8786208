// What a user can set of a basis and of a fit.
import { exactMoments, fitDensity, fourier, legendre, monomial, orthogonalBasis } from 'ulam/mlmc';
import { describe, expect, test } from 'vitest';
import { expectClose } from '../support/numbers.js';

const expectAllClose = (found, values, tolerance = 1e-12) => {
  expect(found).toHaveLength(values.length);
  values.forEach((value, i) => expectClose(found[i], value, tolerance, tolerance));
};

describe('a basis', () => {
  test('takes a reference interval', () => {
    expectAllClose(monomial(3, [10, 20], { reference: [-1, 3] }).evaluate(17.5), [1, 2, 4]);
    expectAllClose(
      legendre(3, [10, 20], { reference: [0, 1] })
        .resize(4)
        .evaluate(15),
      [1, 0.5, -0.125, -0.4375],
    );
    expectAllClose(fourier(3, [0, 1], { reference: [0, 1] }).evaluate(0.3), [
      1,
      Math.cos(0.3),
      Math.sin(0.3),
    ]);
    expect(() => legendre(3, [0, 1], { reference: [1, 1] })).toThrow('reference[1] must be');
    const moments = { basis: legendre(2, [0, 1]), mean: [1, 0] };
    expect(() => fitDensity({ moments, basis: legendre(2, [0, 1], { reference: [0, 1] }) })).toThrow(
      'mapped onto [0, 1]',
    );
  });

  test('has the derivatives of the textbook', () => {
    expectAllClose(legendre(4, [-1, 1]).derivative(0.5), [0, 1, 1.5, 0.375]);
    expectAllClose(fourier(2, [0, 2 * Math.PI]).derivative(1), [0, -Math.sin(1)]);
    // The third derivatives of log x and its square, at 2.
    expectAllClose(monomial(3, [1, Math.E], { log: true }).derivative(2, 3), [
      0,
      0.25,
      (4 * Math.LN2 - 6) / 8,
    ]);
    expectClose(legendre(100, [-1, 1]).derivative(1)[99], 4950, 1e-12);
    expect(() => legendre(4, [-1, 1]).derivative(2)).toThrow("within the basis's domain");
  });

  test.for([legendre, monomial, fourier])('has derivatives that are the slopes of the last', (family) => {
    for (const options of [{}, { log: true }, { log: true, reference: [0.5, 2] }]) {
      const plain = family(6, [1, 9], options);
      for (const basis of [plain, plain.combine([[1, 2, 3, 4, 5, 6]])]) {
        expect(basis.derivative(3, 0)).toEqual(basis.evaluate(3));
        for (const order of [1, 2, 3]) {
          const [below, above] = [3 - 1e-5, 3 + 1e-5].map((x) => basis.derivative(x, order - 1));
          expectAllClose(
            basis.derivative(3, order),
            above.map((y, k) => (y - below[k]) / 2e-5),
            1e-6,
          );
        }
      }
    }
  });

  test("loses the directions after a kink in its eigenvalues to threshold: 'slope'", () => {
    const sizeFor = (values, threshold) => {
      const covariance = [0, ...values].map((value, i, all) => all.map((_, k) => (k === i ? value : 0)));
      return orthogonalBasis({ basis: legendre(covariance.length, [0, 1]), covariance, threshold }).size;
    };
    const trend = Array.from({ length: 8 }, (_, i) => 2 ** -i);
    expect([sizeFor([...trend, 1e-5, 1e-9], 'slope'), sizeFor([...trend, 1e-5, 1e-9])]).toEqual([9, 11]);
    expect([sizeFor(trend, 'slope'), sizeFor([1, 0.1], 'slope')]).toEqual([9, 3]);
  });
});

describe('a fit', () => {
  const gamma = (x) => (x * x * Math.exp(-x)) / 2;
  const basis = legendre(9, [0.05, 20], { log: true });
  const moments = exactMoments(basis, gamma);
  const plain = fitDensity({ basis, moments });

  test('stops at its tolerance, and tells of each step', () => {
    const steps = [];
    const fit = fitDensity({ basis, moments, tolerance: 1e-3, onIteration: (step) => steps.push(step) });
    expect(fit.converged && fit.iterations < plain.iterations).toBe(true);
    expect(steps.map(({ iteration }) => iteration)).toEqual([...Array(fit.iterations + 1).keys()]);
    expect(steps.findIndex(({ residual }) => residual <= 1e-3)).toBe(fit.iterations);
    // Legendre's P_k has the mean square 1 / (2k + 1).
    expectClose(
      steps.at(-1).residual,
      Math.hypot(...fit.residuals.map((r, k) => r * Math.sqrt(2 * k + 1))),
      1e-6,
    );
    expect(fitDensity({ basis, moments, tolerance: 1e-30 }).reason).toContain('a larger tolerance');
  });

  test('takes fewer steps to the same density from an earlier one, and survives a bad one', () => {
    const smaller = fitDensity({ moments: { basis, mean: moments }, basis: basis.resize(7) });
    const far = fitDensity({ basis: legendre(3, [15, 40]), moments: [1, 0.5, -0.1] });
    const fits = [plain, smaller, far].map((start) => fitDensity({ basis, moments, start }));
    for (const fit of fits) expectAllClose(fit.pdf([0.5, 2, 9]), plain.pdf([0.5, 2, 9]), 1e-8);
    expect(fits[0].iterations).toBeLessThan(2);
    expect(fits[1].iterations).toBeLessThan(plain.iterations);
    const failed = fitDensity({ basis, moments, maxIterations: 1 });
    expect(() => fitDensity({ basis, moments, start: failed })).toThrow('got one that did not');
  });
});
