// Runs in Node, Deno and browsers alike, so it imports nothing.

/** The hashes are older than percentile intervals under sampling modes, and hold all else to its bits. */
function withoutNewIntervals(sampling, summary) {
  if (sampling === 'random' || !summary?.stats) return summary;
  const reason = `assumes independent samples, which ${sampling} sampling does not give`;
  return {
    ...summary,
    stats: { ...summary.stats, ciPercentiles: undefined },
    skipped: summary.skipped.flatMap((each) =>
      each.name === 'ciMeanBootstrap' ? [each, { name: 'ciPercentiles', reason }] : [each],
    ),
  };
}

async function digest(result) {
  const statistics = JSON.stringify({ ...result.toJSON(), executionTime: 0, metadata: 0 }, (_, value) =>
    withoutNewIntervals(result.metadata.sampling, value),
  );
  const bytes = await new Blob([...result.columns.map(({ results }) => results), statistics]).arrayBuffer();
  const hash = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes));
  return Array.from(hash.slice(0, 12), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** Hashes of the samples and statistics of one seed, for each kernel and kind of run. */
export async function fingerprint(ulam, options) {
  const runs = {
    portfolio: [
      new ulam.PortfolioSimulation({ years: 0.3 }),
      10_007,
      { bootstrap: { method: 'bca', resamples: 200 } },
    ],
    withdrawals: [new ulam.PortfolioSimulation({ years: 0.3, annualContribution: -3e4 }), 10_007],
    pi: [new ulam.PiEstimationSimulation({ nPoints: 51, antithetic: true }), 10_007],
    few: [new ulam.BlackScholesPathSimulation(), 11],
    american: [
      new ulam.BlackScholesSimulation({
        optionType: 'put',
        exerciseType: 'american',
        nSteps: 6,
        calibrationPaths: 2000,
      }),
      1007,
    ],
    // With these rates, exercise has a far edge too.
    negative: [
      new ulam.BlackScholesSimulation({
        optionType: 'put',
        exerciseType: 'american',
        spot: 75,
        rate: -0.02,
        dividendYield: -0.06,
        nSteps: 6,
        calibrationPaths: 2001,
      }),
      1007,
    ],
    asian: [
      new ulam.AsianOptionSimulation({ fixings: 5 }),
      1e6,
      { sampling: 'sobol', control: true, tolerance: { absolute: 0.005 } },
    ],
    heston: [new ulam.HestonSimulation({ nSteps: 4, xi: 1 }), 1007, { sampling: 'latin-hypercube' }],
    assets: [new ulam.MultiAssetPortfolioSimulation({ stepsPerYear: 2 }), 1007, { sampling: 'antithetic' }],
    streamed: [new ulam.BlackScholesSimulation({ nSteps: 1 }), 1_500_007, { keepResults: false }],
  };
  const hashes = {};
  for (const [name, [simulation, n, extra]] of Object.entries(runs)) {
    const result = await simulation.run(n, { seed: 42, ...extra, ...options });
    if (result.metadata.backend !== options.backend) throw new Error(result.metadata.reason);
    hashes[name] = await digest(result);
  }
  return hashes;
}

export async function fingerprintOnEachWorkerCount(ulam) {
  const all = [await fingerprint(ulam, { backend: 'sequential' })];
  for (const nWorkers of [1, 2, 3, 7]) all.push(await fingerprint(ulam, { backend: 'thread', nWorkers }));
  return all;
}
