// How often the intervals of the analyses hold the exact answer. ULAM_TAIL_SEEDS=200 runs every rare event in full.
import { defineSimulation, normalQuantile } from 'ulam';
import { compare, sensitivity, solve, tailProbability } from 'ulam/analysis';
import { gamma, lognormal, normal, uniform } from 'ulam/distributions';
import { expect, test } from 'vitest';
import { SOBOL_PROBLEMS, TAIL_PROBLEMS } from './problems.js';

const SEEDS = 300;
const covers = ({ low, high }, exact) => low <= exact && exact <= high;
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

/** `trial` says for each of some intervals whether it covers. */
async function coverages(seeds, trial) {
  const rows = [];
  for (let seed = 0; seed < seeds; seed++) rows.push(await trial({ seed, backend: 'sequential' }));
  const shares = rows[0].map((_, i) => mean(rows.map((row) => Number(row[i]))));
  if (process.env.ULAM_SHOW)
    console.log(
      expect.getState().currentTestName,
      mean(shares).toFixed(3),
      shares.map((share) => share.toFixed(3)).join(' '),
    );
  return shares;
}

/** Together they cover 93% to 97%, and each is within 3.5 standard errors of 95%. */
function expectNominal(shares) {
  expect(Math.abs(mean(shares) - 0.95)).toBeLessThanOrEqual(0.02);
  for (const share of shares)
    expect(Math.abs(share - 0.95)).toBeLessThan(3.5 * Math.sqrt((0.95 * 0.05) / SEEDS));
}

test.for(Object.entries(SOBOL_PROBLEMS))('Sobol indices: %s', async ([, { model, firstOrder, total }]) => {
  const shares = await coverages(SEEDS, async (options) =>
    Object.values((await sensitivity(model, 2048, options)).inputs).flatMap((effect, i) => [
      covers(effect.firstOrder, firstOrder[i]),
      covers(effect.total, total[i]),
    ]),
  );
  expectNominal(shares);
});

test('rank correlations, swings and the share of draws in the sample', async () => {
  const model = defineSimulation({
    inputs: { a: normal(), b: normal() },
    sample: (rng, { a, b }) => 2 * a + b + 2 * rng.normal(),
  });
  const product = defineSimulation({
    inputs: { a: uniform(), b: gamma(3) },
    sample: (rng, { a, b }) => a * b * 2 * rng.random(),
  });
  const shares = await coverages(SEEDS, async (options) => {
    const [{ inputs, noise }, other] = [
      await sensitivity(model, 1024, options),
      await sensitivity(product, 1024, options),
    ];
    // The factors' variances, over their squared means, are all 1/3.
    const alone = 1 / 3 / ((4 / 3) ** 3 - 1);
    return [
      covers(inputs.a.rankCorrelation, (6 / Math.PI) * Math.asin(1 / 3)),
      covers(inputs.b.rankCorrelation, (6 / Math.PI) * Math.asin(1 / 6)),
      covers(noise.firstOrder, 4 / 9),
      covers(noise.total, 4 / 9),
      covers(other.inputs.a.firstOrder, alone),
      covers(other.noise.total, alone * (4 / 3) ** 2),
      covers(other.inputs.a.swing, 0.8 * 3),
    ];
  });
  expectNominal(shares);
});

const shop = defineSimulation({
  params: { price: 5 },
  inputs: { demand: lognormal(7, 0.2), cost: normal(3, 0.5) },
  sample: (rng, { price, demand, cost }) => ({
    profit: demand * (price - cost) - 1500 * rng.exponential(),
    margin: price - cost,
  }),
});
const DEMAND = Math.exp(7.02);

test('compare', async () => {
  const scenarios = {
    now: {},
    dearer: { price: 5.5 },
    steady: { cost: 2.9 },
    other: { demand: uniform(900, 1300) },
  };
  const shares = await coverages(SEEDS, async (options) => {
    const found = [];
    for (const sampling of ['random', 'sobol']) {
      const { dearer, steady, other } = (await compare(shop, 2048, { ...options, scenarios, sampling }))
        .differences;
      found.push(
        covers(dearer, 0.5 * DEMAND),
        covers(steady, 0.1 * DEMAND),
        covers(other, 2 * (1100 - DEMAND)),
      );
    }
    return found;
  });
  expectNominal(shares);
});

test('solve', async () => {
  const shares = await coverages(SEEDS, async (options) => {
    const ask = (more) =>
      solve(shop, 4000, { ...options, for: 'price', between: [3, 9], target: 0, ...more });
    const safe = 3 - 0.5 * normalQuantile(0.2);
    return [
      covers(await ask({}), 3 + 1500 / DEMAND),
      covers(await ask({ sampling: 'sobol' }), 3 + 1500 / DEMAND),
      covers(await ask({ output: 'margin', statistic: 'p20' }), safe),
      covers(
        await ask({ output: 'margin', statistic: { below: 1 }, target: 0.1 }),
        4 - 0.5 * normalQuantile(0.1),
      ),
    ];
  });
  expectNominal(shares);
});

const TAIL_SEEDS = Number(process.env.ULAM_TAIL_SEEDS ?? 0);

test.for(Object.entries(TAIL_PROBLEMS))(
  'a rare event: %s',
  { timeout: 3_600_000 },
  async ([name, { model, event, exact }]) => {
    const seeds = TAIL_SEEDS || (name === 'four branches, 1e-9' ? 200 : 2);
    let [worst, most, warned] = [0, 0, 0];
    const [share] = await coverages(seeds, async (options) => {
      const found = await tailProbability(model, { ...options, ...event });
      [worst, most] = [Math.max(worst, Math.abs(found.value / exact - 1)), Math.max(most, found.evaluations)];
      if (found.metadata.warnings?.some((warning) => !warning.includes('also draws'))) warned++;
      return [covers(found, exact)];
    });
    if (process.env.ULAM_SHOW)
      console.log(`${exact}: off by at most ${worst}, in at most ${most} evaluations; ${warned} warned`);
    expect(worst).toBeLessThan(0.05);
    expect(most).toBeLessThan(1e6);
    if (seeds >= 200) expect(share).toBeGreaterThanOrEqual(0.9);
  },
);
