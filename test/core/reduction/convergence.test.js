import {
  BlackScholesSimulation,
  LookbackOptionSimulation,
  PiEstimationSimulation,
  PortfolioSimulation,
  defineSimulation,
  normalCdf,
  validateConvergence,
} from 'ulam';
import { describe, expect, test } from 'vitest';
import { MODES } from '../../support/every-model.js';
import { expectClose, expectSameBits, expectWithinErrors, statisticsOf } from '../../support/numbers.js';

const normal = defineSimulation({ params: { mean: 10 }, sample: (rng, { mean }) => rng.normal(mean, 2) });
const halfWidth = ({ stats: { ciMean } }) => ciMean.crit * ciMean.se;

describe('tolerance', () => {
  test.for([{ absolute: 0.01 }, { relative: 0.001 }, { absolute: 1e-9, relative: 0.001 }])(
    '%j stops soon after it is met',
    async (tolerance) => {
      const progress = [];
      const result = await normal.run(1e8, {
        seed: 1,
        tolerance,
        onProgress: (...counts) => progress.push(counts),
      });
      const needed = ((1.96 * 2) / 0.01) ** 2;
      expect(result.converged).toBe(true);
      expect(halfWidth(result)).toBeLessThanOrEqual(tolerance.relative ? 0.001 * result.mean : 0.01);
      expect(result.nSimulations / needed).toBeGreaterThan(0.98);
      expect(result.nSimulations / needed).toBeLessThan(1.12);
      expect(progress.at(-1)).toEqual([result.nSimulations, result.nSimulations]);
    },
  );

  test.for(MODES)(
    'with %s sampling stops at the same count everywhere, and equals a run of that count',
    async (sampling) => {
      const call = new BlackScholesSimulation({ nSteps: 2 });
      const options = { seed: 1, sampling, tolerance: { absolute: sampling === 'sobol' ? 0.004 : 0.03 } };
      const result = await call.run(1e7, { ...options, backend: 'sequential' });
      for (const backend of ['thread', 'process'])
        expect(statisticsOf(await call.run(1e7, { ...options, backend, nWorkers: 3 }))).toEqual(
          statisticsOf(result),
        );
      const streamed = await call.run(1e9, { ...options, keepResults: false });
      expect([streamed.nSimulations, streamed.stats.ciMean]).toEqual([
        result.nSimulations,
        result.stats.ciMean,
      ]);
      const fixed = await call.run(result.nSimulations, { seed: 1, sampling });
      expectSameBits(result.results, fixed.results);
      expect(result.stats).toEqual(fixed.stats);
    },
  );

  test('says if the cap came first', async () => {
    const result = await normal.run(5000, { seed: 1, tolerance: { absolute: 0.001 } });
    expect(result.toJSON()).toMatchObject({ nSimulations: 5000, converged: false });
    expect(String(result)).toMatch(/Warning: The cap of 5,000 samples came first: the half-width is 0\.05/);
  });

  test.for(['random', 'antithetic', 'sobol'])('with %s sampling waits for a rare event', async (sampling) => {
    const rare = defineSimulation({ sample: (rng) => rng.bernoulli(1e-4) });
    const options = { seed: 1, sampling, tolerance: { absolute: 0.01 } };
    const early = await rare.run(20_000, options);
    expect([early.nSimulations, early.converged]).toEqual([20_000, false]);
    expect(early.stopReason).toContain('too few samples differ');
    const late = await rare.run(1e7, options);
    expect(late.converged).toBe(true);
    expect(late.results.filter(Boolean).length).toBeGreaterThanOrEqual(30);
  });

  test.for([{ sampling: 'antithetic' }, { control: { output: 'z', mean: 0 } }])(
    'waits for a rare event that is all that %j leaves',
    async (options) => {
      const floored = defineSimulation({
        sample(rng) {
          const z = rng.normal();
          return { floored: Math.max(z + 3.3, 0), z };
        },
      });
      const truth = 3.3 * normalCdf(3.3) + Math.exp(-(3.3 ** 2) / 2) / Math.sqrt(2 * Math.PI);
      const result = await floored.run(1e7, { ...options, seed: 1, tolerance: { absolute: 1e-4 } });
      expect(result.converged).toBe(true);
      expectWithinErrors(result.mean, truth, result.stdError);
      expect(result.results.filter((x) => x === 0).length).toBeGreaterThanOrEqual(30);
    },
  );

  test('gives up at once on NaN, unless NaN is omitted', async () => {
    const faulty = defineSimulation({ sample: (rng) => Math.sqrt(rng.normal(2)) });
    const options = { seed: 1, tolerance: { absolute: 0.01 } };
    expect(await faulty.run(1e8, options)).toMatchObject({ nSimulations: 1024, converged: false, mean: NaN });
    expect(
      halfWidth(await faulty.run(1e8, { ...options, statsContext: { nanPolicy: 'omit' } })),
    ).toBeLessThan(0.01);
  });

  test.for([
    [0.01, 'tolerance must be a plain object'],
    [{}, 'needs an absolute or a relative'],
    [{ absolute: -1 }, 'tolerance.absolute must be'],
    [{ relativ: 1 }, 'Did you mean "relative"?'],
  ])('%j is refused', ([tolerance, message]) =>
    expect(normal.run(9, { tolerance })).rejects.toThrow(message),
  );
});

describe('the convergence trace', () => {
  test.for([{}, { sampling: 'sobol' }, { sampling: 'antithetic' }])(
    'is what shorter runs give, with %j',
    async (options) => {
      const call = new BlackScholesSimulation({ nSteps: 1 });
      const trace = (await call.run(5000, { seed: 1, ...options })).convergenceTrace(6);
      expect(trace.map(({ n }) => n)).toEqual([10, 35, 120, 416, 1443, 5000]);
      for (const { n, mean, stdError, low, high } of trace) {
        const short = await call.run(n, { seed: 1, ...options });
        const expected = [short.mean, short.stdError, short.stats.ciMean.low, short.stats.ciMean.high];
        [mean, stdError, low, high].forEach((value, i) => expectClose(value, expected[i], 1e-12));
      }
    },
  );

  test('needs the samples', async () => {
    const streamed = await normal.run(99, { keepResults: false });
    expect(() => streamed.convergenceTrace()).toThrow('needs the samples');
  });
});

describe('validateConvergence', () => {
  test.for([
    [new PiEstimationSimulation({ nPoints: 10 }), Math.PI],
    [new PortfolioSimulation({ years: 1, stepsPerYear: 4 }), 10_000 * Math.exp(0.07)],
    [new PortfolioSimulation({ years: 1, volatility: 0 }), 10_000 * Math.exp(0.07)],
  ])('passes a built-in, case %#', async ([simulation, exact]) => {
    const report = await validateConvergence(simulation, 10_000);
    expect(report.status).toBe('pass');
    expectClose(report.exact, exact, 1e-14);
    expect(report.result.stats.ciMean.confidence).toBe(0.99);
  });

  test('fails a biased model, by the number of standard errors', async () => {
    const { status, sigmas } = await validateConvergence(normal, 40_000, {
      exact: 10,
      params: { mean: 10.2 },
    });
    expect(status).toBe('fail');
    expect(Math.abs(sigmas - 20)).toBeLessThan(4);
  });

  test('has no oracle where the mean is unknown, as for a subclass with its own function', async () => {
    class Doubled extends PiEstimationSimulation {
      singleSimulation(rng, params) {
        return 2 * super.singleSimulation(rng, params);
      }
    }
    for (const simulation of [normal, new LookbackOptionSimulation(), new Doubled()])
      expect((await validateConvergence(simulation, 10)).status).toBe('no-oracle');
  });
});
