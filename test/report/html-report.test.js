import fc from 'fast-check';
import {
  BlackScholesSimulation,
  MonteCarloFramework,
  PortfolioSimulation,
  blackScholesGreeks,
  defineSimulation,
} from 'ulam';
import { defineMultilevel, exactMoments, fitDensity, legendre } from 'ulam/mlmc';
import { htmlReport } from 'ulam/report';
import { describe, expect, test } from 'vitest';
import { all, chartNamed, cornersOf, fact, numberOf, parse, row, texts } from './support.js';

const SEEDED = { seed: 42, backend: 'sequential' };
const run = (sample, n, options) =>
  defineSimulation({ name: 'Model', sample }).run(n, { ...SEEDED, compile: false, ...options });
const dice = (rng) => rng.integer(1, 7) + rng.integer(1, 7);
const near = (value) => expect.closeTo(value, 3);

/** Every report must be well-formed, and draw and write only real numbers. */
function report(...parts) {
  const html = htmlReport(...parts);
  expect(html).not.toMatch(/="[^"]*(NaN|Infinity)|undefined|null|\[object/);
  return parse(html);
}

describe('a result', () => {
  test('shows its inputs, seed and statistics', async () => {
    const params = { strike: 101.123456789, nSteps: 1 };
    const options = {
      ...SEEDED,
      params,
      percentiles: [99.5],
      confidence: 0.9,
      bootstrap: { method: 'bca', resamples: 100 },
    };
    const result = await new BlackScholesSimulation().run(2000, options);
    const page = report(result, { title: 'A call', notes: ['One note.'], inputs: { Desk: 'Rates' } });
    expect([texts(page, 'h1')[0], texts(page, 'p')[0]]).toEqual(['A call', 'One note.']);
    expect(['strike', 'Desk', 'Seed', 'Samples'].map((name) => fact(page, name))).toEqual([
      '101.123456789',
      'Rates',
      '42',
      '2,000',
    ]);
    const { mean, std, stats, percentiles } = result;
    expect(['Mean', 'Standard deviation', 'Skew'].map((name) => numberOf(fact(page, name)))).toEqual(
      [mean, std, stats.skew].map(near),
    );
    const { low, high } = stats.ciMeanBootstrap;
    expect(fact(page, '90% interval (BCa bootstrap)').split(' to ').map(numberOf)).toEqual(
      [low, high].map(near),
    );
    expect(numberOf(row(page, '99.5')[0])).toEqual(near(percentiles[99.5]));
    expect(chartNamed(page, 'Convergence of the mean')).toBeDefined();
  });

  test.for([true, false])(
    'has a bar for each sum of two dice, at its chance; keepResults %s',
    async (keepResults) => {
      const n = 50_000;
      const chart = chartNamed(report(await run(dice, n, { keepResults })), 'Distribution');
      const bars = all(chart, 'band').map((bar) => cornersOf(chart, bar));
      expect(bars.map(([[left], [right]]) => (left + right) / 2)).toEqual(
        [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12].map((sum) => expect.closeTo(sum, 1)),
      );
      bars.forEach(([[, height]], i) => {
        const chance = (6 - Math.abs(i - 5)) / 36;
        expect(Math.abs(height / 100 - chance)).toBeLessThan(4 * Math.sqrt(chance / n));
      });
    },
  );

  test('keeps its bars fine when streamed samples are far from 0', async () => {
    const result = await run((rng) => 1e9 + rng.normal(), 10_000, { keepResults: false });
    expect(all(chartNamed(report(result), 'Distribution'), 'band').length).toBeGreaterThan(45);
  });

  test('accounts for the samples that its bars leave out', async () => {
    const page = report(await run((rng) => rng.normal() / rng.normal(), 10_000));
    expect(texts(page, 'figcaption')).toEqual(['Not drawn: 0.5% further left, 0.5% further right.']);
  });

  const awkward = (rng) => {
    const u = rng.random();
    return {
      gappy: u < 0.1 ? NaN : u,
      constant: 3,
      none: NaN,
      endless: u < 0.1 ? -Infinity : u,
      huge: 1e308 * (2 * u - 1),
      tiny: 5e-324 * Math.floor(3 * u),
      close: 1 + u * 4e-16,
      path: [u, 2 * u, 3 * u],
    };
  };
  test.for([{}, { keepResults: false }, { computeStats: false }, { statsContext: { nanPolicy: 'omit' } }])(
    'with awkward outputs and %o',
    async (options) => {
      const result = await run(awkward, 1000, options);
      const page = report(result);
      expect(texts(page, 'warning').join()).toMatch(
        /NaN in \d+ samples of gappy.*An infinity in \d+ samples of endless/,
      );
      expect(texts(page, 'remark')).toEqual(
        expect.arrayContaining(['Every sample of constant is 3.', 'No sample of none is finite.']),
      );
      expect(numberOf(row(page, 'path[2]')[0])).toEqual(near(result.outputs.path[2].mean));
      expect(chartNamed(page, 'Elements of path')).toBeDefined();
      expect(row(report(JSON.parse(JSON.stringify(result))), 'path[2]')).toEqual(row(page, 'path[2]'));
    },
  );

  test('of any few numbers can be drawn', async () => {
    const samples = fc.array(fc.oneof(fc.double(), fc.integer({ min: -3, max: 3 })), {
      minLength: 1,
      maxLength: 30,
      size: 'max',
    });
    const property = fc.asyncProperty(samples, fc.boolean(), async (values, keepResults) => {
      const result = await run((rng) => values[rng.integer(0, values.length)], values.length, {
        keepResults,
      });
      expect(fact(report(result), 'Samples')).toBe(String(values.length));
    });
    await fc.assert(property, { seed: 8, numRuns: 300 });
  });

  test('with thousands of outputs stays small', async () => {
    const html = htmlReport(
      await run((rng) => Array.from({ length: 3000 }, () => rng.random()), 20, { computeStats: false }),
    );
    expect(html).toContain('The table has 60 of the 3,000 numbers.');
    expect(html.length).toBeLessThan(100_000);
  });

  test('warns of a missed tolerance', async () => {
    const result = await run(dice, 1000, { tolerance: { absolute: 1e-9 } });
    expect(texts(report(result), 'warning')).toEqual([`Warning: ${result.stopReason}`]);
  });
});

test('a comparison is an array, a record, a map, a framework or its numbers', async () => {
  const framework = new MonteCarloFramework();
  for (const name of ['a', 'b', 'c'])
    framework.registerSimulation(defineSimulation({ name: 'Dice', sample: dice }), name);
  const [a, b] = [
    await framework.runSimulation('a', 100, SEEDED),
    await framework.runSimulation('b', 300, { ...SEEDED, seed: 7 }),
  ];
  for (const [subject, name] of [
    [[a, b], '2. Dice'],
    [{ a, b }, 'b'],
    [new Map(Object.entries({ a, b })), 'b'],
    [framework, 'b'],
  ]) {
    const page = report(subject);
    expect(row(page, name).slice(0, 2).map(numberOf)).toEqual([300, near(b.mean)]);
    expect(texts(page, 'dd').filter((_, i) => texts(page, 'dt')[i] === 'Seed')).toEqual(['42', '7']);
  }
  expect(texts(report(framework), 'remark')).toContain('Not run yet: c.');
  expect(numberOf(row(report(framework.compareResults(['a', 'b'], 'std')), 'b')[0])).toEqual(near(b.std));
});

test('a multilevel result has its levels, warnings, plots and density', async () => {
  // Its coarse values are off by 1, which the telescoping check finds.
  const broken = defineMultilevel({
    name: 'Broken',
    sample(rng, _, { fineStep }) {
      const u = rng.random();
      return { fine: u, coarse: 1 + u + fineStep * rng.random() };
    },
  });
  const result = await broken.run({ ...SEEDED, counts: [400, 200, 100] });
  const basis = legendre(3, [0, 2]);
  const density = fitDensity({ basis, moments: exactMoments(basis, () => 0.5) });
  const page = report(result, { density });
  expect(row(page, '1').slice(0, 2)).toEqual(['0.5', '200']);
  expect([fact(page, 'Samples'), fact(page, 'Seed')]).toEqual(['700', '42']);
  expect(texts(page, 'warning').join()).toContain('do not have the mean of the fine values');
  expect(all(page, 'panel')).toHaveLength(8);
  expect(row(page, 'Value').map(numberOf)).toEqual([0.02, 0.1, 0.5, 1, 1.5, 1.9, 1.98].map(near));
  expect(row(report(JSON.parse(JSON.stringify(result))), '1')).toEqual(row(page, '1'));
  expect(row(report({ result }), 'result')[0]).toBe('700');
});

test('a probability has no percentiles, and a doubt is shown, also from JSON', async () => {
  const sample = (rng) => ({ fails: rng.random() < 0.003, claim: rng.lognormal(0, 3) });
  const result = await defineSimulation({ sample }).run(1000, SEEDED);
  for (const html of [htmlReport(result), htmlReport(JSON.parse(JSON.stringify(result)))]) {
    expect(html).toContain('Probability of fails');
    expect(html).toContain('Clopper-Pearson');
    expect(html).toContain('The samples of claim have a heavy tail');
    expect(html).not.toMatch(/Skew|>Percentile</);
  }
});

test("the Greeks' warnings show once, alone or beside a run", async () => {
  const option = new BlackScholesSimulation({ maturity: 0, nSteps: 1 });
  const greeks = await option.calculateGreeks(100, SEEDED);
  for (const html of [htmlReport(greeks), htmlReport(await option.run(100, SEEDED), { greeks })])
    expect(html.match(/gamma are undefined/g)).toHaveLength(1);
});

test('Greeks stand beside the closed form, and bands have a table', async () => {
  const greeks = await new BlackScholesSimulation().calculateGreeks(2000, {
    ...SEEDED,
    params: { nSteps: 1 },
  });
  const bands = await new PortfolioSimulation().percentileBands(200, { ...SEEDED, intervals: 10 });
  const page = report(greeks, { closedForm: blackScholesGreeks({}), bands });
  const { value, stdError } = greeks.delta;
  // Φ(0.35).
  const exact = 0.636831;
  expect(row(page, 'Delta').map(numberOf)).toEqual([
    near(value),
    near(stdError),
    exact,
    expect.closeTo((value - exact) / stdError, 1),
  ]);
  expect(numberOf(row(page, '10')[3])).toBeCloseTo(bands.percentiles[50][10], -0.1);
  expect(fact(report(bands), 'Seed')).toBe('42');
  expect(texts(page, 'title')).toEqual(['Wealth']);
  expect(texts(report(greeks, { bands: { ...bands, name: 'Price' } }), 'title')).toEqual(['Price']);
});

const surface = (values) => ({
  title: 'Plane',
  x: { label: 'x', values: [0, 1, 2] },
  y: { label: 'y', values: [0, 1] },
  z: { label: 'z', values },
});

test('a surface has a tile for each finite cell, and a long history keeps its peak', () => {
  const dates = Array.from({ length: 20_000 }, (_, i) => new Date(i * 86_400_000).toISOString().slice(0, 10));
  const history = { name: 'X', dates, closes: dates.map((_, i) => (i === 12_345 ? 99 : 1)) };
  const surfaces = [
    [0, 1, 2],
    [0, 1, NaN],
    [1, 1, 1],
    [NaN, NaN, NaN],
  ].map((values) => surface([values, values]));
  const page = report({ a: 1 }, { surfaces, history });
  expect(all(page, 'tiles').map(({ children }) => children.length)).toEqual([2, 1, 2, 0]);
  const chart = chartNamed(page, 'Close');
  const [year, peak] = cornersOf(chart, all(chart, 'line').at(-1)).reduce((a, b) => (b[1] > a[1] ? b : a));
  expect([year, peak]).toEqual([expect.closeTo(1970 + 12_345 / 365.25, 0), expect.closeTo(99, 0)]);
});

test.for([
  [undefined, {}, /subject must be a result/],
  [Promise.resolve(), {}, /got a promise/],
  [[], {}, /no results/],
  [{ a: 'x' }, {}, /subject\["a"\] must be a result/],
  [{ a: 1 }, { tilte: '' }, /Did you mean "title"/],
  [{ a: 1 }, { notes: 'one' }, /notes must be an array/],
  [{ a: 1 }, { inputs: { x: { xml: '<b>' } } }, /inputs\["x"\] must be a string or a number/],
  [{ a: 1 }, { greeks: blackScholesGreeks({}) }, /what calculateGreeks gives/],
  [
    { a: 1 },
    {
      surfaces: [
        surface([
          [1, 2],
          [1, 2],
          [1, 2],
        ]),
      ],
    },
    /z.values must be 2 rows, one for each y/,
  ],
  [{ a: 1 }, { history: { dates: ['2024-01-02'], closes: [] } }, /history.closes must have 1 numbers/],
  [{ a: 1 }, { history: { dates: ['2023-02-29'], closes: [1] } }, /history.dates must be dates/],
])('a bad argument is refused: %#', ([subject, options, message]) => {
  expect(() => htmlReport(subject, options)).toThrow(message);
});
