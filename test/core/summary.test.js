import { defaultEngine, defineSimulation } from 'ulam';
import { expect, test } from 'vitest';

const model = defineSimulation({
  sample: (rng) => ({ cost: rng.normal(), late: rng.random() < 0.3, kind: 'one', never: null }),
});
const withoutTime = (text) => text.replace(/ samples in .*/, '');
const withoutCategories = (text) => withoutTime(text).replace(/^ +(kind|one) .*$/gm, '');

test.for([{}, { sampling: 'sobol' }, { keepResults: false }])(
  'a summary at another confidence is that of a run at it, with %j',
  async (how) => {
    const options = { seed: 1, backend: 'sequential', compile: false, ...how };
    const result = await model.run(4096, options);
    const before = String(result);
    for (const asked of [{ confidence: 0.99 }, { ciMethod: 't' }, { confidence: 0.8, ciMethod: 'z' }]) {
      const other = await model.run(4096, { ...options, ...asked });
      expect(withoutCategories(result.toString(asked))).toBe(withoutCategories(String(other)));
    }
    expect(String(result)).toBe(before);
  },
);

test('a run without statistics still gives the interval that is asked for', async () => {
  const result = await model.run(100, { seed: 1, computeStats: false });
  expect(result.toString({ confidence: 0.9, ciMethod: 't' })).toMatch(/90% CI of the mean .* \(t\)/);
  expect(() => result.toString({ confidence: 90 })).toThrow(/confidence must be .* below 1; got 90/);
  expect(() => result.toString({ method: 't' })).toThrow(/Unknown option "method".*ciMethod/);
});

test('a metric that returns nothing is skipped', async () => {
  const statsEngine = defaultEngine.with({ nothing() {}, zero: () => 0, none: () => null });
  const { stats, skipped } = await model.run(10, { statsEngine });
  expect(stats).toMatchObject({ zero: 0, none: null });
  expect(stats).not.toHaveProperty('nothing');
  expect(skipped).toContainEqual({ name: 'nothing', reason: 'returned nothing' });
});
