import { PortfolioSimulation, createRng, defaultEngine } from 'ulam';
import { MANY_ROUNDS, compare, fastest, timed } from '../measure.mjs';
import { python } from '../peers/python.mjs';

const portfolio = (n, options) =>
  timed(
    async () => (await new PortfolioSimulation().run(n, { seed: 1, computeStats: false, ...options })).mean,
  );

function lognormals(n) {
  const rng = createRng(1);
  return Float64Array.from({ length: n }, () => Math.exp(rng.normal()));
}

export default [
  {
    name: 'Portfolio on one core, against tiled NumPy',
    atLeast: 5,
    async measure(n = 8000) {
      const numpy = await fastest([4, 16, 64].map((rows) => () => python('numpy_portfolio', { n, rows })));
      return compare(portfolio(n, { backend: 'sequential' }), numpy, MANY_ROUNDS);
    },
  },
  {
    name: 'Portfolio on two workers, against one',
    atLeast: 1.8,
    measure: () => compare(...[2, 1].map((nWorkers) => portfolio(500_000, { backend: 'thread', nWorkers }))),
  },
  {
    name: 'Portfolio on the fastest backend, against mcframework',
    atLeast: 6,
    async measure(n = 50_000) {
      const backends = ['sequential', 'thread', 'process'];
      const peer = await fastest(
        backends.map((backend) => () => python('mcframework_portfolio', { n, backend })),
      );
      return compare(portfolio(n), peer);
    },
  },
  {
    name: 'Statistics of 1e7 values, against NumPy with SciPy',
    atLeast: 4,
    measure(n = 1e7) {
      const data = lognormals(n);
      return compare(
        timed(() => defaultEngine.compute(data).metrics.mean),
        () => python('scipy_statistics', { n }),
      );
    },
  },
  {
    name: 'Bootstrap of 1e4 values, 1e4 times, against SciPy',
    atLeast: 5,
    async measure(n = 1e4, resamples = 1e4) {
      const data = lognormals(n);
      const scipy = await fastest(
        [4, 16, 256].map((batch) => () => python('scipy_bootstrap', { n, resamples, batch })),
      );
      const ours = timed(
        () => defaultEngine.compute(data, { bootstrap: { resamples } }).metrics.ciMeanBootstrap.low,
      );
      return compare(ours, scipy, { agreement: 0.1 });
    },
  },
];
