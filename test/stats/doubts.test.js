// A result is right within its interval, or says why it may not be.
import * as ulam from 'ulam';
import { htmlReport } from 'ulam/report';
import { expect, test } from 'vitest';
import { Dataset } from '../../src/stats/dataset.ts';
import { tailShape } from '../../src/stats/tail-shape.ts';
import { finish } from '../../src/support/steps.ts';
import { MODES } from '../support/calibration.js';
import { EXAMPLES } from '../support/every-model.js';
import { expectClose, expectWithinErrors } from '../support/numbers.js';

const { AsianOptionSimulation, BlackScholesSimulation, defineSimulation } = ulam;
const lognormal = (sigma) =>
  defineSimulation({ params: { sigma }, sample: (rng, p) => rng.lognormal(0, p.sigma) });
const pareto = (index) =>
  defineSimulation({ params: { index }, sample: (rng, p) => rng.random() ** (-1 / p.index) });
const cauchy = defineSimulation({ sample: (rng) => rng.studentT(1) });
const warningsOf = async (model, n, options) =>
  (await model.run(n, { seed: 1, ...options })).metadata.warnings;
const saying = (text) => expect.stringMatching(text);

test.for([
  ['lognormal(0, 1)', lognormal(1), 30, 1.6487, {}],
  ['lognormal(0, 3)', lognormal(3), 5000, 90.02, {}],
  ['lognormal(0, 4.9)', lognormal(4.9), 5000, 163_570, {}],
  ['Pareto 1.16', pareto(1.16), 10_000, 7.25, {}],
  ['Pareto 0.9', pareto(0.9), 10_000, NaN, {}],
  ['studentT(1)', cauchy, 10_000, NaN, {}],
  ['a far Asian', new AsianOptionSimulation({ fixings: 12, strike: 150 }), 1000, 0.00606, { control: true }],
])('%s is covered, or warned of', async ([, model, n, truth, options]) => {
  let silentMisses = 0;
  for (let seed = 0; seed < 100; seed++) {
    const { stats, doubt } = await model.run(n, { seed, ...options });
    silentMisses += !(stats.ciMean.low <= truth && truth <= stats.ciMean.high) && !doubt;
  }
  expect(silentMisses).toBeLessThanOrEqual(5);
});

test.for([-0.5, 0.25, 0.5, 1.1])(
  'the shape %d of a generalised Pareto tail is found, on either side',
  (shape) => {
    const rng = ulam.createRng(3);
    const values = Float64Array.from({ length: 50_000 }, () => (rng.random() ** -shape - 1) / shape);
    for (const scale of [1, -1e-200]) {
      const fit = finish(
        tailShape(
          finish(
            Dataset.of(
              values.map((x) => scale * x),
              'propagate',
            ),
          ),
        ),
      );
      expectWithinErrors(fit.shape, shape, fit.stdError, 3);
    }
  },
);

test.for([true, false])(
  'a tail with no mean or no variance is named, with keepResults %s',
  async (keepResults) => {
    expect(await warningsOf(pareto(0.9), 2e6, { keepResults })).toEqual([saying(/may be no mean.*median/)]);
    expect(await warningsOf(pareto(1.6), 2e6, { keepResults })).toEqual([saying(/variance may be infinite/)]);
    expect(await warningsOf(pareto(6), 2e6, { keepResults })).toBeUndefined();
  },
);

test('each output gets its own doubt, and many alike get one sentence', async () => {
  const model = defineSimulation({
    sample(rng) {
      const flat = [1, 2, 3, 4, 5, 6, 7, 8].map((value) => (rng.random() < 1e-9 ? 0 : value));
      return { calm: rng.normal(), payout: rng.random() < 0.003 ? 40 : 100, wait: rng.gamma(0.12), flat };
    },
  });
  const { outputs, metadata } = await model.run(1000, { seed: 2, computeStats: false });
  expect(outputs.calm.doubt).toBeUndefined();
  expect(outputs.payout.doubt).toMatch(/variance of payout comes from .* Run [\d,]+ samples or more/);
  expect(outputs.flat[7].doubt).toContain('Every sample of flat[7] is 8.');
  expect(metadata.warnings).toEqual([
    outputs.payout.doubt,
    outputs.wait.doubt,
    `${outputs.flat[0].doubt} The same doubt applies to flat[1], flat[2], flat[3] and 4 more outputs.`,
  ]);
});

test("an array's first element is spared only if the next one varies", async () => {
  const rare = (rng) => (rng.random() < 1e-9 ? 1e6 : 5);
  const model = defineSimulation({
    sample: (rng) => ({ path: [rare(rng), rng.normal()], sites: [0, 1, 2, 3, 4].map(() => rare(rng)) }),
  });
  expect(await warningsOf(model, 1000)).toEqual([
    saying(/^Every sample of sites\[0\] is 5\..* sites\[3\] and sites\[4\]\.$/),
  ]);
});

test('too few samples are remedied by more than were run', async () => {
  const normal = defineSimulation({ sample: (rng) => rng.normal() });
  const sparse = defineSimulation({ sample: (rng) => (rng.random() < 1e-3 ? rng.normal() : null) });
  expect(await warningsOf(normal, 7)).toEqual([saying(/on 7 samples.* Run 1,000 samples/)]);
  expect(await warningsOf(normal, 10_000, { statsContext: { ess: 10 } })).toEqual([
    saying(/on 10 of the 10,000 samples.* Run 1,000,000 samples/),
  ]);
  expect(await warningsOf(sparse, 10_000)).toEqual([saying(/of the 10,000 samples.* Run \d,000,000/)]);
});

test.for(MODES)('a control that hides a cap which no sample reached says so, under %s', async (sampling) => {
  const model = defineSimulation({
    sample(rng) {
      const claim = rng.lognormal(0, 0.2);
      return { paid: Math.min(claim, 3), claim };
    },
  });
  const control = { output: 'claim', mean: Math.exp(0.02) };
  expect(await warningsOf(model, 4096, { sampling, control })).toEqual([saying(/control cancels all/)]);
});

test('a price or a Greek that is 0 in every sample is no probability', async () => {
  const call = new BlackScholesSimulation({ strike: 300, nSteps: 1 });
  const result = await call.run(1000, { seed: 1 });
  expect(String(result)).not.toMatch(/Probability|yes or no/);
  expect(result.doubt).toContain('Every sample of the output is 0');
  const { metadata } = await call.calculateGreeks(1000, { seed: 1 });
  expect(metadata.probabilities).toBeUndefined();
  expect(metadata.warnings.join()).not.toContain('yes or no');
});

test('an event that always occurred prints the lower end of its interval', async () => {
  const model = defineSimulation({ sample: (rng) => ({ holds: rng.random() > 1e-12, x: rng.normal() }) });
  // 0.025 ** (1 / 100,000) is 0.99996311.
  const result = await model.run(100_000, { seed: 1 });
  expect(String(result).match(/0\.99996\d* to 1/g)).toHaveLength(2);
  expect(htmlReport(result)).toMatch(/0\.99996\d* to 1/);
});

test('an output that no draw can change is not doubted', async () => {
  const model = defineSimulation({
    params: { fee: 2 },
    sample(rng, { fee }) {
      if (rng.random() < 1e-9) return { fees: 12 * fee, loss: 5 };
      return { fees: 12 * fee, loss: 0 };
    },
  });
  const echo = defineSimulation({
    params: { fee: 2 },
    sample: (rng, { fee }) => ({ x: rng.normal(), fees: 12 * fee }),
  });
  expect(await warningsOf(echo, 1000)).toBeUndefined();
  expect(await warningsOf(model, 1000)).toContainEqual(saying('Every sample of loss is 0'));
});

test("the interval that allows for skew is Hall's, and covers", async () => {
  const model = defineSimulation({ sample: (rng) => rng.exponential(1) });
  let [warned, covered] = [0, 0];
  for (let seed = 0; seed < 300; seed++) {
    const { doubt } = await model.run(100, { seed });
    const [low, high] = (/it is (\S+) to (\S+)\./.exec(doubt) ?? []).slice(1).map(Number);
    warned += low < high;
    covered += low <= 1 && 1 <= high;
  }
  expect(warned).toBeGreaterThan(100);
  expect(covered).toBeGreaterThan(0.95 * warned - 2 * Math.sqrt(warned * 0.95 * 0.05));
});

test('a control fitted through one paying path says so', async () => {
  const result = await new AsianOptionSimulation({ fixings: 12, strike: 150 }).run(1000, {
    seed: 1,
    control: true,
  });
  expect(result.stdError).toBe(0);
  expect(result.doubt).toMatch(/control of payoff was fitted on one sample.*leave out the control/);
});

test.for([
  [2, '99.878'],
  [3, '99.999'],
])('a ten-year call at volatility %d is held to its known price', async ([volatility, price]) => {
  const call = new BlackScholesSimulation({ maturity: 10, nSteps: 1, volatility });
  const [contradiction] = await warningsOf(call, 10_000);
  expect(contradiction).toContain(`known to be ${price}`);
  expect(contradiction).toContain('missed rare, large outcomes');
});

test.for(MODES)('a wrong exactMean is caught under %s sampling, and a right one passes', async (sampling) => {
  const model = defineSimulation({
    params: { claimed: 1 },
    exactMean: ({ claimed }) => ({ square: claimed, fixed: 0.1 * 3 }),
    sample: (rng) => ({ square: rng.normal() ** 2, fixed: 0.3 }),
  });
  expect(await warningsOf(model, 20_000, { sampling })).toBeUndefined();
  expect(await warningsOf(model, 20_000, { sampling, params: { claimed: 1.1 } })).toEqual([
    saying(/mean of square came out as .* known to be 1\.1, .* standard errors away\. Check the model/),
  ]);
});

test('an exactMean that fails costs no result', async () => {
  const model = defineSimulation({ exactMean: () => NaN, sample: (rng) => rng.normal() });
  expect(await warningsOf(model, 1000)).toEqual([saying(/not compared with exactMean.*NaN/)]);
});

test('no built-in model or example warns at its defaults', async () => {
  const models = Object.entries(ulam)
    .filter(([name]) => /^(?!MonteCarlo)[A-Z]\w+Simulation$/.test(name))
    .map(([, Model]) => new Model());
  for (const name of EXAMPLES) models.push((await import(`../../examples/models/${name}.mjs`)).default);
  for (const model of models) expect(await warningsOf(model, 100_000), model.name).toBeUndefined();
});

const DESIGNS = [...MODES.map((sampling) => ({ sampling })), { control: { output: 'shock', mean: 0 } }];

test.for(DESIGNS)('an error bar keeps its digits at any scale, with %j', async (design) => {
  const model = defineSimulation({
    params: { scale: 1, shockScale: 1 },
    sample(rng, { scale, shockScale }) {
      const z = rng.normal();
      // The second starts with zeros, and the third with nulls.
      const value = scale * Math.exp(z);
      return { value, far: z > 2.5 ? value : 0, some: z > 1 ? value : null, shock: shockScale * z };
    },
  });
  const run = (params) => model.run(5000, { seed: 1, ...design, params });
  const usual = await run({});
  for (const [scale, shockScale] of [
    [1e-170, 1e-170],
    [1e160, 1e160],
    [1e160, 1e-170],
    [1e305, 1],
  ]) {
    const scaled = await run({ scale, shockScale });
    for (const name of ['value', 'far', 'some']) {
      const [found, expected] = [scaled.outputs[name], usual.outputs[name]];
      expectClose(found.mean / scale, expected.mean, 1e-11);
      expectClose(found.stdError / scale, expected.stdError, 1e-11);
      expectClose(found.stats.ciMean.high / scale, expected.stats.ciMean.high, 1e-11);
      expectClose(
        found.convergenceTrace(9).at(-2).stdError / scale,
        expected.convergenceTrace(9).at(-2).stdError,
        1e-11,
      );
    }
  }
});

test('percentile bands have no error bars, and so no doubts about them', async () => {
  const plan = new ulam.PortfolioSimulation({ years: 30, volatility: 0.4, stepsPerYear: 1 });
  expect((await plan.run(2000, { seed: 1 })).doubt).toBeDefined();
  expect((await plan.percentileBands(2000, { seed: 1 })).metadata.warnings).toBeUndefined();
});
