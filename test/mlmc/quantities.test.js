import fc from 'fast-check';
import { normalCdf } from 'ulam';
import {
  defineMultilevel,
  fitDensity,
  fourier,
  klDivergence,
  legendre,
  monomial,
  orthogonalBasis,
} from 'ulam/mlmc';
import { describe, expect, test } from 'vitest';
import { expectClose, expectWithinErrors } from '../support/numbers.js';
import { normal as normalPdf } from './densities.js';
import { valuesOf } from './runs.js';

describe('named quantities', async () => {
  // Number k of the flat result is always k.
  const result = await defineMultilevel({
    quantities: [
      { name: 'head', unit: 'm', shape: [2, 3], times: [0, 10], locations: ['well', [1, 2, 3]] },
      { name: 'flux', unit: 'm³/s', times: [1, 2, 4] },
    ],
    sample() {
      const values = Array.from({ length: 27 }, (_, k) => k);
      return { fine: values, coarse: values };
    },
  }).run({ counts: [4, 4] });
  const [head, flux] = ['head', 'flux'].map((name) => result.quantity(name));
  const means = (quantity) => quantity.estimates().map(({ mean }) => mean);

  test('lie in the order of time, location, row and column', () => {
    const [time, location, row, column] = [1, 1, 1, 2].map((max) => fc.nat(max));
    fc.assert(
      fc.property(time, location, row, column, (t, l, r, c) => {
        const picked = head
          .select({ time: 10 * t, location: head.locations[l] })
          .select({ row: r, column: c });
        expect(means(picked)).toEqual([12 * t + 6 * l + 3 * r + c]);
      }),
    );
    expect(result.components[23].name).toBe('head[1, 2] at (1, 2, 3), t = 10');
    expect(flux).toMatchObject({ unit: 'm³/s', size: 3 });
  });

  test('are interpolated in time, mapped, combined and reduced', () => {
    expect(means(flux.select({ time: [1.5, 3.5] }))).toEqual([24.5, 25.75]);
    const greatest = head.reduce((values) => Math.max(...values));
    expect(means(flux.combine(greatest, (a, b) => a - b).map((x) => x * x))).toEqual([1, 4, 9]);
  });

  test('read nothing until they are estimated', () => {
    let calls = 0;
    const counted = flux.map(() => ++calls).select({ time: 1 });
    expect(calls).toBe(0);
    counted.estimate();
    expect(calls).toBeGreaterThan(0);
  });

  test.for([
    [() => result.quantity('flow'), /must be one of "head", "flux"/],
    [() => flux.select({ time: 5 }), /time must be a finite number from 1 to 4/],
    [() => head.select({ location: 'wel' }), /Did you mean "well"/],
    [() => head.combine(flux, Math.max), /of one size/],
    [() => flux.estimate(), /must be a single number/],
  ])('refuse %s', ([ask, message]) => expect(ask).toThrow(message));
});

describe('a standard normal, reached through levels', async () => {
  const scales = [1.3, 1.1, 1];
  const model = defineMultilevel({
    levels: scales.map((scale) => ({ scale })),
    sample(rng, _, { fine, coarse }) {
      const [x, y] = [rng.normal(), rng.normal()];
      return { fine: [fine.scale * x, x + y], coarse: [coarse.scale * x, x + y] };
    },
  });
  const result = await model.run({ counts: [200_000, 40_000, 20_000], seed: 1 });
  const x = result.quantity().select({ row: 0 });
  const expectMoments = ({ mean, variance }, exact) =>
    exact.forEach((value, k) => expectWithinErrors(mean[k], value, Math.sqrt(variance[k]) + 1e-12));

  test('has its Legendre, monomial, Fourier and logarithmic moments', () => {
    // With s = x / 9: E s² = 1 / 81 and E s⁴ = 3 / 6561.
    expectMoments(x.moments(legendre(5, [-9, 9])), [
      1,
      0,
      (3 / 81 - 1) / 2,
      0,
      (105 / 6561 - 30 / 81 + 3) / 8,
    ]);
    expectMoments(x.moments(monomial(3, [-9, 9])), [1, 1 / 2, 1 / 4 + 1 / 324]);
    const damping = (k) => Math.exp(-(((k * Math.PI) / 9) ** 2) / 2);
    expectMoments(x.moments(fourier(4, [-9, 9])), [1, -damping(1), 0, damping(2)]);
    expectMoments(x.map(Math.exp).moments(legendre(3, [Math.exp(-9), Math.exp(9)], { log: true })), [
      1,
      0,
      (3 / 81 - 1) / 2,
    ]);
  });

  test('counts what lies outside a narrow domain, without bias', () => {
    const moments = x.moments(monomial(2, [0, 1]));
    expectMoments(moments, [normalCdf(1) - 0.5, normalPdf(0) - normalPdf(1)]);
    expectClose(moments.outside, 1 - moments.mean[0], 1e-12);
  });

  test('has its conditional mean', () => {
    const { mean, stdError } = x.where(x.map((value) => value > 1)).estimate();
    expectWithinErrors(mean, normalPdf(1) / normalCdf(-1), stdError);
  });

  test('has its covariance, to which a basis can be made orthogonal', () => {
    const covariance = result.quantity().covariance();
    // The largest variance of a product is that of (x + y)², which is 8.
    [
      [1, 1],
      [1, 2],
    ].forEach((row, i) =>
      row.forEach((value, j) => expectWithinErrors(covariance[i][j], value, Math.sqrt(8 / 200_000))),
    );
    const basis = legendre(5, [-9, 9]);
    const orthogonal = orthogonalBasis({
      basis,
      covariance: x.expand(basis).covariance(),
      mean: x.moments(basis).mean,
    });
    x.expand(orthogonal)
      .covariance()
      .slice(1)
      .forEach((row, i) => row.slice(1).forEach((value, j) => expectClose(value, +(i === j), 0, 1e-8)));
  });

  test('has its density, on a domain that every level has a say in', () => {
    const domain = x.domain();
    expectClose(domain[1], 1.3 * 3.09, 0.04);
    const density = fitDensity({ moments: x.moments(legendre(9, domain)) });
    // Twice the divergence is about a chi-square over the number of samples: here, at least 20,000.
    expect(klDivergence(normalPdf, density)).toBeLessThan(30 / 2 / 20_000);
  });

  test('can be cut to its first samples', async () => {
    const counts = [500, 70, 9];
    const few = (await model.run({ counts, seed: 1 })).quantity().select({ row: 0 });
    expect(x.subsample(counts).estimate()).toEqual(few.estimate());
    expect(valuesOf(x.subsample(counts), 2)).toHaveLength(9);
  });

  test('says so if the samples were not kept', async () => {
    const streamed = await model.run({ counts: [5, 5, 5], keepSamples: false });
    expect(() => streamed.quantity().estimates()).toThrow(/Pass keepSamples: true/);
  });
});
