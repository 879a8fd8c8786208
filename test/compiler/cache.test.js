// A translation is reused for new numbers, and never once anything else that it read has changed.
import fc from 'fast-check';
import { defineSimulation } from 'ulam';
import { expect, test } from 'vitest';
import { expectAsPlain, jobOf } from './support.js';

test('new numbers reuse the very code, in parameters, prepared values and outer values', async () => {
  const PLANS = [{ cost: 1 }, { cost: 2 }];
  let rate = 0.5;
  const model = defineSimulation({
    params: { years: 20, mean: 1, weights: [1, 3], rho: 0.2 },
    prepare: ({ mean }) => ({ limits: { high: 2 * mean } }),
    sample(rng, { years, mean, weights, rho, limits }) {
      const costs = [];
      for (let year = 0; year < years; year++)
        if (rng.random() < rate) costs.push(rng.pick(PLANS, weights).cost * [mean, limits.high][year & 1]);
      const [x, y] = rng.correlatedNormals([
        [1, rho],
        [rho, 1],
      ]);
      return costs.reduce((a, b) => a + b, mean > 0 ? rng.normal(mean, Math.sqrt(years)) : x * y);
    },
  });
  const { code } = (await jobOf(model, 9)).kernel;
  [rate, PLANS[1].cost] = [0.9, 7];
  const params = { years: 45, mean: -3, weights: [5, 1], rho: -0.5 };
  expect((await jobOf(model, 9, { params })).kernel.code).toBe(code);
  await expectAsPlain(model, 99, { params });
});

test('a list of conditions on a parameter follows that parameter', async () => {
  const model = defineSimulation({
    params: { limit: 5 },
    sample: (rng, { limit }) => rng.random() < 0.02 && [limit > 0, limit > 1][rng.integer(0, 2)],
  });
  for (const limit of [5, 0.5, -1]) await expectAsPlain(model, 600, { params: { limit } });
});

test('a new prototype, and a member that a program adds to Math, are noticed', async (context) => {
  function Plan() {}
  const plan = new Plan();
  context.onTestFinished(() => delete Math.RATE);
  const model = defineSimulation({
    sample: (rng) => (rng.random() < 0.02 ? Math.RATE + (plan instanceof Plan) : 0),
  });
  for (const change of [() => (Math.RATE = 1), () => (Math.RATE = 3), () => (Plan.prototype = {})]) {
    change();
    await expectAsPlain(model, 600);
  }
});

test('any change to an outer value is noticed', async () => {
  class Asset {
    constructor(size) {
      this.size = size;
    }
    get weight() {
      return this.size;
    }
  }
  const shared = new Asset(1);
  const world = {
    assets: [shared, new Asset(2)],
    best: shared,
    fees: new Map([[0, 1]]),
    tax: { a: 1 },
    name: 'a',
    isOn: true,
  };
  let [helper, count] = [(x) => x + 1, 3];
  const model = defineSimulation({
    // Each is rare, so that the check of a run's first samples cannot be what notices.
    sample(rng) {
      const [asset, key] = [rng.pick(world.assets), rng.integer(0, 3)];
      const parts = [
        asset.weight,
        asset === world.best,
        world.fees.get(key) ?? 0,
        world.tax[world.name] ?? -1,
        world.isOn,
      ];
      const more = [
        Object.keys(world.tax).length,
        helper(key),
        new Array(count).fill(1).length,
        asset.bonus ?? 0,
      ];
      return [...parts, ...more].map((part) => (rng.random() < 0.05 ? +part : 0));
    },
  });
  const changes = [
    (n) => (world.assets[0].size = n),
    (n) => world.assets.push(new Asset(n)),
    () => world.assets.reverse(),
    (n) => (world.best = n % 2 ? new Asset(1) : world.assets[0]),
    (n) => (world.assets[0].bonus = n % 2 ? n : undefined),
    (n) => world.fees.set(n % 3, n),
    (n) => (world.fees = new Map([[n % 3, 1]])),
    (n) => (world.tax[n % 2 ? 'a' : 'b'] = n),
    () => delete world.tax.a,
    (n) => (world.name = n % 2 ? 'a' : 'b'),
    () => (world.isOn = !world.isOn),
    (n) => (helper = n % 2 ? (x) => x * n : (x) => x - n),
    (n) => (count = n),
    (n) =>
      Object.defineProperty(Asset.prototype, 'weight', {
        get:
          n % 2
            ? () => n
            : function () {
                return -this.size;
              },
      }),
  ];
  for (const [change, n] of fc.sample(fc.tuple(fc.constantFrom(...changes), fc.nat(11)), {
    numRuns: 70,
    seed: 1,
  })) {
    change(n);
    await expectAsPlain(model, 300);
  }
});
