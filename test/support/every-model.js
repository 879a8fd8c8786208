// Runs in Node, Deno and browsers alike, so it imports nothing.

export const EXAMPLES = ['dice', 'insurance', 'neutrons', 'project', 'queue'];

/** Every built-in and example, as `[name, simulation, options]`. `load` imports an example's model. */
export async function everyModel(ulam, load) {
  const examples = await Promise.all(EXAMPLES.map(async (name) => [name, (await load(name)).default]));
  const american = { optionType: 'put', exerciseType: 'american', nSteps: 10, calibrationPaths: 2000 };
  return [
    ['portfolio', new ulam.PortfolioSimulation({ years: 1.001 })],
    ['risk', new ulam.PortfolioRiskSimulation({ years: 1, useGbm: false, annualContribution: -9000 })],
    ['assets', new ulam.MultiAssetPortfolioSimulation({ stepsPerYear: 4 }), { sampling: 'antithetic' }],
    ['pi', new ulam.PiEstimationSimulation({ nPoints: 101, antithetic: true })],
    ['european', new ulam.BlackScholesSimulation({ nSteps: 50 }), { sampling: 'sobol' }],
    ['american', new ulam.BlackScholesSimulation(american)],
    ['path', new ulam.BlackScholesPathSimulation({ nSteps: 50 }), { sampling: 'latin-hypercube' }],
    ['asian', new ulam.AsianOptionSimulation({ fixings: 50 })],
    ['barrier', new ulam.BarrierOptionSimulation({ nSteps: 50 })],
    ['lookback', new ulam.LookbackOptionSimulation({ nSteps: 50 })],
    ['rebate', new ulam.BarrierOptionSimulation({ nSteps: 5, rebate: 30, rate: 0.2 })],
    ['running asian', new ulam.AsianOptionSimulation({ fixings: 5, pastFixings: [101, 99.5, 104] })],
    ['running lookback', new ulam.LookbackOptionSimulation({ nSteps: 5, pastExtreme: 90 })],
    ['heston', new ulam.HestonSimulation({ nSteps: 16, xi: 1 })],
    ['merton', new ulam.MertonSimulation()],
    ...examples,
  ];
}

/** The first and last words of a sample, past Sobol's dimensions, and one that may come from the side stream. */
function wordsModel(ulam) {
  return ulam.defineSimulation({
    sample(rng) {
      const first = rng.uint32();
      let mixed = 0;
      for (let i = 0; i < 1030; i++) mixed = Math.imul(mixed, 31) ^ rng.uint32();
      return { first, mixed, last: rng.uint32(), retried: rng.integer(0, 2.2e9) };
    },
  });
}

export const MODES = ['random', 'antithetic', 'sobol', 'latin-hypercube'];

/**
 * For each output: how many samples are not the very number that WebAssembly gives, how many are further from it
 * than `rounding` standard deviations, and the difference of the means in standard errors.
 */
async function compareWithWasm(simulation, n, options, rounding) {
  const found = await simulation.run(n, { seed: 5, ...options });
  const expected = await simulation.run(n, { seed: 5, ...options, backend: 'sequential' });
  return expected.columns.map(({ results, std, mean, stdError }, column) => {
    const other = found.columns[column];
    const count = (test) => results.filter((value, i) => test(value, other.results[i])).length;
    return {
      kernel: found.metadata.kernel,
      unequal: count((a, b) => !Object.is(a, b)),
      far: count((a, b) => !(Math.abs(a - b) <= rounding * std)),
      errors: mean === other.mean ? 0 : Math.abs(mean - other.mean) / stdError,
      spread: std === other.std ? 0 : Math.abs(other.std / std - 1),
    };
  });
}

export async function compareEveryModel(ulam, load, backend, n, rounding) {
  const [words, models] = [{}, {}];
  for (const sampling of MODES)
    words[sampling] = await compareWithWasm(wordsModel(ulam), 200, { backend, sampling }, 0);
  for (const [name, simulation, options] of await everyModel(ulam, load))
    models[name] = await compareWithWasm(simulation, n, { backend, ...options }, rounding);
  return { words, models };
}
