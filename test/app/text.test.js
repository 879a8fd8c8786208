// How the page reads and writes numbers and CSV.
import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { toCsv } from '../../src/app/page/csv.js';
import { quantity, significant, withError } from '../../src/app/page/format.js';
import { rescaled } from '../../src/app/page/plots/rescale.js';
import { paddedRange } from '../../src/app/page/plots/spec.js';
import { describeForecast } from '../../src/app/page/state/assumptions.js';
import { FIELDS, parseNumber } from '../../src/app/page/state/fields.js';

const finite = fc.double({ noNaN: true, noDefaultInfinity: true });

test('a number may be typed in the usual ways', () => {
  const ways = { '1e6': 1e6, '1,000,000': 1e6, '1 000': 1000, '0,250': 0.25, '2,5': 2.5, ' −.5 ': -0.5 };
  for (const [text, value] of Object.entries(ways)) expect(parseNumber(text), text).toBe(value);
  for (const text of ['', '-', '0x10', '1,2,3', '1.000,5', 'Infinity', '5 years'])
    expect(parseNumber(text), text).toBeNaN();
  expect(FIELDS.rate.parse('4.5 %')).toBe(0.045);
  expect(() => FIELDS.simulations.parse('150.5')).toThrow('Enter a whole number from 100 to 100,000,000.');
  for (const { parse, initial } of Object.values(FIELDS)) expect(() => parse(initial)).not.toThrow();
});

test('a shown number reads back to five digits', () => {
  fc.assert(
    fc.property(finite, (value) => {
      fc.pre(Math.abs(value) < 1e308);
      const shown = parseNumber(significant(value).replaceAll('−', '-'));
      expect(Math.abs(shown - value)).toBeLessThanOrEqual(5.001e-5 * Math.abs(value));
    }),
  );
});

test("an estimate is shown to its error's second digit", () => {
  expect(withError({ value: -10.45058, stdError: 0.01471 })).toBe('−10.451 ±\u00a00.015');
  expect(withError({ value: 1234567.8, stdError: 2345.6 })).toBe('1,234,568 ±\u00a02,346');
  expect(withError({ value: 2.5, stdError: 0 })).toBe('2.5000 ±\u00a00');
});

test('a volume keeps its fraction', () => {
  expect([0.4, 122.456, 1200, NaN].map(quantity)).toEqual(['0.400000', '122.456', '1,200', '–']);
});

test('the last of many candles stands clear of the edge, even on a phone', () => {
  const [, end] = paddedRange({ x: { values: [0, 1] }, series: [], candles: {} }, 0, 365);
  const pixelsPerDay = 270 / 365;
  expect((end - 365) * pixelsPerDay).toBeGreaterThan(2);
});

test('a forecast states the doubts of an estimated drift, and none of a typed one', () => {
  const typed = { spot: 50, horizon: 2, drift: 0.1, volatility: 0.2 };
  const estimated = (isAdjusted) =>
    describeForecast({ ...typed, estimatedDrift: { stdError: 0.2, isAdjusted } });
  expect(describeForecast(typed)).toBe('From 50.00 over 2 years, with drift 10.00% and volatility 20.00%.');
  expect(estimated(false)).toMatch(/standard error of 20.0%, which the results leave out.$/);
  expect(estimated(true)).toContain('dividends');
});

test('CSV keeps numbers and text, and no text starts a formula', () => {
  const text = fc.string({ unit: fc.constantFrom(...'=+-@\t\r\n ,;"\'a1') });
  fc.assert(
    fc.property(text, finite, (name, value) => {
      const [[cell, number]] = Papa.parse(toCsv([[name, value]]), { delimiter: ',', newline: '\n' }).data;
      expect([name, `'${name}`]).toContain(cell);
      expect(cell).not.toMatch(/^\s*[=+\-@]/);
      expect(Number(number) === value).toBe(true);
    }),
    { numRuns: 500 },
  );
});

test('a chart of extreme numbers is drawn on others, whose ticks tell them apart', () => {
  const { x, y, series } = rescaled({
    x: { scale: 'log', values: [1e-40, 1, 1e60] },
    y: {},
    series: [{ values: [6.81e23, null, 6.82e23] }],
  });
  expect([x.values, x.scale, x.values.map(x.tick)]).toEqual([
    [-40, 0, 60],
    undefined,
    ['1e−40', '1', '1e+60'],
  ]);
  expect(series[0].values).toEqual([expect.closeTo(6.81, 9), null, expect.closeTo(6.82, 9)]);
  expect([6.81, 6.82].map(y.tick)).toEqual(['6.81e+23', '6.82e+23']);
});
