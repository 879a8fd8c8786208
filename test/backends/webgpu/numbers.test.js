// What single precision keeps, and what it refuses. The plain function is the source of the expected values.
// For a long run, set ULAM_GPU_PROGRAMS to the number of programs and ULAM_SEED to any integer.
import fc from 'fast-check';
import { CompileError, PortfolioSimulation, SimulationError, WebGpuBackend, defineSimulation } from 'ulam';
import { describe, expect, test } from 'vitest';
import { collectionPrograms } from '../../compiler/collection-programs.js';
import { PARAMS, WHOLE_PARAMS, subsetPrograms, wholePrograms } from '../../compiler/programs.js';
import { samplesOf } from '../../compiler/support.js';
import { expectClose, expectSameBits, expectShare } from '../../support/numbers.js';
import { changedGpu, webGpuBackend, wrap } from './support.js';

const modelOf = (body, params) => defineSimulation({ params, sample: new Function('rng', 'params', body) });
const listOf = (expressions) => modelOf(`return [${expressions.join(', ')}];`);

async function onBoth(context, model, n, options) {
  const run = (where) => model.run(n, { seed: 7, computeStats: false, ...options, ...where });
  return [
    await run({ backend: await webGpuBackend(context) }),
    await run({ backend: 'sequential', compile: false }),
  ];
}

/** How many samples of each output are off by more than `relative` of their size, or of `floor`. */
function countOff([found, expected], relative, floor = 1) {
  return expected.columns.map(
    ({ results }, column) =>
      results.filter((value, i) => {
        const other = found.columns[column].results[i];
        return (
          !Object.is(value, other) &&
          !(Math.abs(value - other) <= relative * Math.max(floor, Math.abs(value)))
        );
      }).length,
  );
}

describe('integers', () => {
  test('are exact up to 9e15, in every operation', async (context) => {
    const model = modelOf(
      `const word = rng.uint32(), wide = (word - 2 ** 31) * 1000003, small = rng.integer(-50, 50) || 7;
      let sum = 0, least = Infinity, state = 1 + word % 1000;
      const table = new Float64Array(40), either = word & 2 ? wide : small / 4;
      for (let i = 0; i < 40; i++) {
        sum += table[i] = rng.integer(0, 1e9) + Math.floor(rng.random() * 2);
        least = Math.min(least, wide + i);
        state = (state * 16807) % 2147483647;
      }
      return [wide, -wide, sum, least, state, table[word & 31], wide % small, wide % params.large, wide >>> 7, wide | 0,
        Math.floor(wide / small), Math.ceil(wide / params.large), Math.trunc(wide / 1024), Math.floor(wide / 4096),
        (word / 3) | 0, word << small, Math.max(wide, small), Math.abs(wide), wide + 1 > wide, word + 1 === word,
        params.rows[word & 1] + 1, (small * 49) / 49, Math.sqrt(small * small), Math.clz32(word >>> small),
        either, either + 1, Math.floor(either), table[Math.ceil(either) & 1 ? Math.min(4 * params.half[word & 1], 3) : 0], params.half[word & 1]].map((x) => x + 0);`,
      { large: 1e10 + 19, rows: [2 ** 52 + 1, -16777217], half: [0.5, 2 ** 40 + 1] },
    );
    const [found, expected] = await onBoth(context, model, 500);
    expected.columns.forEach(({ results }, i) =>
      expectSameBits(
        found.columns[i].results.map((x) => x + 0),
        results,
      ),
    );
  });

  test.for([
    'let x = rng.uint32(); x = (x * 1103515245 + 12345) % 2147483648; return x;',
    'return (rng.uint32() * 2 ** 30 + 1) & 1;',
    'return Math.floor(rng.random() * 1e9) % 2;',
    'let n = 27; for (let i = 0; i < 99; i++) n = n % 2 ? 3 * n + 1e7 + 1 : n / 2; return n + rng.random();',
  ])('that have lost their last digits are flagged: %s', async (body, context) => {
    const run = modelOf(body).run(100, { seed: 1, backend: await webGpuBackend(context) });
    await expect(run).rejects.toThrow(/in sample \d+, an integer overflowed/);
  });
});

describe('samplers', () => {
  const DRAWS =
    `random() random64() normal64() exponential() weibull(0.5) lognormal(0,2) triangular(0,1,3) bernoulli(1e-3)
    choice([1,0,2,0]) gamma(0.001) gamma(1e6) beta(1e-4,1e-4) studentT(3) poisson(31.9) poisson(1e3) binomial(1e15,4e-15)
    binomial(3,0.9) binomial(1e5,0.3) integer(0,6) pert(0,1,10,1.5) pick([3,5,8],[1,0,2])`
      .split(/\s+/)
      .map((call) => `rng.${call}`);

  test('agree to rounding, in their far tails too', async (context) => {
    // A retry more or less shifts the side stream for all the samplers after it.
    const results = await onBoth(context, listOf(DRAWS), 20_000);
    countOff(results, 1e-3, 1e-3).forEach((count, i) => expect(count, DRAWS[i]).toBeLessThanOrEqual(10));
    const inverted = ['exponential()', 'poisson(31.9)', 'binomial(3,0.9)'].map((call) =>
      DRAWS.indexOf(`rng.${call}`),
    );
    expect(inverted.map((i) => countOff(results, 1e-6, 0)[i])).toEqual([0, 0, 0]);
    expect(Math.max(...results[0].columns[inverted[1]].results)).toBeGreaterThan(22);
  });

  test('that draw integers of any range, or items, are exact', async (context) => {
    const model = listOf([
      'rng.integer(-(2 ** 53 - 1), 2 ** 53 - 1)',
      'rng.integer(2 ** 53 - 5e9, 2 ** 53 - 1)',
      'rng.integer(-1, rng.pick([6, 5e9]))',
      '...rng.shuffle([1, 2, 3, 4])',
      '...rng.sample([1, 2, 3, 4, 5, 6], 3)',
      '...rng.sample([1, 2, 3, 4, 5, 6], 5)',
    ]);
    const [found, expected] = await onBoth(context, model, 2000);
    expected.columns.forEach(({ results }, i) => expectSameBits(found.columns[i].results, results));
  });

  /** The job of a run, with every main word replaced. */
  async function withWords(context, model, word) {
    const backend = await webGpuBackend(context);
    const connection = await backend.connect();
    let job;
    await model.run(1, {
      seed: 1,
      backend: Object.assign(await webGpuBackend(context), {
        connect: async () => ({
          ...connection,
          failures: new Map(),
          run: (given, execution) => connection.run((job = given), execution),
        }),
      }),
    });
    const source = job.kernel.source.replace(/(?<!fn )mainWord\(\)/g, `(${word}u + batch.unused)`);
    const blocks = [];
    const execution = {
      range: { start: 0, end: 4 },
      signal: new AbortController().signal,
      deliver: (block) => blocks.push(block),
    };
    await backend.run({ ...job, kernel: { ...job.kernel, source } }, execution);
    return blocks[0].columns.map(([first]) => first);
  }

  test('are finite on all-zero and all-one words, where a uniform is neither 0 nor 1', async (context) => {
    const calls = [
      ...DRAWS.slice(0, 9),
      'rng.bernoulli(1 - rng.random() * 1e-30)',
      'rng.poisson(1e-9)',
      'rng.poisson(30)',
      'rng.poisson(40)',
      'rng.beta(0.5, 2)',
      'rng.binomial(100, 0.5)',
      'rng.integer(0, 6)',
    ];
    const [zeros, ones] = [
      await withWords(context, listOf(calls), 0),
      await withWords(context, listOf(calls), 2 ** 32 - 1),
    ];
    expect([...zeros, ...ones].filter((value) => !Number.isFinite(value))).toEqual([]);
    expect([zeros[0], zeros[1], ones[0], ones[1]]).toEqual([2 ** -33, 2 ** -53, 1 - 2 ** -24, 1 - 2 ** -24]);
    expect(ones[2]).toBe(-zeros[2]);
    expectClose(zeros[3], 2 ** -33, 1e-6);
    expectClose(ones[3], 33 * Math.LN2, 1e-6);
    // The last weight is 0, a certainty succeeds, and a chance of 1e-9 is not lost.
    expect(ones.slice(8, 11)).toEqual([2, 1, 1]);
  });

  test('keep a chance that is far below the precision of f32 near 1', async (context) => {
    const model = modelOf(
      'let hits = 0; for (let i = 0; i < 1000; i++) hits += rng.poisson(2e-5); return hits;',
    );
    const { mean } = await model.run(5000, { seed: 1, backend: await webGpuBackend(context) });
    expectShare(mean * 5000, 5e6, 2e-5);
  });
});

test("Math's functions agree to rounding", async (context) => {
  const names = 'exp expm1 log log1p log2 log10 cbrt sin cos asin atan sinh cosh tanh asinh atanh'.split(' ');
  const calls = [
    ...names.map((name) => `Math.${name}(x)`),
    'Math.hypot(x, x * 1e30)',
    'Math.atan2(x, 0.3)',
    'Math.abs(x) ** x',
    'Math.max(0, Math.sqrt(x))',
    'Math.floor(Math.log10(10 ** (n & 7)))',
  ];
  // These are exact in f32, so only the functions round.
  const model = modelOf(
    `const n = rng.integer(-4000, 4000) | 1, x = n / (rng.bernoulli(0.5) ? 1024 : 2 ** 30); return [${calls}];`,
  );
  expect(
    countOff(await onBoth(context, model, 2000), 2e-6, 1e-30).map((count, i) => [calls[i], count]),
  ).toEqual(calls.map((call) => [call, 0]));
});

describe('large angles', () => {
  const model = modelOf('const x = rng.integer(-8000, 8000) / 4; return [Math.sin(x), Math.cos(x)];');

  test('keep their digits', async (context) => {
    expect(countOff(await onBoth(context, model, 2000), 3e-7)).toEqual([0, 0]);
  });

  test('are probed, so a driver that adds the parts of π/2 together is refused', async (context) => {
    const merge = (code) => code.replace(/1\.5703125\w*/g, '1.5707964f').replace(/0\.00048382\w*/g, '0.0f');
    const gpu = await changedGpu(context, (device) =>
      wrap(device, 'createShaderModule', (create, { code }) => create({ code: merge(code) })),
    );
    await expect(model.run(10, { backend: new WebGpuBackend({ gpu }) })).rejects.toThrow(
      /known answers: the sine of a large angle gave/,
    );
  });
});

test.for([
  ['1e8 + rng.normal()', /`value` strays from its f64 value in \d+ of the first \d+ samples/],
  ['rng.bernoulli(0.02) * rng.lognormal(-100, 1)', /strays from its f64 value/],
  ['rng.lognormal(0, 25)', /`value` in sample \d+ is Infinity there, but [\d.]+e\+\d+ in f64/],
  ['rng.random() < 1e-4 ? Math.sqrt(-Math.floor(1 - 1e-9 * rng.random())) : 1', /is NaN there, but 0 in f64/],
  ['rng.normal() * 1e-60', /computes with 1e-60, and f32 reaches only from/],
  ['[1, 1e39][rng.integer(0, 2)]', /computes with 1e\+39/],
  ['rng.poisson(1e9)', /`rng.poisson\(1e9\)` needs a Poisson rate of at most 1e6/],
  ['rng.binomial(1e9, rng.random())', /needs at most 1e6 trials/],
  ['rng.gamma(1e9)', /needs a shape .* from 1e-4 to 1e8/],
  ['Math.sin(1e6 * rng.random())', /needs an angle of at most 1e5/],
  ['[1, 2][Math.floor(2 - 1e-9 * rng.random())]', /in sample 0, an index is outside the array/],
])('%s is refused', async ([expression, message], context) => {
  const run = modelOf(`return ${expression};`).run(100_000, {
    seed: 1,
    backend: await webGpuBackend(context),
  });
  const error = await run.then(String, (thrown) => thrown);
  expect(error).toBeInstanceOf(CompileError);
  expect(error.message).toMatch(message);
});

test("a model's own NaNs, infinities and bounds pass", async (context) => {
  const model = listOf([
    'rng.random() < 0.5 ? NaN : 1',
    '1 / rng.integer(0, 2)',
    'Math.min(Number.MAX_VALUE, Math.max(1e-300, rng.normal())) > 0',
  ]);
  expect(countOff(await onBoth(context, model, 3000), 0)).toEqual([0, 0, 0]);
});

test('a bias from rounding that the error bar would hide is reported', async (context) => {
  const backend = await webGpuBackend(context);
  const simulation = new PortfolioSimulation({ years: 1, useGbm: false, volatility: 0.001 });
  const options = { seed: 1, sampling: 'antithetic' };
  const [found, expected] = [
    await simulation.run(4000, { ...options, backend }),
    await simulation.run(4000, options),
  ];
  expectClose(
    Number(found.metadata.warnings[0].match(/by about (\S+),/)[1]),
    found.mean - expected.mean,
    0.1,
  );
  expect(String(found)).toMatch(/Warning: Rounding in f32 moves the mean of value/);
  expect(
    (await new PortfolioSimulation({ years: 1 }).run(4000, { seed: 1, backend })).metadata.warnings,
  ).toBeUndefined();
});

describe('random programs', () => {
  const numRuns = Number(process.env.ULAM_GPU_PROGRAMS ?? 16);
  const seed = Number(process.env.ULAM_SEED ?? 1);
  const timeout = 180_000 + 10_000 * numRuns;
  /** SwiftShader takes many seconds to compile the longest. */
  const isShort = (body) => body.length < 1500;

  /** Tallies how the programs end. `judge` throws if the samples differ too much. */
  async function tally(context, programs, params, judge) {
    const ends = { agreed: 0, failedAlike: 0, refused: [] };
    for (const body of fc.sample(programs.filter(isShort), { numRuns, seed })) {
      const model = modelOf(body, params);
      const results = await onBoth(context, model, 23).catch((error) => error);
      if (results instanceof SimulationError) {
        await expect(model.run(23, { seed: 7, compile: false }), body).rejects.toThrow(results.message);
        ends.failedAlike++;
      } else if (results instanceof Error) {
        expect(results, body).toBeInstanceOf(CompileError);
        ends.refused.push(results.message);
      } else {
        judge(results, body);
        ends.agreed++;
      }
    }
    expect(ends.agreed).toBeGreaterThan(0.7 * numRuns);
    return ends;
  }

  test(
    'on classes and collections are exact, or are refused for their text',
    { timeout },
    async (context) => {
      const isBrief = (source) => source.split('\n').length < 32;
      const count = Math.ceil(numRuns / 4);
      let agreed = 0;
      for (const source of fc.sample(collectionPrograms.filter(isBrief), { numRuns: count, seed })) {
        const model = defineSimulation({ params: WHOLE_PARAMS, sample: new Function(source)() });
        const results = await onBoth(context, model, 23).catch((error) => error);
        if (results instanceof Error)
          expect(results.message, source).toMatch(/makes text .* which f32 cannot hold/);
        else {
          expect(samplesOf(results[0]), source).toEqual(samplesOf(results[1]));
          agreed++;
        }
      }
      expect(agreed).toBeGreaterThan(0.5 * count);
    },
  );

  test('that run out of room start again with more', async (context) => {
    const sample = (rng) => {
      const rolls = [];
      for (let i = rng.integer(0, 1000) === 0 ? 100 : 2; i > 0; i--) rolls.push(rng.integer(0, 6));
      return {
        sum: rolls.reduce((a, b) => a + b),
        last: rolls.at(-1) > 2 ? 'high' : 'low',
        long: rolls[50] ?? null,
      };
    };
    const [found, expected] = await onBoth(context, defineSimulation({ sample }), 4000);
    expect(samplesOf(found)).toEqual(samplesOf(expected));
    // The first samples, which size the rooms, are all short.
    expect(expected.outputs.long.toArray().findIndex((roll) => roll !== null)).toBeGreaterThan(256);
  });

  test('on whole numbers are exact, or overflow', { timeout }, async (context) => {
    const { refused } = await tally(context, wholePrograms, WHOLE_PARAMS, ([found, expected], body) =>
      expected.columns.forEach(({ results }, column) =>
        results.forEach((value, i) => {
          const other = found.columns[column].results[i];
          if (Number.isFinite(value)) expectClose(other, value, Math.abs(value) > 9e15 ? 1e-5 : 0);
          else expect(other, body).toBe(value);
        }),
      ),
    );
    expect(refused.filter((message) => !/integer overflowed|Infinity there/.test(message))).toEqual([]);
  });

  test('on any numbers agree to rounding in most samples, or are refused', { timeout }, async (context) => {
    await tally(context, subsetPrograms, PARAMS, (results, body) =>
      expect(Math.max(...countOff(results, 1e-3)), body).toBeLessThanOrEqual(3),
    );
  });
});
