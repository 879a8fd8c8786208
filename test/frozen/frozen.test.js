// Seeded output is a promise. That it is also right is for the other tests to show.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import * as ulam from 'ulam';
import * as analysis from 'ulam/analysis';
import * as distributions from 'ulam/distributions';
import { expect, test } from 'vitest';
import { uncertaintyFingerprint } from '../distributions/models.js';
import { EXAMPLES, MODES } from '../support/every-model.js';

const SEED = 42;
const N = 515;

const SAMPLERS = {
  uint32: [[]],
  random: [[]],
  random64: [[]],
  uniform: [[-2, 5]],
  integer: [
    [1, 7],
    [0, 2.2e9],
    [-5, 2 ** 32],
    [-9e15, 9e15],
  ],
  normal: [[], [3, 2]],
  normal64: [[3, 2]],
  bernoulli: [[0.3]],
  choice: [[[1, 0, 2.5, 4]]],
  pick: [
    [[3, 5, 8]],
    [
      [3, 5, 8],
      [1, 0, 2.5],
    ],
  ],
  shuffle: [[[3, 5, 8, 13]]],
  sample: [
    [[3, 5, 8, 13, 21, 34], 2],
    [[3, 5, 8, 13, 21, 34], 5],
  ],
  exponential: [[2]],
  lognormal: [[1, 0.5]],
  weibull: [[1.5, 2]],
  gamma: [[0.3], [7, 2]],
  beta: [
    [0.01, 0.2],
    [2, 5],
  ],
  chiSquare: [[3]],
  studentT: [[0.5], [5]],
  poisson: [[3], [20], [50], [1e9]],
  binomial: [
    [10, 0.3],
    [1000, 0.8],
  ],
  triangular: [[1, 2, 5]],
  pert: [
    [1, 2, 5],
    [1, 2, 5, 1.5],
  ],
  correlatedNormals: [
    [
      [
        [1, 0.6],
        [0.6, 1],
      ],
    ],
  ],
};

const PUT = { spot: 36, strike: 40, optionType: 'put', exerciseType: 'american', nSteps: 12 };

const PLAN = {
  years: 3,
  stepsPerYear: 4,
  cashFlows: [{ amount: -300, perYear: 12, from: 0.4 }],
  annualInflation: 0.02,
  annualFee: 0.01,
};
const HISTORY = { returns: [0.05, -0.1, 0.02, 0.08], perYear: 4, blockLength: 2 };

/** Each class runs with its defaults, and with each of these. */
const VARIANTS = {
  PiEstimationSimulation: [{ nPoints: 101, antithetic: true }],
  PortfolioSimulation: [{ years: 1.001, annualContribution: 500 }, { useGbm: false }],
  PortfolioRiskSimulation: [
    { years: 1, annualContribution: -9000 },
    PLAN,
    { ...PLAN, returnHistory: HISTORY },
  ],
  MultiAssetPortfolioSimulation: [{ years: 2, annualContribution: 500 }, PLAN],
  BlackScholesSimulation: [PUT, { ...PUT, optionType: 'call', dividendYield: 0.1 }],
  BlackScholesPathSimulation: [],
  AsianOptionSimulation: [
    { fixings: 4 },
    { average: 'geometric', optionType: 'put' },
    { pastFixings: [101, 99.5] },
  ],
  BarrierOptionSimulation: [{ monitoring: 'discrete' }, { rebate: 3, nSteps: 4 }],
  LookbackOptionSimulation: [
    { monitoring: 'discrete', strikeType: 'fixed' },
    { pastExtreme: 90, nSteps: 4 },
  ],
  HestonSimulation: [{ xi: 1, nSteps: 8 }],
  MertonSimulation: [],
};

/** The first number, to show the size of a change, and a hash of them all. */
function summary(...columns) {
  const hash = createHash('sha256');
  for (const column of columns) hash.update(Float64Array.from(column));
  return `${columns[0][0]} ${hash.digest('hex').slice(0, 16)}`;
}

async function summaryOfRun(model, options) {
  const { mean, stdError, columns } = await model.run(N, { seed: SEED, ...options });
  return summary([mean, stdError], ...columns.map(({ results }) => results));
}

function numbersIn(value) {
  return typeof value === 'object' ? Object.values(value).flatMap(numbersIn) : [value];
}

function expectFrozen(name, lines) {
  const file = `${name}.txt`;
  // Vitest would write a missing file, and pass.
  expect(existsSync(new URL(file, import.meta.url)), file).toBe(true);
  return expect(`${lines.join('\n')}\n`).toMatchFileSnapshot(file);
}

test('every sampler', async () => {
  // `draw` is frozen with the distributions.
  const internal = /^(constructor|draw|seek|sampleIndex|(standard|side)\w+)$/;
  const methods = Object.getOwnPropertyNames(Object.getPrototypeOf(ulam.createRng(SEED)));
  expect(Object.keys(SAMPLERS).sort()).toEqual(methods.filter((name) => !internal.test(name)).sort());
  const lines = Object.entries(SAMPLERS).flatMap(([name, calls]) =>
    calls.map((args) => {
      const rng = ulam.createRng(SEED, 7);
      const draws = numbersIn(Array.from({ length: 5000 }, () => rng[name](...structuredClone(args))));
      return `${name} ${JSON.stringify(args)} ${summary(draws)}`;
    }),
  );
  await expectFrozen('samplers', lines);
});

test('every built-in model, in every sampling mode', async () => {
  const classes = Object.keys(ulam).filter((name) => /^(?!MonteCarlo)[A-Z]\w+Simulation$/.test(name));
  expect(Object.keys(VARIANTS).sort()).toEqual(classes.sort());
  const lines = [];
  for (const [name, variants] of Object.entries(VARIANTS))
    for (const params of [{}, ...variants])
      for (const sampling of MODES) {
        const frozen = await summaryOfRun(new ulam[name](params), { sampling });
        lines.push(`${name} ${JSON.stringify(params)} ${sampling} ${frozen}`);
      }
  await expectFrozen('models', lines);
});

test('the examples, and what built-in models give besides a run', async () => {
  const options = { seed: SEED };
  const extras = {
    greeks: await new ulam.BlackScholesSimulation(PUT).calculateGreeks(N, options),
    boundary: await new ulam.BlackScholesSimulation(PUT).exerciseBoundary(options),
    paths: await new ulam.BlackScholesPathSimulation({ nSteps: 5 }).simulatePaths(N, options),
    bands: (await new ulam.PortfolioSimulation({ years: 1 }).percentileBands(N, options)).percentiles,
  };
  const lines = Object.entries(extras).map(([name, value]) => `${name} ${summary(numbersIn(value))}`);
  for (const name of EXAMPLES)
    lines.push(`${name} ${await summaryOfRun((await import(`../../examples/models/${name}.mjs`)).default)}`);
  await expectFrozen('extras', lines);
});

test('every distribution and analysis', async () => {
  const found = await uncertaintyFingerprint(ulam, distributions, analysis, { backend: 'sequential' });
  await expectFrozen(
    'uncertainty',
    Object.entries(found).map(([name, numbers]) => `${name} ${summary(numbers)}`),
  );
});
