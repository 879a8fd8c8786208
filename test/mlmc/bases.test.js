import fc from 'fast-check';
import { fourier, legendre, monomial } from 'ulam/mlmc';
import { expect, test } from 'vitest';
import { expectClose } from '../support/numbers.js';

const shares = fc.double({ min: 0, max: 1, noNaN: true });
const expectAllClose = (actual, expected, absolute = 1e-13) => {
  expect(actual.length).toBe(expected.length);
  expected.forEach((value, k) => expectClose(actual[k], value, 0, absolute));
};

/** Pₙ(cos θ) as a sum of cosines, which shares nothing with the recurrence. */
function legendreByCosines(n, t) {
  const central = (k) => (k === 0 ? 1 : (central(k - 1) * (2 * k - 1)) / (2 * k));
  const term = (_, k) => central(k) * central(n - k) * Math.cos((n - 2 * k) * Math.acos(t));
  return Array.from({ length: n + 1 }, term).reduce((sum, value) => sum + value);
}

test.for([
  [legendre, (k, s) => legendreByCosines(k, 2 * s - 1)],
  [monomial, (k, s) => s ** k],
  [fourier, (k, s) => (k % 2 || k === 0 ? Math.cos : Math.sin)(Math.ceil(k / 2) * 2 * Math.PI * s)],
])('family %# follows its definition, in x and in log x', ([family, definition]) => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 30 }), shares, (size, s) => {
      const expected = Array.from({ length: size }, (_, k) => definition(k, s));
      expectAllClose(family(size, [-3, 5]).evaluate(8 * s - 3), expected, 1e-12);
      expectAllClose(family(size, [0.5, 8], { log: true }).evaluate(0.5 * 16 ** s), expected, 1e-12);
    }),
  );
});

test('evaluate fills only the start of the array that it is given', () => {
  const out = new Float64Array(3).fill(9);
  expect(fourier(2, [0, 1]).evaluate(0, out)).toBe(out);
  expect([...out]).toEqual([1, 1, 9]);
});

test('the domain holds its ends, and nothing outside it gives numbers', () => {
  const basis = legendre(3, [0.1, 0.7], { log: true });
  expect([[...basis.evaluate(0.1)], [...basis.evaluate(0.7)]]).toEqual([
    [1, -1, 1],
    [1, 1, 1],
  ]);
  for (const x of [0.1 - 1e-16, 0.7 + 1e-15, -1, NaN, Infinity, '0.5']) {
    expect(basis.contains(x)).toBe(false);
    expect(() => basis.evaluate(x)).toThrow(/x must be within the basis's domain \[0.1, 0.7\]/);
  }
});

test('bases resize and combine', () => {
  const powers = monomial(2, [0, 1]).resize(3);
  const shifted = powers.combine([
    [1, 0, 0],
    [-1, 2, 0],
    [1, -6, 6],
  ]);
  expectAllClose(shifted.evaluate(0.3), legendre(3, [0, 1]).evaluate(0.3));
  expectAllClose(shifted.resize(2).evaluate(0.3), [1, -0.4]);
  expect(shifted.combine([[1, 0, 2]]).weights).toEqual([[3, -12, 12]]);
  expect(() => shifted.resize(4)).toThrow(/size must be an integer from 1 to 3; got 4/);
});

test.for([
  [() => legendre(0, [0, 1]), RangeError, /size must be an integer from 1 to 100; got 0/],
  [() => legendre(3), TypeError, /domain must be an array of 2 numbers; got undefined/],
  [() => legendre(3, [1, 1]), RangeError, /domain must be \[low, high\].*got \[1, 1\]/],
  [() => legendre(3, [0, Infinity]), RangeError, /domain\[1\] must be a finite number/],
  [() => monomial(3, [0, 1], { log: true }), RangeError, /domain must be above 0 with log: true/],
  [() => fourier(3, [0, 1], { logs: true }), TypeError, /Did you mean "log"/],
  [() => legendre(3, [0, 1]).evaluate(0, new Float64Array(2)), RangeError, /out must have room for 3/],
  [() => legendre(3, [0, 1]).combine([[1, 2]]), RangeError, /rows\[0\] must have 3 numbers; got 2/],
])('bad input %#', ([call, type, message]) => {
  expect(call).toThrow(type);
  expect(call).toThrow(message);
});
