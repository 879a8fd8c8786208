import { BlackScholesSimulation, PortfolioSimulation } from 'ulam';
import { median, timed } from '../measure.mjs';

const PAIRS = 300;

/** Best times move by more than 3%, so this is the median ratio within pairs, which take turns to go first. */
function overhead(name, simulation, n, options) {
  const run = (profile) => timed(() => simulation.run(n, { seed: 1, ...options, profile }))();
  async function measure() {
    const ratios = [];
    for (let pair = 0; pair < PAIRS; pair++) {
      const ratio = (await run(pair % 2 === 0)).seconds / (await run(pair % 2 === 1)).seconds;
      ratios.push(pair % 2 === 0 ? ratio : 1 / ratio);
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
