import { defineSimulation } from 'ulam';
import { normal, uniform } from 'ulam/distributions';
import { expect, test } from 'vitest';

const model = defineSimulation({
  inputs: { z: normal(), u: uniform() },
  sample: (rng, { z, u }) => ({
    twice: 2 * z,
    side: z > 0 ? 'up' : 'down',
    path: [u, u + rng.random()],
    cost: { late: u > 0.5 ? u : null },
  }),
});
const whole = await model.run(20_000, { seed: 1 });

test('gives the statistics of the samples that meet a condition on outputs and inputs', () => {
  const part = whole.where(({ side, u, path }) => side === 'up' && u < 0.75 && path.at(-1) > 0);
  const rows = [...whole.results.keys()].filter(
    (i) => whole.results[i] > 0 && whole.inputs.u.results[i] < 0.75,
  );
  expect([...part.results]).toEqual(rows.map((i) => whole.results[i]));
  expect([...part.inputs.u.results]).toEqual(rows.map((i) => whole.outputs.path[0].results[i]));
  expect(Math.abs(part.mean - 2 * Math.sqrt(2 / Math.PI))).toBeLessThan(4 * part.stdError);
  const { late } = part.outputs.cost;
  expect(Math.abs(late.mean - 0.625)).toBeLessThan(4 * late.stdError);
  expect(part.outputs.side.categories.map(({ label }) => label)).toEqual(['up']);
  const { of, share, low, high } = part.metadata.condition;
  expect([of, share, low < 0.375 && 0.375 < high]).toEqual([20_000, rows.length / 20_000, true]);
  expect(String(part)).toMatch(
    /Only the 37\.\d% of 20,000 samples that meet \(\{ side, u, path \}\) => side/,
  );
});

test('may be narrowed again, and takes the inputs as a second argument', () => {
  const twice = whole.where((_, { z }) => z > 1).where(({ cost }) => cost.late === null);
  expect(twice.results).toEqual(whole.where(({ z, u }) => z > 1 && u <= 0.5).results);
});

test('a sample that is a bare number can be compared as one', async () => {
  const result = await defineSimulation({ sample: (rng) => rng.random() }).run(100, { seed: 1 });
  expect(result.where((x) => x < 0.5).results).toEqual(result.results.filter((x) => x < 0.5));
});

test.for(['random', 'antithetic', 'sobol'])('its interval covers under %s sampling', async (sampling) => {
  // Antithetic twins are equal here, which is the worst case.
  const even = defineSimulation({ sample: (rng) => Math.abs(rng.random() - 0.5) });
  let covered = 0;
  for (let seed = 0; seed < 200; seed++) {
    const { low, high } = (await even.run(1024, { seed, sampling })).where(({ value }) => value > 0.3).stats
      .ciMean;
    if (low <= 0.4 && 0.4 <= high) covered++;
  }
  expect(covered / 200).toBeGreaterThan(0.95 - 3 * Math.sqrt((0.95 * 0.05) / 200));
});

test('says when few samples are left, or none', () => {
  expect(whole.where(({ z }) => z > 3.3).metadata.warnings[0]).toMatch(
    /too few to show whether it can be trusted/,
  );
  expect(() => whole.where(({ z }) => z > 9)).toThrow(
    /No sample meets the condition, so its chance is probably below 0\.00018/,
  );
});

test('refuses what would be wrong in silence', async () => {
  expect(() => whole.where(({ twise }) => twise > 0)).toThrow(/reads "twise".*Did you mean "twice"\?/);
  expect(() => whole.where((sample) => sample > 0)).toThrow(TypeError);
  expect(() => whole.where(async ({ z }) => z > 0)).toThrow(/must return true or false; got a promise/);
  expect(() =>
    model.replay(
      whole.where(({ z }) => z > 0),
      3,
    ),
  ).toThrow(/replay needs the whole result/);
  expect(() => whole.where(({ twice }) => twice !== true)).toThrow(/A boolean is 0 or 1/);
  expect(() => whole.where(() => undefined)).toThrow(/must return true or false; got undefined/);
  const streamed = await model.run(100, { keepResults: false });
  expect(() => streamed.where(() => true)).toThrow(/where needs the samples/);
});
