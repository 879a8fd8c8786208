import {
  AsianOptionSimulation,
  BarrierOptionSimulation,
  BlackScholesSimulation,
  HestonSimulation,
  LookbackOptionSimulation,
  MertonSimulation,
} from 'ulam';
import { expect } from 'vitest';
import { expectClose } from '../../support/numbers.js';

export const MODELS = {
  european: BlackScholesSimulation,
  american: BlackScholesSimulation,
  asian: AsianOptionSimulation,
  barrier: BarrierOptionSimulation,
  lookback: LookbackOptionSimulation,
  heston: HestonSimulation,
  merton: MertonSimulation,
};

/** The most that these cases may be off, as a share of the price. */
const BIASES = { american: 0.005, heston: 0.005 };

export const STREAMED = { seed: 1, keepResults: false, computeStats: false };

/** A case of options.json in ulam's terms, with few steps where the scheme is exact. */
export function translate({ kind, params: { exerciseDates, ...params }, ...rest }) {
  const steps = {
    european: { nSteps: 1 },
    bermudan: { nSteps: exerciseDates, exerciseType: 'american' },
    barrier: { nSteps: 4 },
    lookback: { nSteps: 4 },
    heston: { nSteps: 32 * params.maturity },
  };
  return { ...rest, kind: kind === 'bermudan' ? 'american' : kind, params: { ...params, ...steps[kind] } };
}

/** Samples until the standard error is 0.2% of the price or 0.005. On long paths, plain sampling gets there sooner. */
export function runToAccuracy({ kind, params }, sampling = params.nSteps > 100 ? 'random' : 'sobol') {
  const tolerance = { relative: 1.9 * 0.002, absolute: 1.9 * 0.005 };
  return new MODELS[kind](params).run(2 ** 26, { ...STREAMED, sampling, tolerance });
}

export function expectPrice({ mean, stdError }, { kind, price, tolerance = 1e-4 }) {
  expect(stdError).toBeLessThanOrEqual(Math.max(0.002 * price, 0.005));
  const [noise, bias] = [4 * stdError + tolerance, (BIASES[kind] ?? 0) * price];
  expectClose(mean, price, 0, noise + bias);
  // No exercise policy beats the best.
  if (kind === 'american') expect(mean).toBeLessThanOrEqual(price + noise);
}

/** The call with volatility 0.8 for ten years. Half of its value lies in under 1% of paths. */
export function isHeavyTailed({ params }) {
  return params.optionType === 'call' && params.volatility ** 2 * params.maturity > 6;
}
