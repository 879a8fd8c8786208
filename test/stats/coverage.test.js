import { BlackScholesPathSimulation, BlackScholesSimulation } from 'ulam';
import { expect, test } from 'vitest';
import { expectShare, reference } from '../support/numbers.js';

const SEEDS = 1000;
const call = reference('options').cases[0];

async function countCovering(simulation, n, options, truth, ...readers) {
  const counts = readers.map(() => 0);
  for (let seed = 0; seed < SEEDS; seed++) {
    const { stats } = await simulation.run(n, { ...options, seed });
    readers.forEach((read, i) => (counts[i] += read(stats).low <= truth && truth <= read(stats).high));
  }
  return counts;
}

test.for(['percentile', 'bca'])(
  'z and %s bootstrap intervals cover a call price 95% of the time',
  async (method) => {
    const [z, bootstrap, chebyshev] = await countCovering(
      new BlackScholesSimulation({ ...call.params, nSteps: 1 }),
      1000,
      { bootstrap: { method, resamples: 1000 } },
      call.price,
      (stats) => stats.ciMean,
      (stats) => stats.ciMeanBootstrap,
      (stats) => stats.ciMeanChebyshev,
    );
    expectShare(z, SEEDS, 0.95);
    expectShare(bootstrap, SEEDS, 0.95);
    expect(chebyshev / SEEDS).toBeGreaterThan(0.95);
  },
);

test('t intervals from five nearly normal samples cover 95% of the time', async () => {
  const simulation = new BlackScholesPathSimulation({ volatility: 0.001, rate: 0, nSteps: 1 });
  const [covering] = await countCovering(simulation, 5, {}, 100, (stats) => stats.ciMean);
  expectShare(covering, SEEDS, 0.95);
});

test('percentile intervals cover 95% of the time', async () => {
  const truth = 100 * Math.exp(0.03 - 0.2 * 1.6448536269514722);
  const simulation = new BlackScholesPathSimulation({ nSteps: 1 });
  const [covering] = await countCovering(simulation, 10_000, {}, truth, (stats) => stats.ciPercentiles[5]);
  expectShare(covering, SEEDS, 0.95);
});
