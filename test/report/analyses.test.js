// Reports of analyses, of uncertain inputs, and of the samples that meet a condition.
import { defineSimulation } from 'ulam';
import { compare, sensitivity, solve, sweep, tailProbability } from 'ulam/analysis';
import { normal, uniform } from 'ulam/distributions';
import { htmlReport } from 'ulam/report';
import { describe, expect, test } from 'vitest';
import { all, chartNamed, cornersOf, fact, numberOf, parse, row, texts } from './support.js';

const SEEDED = { seed: 42, backend: 'sequential' };
const stored = (result) => JSON.parse(JSON.stringify(result));
const near = (value, digits = 3) => expect.closeTo(value, digits);

const definition = {
  name: 'Shop',
  params: { price: 2, site: 'park', fees: { flat: 0 } },
  inputs: { sales: uniform(0, 10), cost: uniform(0, 10), idle: normal(0, 1) },
  sample(rng, { price, site, fees, sales, cost }) {
    const profit = price * sales - cost - fees.flat + (site === 'park' ? 0 : 1);
    return { profit, loses: profit < 0 };
  },
};
const shop = defineSimulation(definition);

/** The report of an analysis, which must say the same after storing, apart from the charts of samples. */
function report(analysis, options) {
  const [page, again] = [analysis, stored(analysis)].map((each) => {
    const html = htmlReport(each, options);
    expect(html).not.toMatch(/="[^"]*(NaN|Infinity)|undefined|null|\[object/);
    return parse(html);
  });
  expect(texts(again, 'table')).toEqual(texts(page, 'table'));
  expect([fact(page, 'Seed'), numberOf(fact(page, 'Evaluations'))]).toEqual(['42', analysis.nEvaluations]);
  expect(texts(page, 'warning')).toEqual(
    (analysis.metadata.warnings ?? []).map((text) => `Warning: ${text}`),
  );
  return page;
}

const linesOf = (chart) =>
  all(chart, 'path')
    .filter((path) => path.class === 'line')
    .map((path) => cornersOf(chart, path));

describe('sensitivity', () => {
  test('has a tornado whose bars end at the exact means, the longest first', async () => {
    const analysis = await sensitivity(shop, 2048, SEEDED);
    const page = report(analysis);
    const chart = chartNamed(page, 'The mean, with one input held');
    expect(texts(all(chart, 'y-axis')[0], 'text')).toEqual(['sales', 'cost', 'idle']);
    const ends = all(chart, 'band').map((bar) => cornersOf(chart, bar)[1][0]);
    // The 90th percentiles, then the 10th: 2 × 9 − 5, 2 × 5 − 9, and so on.
    expect(ends).toEqual([13, 1, 5, -3, 9, 5].map((mean) => near(mean, 0.5)));
    expect(row(page, 'cost').slice(0, 2)).toEqual(['1', '9']);
    expect(row(page, 'cost')[4]).toBe('−8');
    // The variances are 4 to 1.
    const shares = all(all(page, 'table')[1], 'tr').slice(1);
    expect(shares.map((each) => parseFloat(texts(each, 'td')[1]))).toEqual([near(80, -1), near(20, -1), 0]);
    expect(fact(page, 'cost')).toBe('uniform(0, 10)');
  });

  test('gives correlated inputs their indices as a group, and the draws in the sample theirs', async () => {
    const model = defineSimulation({
      inputs: definition.inputs,
      correlations: [['sales', 'cost', 0.5]],
      sample: (rng, { sales, cost }) => sales + cost + rng.normal(0, 3),
    });
    const analysis = await sensitivity(model, 512, SEEDED);
    const page = report(analysis);
    expect(texts(page, 'warning').join()).toContain('correlated');
    expect(['sales and cost', 'Draws in the sample'].map((name) => parseFloat(row(page, name)[1]))).toEqual(
      [analysis.groups[0], analysis.noise].map(({ total }) => near(100 * total.value, 1)),
    );
    expect(fact(page, 'Rank correlation of sales and cost')).toBe('0.5');
  });

  test('draws 20 of 40 inputs, and their names stay text that can be told apart', async () => {
    const names = Array.from({ length: 40 }, (_, i) => `</text><script>${'long '.repeat(20)}${i}`);
    const model = defineSimulation({
      inputs: Object.fromEntries(names.map((name) => [name, normal(0, 1)])),
      sample: (rng, inputs) => Object.values(inputs).reduce((sum, x, i) => sum + i * x, 0),
    });
    const page = report(await sensitivity(model, 64, { ...SEEDED, compile: false }));
    const labels = texts(all(chartNamed(page, 'The mean, with one input held'), 'y-axis')[0], 'text');
    expect(labels.map((label) => Number(label.slice(-2)))).toEqual(
      Array.from({ length: 20 }, (_, i) => 39 - i),
    );
    expect(row(page, names[0])).toHaveLength(6);
    expect(all(page, 'script')).toEqual([]);
  });
});

test('a comparison of scenarios has their changes and paired differences', async () => {
  const scenarios = { now: {}, '<dearer>': { price: 3, site: 'station' } };
  const analysis = await compare(shop, 1000, { ...SEEDED, scenarios });
  const page = report(analysis);
  const { value, stdError } = analysis.differences['<dearer>'];
  expect(row(page, '<dearer>').slice(2, 4).map(numberOf)).toEqual([near(value), near(stdError)]);
  expect([fact(page, 'now'), fact(page, '<dearer>')]).toEqual(['No change', 'price = 3, site = station']);
  expect(chartNamed(page, 'Difference from now')).toBeDefined();
});

describe('a sweep', () => {
  const sweepOf = (over, options) => sweep(shop, 200, { ...SEEDED, over, ...options });

  test('of one parameter has its line in order, and a fan', async () => {
    const analysis = await sweepOf({ price: [3, 1, 2] });
    const page = report(analysis);
    const [three, one, two] = analysis.rows.map(({ params, value }) => [
      near(params.price, 1),
      near(value, 1),
    ]);
    expect(linesOf(chartNamed(page, 'The mean of profit'))).toEqual([[one, two, three]]);
    expect(all(chartNamed(page, 'Spread of profit'), 'band')).toHaveLength(2);
    expect(numberOf(row(page, '3')[0])).toEqual(near(analysis.rows[0].value));
  });

  test('of two has a line for each value of the one with fewer', async () => {
    const chart = chartNamed(
      report(await sweepOf({ price: [1, 2, 3], site: ['park', 'station'] })),
      'The mean of profit',
    );
    const [park, station] = linesOf(chart);
    expect(station.map(([, y], i) => y - park[i][1])).toEqual(Array(3).fill(near(1, 0.5)));
    expect(texts(all(chart, 'legend')[0], 'text')).toEqual(['site station', 'site park']);
  });

  test('of text has rows, of a nested number a line, and of a probability no fan', async () => {
    const bySite = report(await sweepOf({ site: ['park', 'station'] }));
    expect(texts(all(chartNamed(bySite, 'The mean of profit'), 'y-axis')[0], 'text')).toEqual([
      'park',
      'station',
    ]);
    const byFee = report(await sweepOf({ fees: [{ flat: 1 }, { flat: 2 }] }, { output: 'loses' }));
    expect(texts(byFee, 'h2')[0]).toBe('The mean of loses, by fees.flat');
    expect(all(byFee, 'svg').map((chart) => linesOf(chart)[0].length)).toEqual([2]);
  });

  test('leaves a gap where the output is NaN, and says so', async () => {
    const model = defineSimulation({ params: { k: 1 }, sample: (rng, { k }) => Math.sqrt(k) + rng.random() });
    const analysis = await sweep(model, 100, { ...SEEDED, over: { k: [-1, 1, 4] } });
    expect(texts(report(analysis), 'warning').join()).toContain('NaN');
    const chart = chartNamed(parse(htmlReport(stored(analysis))), 'The mean of the output');
    expect(linesOf(chart).map(({ length }) => length)).toEqual([2]);
  });
});

test('a solution has its interval, and the values that were tried', async () => {
  const analysis = await solve(shop, 1000, { ...SEEDED, for: 'price', between: [0, 4], target: 2 });
  const page = report(analysis);
  expect(numberOf(fact(page, 'price'))).toEqual(near(analysis.value));
  expect(fact(page, '95% interval').split(' to ').map(numberOf)).toEqual([
    near(analysis.low),
    near(analysis.high),
  ]);
  expect(linesOf(chartNamed(page, 'The mean of profit'))).toEqual([
    analysis.evaluations.map(({ at, value }) => [near(at, 1), near(value, 0.5)]),
  ]);
});

test('a rare event has its chance, and one that was never seen has a bound', async () => {
  const chanceOf = (below) => tailProbability(shop, { ...SEEDED, below, maxEvaluations: 20_000 });
  const [rare, never] = [await chanceOf(-9.5), await chanceOf(-11)];
  const page = report(rare);
  expect(texts(page, 'h2')[0]).toBe('The chance that profit is below −9.5');
  expect(numberOf(fact(page, 'Probability')) / rare.value).toBeCloseTo(1, 2);
  expect(texts(page, 'remark').join()).toContain('importance sampling');
  const empty = report(never);
  expect(numberOf(fact(empty, '95% interval').split(' to ')[1]) / never.high).toBeCloseTo(1, 1);
  expect(texts(empty, 'dt')).not.toContain('Standard error');
});

test('further analyses are sections, with the inputs in which they differ', async () => {
  const result = await shop.run(100, SEEDED);
  const byPrice = (params) => sweep(shop, 100, { seed: 7, params, over: { price: [1, 2] } });
  const analyses = [await byPrice({}), stored(await byPrice({ site: 'station' }))];
  const sections = all(parse(htmlReport(result, { analyses })), 'section').filter(({ text }) =>
    text.includes('Seed 7'),
  );
  expect(sections.map((section) => texts(section, 'dd'))).toEqual([[], ['station']]);
  expect(() => htmlReport(analyses)).toThrow('Give one as the subject, and more as options.analyses');
  expect(() => htmlReport(result, { analyses: [result] })).toThrow(
    'analyses[0] must be a result of ulam/analysis',
  );
});

test('a condition is shown with its share, and the inputs are those that met it', async () => {
  const result = await shop.run(2000, SEEDED);
  const losses = result.where(({ profit }) => profit < 0);
  for (const subject of [losses, stored(losses)]) {
    const page = parse(htmlReport(subject));
    const [notice] = texts(page, 'condition');
    expect(notice).toContain('profit < 0');
    expect(parseFloat(/They are (.*)% of 2,000/.exec(notice)[1])).toBeCloseTo(losses.nSimulations / 20, 0);
    expect(numberOf(row(page, 'sales')[0])).toEqual(near(losses.inputs.sales.mean));
  }
  expect(texts(parse(htmlReport({ result, losses })), 'condition')).toEqual([
    expect.stringMatching(/^losses has only/),
  ]);
});
