import { BlackScholesSimulation, PortfolioSimulation, createRng } from 'ulam';
import { median, timed } from '../measure.mjs';

const PAIRS = 300;

/** Best times move by more than 3%, so this is the median ratio within pairs, in random order: a fixed one beats with the garbage collector. */
function overhead(name, simulation, n, options) {
  const run = (profile) => timed(() => simulation.run(n, { seed: 1, ...options, profile }))();
  async function measure() {
    const [ratios, rng] = [[], createRng(1)];
    for (let pair = 0; pair < PAIRS; pair++) {
      const isFirst = rng.random() < 0.5;
      const ratio = (await run(isFirst)).seconds / (await run(!isFirst)).seconds;
      ratios.push(isFirst ? ratio : 1 / ratio);
    }
    return { figure: 100 * (median(ratios) - 1), detail: `the median of ${PAIRS} pairs` };
  }
  return { name, atMost: 3, unit: '%', measure };
}

const TWO_THREADS = { backend: 'thread', nWorkers: 2 };

export default [
  overhead("The profiler's cost, for the portfolio on one core", new PortfolioSimulation(), 10_000, {
    backend: 'sequential',
  }),
  overhead('The same on two threads', new PortfolioSimulation(), 20_000, TWO_THREADS),
  overhead('The same for one-step samples', new BlackScholesSimulation({ nSteps: 1 }), 2e6, TWO_THREADS),
];
