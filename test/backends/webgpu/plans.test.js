import { MultiAssetPortfolioSimulation } from 'ulam';
import { expect, test } from 'vitest';
import { expectClose, reference } from '../../support/numbers.js';
import { webGpuBackend } from './support.js';

const PLAN = {
  years: 40,
  stepsPerYear: 4,
  cashFlows: [
    { amount: 500, perYear: 12, to: 25.1 },
    { amount: -400, perYear: 12, from: 25.1, to: 30.1 },
  ],
  annualInflation: 0.02,
  annualFee: 0.005,
};

test.for([
  ['lognormal', undefined],
  ['resampled', { returns: reference('plans').history, perYear: 12 }],
])(
  'a plan with %s returns makes the same payments in single precision',
  async ([, returnHistory], context) => {
    const model = new MultiAssetPortfolioSimulation({ ...PLAN, returnHistory });
    const found = await model.run(64, { seed: 1, backend: await webGpuBackend(context) });
    const { results } = await model.run(64, { seed: 1, backend: 'sequential' });
    expect(found.metadata.kernel).not.toBe('wasm');
    results.forEach((wealth, i) => expectClose(found.results[i], wealth, 3e-4));
  },
);
