import { AsianOptionSimulation, defineSimulation } from 'ulam';
import { expect, test } from 'vitest';
import { expectClose, expectSameBits, expectWithinErrors, reference } from '../../support/numbers.js';

const model = defineSimulation({
  exactMean: () => ({ u: 0.5 }),
  sample(rng) {
    const u = rng.random();
    return { y: Math.exp(u), u, square: u * u, one: 1 };
  },
});
const options = { seed: 1, control: { output: 'u', mean: 0.5 } };

test('a control leaves the residual variance of the best line, and changes no sample', async () => {
  const n = 100_000;
  const [plain, controlled] = [await model.run(n, { seed: 1 }), await model.run(n, options)];
  const [variance, covariance] = [(Math.E ** 2 - 1) / 2 - (Math.E - 1) ** 2, (3 - Math.E) / 2];
  // A standard deviation from n such samples is good to under 1 / √n.
  expectClose(controlled.stdError, Math.sqrt((variance - 12 * covariance ** 2) / n), 4 / Math.sqrt(n));
  expectWithinErrors(controlled.mean, Math.E - 1, controlled.stdError);
  expectClose(controlled.outputs.square.stdError, Math.sqrt(1 / 180 / n), 4 / Math.sqrt(n));
  expectSameBits(controlled.results, plain.results);
  expect([controlled.std, controlled.percentiles]).toEqual([plain.std, plain.percentiles]);
  expect(controlled.outputs.u.mean).toBe(plain.outputs.u.mean);
  expect(controlled.metadata.control).toEqual(options.control);
});

test('a mean that the model knows needs only its name, or true', async () => {
  const { mean } = await model.run(999, options);
  for (const control of ['u', true]) expect((await model.run(999, { seed: 1, control })).mean).toBe(mean);
});

test('streaming gives the same estimate', async () => {
  const [kept, streamed] = await Promise.all(
    [true, false].map((keepResults) => model.run(600_001, { ...options, keepResults })),
  );
  expect(streamed.stats.ciMean).toEqual(kept.stats.ciMean);
});

test('a constant control changes nothing', async () => {
  const [plain, controlled] = await Promise.all(
    [false, { output: 'one', mean: 1 }].map((control) => model.run(999, { seed: 1, control })),
  );
  expectClose(controlled.mean, plain.mean, 1e-13);
  expectClose(controlled.stdError, plain.stdError, 1e-12);
});

test('a wrong mean gets a warning', async () => {
  expect(String(await model.run(9999, options))).not.toContain('Warning');
  expect(String(await model.run(9999, { seed: 1, control: { output: 'u', mean: 0.6 } }))).toMatch(
    /Warning: The control's .* not 0\.6/,
  );
});

test.for(['random', 'antithetic', 'latin-hypercube'])(
  'with %s sampling, the bootstrap resamples the same units',
  async (sampling) => {
    const { ciMean, ciMeanBootstrap } = (
      await model.run(64_000, { ...options, sampling, bootstrap: { resamples: 2000 } })
    ).stats;
    // The end of a bootstrap interval from 2,000 resamples is good to 0.06 standard errors.
    for (const end of ['low', 'high'])
      expectWithinErrors(ciMeanBootstrap[end], ciMean[end], 0.06 * ciMean.se);
  },
);

test.for([
  ['sobol', 64_000, 'more independent replicates'],
  ['latin-hypercube', 1000, 'at least 6400 samples'],
])('with %s sampling and %d samples, the bootstrap is skipped', async ([sampling, n, reason]) => {
  const { skipped } = await model.run(n, { seed: 1, sampling, bootstrap: true });
  expect(skipped).toContainEqual({ name: 'ciMeanBootstrap', reason: expect.stringContaining(reason) });
});

test('the arithmetic Asian offers the geometric one', async () => {
  const { params, price } = reference('options').cases.find(({ kind }) => kind === 'asian');
  const result = await new AsianOptionSimulation(params).run(20_000, { seed: 1, control: true });
  expectWithinErrors(result.mean, price, result.stdError);
  expect(result.stdError).toBeLessThan(result.std / Math.sqrt(20_000) / 30);
});

test.for([
  [{ output: 'uu', mean: 0 }, 'control.output must be one of "y", "u", "square", "one"; got "uu"'],
  [{ output: 'y', mean: 0 }, 'must not be the first output'],
  [{ output: 'u' }, 'control.mean must be a finite number'],
  ['square', 'it knows "u"'],
  [3, 'control must be a plain object'],
])('the control %j is refused', async ([control, message]) => {
  await expect(model.run(10, { control })).rejects.toThrow(message);
});
