// Prints the biases that docs/internals/option-pricing.md and docs/guides/options.md quote:
// `node scripts/option-bias.mjs american`, `heston` or `greeks`.
import { readFileSync } from 'node:fs';
import {
  BarrierOptionSimulation,
  BlackScholesSimulation,
  HestonSimulation,
  createRng,
} from '../dist/index.js';

const read = (name) =>
  JSON.parse(readFileSync(new URL(`../test/reference/${name}.json`, import.meta.url))).cases;
const percent = (share) => `${(100 * share).toFixed(3)}%`;
const SEEDS = [1, 2, 3, 4, 5];
const CELLS_PER_SD = 12;

async function policyOf(params, seed) {
  let policy;
  class Watched extends BlackScholesSimulation {
    async prepare(...args) {
      const derived = await super.prepare(...args);
      policy = derived.policy;
      return derived;
    }
  }
  await new Watched(params).exerciseBoundary({ seed });
  return policy;
}

/** The value of a policy, or without one of the best, by quadrature. A call is valued as its mirror put. */
function valueOf({ spot, strike, maturity, volatility, nSteps, optionType, ...rates }, policy) {
  const [start, level, rate, dividendYield] =
    optionType === 'put'
      ? [spot, strike, rates.rate, rates.dividendYield]
      : [strike, spot, rates.dividendYield, rates.rate];
  const dt = maturity / nSteps;
  const cell = (volatility * Math.sqrt(dt)) / CELLS_PER_SD;
  const drift = (dividendYield - rate + volatility ** 2 / 2) * dt;
  const [reach, middle] = [6 * CELLS_PER_SD, Math.ceil(7 * CELLS_PER_SD * Math.sqrt(nSteps))];
  const bell = Array.from({ length: 2 * reach + 1 }, (_, i) =>
    Math.exp(-(((i - reach) / CELLS_PER_SD) ** 2) / 2),
  );
  const scale = Math.exp(-rate * dt) / bell.reduce((sum, weight) => sum + weight);
  const depthAt = (date, i) => Math.log(level / start) + drift * date + (i - middle) * cell;
  const payoffAt = (depth) => level * Math.max(0, -Math.expm1(-depth));
  let values = Float64Array.from({ length: 2 * middle + 1 }, (_, i) => payoffAt(depthAt(nSteps, i)));
  for (let date = nSteps - 1; date >= 0; date--) {
    const later = values;
    values = later.map((_, i) => {
      let waiting = 0;
      for (let j = Math.max(0, i - reach); j <= Math.min(2 * middle, i + reach); j++)
        waiting += scale * bell[j - i + reach] * later[j];
      const depth = depthAt(date, i);
      if (!policy) return Math.max(waiting, payoffAt(depth));
      return depth >= policy.near[date] && depth <= policy.far[date] ? payoffAt(depth) : waiting;
    });
  }
  return values[middle];
}

async function american() {
  const table = read('options')
    .filter(({ kind }) => kind === 'bermudan')
    .map(({ params: { exerciseDates, ...terms } }) => ({
      name: Object.values(terms).join(' '),
      params: { ...terms, nSteps: exerciseDates, exerciseType: 'american' },
    }));
  for (const { name, params } of [
    ...table,
    ...read('option-extras').filter(({ kind }) => kind === 'american'),
  ]) {
    const best = valueOf(params);
    const biases = [];
    for (const seed of SEEDS) biases.push(valueOf(params, await policyOf(params, seed)) / best - 1);
    const mean = biases.reduce((sum, bias) => sum + bias) / SEEDS.length;
    console.log(`${name}: mean ${percent(mean)}, worst ${percent(Math.min(...biases))}`);
  }
}

/** Random terms, and then the corners of their ranges. */
function hestonTerms() {
  const rng = createRng(1);
  const ranges = {
    maturity: [0.02, 10],
    v0: [0.01, 0.25],
    theta: [0.01, 0.25],
    kappa: [0.2, 20],
    xi: [0.1, 1.5],
  };
  const each = (choose) =>
    Object.fromEntries(Object.entries(ranges).map(([name, ends], i) => [name, choose(ends, i)]));
  const between = ([low, high]) => Number((low * (high / low) ** rng.random()).toPrecision(2));
  const random = Array.from({ length: 100 }, () => ({
    ...each(between),
    rho: rng.integer(-18, 19) / 20,
    distance: rng.uniform(-1.5, 1),
  }));
  const corners = Array.from({ length: 64 }, (_, bits) => ({
    ...each((ends, i) => ends[(bits >> i) & 1]),
    rho: bits < 32 ? -0.9 : 0.9,
    distance: 0,
  }));
  return [...random, ...corners];
}

/** With the fewest steps that the docs' bound allows, as a share of the price at the money. A call has its put's bias. */
async function heston() {
  for (const { distance, ...terms } of hestonTerms()) {
    const { maturity, v0, theta, kappa, xi } = terms;
    const variance = theta - ((v0 - theta) * Math.expm1(-kappa * maturity)) / (kappa * maturity);
    const nSteps = Math.ceil(Math.max(32, 10 * kappa * maturity, (xi * xi * maturity) / variance));
    const forward = 100 * Math.exp(0.05 * maturity);
    const strike = forward * Math.exp(distance * Math.sqrt(variance * maturity));
    const params = { ...terms, strike, nSteps };
    const put = new HestonSimulation({ ...params, optionType: 'put' });
    const options = { seed: 1, sampling: 'sobol', keepResults: false, backend: 'sequential' };
    const { mean, stdError } = await put.run(nSteps > 200 ? 2 ** 15 : 2 ** 17, options);
    const atTheMoney = put.exactMean({ ...put.defaults, strike: forward });
    const bias = (mean - put.exactMean(put.defaults)) / atTheMoney;
    console.log(`${percent(bias)} ± ${percent(stdError / atTheMoney)} ${JSON.stringify(params)}`);
  }
}

async function greeks() {
  const runs = {
    american: [BlackScholesSimulation, 2 ** 22, 'random', [1, 2, 3]],
    heston: [HestonSimulation, 2 ** 18, 'sobol', [1]],
    barrier: [BarrierOptionSimulation, 2 ** 20, 'sobol', [1]],
  };
  for (const { kind, name, params, greeks: truths } of read('greeks')) {
    if (!runs[kind] || (kind === 'barrier' && name !== 'continuous at 98')) continue;
    const [Model, n, sampling, seeds] = runs[kind];
    for (const seed of seeds) {
      const found = await new Model(params).calculateGreeks(n, { seed, sampling });
      const errors = Object.entries(truths).map(
        ([greek, truth]) =>
          `${greek} ${percent(found[greek].value / truth - 1)} ± ${percent(found[greek].stdError / Math.abs(truth))}`,
      );
      console.log(`${kind}, ${name}: ${errors.join(', ')}`);
    }
  }
}

await { american, heston, greeks }[process.argv[2] ?? 'american']();
