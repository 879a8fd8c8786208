import fc from 'fast-check';
import { createRng, defineSimulation, normalCdf } from 'ulam';
import { describe, expect, test } from 'vitest';
import { normalFromWord } from '../../src/random/normal.js';
import {
  average,
  expectClose,
  expectFit,
  expectShare,
  expectWithinErrors,
  reference,
} from '../support/numbers.js';

const N = 200_000;
const LAST_WORD = 2 ** 32 - 1;

const model = (params, sample) => defineSimulation({ params, sample });
const threePoints = { min: 0, mode: 0, max: 0 };
/** Each model's parameters are in the order of its method's arguments. */
const SAMPLERS = {
  bernoulli: { words: 1, params: { p: 0 }, sample: (rng, { p }) => rng.bernoulli(p) },
  choice: { words: 1, params: { weights: [1] }, sample: (rng, { weights }) => rng.choice(weights) },
  exponential: { words: 1, params: { scale: 1 }, sample: (rng, { scale }) => rng.exponential(scale) },
  lognormal: {
    words: 1,
    params: { mu: 0, sigma: 1 },
    sample: (rng, { mu, sigma }) => rng.lognormal(mu, sigma),
  },
  weibull: {
    words: 1,
    params: { shape: 1, scale: 1 },
    sample: (rng, { shape, scale }) => rng.weibull(shape, scale),
  },
  triangular: {
    words: 1,
    params: threePoints,
    sample: (rng, { min, mode, max }) => rng.triangular(min, mode, max),
  },
  poisson: { words: 2, params: { rate: 1 }, sample: (rng, { rate }) => rng.poisson(rate) },
  binomial: { words: 2, params: { n: 1, p: 0 }, sample: (rng, { n, p }) => rng.binomial(n, p) },
  gamma: {
    words: 3,
    params: { shape: 1, scale: 1 },
    sample: (rng, { shape, scale }) => rng.gamma(shape, scale),
  },
  chiSquare: { words: 3, params: { df: 1 }, sample: (rng, { df }) => rng.chiSquare(df) },
  studentT: { words: 4, params: { df: 1 }, sample: (rng, { df }) => rng.studentT(df) },
  beta: { words: 6, params: { a: 1, b: 1 }, sample: (rng, { a, b }) => rng.beta(a, b) },
  pert: { words: 6, params: threePoints, sample: (rng, { min, mode, max }) => rng.pert(min, mode, max) },
};

const callText = (method, args) => `${method}(${JSON.stringify(args).slice(1, -1)})`;
const referenceCases = reference('samplers').cases;

/** Arguments that leave only one outcome, and that outcome. */
const CERTAINTIES = [
  ['bernoulli', [0], 0],
  ['bernoulli', [1], 1],
  ['choice', [[7]], 0],
  ['choice', [[0, 5e-324, 0]], 1],
  ['exponential', [0], 0],
  ['lognormal', [0, 0], 1],
  ['weibull', [1e-9, 0], 0],
  ['gamma', [2, 0], 0],
  ['poisson', [0], 0],
  ['binomial', [0, 0.5], 0],
  ['binomial', [1e15, 0], 0],
  ['binomial', [1e15, 1], 1e15],
  ['triangular', [2, 2, 2], 2],
  ['pert', [2, 2, 2], 2],
];

async function draw(method, args, seed, n = N) {
  const { params: defaults, sample } = SAMPLERS[method];
  const params = Object.fromEntries(Object.keys(defaults).map((name, i) => [name, args[i]]));
  return (await model(defaults, sample).run(n, { seed, params, computeStats: false })).results;
}

/** A generator whose main words repeat `mainWords`, and likewise its side words if they are given. */
function scriptedRng(mainWords, sideWords) {
  const real = createRng(1);
  const rng = Object.create(Object.getPrototypeOf(real));
  let [mainCount, sideCount] = [0, 0];
  rng.uint32 = () => mainWords[mainCount++ % mainWords.length];
  rng.standardNormal = () => normalFromWord(rng.uint32());
  rng.sideUint32 = () => (sideWords ? sideWords[sideCount++ % sideWords.length] : real.sideUint32());
  return rng;
}

/** A NaN would be counted in no bin, so the total is checked too. */
function binCounts(values, edges) {
  const uppers = [...edges, Infinity];
  const counts = uppers.map(() => 0);
  for (const value of values) counts[uppers.findIndex((upper) => value <= upper)]++;
  expect(counts.reduce((sum, count) => sum + count)).toBe(values.length);
  return counts;
}

describe('distributions', () => {
  test.for(referenceCases.map((found, seed) => [callText(found.method, found.args), found, seed]))(
    '%s fits its CDF',
    async ([, { method, args, edges, probabilities }, seed]) => {
      expectFit(binCounts(await draw(method, args, seed), edges), probabilities);
    },
  );

  test.for([
    ['gamma', [0.001, 1], 0.001, 0.001],
    ['beta', [1e-4, 1e-4], 0.5, 0.25 / 1.0002],
  ])('%s %j has no NaN, and the mean %d', async ([method, args, mean, variance]) => {
    expectWithinErrors(average(await draw(method, args, 101)), mean, Math.sqrt(variance / N));
  });

  test.for([
    ['poisson', [1e3], 1e3],
    ['poisson', [1e9], 1e9],
    ['poisson', [1e15], 1e15],
    ['binomial', [1e15, 4e-15], 4],
  ])('%s %j gives integers whose mean and variance are %d', async ([method, args, mean]) => {
    const counts = await draw(method, args, 102);
    expect(counts.every(Number.isInteger)).toBe(true);
    const deviations = counts.map((count) => count - mean);
    expectWithinErrors(average(deviations), 0, Math.sqrt(mean / N));
    // A Poisson count's fourth central moment is mean + 3 mean².
    expectWithinErrors(average(deviations.map((x) => x * x)), mean, Math.sqrt((mean + 2 * mean ** 2) / N));
  });

  test.for(CERTAINTIES)('%s %j is always %d', async ([method, args, outcome]) => {
    expect(new Set(await draw(method, args, 103, 1000))).toEqual(new Set([outcome]));
    for (const word of [0, LAST_WORD]) expect(scriptedRng([word])[method](...args)).toBe(outcome);
  });

  test('default to the standard forms', () => {
    const [short, full] = [createRng(2), createRng(2)];
    expect([short.exponential(), short.lognormal(), short.weibull(2), short.gamma(2)]).toEqual([
      full.exponential(1),
      full.lognormal(0, 1),
      full.weibull(2, 1),
      full.gamma(2, 1),
    ]);
  });

  test('retries in one sample are independent of each other', async () => {
    const sumOfCounts = model({}, (rng) => {
      let sum = 0;
      for (let i = 0; i < 25; i++) sum += rng.poisson(40);
      return sum;
    });
    const { edges, probabilities } = referenceCases.find(
      ({ method, args }) => method === 'poisson' && args[0] === 1000,
    );
    expectFit(binCounts((await sumOfCounts.run(20_000, { seed: 104 })).results, edges), probabilities);
  });
});

describe('the main stream', () => {
  const argumentsOf = (method) => [
    ...referenceCases.filter((found) => found.method === method).map(({ args }) => args),
    ...CERTAINTIES.filter(([name]) => name === method).map(([, args]) => args),
  ];

  test.for(Object.keys(SAMPLERS))('gives %s the same number of words, whatever its arguments', (method) => {
    const [rng, words] = [createRng(3), createRng(3)];
    for (const args of argumentsOf(method)) {
      // Enough draws that some are rejected.
      for (let i = 0; i < 500; i++) rng[method](...args);
      for (let i = 0; i < 500 * SAMPLERS[method].words; i++) words.uint32();
      expect(rng.uint32(), callText(method, args)).toBe(words.uint32());
    }
  });

  test.for(Object.keys(SAMPLERS))('may be all zeros or all ones, and %s is still finite', (method) => {
    for (const words of [[0], [LAST_WORD], [0, LAST_WORD], [LAST_WORD, 0]]) {
      for (const args of argumentsOf(method)) {
        expect(scriptedRng(words)[method](...args), `${callText(method, args)} of ${words}`).toSatisfy(
          Number.isFinite,
        );
      }
    }
  });

  test('cannot push pert past max, though min + (max - min) rounds above it', () => {
    // The second gamma variate, of shape 1, vanishes as its normal nears -√6.
    const vanishing = Math.floor(normalCdf(-Math.sqrt(6) * (1 - 3e-6)) * 2 ** 32);
    expect(scriptedRng([2 ** 31, 0, 0, vanishing, 0, 0]).pert(-1, 0.1, 0.1)).toBe(0.1);
  });

  test('at its last words gives a count from the tail, not from far beyond it', () => {
    const rng = scriptedRng([LAST_WORD]);
    const poissonMass = (k, mean) => (k === 0 ? Math.exp(-mean) : (poissonMass(k - 1, mean) * mean) / k);
    for (let mean = 0.05; mean < 32; mean += 0.05) {
      for (const count of [rng.poisson(mean), ...(mean < 10 ? [rng.binomial(1e9, mean / 1e9)] : [])]) {
        // The uniform is 1e-16 short of 1.
        expect(poissonMass(count, mean)).toBeLessThan(1e-13);
        expect(poissonMass(count, mean)).toBeGreaterThan(1e-21);
      }
    }
  });
});

describe('probabilities finer than one word', () => {
  function tally(outcomes, drawOne) {
    const counts = Array(outcomes).fill(0);
    for (let i = 0; i < 20_000; i++) counts[drawOne()]++;
    return counts;
  }

  test('bernoulli(1e-9) succeeds on four words, and on the right share of the fifth', () => {
    expect([0, 3, 5, LAST_WORD].map((word) => scriptedRng([word]).bernoulli(1e-9))).toEqual([1, 1, 0, 0]);
    const rng = scriptedRng([4]);
    expectShare(tally(2, () => rng.bernoulli(1e-9))[1], 20_000, 1e-9 * 2 ** 32 - 4);
  });

  test('bernoulli reads as many side words as its p has digits', () => {
    const outcome = (lastWord) => scriptedRng([0], [0, 0, lastWord]).bernoulli(5 * 2 ** -128);
    expect([outcome(4), outcome(5)]).toEqual([1, 0]);
    expect(scriptedRng([0], [0]).bernoulli(Number.MIN_VALUE)).toBe(1);
  });

  test.for([
    ['first', 0, [1e-11, 5e-11, 1], [1e-11, 5e-11, 2 ** -32 - 6e-11]],
    ['last', LAST_WORD, [1, 5e-11, 1e-11], [2 ** -32 - 6e-11, 5e-11, 1e-11]],
  ])('choice shares the %s word among tiny weights', ([, word, weights, masses]) => {
    const rng = scriptedRng([word]);
    expectFit(
      tally(3, () => rng.choice(weights)),
      masses.map((mass) => mass * 2 ** 32),
    );
  });

  test('choice never picks a weight of 0, even if the side words are extreme too', () => {
    const weights = [0, 1e-12, 1, 1e-12, 0];
    expect([0, LAST_WORD].map((word) => scriptedRng([word], [word]).choice(weights))).toEqual([1, 3]);
  });
});

describe('for any valid arguments and words', () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const moderate = fc.integer({ min: 1, max: 30_000 }).map((i) => i / 1000);
  const shape = fc.oneof(between(1e-300, 1e300), moderate);
  const probability = fc.oneof(
    between(0, 1),
    moderate.map((x) => x / 30),
  );
  const trials = fc.oneof(fc.nat(50), fc.integer({ min: 0, max: 1e15 }));
  const point = fc.oneof(between(-1e300, 1e300), moderate);
  const ordered = fc.tuple(point, point, point).map((points) => points.sort((a, b) => a - b));
  const weights = fc.array(fc.oneof(fc.constant(0), shape)).filter((list) => list.some(Boolean));
  const word = fc.oneof(fc.constantFrom(0, LAST_WORD), fc.integer({ min: 0, max: LAST_WORD }));
  const isSize = (x) => x >= 0 && x < Infinity;
  const isInside = (x, min, _, max) => x >= min && x <= max;

  test.for([
    ['gamma', 'is finite and not negative', fc.tuple(shape), isSize],
    ['chiSquare', 'is finite and not negative', fc.tuple(shape), isSize],
    ['weibull', 'is not negative', fc.tuple(shape, shape), (x) => x >= 0],
    ['beta', 'is from 0 to 1', fc.tuple(shape, shape), (x) => x >= 0 && x <= 1],
    [
      'studentT',
      'is a number, and finite from df = 0.1',
      fc.tuple(shape),
      (x, df) => (df < 0.1 ? !Number.isNaN(x) : Number.isFinite(x)),
    ],
    [
      'poisson',
      'is a count',
      fc.tuple(fc.oneof(between(0, 1e15), moderate)),
      (x) => Number.isSafeInteger(x) && x >= 0,
    ],
    [
      'binomial',
      'is a count up to n',
      fc.tuple(trials, probability),
      (x, n) => Number.isInteger(x) && x >= 0 && x <= n,
    ],
    ['triangular', 'is from min to max', ordered, isInside],
    ['pert', 'is from min to max', ordered, isInside],
    ['choice', 'picks a positive weight', fc.tuple(weights), (index, list) => list[index] > 0],
  ])('%s %s', ([method, , validArguments, holds]) => {
    fc.assert(
      fc.property(validArguments, fc.array(word, { minLength: 1, maxLength: 6 }), (args, words) =>
        holds(scriptedRng(words)[method](...args), ...args),
      ),
      { numRuns: 1000 },
    );
  });
});

describe('invalid arguments', () => {
  test.for([
    ['bernoulli', 'p = 1.5', [1.5], RangeError],
    ['bernoulli', 'p = "0.5"', ['0.5'], TypeError],
    ['exponential', 'scale = -1', [-1], RangeError],
    ['lognormal', 'mu = Infinity', [Infinity], RangeError],
    ['lognormal', 'sigma = -1', [0, -1], RangeError],
    ['weibull', 'shape = 0', [0], RangeError],
    ['weibull', 'scale = NaN', [1, NaN], RangeError],
    ['gamma', 'shape = undefined', [], TypeError],
    ['gamma', 'shape = 1e-301', [1e-301], RangeError],
    ['gamma', 'scale = -2', [1, -2], RangeError],
    ['beta', 'a = 0', [0, 1], RangeError],
    ['beta', 'b = Infinity', [1, Infinity], RangeError],
    ['chiSquare', 'df = -1', [-1], RangeError],
    ['studentT', 'df = NaN', [NaN], RangeError],
    ['poisson', 'rate = -1', [-1], RangeError],
    ['poisson', 'rate = 2000000000000000', [2e15], RangeError],
    ['poisson', 'rate = 3n', [3n], TypeError],
    ['binomial', 'n = 2.5', [2.5, 0.5], RangeError],
    ['binomial', 'n = 2000000000000000', [2e15, 0.5], RangeError],
    ['binomial', 'p = -0.1', [10, -0.1], RangeError],
    ['triangular', 'mode = 3', [0, 3, 2], RangeError],
    ['triangular', 'max = 1e+308', [-1e308, 0, 1e308], RangeError],
    ['pert', 'min = 2', [2, 1, 3], RangeError],
    ['pert', 'shape = -1', [0, 1, 2, -1], RangeError],
    ['pert', 'max = undefined', [0, 1], TypeError],
    ['choice', 'got []', [[]], RangeError],
    ['choice', 'got [0, 0]', [[0, 0]], RangeError],
    ['choice', 'got [2, -1]', [[2, -1]], RangeError],
    ['choice', 'got [1, NaN]', [[1, NaN]], RangeError],
    ['choice', 'got [1e+308, 1e+308]', [[1e308, 1e308]], RangeError],
    ['choice', 'got 3', [3], TypeError],
    ['choice', 'got undefined', [], TypeError],
  ])('%s refuses with "%s"', ([method, shown, args, Failure]) => {
    const call = () => createRng(1)[method](...args);
    expect(call).toThrow(Failure);
    expect(call).toThrow(`rng.${method} needs`);
    expect(call).toThrow(shown);
  });

  test('reject a run, with the rule and the value', async () => {
    await expect(draw('poisson', [-1], 1)).rejects.toThrow(
      'rng.poisson needs a rate from 0 to 1e15; got rate = -1.',
    );
  });
});

describe('correlated normals', () => {
  // prettier-ignore
  const ORDINARY = [[1, 0.6, -0.3], [0.6, 1, 0.2], [-0.3, 0.2, 1]];
  /** Of x, -x, y and 0.6 x + 0.8 y. */
  // prettier-ignore
  const SINGULAR = [[1, -1, 0, 0.6], [-1, 1, 0, -0.6], [0, 0, 1, 0.8], [0.6, -0.6, 0.8, 1]];
  const pairWith = (rho) => [
    [1, rho],
    [rho, 1],
  ];
  const allWith = (rho) => [0, 1, 2].map((i) => [0, 1, 2].map((j) => (i === j ? 1 : rho)));

  async function drawColumns(matrix, seed) {
    const normals = model({ matrix }, (rng, { matrix }) => ({ z: rng.correlatedNormals(matrix) }));
    const { outputs } = await normals.run(N, { seed, computeStats: false });
    return outputs.z.map(({ results }) => results);
  }

  test.for([
    ['an ordinary', ORDINARY],
    ['a singular', SINGULAR],
    ['a one-by-one', [[1]]],
  ])('reproduce %s matrix', async ([, matrix]) => {
    const columns = await drawColumns(matrix, 201);
    columns.forEach((column, i) => {
      expectWithinErrors(average(column), 0, Math.sqrt(1 / N));
      matrix[i].forEach((rho, j) => {
        const products = column.map((z, sample) => z * columns[j][sample]);
        expectWithinErrors(average(products), rho, Math.sqrt((1 + rho * rho) / N));
      });
    });
  });

  test('take one word each, and keep the identities of a singular matrix', () => {
    const [rng, plain] = [createRng(4), createRng(4)];
    const [x, , y] = SINGULAR.map(() => plain.normal());
    const normals = rng.correlatedNormals(SINGULAR);
    [x, -x, y, 0.6 * x + 0.8 * y].forEach((z, i) => expectClose(normals[i], z, 0, 1e-14));
    expect(rng.uint32()).toBe(plain.uint32());
  });

  test('follow a matrix that is changed in place, and take typed rows', () => {
    const [rng, matrix] = [createRng(5), pairWith(1).map((row) => Float64Array.from(row))];
    const [first, twin] = rng.correlatedNormals(matrix);
    matrix[0][1] = matrix[1][0] = -1;
    const [second, opposite] = rng.correlatedNormals(matrix);
    expect([twin, opposite]).toEqual([first, -second]);
  });

  test('make a Gaussian copula, with uniform margins and the right share in a quadrant', async () => {
    const uniforms = (await drawColumns(ORDINARY, 202)).map((column) => column.map(normalCdf));
    const edges = Array.from({ length: 49 }, (_, i) => (i + 1) / 50);
    for (const column of uniforms) expectFit(binCounts(column, edges), Array(50).fill(1 / 50));
    const bothLow = uniforms[0].filter((u, i) => u < 0.5 && uniforms[1][i] < 0.5);
    expectShare(bothLow.length, N, 1 / 4 + Math.asin(ORDINARY[0][1]) / (2 * Math.PI));
  });

  test.for([0, LAST_WORD])('are finite when every word is %d', (word) => {
    expect(scriptedRng([word]).correlatedNormals(SINGULAR).every(Number.isFinite)).toBe(true);
  });

  // prettier-ignore
  test.for([
    ['is not positive semi-definite', allWith(-0.9), RangeError],
    ['is not positive semi-definite', allWith(-0.50001), RangeError],
    ['in its rows 0 to 2', [[1, 1, 0, 0], [1, 1, 0.5, 0], [0, 0.5, 1, 0], [0, 0, 0, 1]], RangeError],
    ['must be symmetric, but [1][0] is 0.4 and [0][1] is 0.5', [[1, 0.5], [0.4, 1]], RangeError],
    ['must be square, but row 1', [[1, 0.5], [0.5]], TypeError],
    ['must be square, but row 0', [1, 0.5], TypeError],
    ['[1][1] is on the diagonal, so it must be 1; got 0.04', [[1, 0], [0, 0.04]], RangeError],
    ['[0][1] must be from -1 to 1; got 1.2', pairWith(1.2), RangeError],
    ['[0][1] must be from -1 to 1; got NaN', pairWith(NaN), RangeError],
    ['[0][1] must be a number; got "0.5"', pairWith('0.5'), TypeError],
    ['must be a non-empty array of rows', [], TypeError],
    ['must be a non-empty array of rows; got undefined', undefined, TypeError],
  ])('refuse a matrix with "%s"', ([message, matrix, Failure]) => {
    const call = () => createRng(1).correlatedNormals(matrix);
    expect(call).toThrow(Failure);
    expect(call).toThrow(message);
  });
});
