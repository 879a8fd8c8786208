// The work on which ulam meets its rivals and its release. It runs in Node, Deno and browsers alike, so it imports nothing.

/** About what the multilevel call needs for an rmse of 0.005. Given counts make the work the same for all. */
const COUNTS = [12_000_000, 450_000, 170_000, 62_000, 22_000, 8000, 2900, 1000, 370];

const PUT = { spot: 36, strike: 40, rate: 0.06, optionType: 'put', exerciseType: 'american' };

const meanOf = async (model, n, options) => (await model.run(n, { computeStats: false, ...options })).mean;

/** `run` takes the entry points, the size and the run's options. Its answer must agree with peers/rivals/work.py's. */
export const WORK = {
  portfolio: {
    title: 'Portfolio',
    size: 20_000,
    run: ({ ulam }, n, options) => meanOf(new ulam.PortfolioSimulation(), n, options),
  },
  asian: {
    title: 'Asian option',
    size: 150_000,
    run: ({ ulam }, n, options) => meanOf(new ulam.AsianOptionSimulation({ fixings: 252 }), n, options),
  },
  pi: {
    title: 'Pi',
    size: 4000,
    run: ({ ulam }, n, options) => meanOf(new ulam.PiEstimationSimulation(), n, options),
  },
  american: {
    title: 'American put',
    size: 100_000,
    run: ({ ulam }, n, options) =>
      meanOf(new ulam.BlackScholesSimulation({ ...PUT, nSteps: 50, calibrationPaths: 25_000 }), n, options),
  },
  insurance: {
    title: 'Insurance losses',
    size: 1_000_000,
    run: ({ insurance }, n, options) => meanOf(insurance.default, n, options),
  },
  european: {
    title: 'European with statistics',
    size: 10_000_000,
    async run({ ulam }, n, options) {
      const { percentiles, std } = await new ulam.BlackScholesSimulation({ nSteps: 1 }).run(n, options);
      return percentiles[95] + std;
    },
  },
  multilevel: {
    title: 'Multilevel call',
    size: COUNTS,
    run: async ({ mlmc }, counts, options) =>
      (await mlmc.gbmOptionModel().run({ counts, keepSamples: false, ...options })).mean,
  },
};

/** Resolves to `{ seconds, value }`. */
export async function timeWork(modules, name, backend, options) {
  const started = performance.now();
  const value = await WORK[name].run(modules, WORK[name].size, { seed: 1, backend, ...options });
  return { seconds: (performance.now() - started) / 1000, value };
}
