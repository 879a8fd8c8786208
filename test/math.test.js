import fc from 'fast-check';
import { autoCrit, normalCdf, normalQuantile, tCrit, zCrit } from 'ulam';
import { expect, test } from 'vitest';
import { exp } from '../src/math/exp.js';
import { log } from '../src/math/log.js';
import { tQuantile } from '../src/math/student-t.js';
import { expectClose, reference } from './support/numbers.js';

const quantiles = reference('quantiles');

test('normal quantiles and probabilities match mpmath', () => {
  for (const { p, x } of quantiles.normalQuantile) expectClose(normalQuantile(p), x, 1e-12);
  for (const { p, x } of quantiles.normalCdf) expectClose(normalCdf(x), p, 1e-12);
});

test("Student's t quantiles match mpmath", () => {
  for (const { df, p, x } of quantiles.tQuantile) expectClose(tQuantile(p, df), x, 1e-9);
});

test('critical values are two-sided, and auto turns from t to z at 30 samples', () => {
  expectClose(zCrit(0.95), 1.959963984540054, 1e-14);
  expectClose(tCrit(0.95, 1), Math.tan(0.475 * Math.PI), 1e-12);
  expect(autoCrit(0.95, 29)).toEqual({ method: 't', crit: tCrit(0.95, 28) });
  expect(autoCrit(0.95, 30)).toEqual({ method: 'z', crit: zCrit(0.95) });
  expect(() => zCrit(95)).toThrow(/confidence must be .* below 1; got 95/);
});

// The engine's functions are within one unit in the last place too, so the two may differ by two.
test("exp and log agree with the engine's", () => {
  const check = (ours, theirs) => {
    if (Number.isFinite(theirs)) expectClose(ours, theirs, 2 * Number.EPSILON, Number.MIN_VALUE);
    else expect(ours).toBe(theirs);
  };
  const moderate = fc.integer({ min: -750e6, max: 750e6 }).map((i) => i / 1e6);
  fc.assert(
    fc.property(fc.oneof(fc.double(), moderate), (x) => {
      check(exp(x), Math.exp(x));
      check(log(x), Math.log(x));
    }),
    {
      numRuns: 5000,
      examples: [0, -0, 1, NaN, Infinity, -Infinity, 709.78, 709.79, -745.1, 5e-324].map((x) => [x]),
    },
  );
});
