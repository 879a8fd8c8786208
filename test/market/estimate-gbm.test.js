import { createRng } from 'ulam';
import { estimateGbm } from 'ulam/market';
import { expect, test } from 'vitest';
import { reference } from '../support/numbers.js';

const { cases } = reference('gbm');
const daily = cases['Monday to Friday'];
const datesEvery = (days, count) =>
  Array.from({ length: count }, (_, i) =>
    new Date(Date.UTC(2024, 0, 1 + i * days)).toISOString().slice(0, 10),
  );

test.for(Object.keys(cases))("NumPy's estimates, %s", (name) => {
  const { dates, closes, periodsPerYear, all, lastTen } = cases[name];
  const near = ({ volatility, drift }) => ({
    volatility: expect.closeTo(volatility, 11),
    drift: expect.closeTo(drift, 11),
  });
  const common = { spot: closes.at(-1), periodsPerYear, warnings: [] };
  expect(estimateGbm({ dates, closes })).toMatchObject({ ...common, ...near(all), nReturns: 39 });
  expect(estimateGbm({ dates, closes }, { window: 10 })).toMatchObject({
    ...common,
    ...near(lastTen),
    nReturns: 10,
  });
  expect(estimateGbm({ closes: Float64Array.from(closes) }, { periodsPerYear, window: 999 })).toMatchObject(
    near(all),
  );
});

test('estimates centre on the true parameters, and scatter as their errors say', () => {
  // So large a volatility makes σ²/2 count, in the drift and in its error.
  const [drift, volatility, repeats] = [0.1, 3, 3000];
  const rng = createRng(8);
  const estimates = Array.from({ length: repeats }, () => {
    let price = 1;
    const step = () => (price *= Math.exp(drift - volatility ** 2 / 2 + volatility * rng.normal()));
    return estimateGbm({ closes: Array.from({ length: 61 }, step) }, { periodsPerYear: 1 });
  });
  const meanOf = (read) => estimates.reduce((sum, each) => sum + read(each), 0) / repeats;
  const spread = Math.sqrt(meanOf((each) => (each.drift - drift) ** 2));
  expect(Math.abs(meanOf((each) => each.drift) - drift)).toBeLessThan((4 * spread) / Math.sqrt(repeats));
  for (const [name, truth] of Object.entries({ drift, volatility })) {
    const ratio =
      meanOf((each) => (each[name] - truth) ** 2) / meanOf((each) => each[`${name}StdError`] ** 2);
    expect(Math.abs(ratio - 1)).toBeLessThan(4 * Math.sqrt(2 / repeats));
  }
});

test('a split and a long gap are warned of', () => {
  const halved = daily.closes.map((close, i) => (i < 20 ? close : close / 2));
  expect(estimateGbm({ ...daily, closes: halved }).warnings).toEqual([
    expect.stringContaining(`on ${daily.dates[20]}. If that is a split`),
  ]);
  const cut = (list) => list.toSpliced(4, 10);
  expect(estimateGbm({ dates: cut(daily.dates), closes: cut(daily.closes) }).warnings).toEqual([
    expect.stringContaining('no price for 17 days after 2015-12-04'),
  ]);
});

test('a constant price has no volatility or drift', () => {
  expect(estimateGbm({ dates: datesEvery(7, 3), closes: [5, 5, 5] })).toMatchObject({
    volatility: 0,
    drift: 0,
  });
});

test.for([4, 5, 6])('a week without its day %i has 52 × 6 periods a year', (closed) => {
  const dates = datesEvery(1, 28).filter((_, i) => i % 7 !== closed);
  expect(estimateGbm({ dates, closes: dates.map(() => 1) }).periodsPerYear).toBe(312);
});

test.for([
  [{ dates: datesEvery(1, 2), closes: [1, 2] }, /at least 3 closes; got 2/],
  [{ dates: datesEvery(14, 3), closes: [1, 2, 3] }, /14 days apart.*periodsPerYear/],
  [{ dates: datesEvery(1, 3), closes: [1, 0, 3] }, /closes\[1\] must be .* above 0/],
  [{ dates: datesEvery(-1, 3), closes: [1, 2, 3] }, /dates must increase/],
  [{ dates: ['1/2/24', '1/3/24', '1/4/24'], closes: [1, 2, 3] }, /dates\[0\] must be a date/],
  [{ dates: ['2023-01-31', '2023-02-31', '2023-03-31'], closes: [1, 2, 3] }, /dates\[1\] must be a date/],
  [{ dates: datesEvery(1, 2), closes: [1, 2, 3] }, /one for each close/],
  [{ closes: [1, 2, 3] }, /periodsPerYear must be/],
  [[1, 2, 3], /history must be an object/],
])('a bad history is refused: %#', ([history, message]) => {
  expect(() => estimateGbm(history)).toThrow(message);
});
