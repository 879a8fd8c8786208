// Prints the biases that docs/options.md quotes: `node scripts/option-bias.mjs american`, `heston` or `greeks`.
import { readFileSync } from 'node:fs';
import { BarrierOptionSimulation, BlackScholesSimulation, HestonSimulation } from '../dist/index.js';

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

async function heston() {
  for (const { params, price } of read('options').filter(({ kind }) => kind === 'heston')) {
    const simulation = new HestonSimulation({ ...params, nSteps: 32 * params.maturity });
    const [n, sampling] =
      price < 1 ? [2 ** 23, 'random'] : [params.maturity > 2 ? 2 ** 20 : 2 ** 21, 'sobol'];
    const { mean, stdError } = await simulation.run(n, { seed: 1, sampling, keepResults: false });
    console.log(
      `${Object.values(params).join(' ')}: ${percent(mean / price - 1)} ± ${percent(stdError / price)}`,
    );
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
