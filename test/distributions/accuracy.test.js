import fc from 'fast-check';
import { defineSimulation } from 'ulam';
import {
  beta,
  gamma,
  lognormal,
  mixture,
  normal,
  poisson,
  studentT,
  truncate,
  uniform,
} from 'ulam/distributions';
import { describe, expect, test } from 'vitest';
import { CASES, build } from './cases.js';

function expectClose(found, expected, tolerance, label) {
  if (!Number.isFinite(expected)) expect(found, label).toBe(expected);
  else
    expect(Math.abs(found - expected), `${label}: ${found}, not ${expected}`).toBeLessThanOrEqual(tolerance);
}

/** How far the probability of `x` is from `p`, beyond what the spacing and the underflow of doubles force. */
function errorInProbability(distribution, x, p) {
  const slack = Math.max(8 * Math.abs(x) * Number.EPSILON, 2e-290);
  return Math.max(distribution.cdf(x - slack) - p, p - distribution.cdf(x + slack), 0);
}

/** The greatest, over words that include both ends and every scale near them. */
function errorOfDraws(distribution, count) {
  const nearEnds = Array.from({ length: 64 }, (_, i) => Math.floor(2 ** (i / 2)) - 1).flatMap((w) => [
    w,
    2 ** 32 - 1 - w,
  ]);
  const words = [...nearEnds, ...Array.from({ length: count }, (_, i) => Math.imul(i, 0x9e3779b9) >>> 0)];
  return Math.max(
    ...words.map((word) =>
      errorInProbability(distribution, distribution.fromWord(word), (word + 0.5) / 2 ** 32),
    ),
  );
}

describe.for(CASES)('%s', ([, { call, mean, variance, points }]) => {
  test('agrees with the reference, and its draws are within 1e-10 in probability', () => {
    const distribution = build(call);
    const spread = Number.isFinite(variance) ? Math.sqrt(variance) : 0;
    expectClose(distribution.mean, mean, 1e-9 * spread + (spread ? 1e-14 : 1e-9) * Math.abs(mean), 'mean');
    expectClose(distribution.variance, variance, 1e-8 * variance, 'variance');
    for (const [p, x, lower, upper, density] of points) {
      // What one spacing of x, or of p, is worth in the other.
      const blur = Number.isInteger(x) && density <= 1 ? 0 : 4e-16 * Math.abs(x) * (density || 0);
      const isSteep = !Number.isFinite(density);
      expectClose(distribution.cdf(x), lower, 1e-9 * lower + blur + 1e-300, `cdf(${x})`);
      expectClose(distribution.survival(x), upper, 1e-9 * upper + blur, `survival(${x})`);
      if (!isSteep) expectClose(distribution.pdf(x), density, 1e-8 * density, `pdf(${x})`);
      const reach = isSteep || density === 0 ? 1e-300 : (1e-9 * Math.min(p, 1 - p) + 2e-16 * p) / density;
      expectClose(distribution.quantile(p), x, reach + 1e-14 * Math.abs(x), `quantile(${p})`);
    }
    expect(errorOfDraws(distribution, 1500)).toBeLessThan(1e-10);
  });
});

test('tables stay within 1e-10 for any parameters', () => {
  const size = (least, most) =>
    fc.integer({ min: 100 * least, max: 100 * most }).map((power) => 10 ** (power / 100));
  const simple = fc.oneof(
    fc.tuple(size(-2, 9), size(-5, 5)).map((args) => gamma(...args)),
    fc.tuple(size(-2, 6), size(-2, 6)).map((args) => beta(...args)),
    size(-0.5, 6).map((df) => studentT(df)),
    size(-3, 3).map((rate) => poisson(rate)),
    fc.tuple(size(-1, 2), size(-2, 0.5)).map((args) => lognormal(...args)),
  );
  const any = fc.oneof(
    simple,
    size(3, 14).map((rate) => poisson(rate)),
    fc.tuple(simple, size(-8, -0.1)).map(([each, share]) => truncate(each, each.quantile(share), Infinity)),
    fc.tuple(simple, simple, size(-6, 2)).map(([a, b, weight]) => mixture([a, b, 0], [1, weight, 0.5])),
  );
  fc.assert(
    fc.property(
      any,
      (distribution) =>
        void expect(errorOfDraws(distribution, 200), String(distribution)).toBeLessThan(1e-10),
    ),
    { seed: 17, numRuns: Number(process.env.ULAM_TABLES ?? 40) },
  );
});

test('a mixture keeps a gap and a single value exact', async () => {
  const loss = mixture([0, uniform(10, 20), truncate(normal(100, 5), 90, 110)], [0.7, 0.2, 0.1]);
  expect([0.3, 0.7, 0.8].map((p) => loss.quantile(p))).toEqual([0, 0, expect.closeTo(15, 12)]);
  expect(loss.mean).toBeCloseTo(13, 9);
  const { results } = await defineSimulation({ sample: (rng) => rng.draw(loss) }).run(50_000, {
    seed: 1,
    compile: true,
  });
  expect(results.every((x) => x === 0 || (x >= 10 && x <= 20) || (x >= 90 && x <= 110))).toBe(true);
  expect(Math.abs(results.filter((x) => x === 0).length / 50_000 - 0.7)).toBeLessThan(
    4 * Math.sqrt(0.21 / 50_000),
  );
});
