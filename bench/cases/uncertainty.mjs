// Sensitivity beside SALib, correlated inputs beside OpenTURNS, and an estimate beside Squiggle. All use one core.
import { defineSimulation } from 'ulam';
import { sensitivity } from 'ulam/analysis';
import * as d from 'ulam/distributions';
import { compare, timed } from '../measure.mjs';
import { importPeer } from '../peers/javascript.mjs';
import { python } from '../peers/python.mjs';

const PEER = { folder: 'uncertainty' };
const ON_ONE_CORE = { seed: 1, backend: 'sequential' };
const FEW_ROUNDS = { rounds: 5 };
const ROWS = 2 ** 17;
const G_WEIGHTS = [0, 1, 4.5, 9, 99, 99, 99, 99];

const named = (distributions) => Object.fromEntries(distributions.map((each, i) => [`x${i}`, each]));

const FUNCTIONS = {
  ishigami: defineSimulation({
    inputs: named(new Array(3).fill(d.uniform(-Math.PI, Math.PI))),
    sample: (_, { x0, x1, x2 }) => Math.sin(x0) * (1 + 0.1 * x2 ** 4) + 7 * Math.sin(x1) ** 2,
  }),
  g: defineSimulation({
    inputs: named(new Array(8).fill(d.uniform())),
    sample: (_, all) =>
      Object.values(all).reduce(
        (product, x, i) => (product * (Math.abs(4 * x - 2) + G_WEIGHTS[i])) / (1 + G_WEIGHTS[i]),
        1,
      ),
  }),
};

/** With the same rows, ulam evaluates the model a little more often: for its swings, its ordinary run and the share of noise. */
const againstSalib = (name, resamples, atLeast) => ({
  name: `Sobol indices of ${name}, beside SALib with ${resamples} resamples`,
  atLeast,
  measure: () =>
    compare(
      timed(async () => (await sensitivity(FUNCTIONS[name], ROWS, ON_ONE_CORE)).inputs.x0.total.value),
      () => python('sensitivity', { name, rows: ROWS, resamples }, PEER),
      FEW_ROUNDS,
    ),
});

const MARGINALS = {
  formulas: () => [
    d.normal(9, 2),
    d.lognormal(1, 0.5),
    d.triangular(1, 2, 6),
    d.weibull(1.5, 3),
    d.gumbel(5, 1),
  ],
  tables: () => [
    d.gamma(2.5, 2),
    d.beta(2, 5),
    d.pert(1, 2, 6),
    d.lognormal(1, 0.5),
    d.truncate(d.normal(3, 2), 0, 9),
  ],
};
const product = (_, { x0, x1, x2, x3, x4 }) => x0 * x1 * x2 * x3 * x4;

/** Both sides make their distributions each time. */
function againstOpenTurns(name, n) {
  const correlations = [0, 1, 2, 3].map((i) => [`x${i}`, `x${i + 1}`, 0.4]);
  const ours = timed(async () => {
    const model = defineSimulation({ inputs: named(MARGINALS[name]()), correlations, sample: product });
    return (await model.run(n, { ...ON_ONE_CORE, computeStats: false })).mean;
  });
  return {
    name: `Five correlated inputs by ${name}, beside OpenTURNS`,
    atLeast: 5,
    measure: () => compare(ours, () => python('correlated', { name, n }, PEER), FEW_ROUNDS),
  };
}

const ESTIMATE = `people = 3.5M to 3.9M
bikes = mx([0.3 to 0.7, 0.7 to 1.2], [0.75, 0.25])
perMechanic = 1k to 8k
mechanics = people * bikes / perMechanic
mean(mechanics)`;

async function againstSquiggle(n) {
  const { run } = await importPeer('@quri/squiggle-lang');
  const to = (p5, p95) => d.lognormal({ p5, p95 });
  const sample = (_, { people, bikes, perMechanic }) => (people * bikes) / perMechanic;
  const ours = timed(async () => {
    const bikes = d.mixture([to(0.3, 0.7), to(0.7, 1.2)], [0.75, 0.25]);
    const inputs = { people: to(3.5e6, 3.9e6), bikes, perMechanic: to(1e3, 8e3) };
    return (await defineSimulation({ inputs, sample }).run(n, { ...ON_ONE_CORE, computeStats: false })).mean;
  });
  const theirs = timed(async () => {
    const { result } = await run(ESTIMATE, {
      environment: { sampleCount: n, xyPointLength: 1000, seed: '1' },
    });
    return result.value.result.value;
  });
  return compare(ours, theirs, FEW_ROUNDS);
}

export default [
  // SALib's errors come from a bootstrap, of 100 resamples by default. With 2, it gives no usable error.
  ...Object.keys(FUNCTIONS).flatMap((name) => [againstSalib(name, 100, 10), againstSalib(name, 2)]),
  ...Object.keys(MARGINALS).map((name) => againstOpenTurns(name, 1e6)),
  { name: 'A Fermi estimate, beside Squiggle', measure: () => againstSquiggle(1e6) },
];
