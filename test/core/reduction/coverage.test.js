// 95% intervals must hold the truth for 930 to 970 of 1,000 seeds: 2.9 standard errors either way.
import { AsianOptionSimulation, defaultEngine, defineSimulation, normalCdf } from 'ulam';
import { expect, test } from 'vitest';
import { reference } from '../../support/numbers.js';

const { cases } = reference('options');
const [european, asian] = ['european', 'asian'].map((name) => cases.find(({ kind }) => kind === name));

const oneStep = defineSimulation({
  params: { isDigital: false },
  exactMean: () => ({ price: 100 * Math.exp(0.05) }),
  sample(rng, { isDigital }) {
    const price = 100 * rng.lognormal(0.03, 0.2);
    return { payoff: isDigital ? price > 100 : Math.exp(-0.05) * Math.max(price - 100, 0), price };
  },
});

const PRODUCTS = [
  { name: 'call', model: oneStep, truth: european.price },
  { name: 'digital', model: oneStep, params: { isDigital: true }, truth: normalCdf(0.03 / 0.2) },
  { name: 'Asian', model: new AsianOptionSimulation(asian.params), truth: asian.price },
];

const METHODS = [
  { method: 'antithetic sampling', n: 2001, sampling: 'antithetic' },
  { method: 'Sobol sampling', n: 4096, sampling: 'sobol' },
  { method: 'Latin hypercubes', n: 4100, sampling: 'latin-hypercube' },
  { method: 'a control', n: 2000, control: true },
  { method: 'a tolerance', n: 1e6, tolerance: { relative: 0.03 } },
];

const statsEngine = defaultEngine.select('ciMean');

test.for(METHODS.flatMap((method) => PRODUCTS.map((product) => ({ ...method, product }))))(
  '$method on the $product.name',
  async ({ method, n, product: { model, params, truth }, ...options }) => {
    let covering = 0;
    for (let seed = 0; seed < 1000; seed++) {
      const { low, high } = (
        await model.run(n, { ...options, params, seed, statsEngine, backend: 'sequential' })
      ).stats.ciMean;
      covering += low <= truth && truth <= high;
    }
    expect(covering, method).toBeGreaterThanOrEqual(930);
    expect(covering, method).toBeLessThanOrEqual(970);
  },
);
