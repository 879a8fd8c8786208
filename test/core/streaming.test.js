import { BlackScholesSimulation, defineSimulation } from 'ulam';
import { expect, test } from 'vitest';
import { expectClose } from '../support/numbers.js';

const N = 1_200_003;
const percentiles = [0, 0.01, 1, 33.3, 44, 99, 99.99, 100];

const awkward = defineSimulation({
  sample(rng) {
    const z = rng.normal();
    return { far: 1e9 + z, heavy: Math.exp(8 * z), tied: Math.round(z), gappy: z > 4 ? NaN : z, constant: 7 };
  },
});

async function expectStreamedLikeKept(simulation, options) {
  const kept = await simulation.run(N, { seed: 1, percentiles, ...options });
  const streamed = await simulation.run(N, { seed: 1, percentiles, keepResults: false, ...options });
  streamed.columns.forEach((column, i) => {
    const exact = kept.columns[i];
    for (const field of ['mean', 'std', 'stdError', 'nanCount', 'firstNanIndex'])
      expect(column[field]).toBe(exact[field]);
    for (const metric of ['skew', 'kurtosis', 'ciMean'])
      expect(column.stats[metric]).toEqual(exact.stats[metric]);
    for (const [percent, value] of Object.entries(column.percentiles)) {
      expect(exact.probabilityBelow(value)).toBeLessThanOrEqual(percent / 100 + 1e-4);
      expect(exact.probabilityAbove(value)).toBeLessThanOrEqual(1 - percent / 100 + 1e-4);
    }
    expectClose(column.probabilityAbove(exact.mean), exact.probabilityAbove(exact.mean), 0, 1e-4);
    expect(column.rankError).toBeLessThan(1e-4);
    expect([column.approximate, exact.approximate, column.results.length]).toEqual([true, false, 0]);
  });
}

test('on threads: the same moments, and percentiles within 1e-4 in rank', async () => {
  await expectStreamedLikeKept(new BlackScholesSimulation({ nSteps: 1 }), { backend: 'thread', nWorkers: 3 });
});

test('the same holds for offset, heavy-tailed, tied, constant and partly NaN outputs', async () => {
  await expectStreamedLikeKept(awkward, { statsContext: { nanPolicy: 'omit' } });
});

test('what needs the samples says so', async () => {
  const result = await awkward.run(100, { keepResults: false });
  expect(() => result.expectedShortfall()).toThrow(/keepResults: false/);
  expect(String(result)).toContain('Approximate');
  await expect(awkward.run(100, { keepResults: false, bootstrap: true })).rejects.toThrow(
    /keepResults: false/,
  );
});
