import fc from 'fast-check';
import { createRng, normalCdf, normalQuantile } from 'ulam';
import { exactMoments, fitDensity, fourier, klDivergence, l2Distance, legendre, monomial } from 'ulam/mlmc';
import { describe, expect, test } from 'vitest';
import { expectClose } from '../support/numbers.js';
import { CASES, lognormal, mixture, normal } from './densities.js';

const fitExactly = (basis, pdf, options) =>
  fitDensity({ basis, moments: exactMoments(basis, pdf), ...options });

const valuesAt = (basis, x) => (basis.contains(x) ? basis.evaluate(x) : new Float64Array(basis.size));

/** The means of rows of a basis's values, and the covariance of those means. */
function estimate(basis, rows) {
  const n = rows.length;
  const average = (term) => rows.reduce((sum, row) => sum + term(row), 0) / n;
  const mean = Array.from({ length: basis.size }, (_, k) => average((row) => row[k]));
  const covariance = mean.map((a, i) =>
    mean.map((b, j) => average((row) => (row[i] - a) * (row[j] - b)) / (n - 1)),
  );
  return { basis, mean, covariance, variance: covariance.map((row, k) => row[k]) };
}

describe('exact moments', () => {
  test.for(CASES)('$size of $name give the reference density', ({ size, domain, pdf, moments, expected }) => {
    const density = fitDensity({ basis: legendre(size, domain), moments });
    expectClose(klDivergence(pdf, density), expected.kl, 0, 1e-13);
    expectClose(l2Distance(pdf, density), expected.l2, 0, 1e-11);
  });

  test('of monomials give the density of Legendre polynomials', () => {
    const { domain, pdf, expected } = CASES.at(-2);
    expectClose(l2Distance(pdf, fitExactly(monomial(11, domain), pdf)), expected.l2, 1e-6);
  });

  test("of a Fourier basis give von Mises's density", () => {
    // The Bessel functions I₀(2) and I₁(2), from mpmath.
    const [i0, i1] = [2.2795853023360673, 1.590636854637329];
    const { multipliers } = fitDensity({ basis: fourier(3, [0, 2 * Math.PI]), moments: [1, 0, i1 / i0] });
    [Math.log(2 * Math.PI * i0), 0, -2].forEach((value, k) => expectClose(multipliers[k], value, 0, 1e-11));
  });

  test('of log x give a lognormal in x, conditional on the domain', () => {
    const { mass, pdf, cdf, quantile } = fitExactly(legendre(3, [1, 50], { log: true }), lognormal);
    expectClose(mass, normalCdf(Math.log(50)) - 0.5, 1e-12);
    const points = [7, 1.1, 49, 2];
    pdf(points).forEach((height, i) => expectClose(height, lognormal(points[i]) / mass, 1e-10));
    cdf(points).forEach((share, i) =>
      expectClose(share, (normalCdf(Math.log(points[i])) - 0.5) / mass, 1e-10),
    );
    expectClose(quantile(0.9), Math.exp(normalQuantile(0.5 + 0.9 * mass)), 1e-10);
    expect([pdf(-1), pdf(51), cdf(-Infinity), cdf(51), quantile(0), quantile(1)]).toEqual([
      0, 0, 0, 1, 1, 50,
    ]);
  });

  test('give any normal, however narrow or far from 0', () => {
    const [centres, sds] = [fc.integer({ min: -40, max: 40 }), fc.constantFrom(0.1, 1, 5)];
    fc.assert(
      fc.property(centres, sds, fc.double({ min: 1e-6, max: 0.999, noNaN: true }), (centre, sd, p) => {
        const t = centre / 100;
        const moments = [1, t, 1.5 * (t * t + (sd / 100) ** 2) - 0.5];
        const { cdf, quantile } = fitDensity({ basis: legendre(3, [1e6 - 100, 1e6 + 100]), moments });
        expectClose(quantile(p), 1e6 + centre + sd * normalQuantile(p), 0, 1e-6);
        expectClose(cdf(quantile(p)), p, 1e-7);
      }),
      { numRuns: 30 },
    );
  });
});

describe('noisy moments', () => {
  const basis = legendre(21, [-6, 6]);
  const n = 500;

  test.for([1, 2, 3])('that no density has still give a good one, with seed %d', (seed) => {
    const rng = createRng(seed);
    const rows = Array.from({ length: n }, () => valuesAt(basis, rng.normal()));
    // A fine value less a coarse one, as on a level of a multilevel run. It makes the mean of x²⁰ negative.
    const [fine, coarse] = [valuesAt(basis, 3), valuesAt(basis, 4.5)];
    const moments = estimate(basis, [...rows, fine.map((value, k) => value - coarse[k])]);
    // Twice n times the divergence of a fit with k free parameters is about chi-square with k degrees of freedom.
    // A fit to all the noise has k = 20.
    for (const errors of [{}, { covariance: undefined }])
      expect(2 * n * klDivergence(normal, fitDensity({ moments: { ...moments, ...errors } }))).toBeLessThan(
        20,
      );
  });

  test('keep the features that they do show', () => {
    const rng = createRng(4);
    const draw = () => (rng.random() < 0.7 ? rng.normal(-1, 0.8) : rng.normal(2, 0.4));
    const narrow = legendre(21, [-4, 4]);
    const rows = Array.from({ length: 4000 }, () => valuesAt(narrow, draw()));
    const density = fitDensity({ moments: estimate(narrow, rows) });
    expect(density.misfit).toBeLessThan(3);
    // Nearer than 11 exact moments come.
    expect(l2Distance(mixture, density)).toBeLessThan(CASES.at(-2).expected.l2);
  });

  test('count for less as their variance grows', () => {
    const { domain, pdf, moments } = CASES[0];
    const mean = moments.with(3, 0.5);
    const fit = (doubt) =>
      fitDensity({
        basis: legendre(5, domain),
        moments: { mean, variance: [0, 0, 0, doubt, 0] },
        regularisation: 0,
      });
    expect(l2Distance(pdf, fit(1e6))).toBeLessThan(1e-6);
    // The condition for the minimum: residual = variance × multiplier.
    const { residuals, multipliers } = fit(0.1);
    expectClose(residuals[3], 0.1 * multipliers[3], 1e-9);
    expectClose(exactMoments(legendre(5, domain), fit(0.1))[3], 0.5 + residuals[3], 1e-9);
  });

  test('a growing basis stops where the noise begins', () => {
    const { domain, moments } = CASES[1];
    const noisy = { basis: legendre(11, domain), mean: moments, variance: moments.map((_, k) => k && 1e-6) };
    expect(fitDensity({ moments: noisy, grow: true, regularisation: 0 }).basis.size).toBe(3);
  });
});

test('strong regularisation leaves the fit of three moments', () => {
  const smooth = fitExactly(legendre(11, [-4, 4]), mixture, { regularisation: 1e6 });
  expect(l2Distance(smooth, fitExactly(legendre(3, [-4, 4]), mixture))).toBeLessThan(1e-7);
});

test('decay flattens a rise at the ends that it names', () => {
  const basis = legendre(5, [-1, 1]);
  const risesWith = (decay) => {
    const { logPdf } = fitExactly(basis, (x) => Math.exp(6 * x ** 4 - 8 * x ** 2), { decay });
    return [-1, 1].map((end) => (logPdf(end) - logPdf(0.99 * end)) / 0.01 > 0.01);
  };
  expect([false, 'lower', 'upper', true].map(risesWith)).toEqual([
    [true, true],
    [false, true],
    [true, false],
    [false, false],
  ]);
});

describe('moments with a negative variance', () => {
  const [basis, mean] = [legendre(3, [-1, 1]), [1, 0, -0.6]];

  test('give no numbers if they are exact', () => {
    const density = fitDensity({ basis, moments: mean });
    expect(density).toMatchObject({ converged: false, reason: expect.stringMatching(/still out by 0.1\./) });
    for (const name of ['pdf', 'logPdf', 'cdf', 'quantile'])
      expect(() => density[name](0.5)).toThrow(/did not converge/);
    expect(fitDensity({ basis, moments: mean, grow: true })).toMatchObject({
      converged: true,
      basis: { size: 2 },
    });
  });

  test('fit only if their errors can explain it', () => {
    const fit = (variance) => fitDensity({ basis, moments: { mean, variance: [0, variance, variance] } });
    expectClose(fit(0.01).quantile(0.5), 0, 0, 1e-9);
    expect(fit(1e-4)).toMatchObject({
      converged: false,
      reason: expect.stringMatching(/10 standard errors/),
    });
  });
});

const line = legendre(2, [0, 1]);
test.for([
  [{ basis: undefined }, TypeError, /basis must come from legendre.*got undefined/],
  [{ moments: undefined }, TypeError, /moments must be an array of numbers or/],
  [{ moments: [1] }, RangeError, /moments must have 2 numbers; got 1/],
  [{ moments: [1, NaN] }, RangeError, /moments\[1\] must be a finite number; got NaN/],
  [{ moments: [2, 0] }, RangeError, /probability of the domain.*got 2/],
  [{ moments: { mean: [1, 0], variance: [0, -1] } }, RangeError, /moments.variance\[1\]/],
  [
    {
      moments: {
        mean: [1, 0],
        covariance: [
          [1, 2],
          [2, 1],
        ],
      },
    },
    RangeError,
    /positive semi-definite; got an eigenvalue of -1/,
  ],
  [
    { moments: { mean: [1, 0], basis: legendre(2, [0, 2]) } },
    RangeError,
    /basis must be made from moments.basis/,
  ],
  [
    {
      basis: line.combine([
        [0, 1],
        [1, 0],
      ]),
    },
    RangeError,
    /basis must start with a constant/,
  ],
  [
    {
      basis: line.combine([
        [1, 0],
        [2, 0],
      ]),
    },
    RangeError,
    /basis must be linearly independent/,
  ],
  [{ regularization: 1 }, TypeError, /Did you mean "regularisation"/],
  [{ regularisation: -1 }, RangeError, /regularisation must be a finite number from 0/],
  [{ decay: 'both' }, RangeError, /decay.* must be one of "lower", "upper"; got "both"/],
])('bad input %#', ([options, type, message]) => {
  const call = () => fitDensity({ basis: line, moments: [1, 0], ...options });
  expect(call).toThrow(type);
  expect(call).toThrow(message);
});

test('the functions of a density check their arguments', () => {
  const { pdf, quantile } = fitDensity({ basis: line, moments: [1, 0] });
  expect(() => pdf([0, NaN])).toThrow(/x\[1\] must be a number; got NaN/);
  expect(() => quantile(95)).toThrow(/probability must be a finite number from 0 to 1; got 95/);
});
