import { defineSimulation } from 'ulam';
import { expect, test } from 'vitest';
import { expectSameBits } from '../support/numbers.js';

const params = {
  items: Array.from({ length: 30 }, (_, i) => i * i),
  weights: [1, 0, 2.5],
  assets: [{ mean: 1 }, { mean: 2 }, { mean: 4 }],
  shape: 1.5,
};

test.for(
  Object.entries({
    pick: (rng, { items, weights, assets }) => [
      rng.pick(items),
      rng.pick([rng.random(), 2, 3], weights),
      rng.pick(assets).mean,
      +(rng.pick(['heads', 'tails']) === 'heads'),
    ],
    shuffle: (rng, { items }) => [...rng.shuffle(items.slice()), ...rng.shuffle([1, 2, 3])],
    sample: (rng, { items }) => [
      ...rng.sample(items, 5),
      ...rng.sample(items, 25),
      ...rng.sample([1, 2, 3], 2),
    ],
    integer: (rng) => [
      rng.integer(-9e15, 9e15),
      rng.integer(-1, 2 ** 32),
      rng.integer(0, rng.pick([6, 5e9])),
    ],
    pert: (rng, { shape }) => [rng.pert(0, 1, 10, shape), rng.pert(0, 1, 10, rng.integer(0, 6))],
  }),
)('%s compiles, and gives the bits of the plain function', async ([, sample]) => {
  const model = defineSimulation({ params, sample });
  const [compiled, plain] = await Promise.all(
    [true, false].map((compile) => model.run(500, { seed: 1, backend: 'sequential', compile })),
  );
  expect(compiled.metadata.kernel).toBe('wasm');
  plain.columns.forEach(({ results }, i) => expectSameBits(compiled.columns[i].results, results));
});
