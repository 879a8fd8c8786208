import { inspect } from 'node:util';
import { defineSimulation, normalCdf, normalQuantile } from 'ulam';
import { compare, sensitivity, solve, sweep, tailProbability } from 'ulam/analysis';
import { bernoulli, lognormal, normal, pareto, poisson, uniform } from 'ulam/distributions';
import { describe, expect, test } from 'vitest';
import { SOBOL_PROBLEMS, TAIL_PROBLEMS } from './problems.js';

const expectNear = ({ value, stdError }, exact) =>
  expect(Math.abs(value - exact)).toBeLessThanOrEqual(4 * stdError + 1e-12);
const model = (inputs, sample, more) => defineSimulation({ inputs, sample, ...more });

const shop = model(
  { demand: normal(1000, 100), cost: normal(3, 0.5) },
  (rng, { price, fixed, demand, cost }) => ({
    profit: demand * (price - cost) - fixed.rent - fixed.wages * rng.random(),
    margin: price - cost,
    mood: cost < 3 ? 'good' : 'bad',
    late: cost > 3 ? cost : null,
  }),
  { params: { price: 5, fixed: { rent: 1000, wages: 1000 } } },
);

const QUESTIONS = {
  sensitivity: (options) => sensitivity(shop, 512, options),
  compare: (options) => compare(shop, 500, { scenarios: { a: {}, b: { cost: uniform(2, 3) } }, ...options }),
  sweep: (options) => sweep(shop, 500, { over: { price: [4, 5] }, ...options }),
  solve: (options) => solve(shop, 500, { for: 'price', between: [3, 9], target: 0, ...options }),
  tail: (options) => tailProbability(shop, { below: -2000, maxEvaluations: 30_000, ...options }),
};

describe.for(Object.entries(QUESTIONS))('%s', ([kind, ask]) => {
  const numbersOf = (found) =>
    JSON.stringify(found, (key, value) =>
      key === 'metadata' || key === 'executionTime' ? undefined : value,
    );

  test('has the same bits on every CPU backend, and repeats from its seed', async () => {
    const first = await ask({ compile: true });
    const { seed } = first.metadata;
    for (const options of [
      { backend: 'thread' },
      { compile: false, backend: 'sequential' },
      { compile: false, backend: 'process' },
    ])
      expect(numbersOf(await ask({ seed, nWorkers: 1, ...options }))).toBe(numbersOf(first));
    expect([first.kind, first.output, inspect(first)]).toEqual([kind, 'profit', String(first)]);
  });

  test('reports progress that rises to its end, and can be aborted', async () => {
    const seen = [];
    const { nEvaluations } = await ask({ seed: 1, onProgress: (done, total) => seen.push([done, total]) });
    expect(seen.at(-1)).toEqual([nEvaluations, nEvaluations]);
    expect(seen.slice(0, -1).every(([done, total], i) => done < total && done <= seen[i + 1][0])).toBe(true);
    const stop = new AbortController();
    await expect(
      ask({ signal: stop.signal, onProgress: () => stop.abort(new Error('Enough')) }),
    ).rejects.toThrow('Enough');
  });

  test('refuses a wrong output or option', async () => {
    await expect(ask({ output: 'profti' })).rejects.toThrow(/Did you mean "profit"/);
    await expect(ask({ output: 'mood' })).rejects.toThrow(/"mood" is text/);
    await expect(ask({ price: 4 })).rejects.toThrow(/"price" is a parameter, not an option/);
    await expect(ask({ sead: 4 })).rejects.toThrow(/Did you mean "seed"/);
  });
});

describe('sensitivity', () => {
  test.for(Object.entries(SOBOL_PROBLEMS))(
    'finds the exact indices: %s',
    async ([, { model: problem, firstOrder, total }]) => {
      const { inputs, noise, metadata } = await sensitivity(problem, 2 ** 15, { seed: 1 });
      Object.values(inputs).forEach((effect, i) => {
        expectNear(effect.firstOrder, firstOrder[i]);
        expectNear(effect.total, total[i]);
        expect(effect.firstOrder.stdError).toBeLessThan(0.01);
      });
      expect([noise.total.value, metadata.warnings]).toEqual([0, undefined]);
    },
  );

  test('draws in the sample are common to both sides, however many an input asks for', async () => {
    // Claims of mean 1 and variance 1, 2 or 10 of them: the variance is 16 from the count, and 6 from the claims.
    const claims = model({ many: bernoulli(0.5), idle: normal() }, (rng, { many }) => {
      let sum = 0;
      for (let i = 0; i < 2 + 8 * many; i++) sum += rng.gamma(1);
      return sum;
    });
    const { inputs, noise } = await sensitivity(claims, 2 ** 14, { seed: 1 });
    expectNear(inputs.many.firstOrder, 16 / 22);
    expectNear(noise.total, 6 / 22);
    expectNear(inputs.many.swing, 8);
    expect([inputs.idle.total.value, inputs.idle.swing.value]).toEqual([0, 0]);
  });

  test('correlated inputs have indices as a group, and it says so', async () => {
    const sum = model({ a: normal(), c: normal(), b: normal() }, (_, { a, b, c }) => a + b + c, {
      correlations: [['a', 'b', (6 / Math.PI) * Math.asin(0.25)]],
    });
    const { inputs, groups, metadata } = await sensitivity(sum, 4096, { seed: 1 });
    expect([inputs.a.firstOrder, inputs.b.total, groups[0].inputs]).toEqual([
      undefined,
      undefined,
      ['a', 'b'],
    ]);
    expectNear(groups[0].total, 0.75);
    expectNear(inputs.c.firstOrder, 0.25);
    expectNear(inputs.a.swing, 2 * normalQuantile(0.9));
    expectNear(inputs.a.rankCorrelation, (6 / Math.PI) * Math.asin(0.75 / 2));
    expect(metadata.warnings).toEqual([
      expect.stringMatching(/^Sobol indices need independent inputs, but a and b are correlated/),
    ]);
  });

  test('leaves out a pinned input, and warns of a heavy tail', async () => {
    expect(Object.keys((await sensitivity(shop, 64, { params: { cost: 3 } })).inputs)).toEqual(['demand']);
    const wild = model({ a: pareto(1.5), b: lognormal() }, (_, { a, b }) => a * b);
    expect((await sensitivity(wild, 4096, { seed: 1 })).metadata.warnings.join()).toMatch(/heavy tail/);
  });

  test('says what it cannot do', async () => {
    await expect(sensitivity(defineSimulation({ sample: (rng) => rng.random() }), 99)).rejects.toThrow(
      /has none\. Give it some/,
    );
    await expect(sensitivity(shop, 99, { output: 'late' })).rejects.toThrow(/late is null in some/);
    await expect(
      sensitivity(
        model({ a: normal() }, () => 4),
        99,
      ),
    ).rejects.toThrow(/Every sample of the output is 4/);
    await expect(
      sensitivity(
        model({ a: normal() }, (_, { a }) => Math.sqrt(a)),
        99,
      ),
    ).rejects.toThrow(/is NaN in a sample with a -/);
  });
});

describe('compare', () => {
  const scenarios = { now: {}, dearer: { price: 5.5 }, cheaper: { fixed: { rent: 900 } } };

  test('gives ordinary results, and differences that are far surer than they', async () => {
    const params = { fixed: { wages: 500 } };
    const { results, differences } = await compare(shop, 5000, { seed: 1, scenarios, params });
    const alone = await shop.run(5000, { seed: 1, params: { fixed: { rent: 900, wages: 500 } } });
    expect(results.cheaper.results).toEqual(alone.results);
    expect(Object.keys(differences)).toEqual(['dearer', 'cheaper']);
    expectNear(differences.dearer, 500);
    expect(differences.dearer.stdError * Math.sqrt(5000)).toBeCloseTo(50, -0.5);
    expect(differences.cheaper.value).toBeCloseTo(100, 9);
  });

  test('a sure difference is not a doubt', async () => {
    const { metadata } = await compare(shop, 5000, { seed: 1, scenarios });
    expect(metadata.warnings).toBeUndefined();
  });

  test('streams to the same differences, and stops at a tolerance', async () => {
    const ask = (options) =>
      compare(shop, 100_000, { seed: 1, scenarios: { now: {}, dearer: { price: 5.5 } }, ...options });
    expect((await ask({ keepResults: false })).differences).toEqual((await ask({})).differences);
    const { differences, results } = await ask({ tolerance: { absolute: 1 } });
    expect(differences.dearer.high - differences.dearer.low).toBeLessThanOrEqual(2);
    expect(results.now.nSimulations).toBeLessThan(15_000);
  });

  test('warns when few samples differ', async () => {
    const capped = model({ loss: lognormal() }, (_, { loss, cap }) => Math.min(loss, cap), {
      params: { cap: 20 },
    });
    const { metadata } = await compare(capped, 5000, { seed: 1, scenarios: { low: {}, high: { cap: 40 } } });
    expect(metadata.warnings.join()).toMatch(/the difference of high from low/);
  });

  test('checks every scenario before it runs one', async () => {
    const onProgress = () => expect.unreachable();
    await expect(compare(shop, 99, { scenarios: { a: {}, b: { prise: 1 } }, onProgress })).rejects.toThrow(
      /"prise"/,
    );
    await expect(compare(shop, 99, { scenarios: { a: {} } })).rejects.toThrow(/two or more/);
  });
});

test('sweep runs a grid on common random numbers', async () => {
  const found = await sweep(shop, 2000, {
    seed: 1,
    over: { price: [4, 6], cost: [2, normal(3, 1)] },
    output: 'margin',
    statistic: { below: 2.5 },
  });
  expect(found.rows.map(({ params }) => [params.price, String(params.cost)].join())).toEqual([
    '4,2',
    '4,normal(3, 1)',
    '6,2',
    '6,normal(3, 1)',
  ]);
  [1, normalCdf(1.5), 0, normalCdf(-0.5)].forEach((exact, i) => expectNear(found.rows[i], exact));
  expect(found.rows[3].mean - found.rows[1].mean).toBeCloseTo(2, 12);
  expect(String(found)).toContain('The chance that margin is below 2.5, by price and cost');
});

describe('solve', () => {
  const ask = (options) =>
    solve(shop, 10_000, { seed: 1, for: 'price', between: [3, 9], target: 0, ...options });

  test('finds a parameter or an input, for a statistic that rises or falls', async () => {
    expectNear(await ask({}), 4.5);
    expectNear(await ask({ for: 'cost', between: [0, 9] }), 3.5);
    expectNear(await ask({ output: 'margin', statistic: 'p5' }), 3 + 0.5 * normalQuantile(0.95));
    const shortfall = (output) => output.expectedShortfallInterval({ confidence: 0.5 });
    expectNear(await ask({ output: 'margin', statistic: shortfall }), 3 + 0.5 * Math.sqrt(2 / Math.PI));
  });

  test('says when the range holds no solution', async () => {
    await expect(ask({ between: [5, 9] })).rejects.toThrow(
      /^No solution was found for price from 5 to 9: the mean of profit is above 0 at all 17 values tried\. It comes nearest at 5,/,
    );
    await expect(ask({ for: 'demand', output: 'margin' })).rejects.toThrow(/so demand does not decide it/);
  });

  const exact = (of) => model({ a: normal() }, (_, { x }) => of(x), { params: { x: 0 } });
  const warningsOf = async (found) => (await found).metadata.warnings?.join() ?? '';

  test('warns of other solutions, of a jump, and of an interval that the range cuts', async () => {
    const over = { for: 'x', between: [-4, 4.5], target: 2.25 };
    const twice = await solve(
      exact((x) => x * x),
      10,
      over,
    );
    expect([twice.value, twice.stdError]).toEqual([expect.closeTo(-1.5, 9), expect.closeTo(0, 9)]);
    expect(await warningsOf(twice)).toMatch(/There is another from 0\.25 to 2\.375/);
    expect(await warningsOf(solve(exact(Math.floor), 10, over))).toMatch(
      /at 3, the mean of the output jumps over it, by 1\./,
    );
    const { value } = await ask({});
    const cut = await ask({ between: [value - 0.001, 9] });
    expect([cut.low, await warningsOf(cut)]).toEqual([
      -Infinity,
      expect.stringMatching(/reaches beyond the range/),
    ]);
    expect(await warningsOf(ask({ statistic: ({ mean }) => mean }))).toMatch(/no error bar/);
  });
});

describe('tailProbability', () => {
  test('finds all four regions of an event of 1e-9', async () => {
    const { model: branches, event, exact } = TAIL_PROBLEMS['four branches, 1e-9'];
    const found = await tailProbability(branches, { seed: 1, ...event });
    expectNear(found, exact);
    expect([found.stdError < 0.011 * exact, found.evaluations < 1e6, found.metadata.warnings]).toEqual([
      true,
      true,
      undefined,
    ]);
  });

  const ask = (sample, options) =>
    tailProbability(model({ a: normal() }, sample), { seed: 1, maxEvaluations: 100_000, ...options });

  test.for(['control', 'bootstrap'])('refuses %s', async (name) => {
    await expect(ask((_, { a }) => a, { above: 4, [name]: true })).rejects.toThrow(`takes no ${name}.`);
  });

  test('warns when draws in the sample decide the event', async () => {
    const { metadata } = await ask((rng, { a }) => a + rng.normal(), { above: 8 });
    expect(metadata.warnings).toEqual([
      expect.stringMatching(/^The weights cannot be trusted.*make those inputs/),
    ]);
  });

  test('gives an impossible event an upper bound', async () => {
    const { value, high, metadata } = await ask((_, { a }) => Math.sin(a), { above: 1.5 });
    expect([value, high > 0 && high < 0.01]).toEqual([0, true]);
    expect(metadata.warnings[0]).toMatch(/never seen/);
  });

  test('goes on past samples that fail far out, and says if they might matter', async () => {
    const failingBelow =
      (limit) =>
      (_, { a }) => {
        if (a < limit) throw new Error('Too low.');
        return a;
      };
    const harmless = await ask(failingBelow(-7), { above: 4 });
    expectNear(harmless, normalCdf(-4));
    expect(harmless.metadata.warnings).toBeUndefined();
    const [warning] = (await ask(failingBelow(-4), { above: 4 })).metadata.warnings;
    const [, chance] = /^The model fails \(Too low\) with a chance of about ([\d.]+)\. Those/.exec(warning);
    expect(chance / normalCdf(-4)).toBeCloseTo(1, 0);
    await expect(ask(failingBelow(0), { above: 4 })).rejects.toThrow(
      /fails \(Too low\) with a chance of about 0\.[45]/,
    );
  });

  test('needs one threshold', async () => {
    await expect(ask(() => 0, {})).rejects.toThrow(/either below or above.*got neither/);
    await expect(ask(() => 0, { below: 0, above: 1 })).rejects.toThrow(/got both/);
  });
});

test('a name with a dot means a field, and a failure says where it was', async () => {
  const { rows, metadata } = await sweep(shop, 99, { seed: 1, over: { 'fixed.rent': [0, 300] } });
  expect([rows[0].value - rows[1].value, metadata.params.fixed.wages]).toEqual([
    expect.closeTo(300, 9),
    1000,
  ]);
  const fragile = model({ a: normal() }, (rng, { p }) => rng.bernoulli(p), { params: { p: 0 } });
  await expect(sweep(fragile, 99, { over: { p: [1, 2] } })).rejects.toThrow(/^With p 2: Sample 0 failed/);
});

test('solve takes a parameter that must be whole', async () => {
  const dice = model({ a: normal() }, (rng, { count }) => rng.binomial(count, 0.5), { params: { count: 1 } });
  const options = { seed: 1, for: 'count', between: [1, 30], target: 6.2, integer: true };
  expectNear(await solve(dice, 10_000, options), 12.4);
  await expect(solve(dice, 99, { ...options, statistic: { above: 3 } })).rejects.toThrow(
    /target must be a finite number from 0 to 1/,
  );
});

test('compare does not guess the baseline among names that JavaScript sorts', async () => {
  const scenarios = { today: {}, 2030: { price: 6 } };
  await expect(compare(shop, 99, { scenarios })).rejects.toThrow(/Name it as `baseline`/);
  expectNear((await compare(shop, 999, { seed: 1, scenarios, baseline: 'today' })).differences[2030], 1000);
});

describe('solve, where the statistic is flat at the target', () => {
  const withStock = (sample, inputs = { z: normal() }) => model(inputs, sample, { params: { stock: 0 } });
  const ask = (problem, options) =>
    solve(problem, 20_000, { seed: 1, for: 'stock', between: [0, 400], target: 0, ...options });

  test('finds the edge of a stretch that reaches the end of the range', async () => {
    const found = await ask(
      withStock((_, { stock, z }) => Math.max(0, 100 - stock + 10 * z)),
      { statistic: 'p95' },
    );
    expectNear(found, 100 + 10 * normalQuantile(0.95));
    expect([found.stdError < 0.2, found.metadata.warnings]).toEqual([
      true,
      [expect.stringMatching(/to 400 meets the target/)],
    ]);
    const counted = withStock((_, { stock, sales }) => Math.max(0, sales - stock), { sales: poisson(20) });
    // Poisson's cdf at a mean of 20 passes 0.93 at 27.
    expect((await ask(counted, { statistic: 'p93' })).value).toBeCloseTo(27, 3);
  });

  test('gives all of a stretch inside the range as its interval', async () => {
    const { low, high } = await ask(
      withStock((rng, { stock }) => rng.poisson(stock)),
      { statistic: 'median', target: 10 },
    );
    // The median is 10 where the rate is from the median of gamma(10) to that of gamma(11).
    expect([low, high]).toEqual([expect.closeTo(9.669 - 0.055, 0.7), expect.closeTo(10.669 + 0.055, 0.7)]);
  });

  test('is not misled by a vast range, or by an infinite end', async () => {
    const shifted = withStock((_, { stock, z }) => stock + z);
    expectNear(
      await ask(shifted, { between: [0, 1e12], statistic: { below: 0 }, target: 0.05 }),
      normalQuantile(0.95),
    );
    const pole = await ask(
      withStock((_, { stock, z }) => (100 + z) / stock),
      { between: [0, 0.2], target: 3000 },
    );
    expectNear(pole, 1 / 30);
  });
});

test('sensitivity warns of a risk that it has hardly seen, or whose swing hides it', async () => {
  const warningsFor = async (chance) => {
    const risky = model(
      { base: normal(), fire: bernoulli(chance) },
      (_, { base, fire }) => base + 1000 * fire,
    );
    return (await sensitivity(risky, 4096, { seed: 2 })).metadata.warnings.join();
  };
  expect(await warningsFor(1e-4)).toMatch(/fire differs from 0 in only about 0\.41 of 4,096 samples/);
  expect(await warningsFor(0.05)).toMatch(/so its swing is 0, although it matters/);
});

test('tailProbability says that it cannot see a rare draw in the sample', async () => {
  const { metadata } = await tailProbability(
    model({ a: normal() }, (rng, { a }) => a + (rng.random() < 1e-7 ? 99 : 0)),
    { seed: 1, above: 4.5 },
  );
  expect(metadata.warnings).toEqual([expect.stringMatching(/^The model also draws inside its sample/)]);
});

test('a missing number of samples is named', async () => {
  await expect(solve(shop, { for: 'price', between: [3, 9], target: 0 })).rejects.toThrow(
    /needs a number of samples before/,
  );
});
