// The runs that the soak chooses among. Most take a few milliseconds, and no two have the same seed.
import { createHash } from 'node:crypto';
import * as ulam from 'ulam';
import { defineMultilevel, gbmOptionModel, syntheticModel } from 'ulam/mlmc';
import imported from './module-model.js';

const { defineSimulation } = ulam;

const portfolio = new ulam.PortfolioSimulation({ years: 0.25 });
const asian = new ulam.AsianOptionSimulation();
const european = new ulam.BlackScholesSimulation({ nSteps: 1 });
const american = new ulam.BlackScholesSimulation({
  exerciseType: 'american',
  optionType: 'put',
  nSteps: 8,
  calibrationPaths: 500,
});

const walkDefinition = {
  params: { weights: [1], scale: 1 },
  sample(rng, { weights, scale }) {
    const path = new Float64Array(weights.length);
    for (let i = 1; i < path.length; i++) path[i] = path[i - 1] + scale * weights[i] * rng.normal();
    return { last: path[path.length - 1], pair: [rng.random(), rng.exponential(scale)] };
  },
};
const walk = defineSimulation(walkDefinition);

const waiting = defineSimulation({
  params: { scale: 1 },
  prepare: async ({ scale }, { rng }) => ({ shift: scale * rng.random() }),
  sample: async (rng, { shift }) => shift + (await rng.normal()) * rng.normal(),
});

/** Slow enough for `auto` to hand it to threads. */
const slow = defineSimulation({
  sample(rng) {
    for (const end = performance.now() + 0.5; performance.now() < end;);
    return rng.normal();
  },
});

const failing = defineSimulation({
  sample(rng) {
    const u = rng.random();
    if (u < 0.002) throw new RangeError('unlucky');
    return u;
  },
});

const endless = defineSimulation({
  sample(rng) {
    for (;;) if (rng.random() > 2) return 1;
  },
});

const option = gbmOptionModel();
const synthetic = syntheticModel({ failureRate: 0.05 });
const curves = defineMultilevel({
  async sample(rng, _, { fineStep, coarseStep }) {
    const x = await rng.normal();
    return { fine: [x + fineStep * x * x, x], coarse: [x + coarseStep * x * x, x] };
  },
});

const digest = (data, arrays = []) =>
  arrays
    .reduce((hash, array) => hash.update(array), createHash('sha256').update(JSON.stringify(data)))
    .digest('hex');

function ordinary(model, n, own) {
  return async (options) => {
    const result = await model.run(n, { ...own, ...options });
    const samples = result.columns.map(({ results }) => results);
    return digest([result.nSimulations, result.toJSON().outputs], samples);
  };
}

function multilevel(model, own) {
  return async (options) => {
    const { components, levels, failures } = await model.run({ ...own, ...options });
    const estimates = components.map(({ mean, variance, bias }) => [mean, variance, bias]);
    return digest([
      estimates,
      levels.map(({ n, mean, variance, failed }) => [n, mean, variance, failed]),
      failures,
    ]);
  };
}

const sized = (rng, most) => Math.ceil(most ** rng.random());
const usual = (rng, params) => ({
  params,
  keepResults: rng.random() < 0.6,
  sampling: rng.random() < 0.8 ? 'random' : ['antithetic', 'sobol'][rng.integer(0, 2)],
});
const scaled = (rng) => ({ scale: rng.uniform(1, 2) });
/** Each length is another kernel, and there are more of them than are cached. */
const weighted = (rng) => ({
  ...scaled(rng),
  weights: Array.from({ length: sized(rng, 200) }, () => rng.random()),
});
const plain = (rng, params) => ({ ...usual(rng, params), compile: false });
const counted = (rng, most) => ({ counts: [20 + sized(rng, most), 40, 20], keepSamples: rng.random() < 0.5 });

/** Each kind's weight, and what makes one. A job takes run options, and resolves to a hash of its result. */
export const KINDS = {
  portfolio: [14, (rng) => ordinary(portfolio, sized(rng, 2e4), usual(rng, { volatility: rng.random() }))],
  asian: [5, (rng) => ordinary(asian, sized(rng, 2000), usual(rng, { strike: rng.uniform(90, 110) }))],
  american: [3, (rng) => ordinary(american, sized(rng, 2000), usual(rng))],
  tolerance: [4, (rng) => ordinary(european, 1e5, { ...usual(rng), tolerance: { relative: 0.03 } })],
  // Past the samples that a streamed run holds, so workers send summaries.
  sketched: [1, (rng) => ordinary(european, rng.integer(6e5, 1.2e6), { keepResults: false })],
  compiled: [14, (rng) => ordinary(walk, sized(rng, 5000), { ...usual(rng, weighted(rng)), compile: true })],
  newModel: [
    4,
    (rng) => ordinary(defineSimulation(walkDefinition), sized(rng, 500), usual(rng, scaled(rng))),
  ],
  plain: [12, (rng) => ordinary(walk, sized(rng, 500), plain(rng, weighted(rng)))],
  async: [8, (rng) => ordinary(waiting, sized(rng, 2000), plain(rng, scaled(rng)))],
  module: [8, (rng) => ordinary(imported, sized(rng, 2000), plain(rng, scaled(rng)))],
  slow: [3, (rng) => ordinary(slow, rng.integer(70, 110), plain(rng))],
  failing: [4, (rng) => ordinary(failing, 1000, { compile: rng.random() < 0.5 })],
  multilevel: [8, (rng) => multilevel(option, { rmse: rng.uniform(0.2, 0.6) })],
  multilevelFailing: [5, (rng) => multilevel(synthetic, counted(rng, 2000))],
  multilevelPlain: [6, (rng) => multilevel(curves, counted(rng, 500))],
  endless: [0.5, (rng) => ordinary(endless, sized(rng, 10), { compile: rng.random() < 0.5 })],
};
