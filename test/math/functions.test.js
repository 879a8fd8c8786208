import fc from 'fast-check';
import { autoCrit, normalCdf, normalQuantile, tCrit, zCrit } from 'ulam';
import { describe, expect, test } from 'vitest';
import { choleskyOfCorrelations } from '../../src/math/cholesky.js';
import * as exact from '../../src/math/exact.js';
import { exp } from '../../src/math/exp.js';
import * as hyperbolic from '../../src/math/hyperbolic.js';
import { log } from '../../src/math/log.js';
import * as nearZero from '../../src/math/near-zero.js';
import * as power from '../../src/math/power.js';
import { SMALL_EXPONENT, expOfSmall } from '../../src/math/small-exp.js';
import { tQuantile } from '../../src/math/student-t.js';
import * as trigonometric from '../../src/math/trigonometric.js';
import { expectClose, reference } from '../support/numbers.js';

const quantiles = reference('quantiles');
const twinsOfMath = { exp, log, ...nearZero, ...power, ...trigonometric, ...hyperbolic };
const { cbrt, cos, hypot, log2, log10, pow, sin, tan } = twinsOfMath;

const withNegatives = (sizes) => sizes.flatMap((size) => [size, -size]);
const allPairs = (values) => values.flatMap((a) => values.map((b) => [a, b]));
const integersFrom = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);

function ulpOf(x) {
  const exponent = Number(new BigUint64Array(Float64Array.of(Math.abs(x)).buffer)[0] >> 52n);
  return Math.max(2 ** (exponent - 1075), Number.MIN_VALUE);
}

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

// These are the bounds that docs/internals/random-quality.md states.
describe('against mpmath', () => {
  const { values } = reference('math');
  const functions = { ...twinsOfMath, normalCdf, normalQuantile };
  const namesByUlps = {
    1: ['exp', 'log', 'cbrt'],
    2: ['log1p', 'log2', 'hypot', 'atan', 'atan2', 'asinh', 'atanh'],
    3: ['expm1', 'sin', 'cos', 'acos', 'sinh', 'cosh', 'acosh'],
    4: ['log10', 'tan', 'asin', 'tanh'],
    6: ['normalCdf', 'normalQuantile'],
  };
  const bounds = Object.entries(namesByUlps).flatMap(([ulps, names]) => names.map((name) => [name, +ulps]));

  function expectAccuracy(fn, rows, allowedUlps) {
    expect(rows.length).toBeGreaterThan(0);
    for (const row of rows) {
      const [args, [nearest, excess]] = [row.slice(0, -2), row.slice(-2)];
      const error = Math.abs((fn(...args) - nearest) / ulpOf(nearest) - excess);
      expect(error, `ulps at ${args}`).toBeLessThanOrEqual(allowedUlps(args, nearest));
    }
  }

  test.for(bounds)('%s is within %d ulps', ([name, ulps]) => {
    expectAccuracy(functions[name], values[name], () => ulps);
  });

  test('pow is within |y| ulps for integers up to 64, and otherwise 2 (1 + |y log x|)', () => {
    expectAccuracy(pow, values.wholePowers, ([, y]) => Math.abs(y));
    expectAccuracy(pow, values.realPowers, ([x, y]) => 2 * (1 + Math.abs(y * Math.log(Math.abs(x)))));
  });

  test('angles beyond 1e6 are reduced within 1e-15', () => {
    expectAccuracy(sin, values.hugeSines, (_, sine) => 1e-15 / ulpOf(sine));
    expectAccuracy(cos, values.hugeCosines, (_, cosine) => 1e-15 / ulpOf(cosine));
    expectAccuracy(tan, values.hugeTangents, (_, tangent) => (1e-15 * (1 + tangent ** 2)) / ulpOf(tangent));
  });
});

describe('special values', () => {
  const sizes = [0, Number.MIN_VALUE, 1e-200, 0.5, 1, 2, 3, 65, 711, 1e22, Number.MAX_VALUE, Infinity];
  const specials = [NaN, ...withNegatives(sizes)];

  test.for(Object.keys(twinsOfMath).filter((name) => name in Math))(
    "of %s are those of JavaScript's Math",
    (name) => {
      for (const args of Math[name].length === 2 ? allPairs(specials) : specials.map((x) => [x])) {
        const [ours, theirs] = [twinsOfMath[name](...args), Math[name](...args)];
        // Only rounding may differ, and its size is checked against mpmath.
        if (Number.isFinite(theirs) && theirs !== 0) expectClose(ours, theirs, 1e-12, Number.MIN_VALUE);
        else expect(ours, `${name}(${args})`).toBe(theirs);
      }
    },
  );

  test('of the normal distribution are its limits', () => {
    const xs = [-Infinity, -1e300, -0, 0, 1e300, Infinity, NaN];
    expect(xs.map(normalCdf)).toEqual([0, 0, 0.5, 0.5, 1, 1, NaN]);
    expect([-0.1, 0, 0.5, 1, 1.1, NaN].map(normalQuantile)).toEqual([NaN, -Infinity, 0, Infinity, NaN, NaN]);
  });

  test('hypot takes any number of sides', () => {
    expect([hypot(), hypot(-3), hypot(2, 3, 6), hypot(NaN, 1, -Infinity)]).toEqual([0, 3, 7, Infinity]);
  });

  test('powers, roots and logarithms that are whole come out whole', () => {
    for (let k = -1074, twoToK = Number.MIN_VALUE; k < 1024; k++, twoToK *= 2) {
      expect([pow(2, k), log2(twoToK)]).toEqual([twoToK, k]);
    }
    for (const k of integersFrom(-307, 308)) expect(log10(Number(`1e${k}`))).toBe(k);
    for (const k of integersFrom(0, 33)) expect(pow(-3, k)).toBe(Number((-3n) ** BigInt(k)));
    for (const k of integersFrom(-1000, 1000)) expect(cbrt(k * k * k)).toBe(k);
  });
});

describe("exactly JavaScript's", () => {
  const sizes = [0, Number.MIN_VALUE, 0.49999999999999994, 0.5, 1, 2.5, 2 ** 31, 2 ** 32, 2 ** 52 - 0.5];
  const edges = [NaN, ...withNegatives([...sizes, 2 ** 52, 2 ** 52 + 1, Number.MAX_VALUE, Infinity])];
  const halves = fc.integer().map((i) => i / 2);
  const number = fc.oneof(fc.double(), fc.maxSafeInteger(), fc.integer({ min: -20, max: 20 }), halves);

  test.for(['round', 'sign', 'clz32'])('%s', (name) => {
    fc.assert(
      fc.property(number, (x) => Object.is(exact[name](x), Math[name](x))),
      { numRuns: 5000, examples: edges.map((x) => [x]) },
    );
  });

  test('remainder', () => {
    fc.assert(
      fc.property(number, number, (a, b) => Object.is(exact.remainder(a, b), a % b)),
      { numRuns: 20_000, examples: allPairs(edges) },
    );
  });
});

describe('the Cholesky factor', () => {
  const dot = (a, b) => a.reduce((sum, entry, i) => sum + entry * b[i], 0);

  function expectFactorOf(matrix, tolerance) {
    const [size, factor] = [matrix.length, choleskyOfCorrelations(matrix)];
    const rows = matrix.map((_, i) => factor.subarray(i * size, (i + 1) * size));
    expect(rows.every((row, i) => row.subarray(i + 1).every((entry) => entry === 0))).toBe(true);
    const errors = matrix.flatMap((row, i) => row.map((entry, j) => Math.abs(dot(rows[i], rows[j]) - entry)));
    expect(Math.max(...errors)).toBeLessThan(tolerance);
  }

  test('multiplies back to a matrix of any rank', () => {
    const direction = fc
      .array(fc.integer({ min: -9, max: 9 }), { minLength: 4, maxLength: 4 })
      .filter((vector) => vector.some(Boolean))
      .map((vector) => vector.map((entry) => entry / Math.hypot(...vector)));
    fc.assert(
      fc.property(fc.array(direction, { minLength: 1, maxLength: 8 }), (directions) => {
        expectFactorOf(
          directions.map((a) => directions.map((b) => dot(a, b))),
          1e-9,
        );
      }),
      { numRuns: 500 },
    );
  });

  test.for([10, 30, 100])(
    'exists for 50 points of a smooth field of length %d, singular to rounding',
    (length) => {
      const points = integersFrom(1, 50);
      expectFactorOf(
        points.map((a) => points.map((b) => Math.exp(-(((a - b) / length) ** 2)))),
        2e-7,
      );
    },
  );
});

test("expOfSmall agrees with the engine's exp over its range", () => {
  const range = { min: -SMALL_EXPONENT, max: SMALL_EXPONENT, noNaN: true };
  const spread = fc.oneof(
    fc.double(range),
    fc.integer({ min: -1e6, max: 1e6 }).map((i) => i * 1.25e-7),
  );
  fc.assert(
    fc.property(spread, (x) => Math.abs(expOfSmall(x) - Math.exp(x)) <= 2 * Number.EPSILON),
    { seed: 1, numRuns: 2000 },
  );
});
