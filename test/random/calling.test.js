import { createRng, defineSimulation } from 'ulam';
import { gamma } from 'ulam/distributions';
import { describe, expect, test } from 'vitest';

const ARGUMENTS = {
  uint32: [],
  random: [],
  random64: [],
  uniform: [1, 2],
  integer: [1, 7],
  normal: [1, 2],
  normal64: [1, 2],
  bernoulli: [0.5],
  choice: [[1, 2]],
  pick: [
    ['a', 'b'],
    [1, 2],
  ],
  shuffle: [[1, 2, 3]],
  sample: [[1, 2, 3], 2],
  exponential: [2],
  lognormal: [1, 2],
  weibull: [1, 2],
  gamma: [1, 2],
  beta: [1, 2],
  chiSquare: [3],
  studentT: [3],
  poisson: [3],
  binomial: [9, 0.5],
  triangular: [1, 2, 4],
  pert: [1, 2, 4, 3],
  correlatedNormals: [[[1]]],
  draw: [gamma(2)],
};

const argumentsOf = (name) => ARGUMENTS[name].map((value) => (Array.isArray(value) ? [...value] : value));

test('every sampler is listed here', () => {
  expect(Object.keys(createRng(1)).sort()).toEqual(Object.keys(ARGUMENTS).sort());
});

describe.for(Object.keys(ARGUMENTS))('%s', (name) => {
  test('works apart from its generator, and ignores a last undefined', () => {
    const [rng, other] = [createRng(1), createRng(1)];
    const { [name]: draw } = rng;
    const method = Object.getPrototypeOf(other)[name];
    expect(draw(...argumentsOf(name), undefined)).toEqual(method.apply(other, argumentsOf(name)));
    expect(rng.uint32()).toBe(other.uint32());
  });

  test('refuses one more argument', () => {
    for (const surplus of [0, 100, null, { min: 0 }, [1]])
      expect(() => createRng(1)[name](...argumentsOf(name), surplus)).toThrow(
        new RegExp(`^rng.${name}\\(.*\\) takes`),
      );
  });
});

test.for([
  [(rng) => rng.random(1, 6), 'use rng.uniform(low, high) or rng.integer(low, high)'],
  [(rng) => rng.normal(0, 1, { min: 0 }), 'To bound a draw'],
  [(rng) => rng.normal(0, 1, 100), 'Array.from({ length: n }, () => rng.normal(mean, sd))'],
  [(rng) => rng.choice([10, 20, 30], [0.8, 0.1, 0.1]), 'use rng.pick(items, weights)'],
  [(rng) => [1, 2].map(rng.normal)[0], 'wrap it'],
  [(rng) => Array.from([1, 2], rng.poisson)[0], 'wrap it'],
  [(rng) => Array.from({ length: 3 }, rng.normal)[0], 'would take the index as its sd'],
  [(rng) => Array.from({ length: 3 }, rng.uniform)[0], 'would take the index as its high'],
])('a run of %s is refused with a remedy', async ([sample, remedy]) => {
  await expect(defineSimulation({ sample }).run(10, { seed: 1 })).rejects.toThrow(remedy);
});

test('compiled code refuses a surplus argument in a rare branch', async () => {
  const model = defineSimulation({ sample: (rng) => (rng.random() < 0.001 ? rng.normal(0, 1, 5) : 0) });
  await expect(model.run(20_000, { seed: 1, compile: true })).rejects.toThrow('takes at most 2 arguments');
});

test('a sampler of at most one parameter serves as a callback', () => {
  const [{ random, poisson, exponential }, rng] = [createRng(1), createRng(1)];
  expect(Array.from({ length: 2 }, random)).toEqual([rng.random(), rng.random()]);
  expect([0, 0].map(random)).toEqual([rng.random(), rng.random()]);
  expect(Array.from({ length: 2 }, exponential)).toEqual([rng.exponential(), rng.exponential()]);
  expect([...Float64Array.of(3, 90).map(poisson)]).toEqual([rng.poisson(3), rng.poisson(90)]);
});

test('a method call may still leave out the mean and give an sd of 0', () => {
  expect(createRng(1).normal(undefined, 0)).toBe(0);
});
