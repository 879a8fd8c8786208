// Exceedance curves and fans.
import fc from 'fast-check';
import { defineSimulation } from 'ulam';
import { exceedanceCurve, htmlReport, pathBands } from 'ulam/report';
import { describe, expect, test } from 'vitest';
import { all, chartNamed, cornersOf, parse, texts } from './support.js';

const run = (sample, n, options) =>
  defineSimulation({ sample }).run(n, { seed: 42, backend: 'sequential', compile: false, ...options });

describe('an exceedance curve', () => {
  const n = 20_000;
  const CASES = {
    uniform: [(rng) => rng.random(), (x) => 1 - x, ['above', false, false]],
    'a die': [(rng) => rng.integer(1, 7), (x) => 1 - Math.floor(x) / 6, ['above', false, false]],
    exponential: [(rng) => -Math.log(rng.random()), (x) => Math.exp(-x), ['above', true, false]],
    'a profit': [(rng) => Math.log(rng.random()), Math.exp, ['below', true, false]],
    Pareto: [(rng) => 1 / rng.random(), (x) => 1 / x, ['above', true, true]],
    'rare losses': [
      (rng) => (rng.random() < 0.03 ? rng.random() ** -2 : 0),
      (x) => 0.03 / Math.sqrt(x),
      ['above', true, true],
    ],
  };
  test.for(Object.keys(CASES).flatMap((name) => [true, false].map((kept) => [name, kept])))(
    'of %s follows the exact one, on axes that suit it; keepResults %s',
    async ([name, keepResults]) => {
      const [sample, exact, axes] = CASES[name];
      const curve = exceedanceCurve(await run(sample, n, { keepResults, confidence: 0.9999 }));
      expect([curve.side, curve.logShares, curve.logThresholds]).toEqual(axes);
      expect(curve.points.length).toBeGreaterThan(100);
      for (const { threshold, low, high } of curve.points) {
        expect(exact(threshold)).toBeGreaterThanOrEqual(low);
        expect(exact(threshold)).toBeLessThanOrEqual(high);
      }
      // A long tail is followed until about ten samples lie beyond.
      const least = Math.min(...curve.points.map(({ share }) => share));
      expect(least * n).toBeLessThan(curve.logShares ? 25 : 50);
    },
  );

  test('is drawn where its axes say', async () => {
    const page = parse(htmlReport(await run((rng) => 10 * rng.random(), n)));
    const chart = chartNamed(page, 'Chance that a sample exceeds a value');
    const corners = cornersOf(
      chart,
      all(chart, 'path').find((path) => path.class === 'line'),
    );
    expect(corners).toHaveLength(121);
    for (const [x, y] of corners)
      expect(Math.abs(y - (100 - 10 * x))).toBeLessThan(400 * Math.sqrt(0.25 / n));
  });

  test('leaves out nulls, and is absent where there is nothing to draw', async () => {
    const sample = (rng) => {
      const u = rng.random();
      return { half: u < 0.5 ? null : u, text: 'a', same: 3, none: null, gappy: u < 0.1 ? NaN : u };
    };
    const { half, ...others } = (await run(sample, 1000)).outputs;
    expect(exceedanceCurve(half).points[0].share).toBeGreaterThan(0.99);
    expect(Object.values(others).map(exceedanceCurve)).toEqual(Array(4).fill(undefined));
    expect(() => exceedanceCurve(half.toJSON())).toThrow('output must be a result or one of its outputs');
  });

  test('of any numbers has rising, finite thresholds', async () => {
    const property = fc.asyncProperty(
      fc.array(fc.double({ noNaN: true }), { minLength: 2 }),
      async (values) => {
        const result = await run((rng) => values[rng.integer(0, values.length)], 50);
        const thresholds = exceedanceCurve(result)?.points.map(({ threshold }) => threshold) ?? [];
        expect(thresholds.every((x, i) => Number.isFinite(x) && !(x <= thresholds[i - 1]))).toBe(true);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

describe('a fan', () => {
  const life = (rng) => {
    const [u, end] = [rng.random(), rng.integer(1, 5)];
    const years = [0, 1, 2, 3].map((i) => ({
      year: 2030 + 5 * i,
      pay: i < end ? (i + 1) * u : null,
      alive: i < end,
      cells: 100 ** i * (1 + u),
    }));
    return { years, walk: [0, u] };
  };

  test("runs along the records' year, and tells of nulls, probabilities and wide ranges", async () => {
    const n = 10_000;
    const result = await run(life, n);
    const [pay, alive, cells, walk] = pathBands(result);
    expect(pay).toMatchObject({ name: 'years[].pay', timeField: 'year', times: [2030, 2035, 2040, 2045] });
    for (const at of [5, 50, 95])
      pay.percentiles[at].forEach((value, i) =>
        expect(Math.abs(value / (i + 1) - at / 100)).toBeLessThan(4 * Math.sqrt(1 / n)),
      );
    expect(Math.abs(pay.nullShare - 0.75)).toBeLessThan(4 * Math.sqrt(0.25 / n));
    expect([alive.isProbability, alive.percentiles, alive.mean[0]]).toEqual([true, {}, 1]);
    expect([pay, alive, cells].map(({ logValues }) => logValues)).toEqual([false, false, true]);
    expect([walk.times, walk.timeField]).toEqual([[0, 1], undefined]);
    expect(pathBands(JSON.parse(JSON.stringify(result)))).toEqual([pay, alive, cells, walk]);

    const page = parse(htmlReport(result));
    const chart = chartNamed(page, 'Elements of years[].pay');
    expect(cornersOf(chart, all(chart, 'band')[0])[3]).toEqual([
      expect.closeTo(2045, 1),
      expect.closeTo(pay.percentiles[95][3], 1),
    ]);
    expect(texts(page, 'figcaption').join()).toMatch(/Up to 7\d(\.\d)?% have none/);
    expect(chartNamed(page, 'Elements of years[].year')).toBeUndefined();
  });

  test('needs the result of a run', () => {
    expect(() => pathBands([1, 2])).toThrow('result must be that of a run');
  });
});
