// Nested records, text and null, from the model to the result.
import fc from 'fast-check';
import {
  SimulationError,
  closeWorkers,
  createRng,
  defineSimulation,
  makeBlocks,
  runBlock,
  tTest,
} from 'ulam';
import { defineMultilevel } from 'ulam/mlmc';
import { htmlReport } from 'ulam/report';
import { afterAll, describe, expect, test } from 'vitest';

afterAll(closeWorkers);

const MODES = ['random', 'antithetic', 'latin-hypercube', 'sobol'];
const run = (sample, n, options) => defineSimulation({ sample }).run(n, { seed: 1, ...options });
const outputsOf = (result) => JSON.stringify(result.toJSON().outputs);
const average = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Delivers the last block first. `change` may rewrite each. */
const backwards = (size, change = (block) => block) => ({
  name: 'backwards',
  async run(job, { range, deliver }) {
    for (const block of makeBlocks(range, size).reverse()) deliver(change(await runBlock(job, block)));
  },
});

function trip(rng) {
  const [u, v] = [rng.random(), rng.random()];
  if (v < 0.1) return null;
  const cost = v < 0.5 ? { fuel: u, tolls: [v, null] } : { tolls: [v, 2], fuel: u };
  return {
    delay: u < 0.6 ? null : 10 * v,
    weather: u < 0.002 ? 'snow' : u < 0.3 ? 'rain' : 'sun',
    cost: v > 0.3 ? cost : null,
    stops: [{ late: u > v }, v > 0.995 ? { late: true, why: u < 0.5 ? 'jam' : null } : null],
    never: null,
  };
}

describe('a result', () => {
  test('has the shape of a sample, and the statistics of what is not null', async () => {
    const result = await run(trip, 4000);
    const samples = Array.from({ length: 4000 }, (_, i) => trip(createRng(result.metadata.seed, i)));
    const { delay, weather, cost, stops, never } = result.outputs;
    for (const [output, read] of [
      [delay, (s) => s?.delay],
      [cost.fuel, (s) => s?.cost?.fuel],
      [cost.tolls[1], (s) => s?.cost?.tolls[1]],
      [stops[0].late, (s) => s && +s.stops[0].late],
    ]) {
      const expected = samples.map((sample) => read(sample) ?? null);
      const numbers = expected.filter((value) => value !== null);
      expect(output.toArray()).toEqual(expected);
      expect([...output.results]).toEqual(expected.map((value) => value ?? NaN));
      expect([output.nullCount, output.nanCount]).toEqual([4000 - numbers.length, 0]);
      expect(output.mean).toBeCloseTo(average(numbers), 12);
      const squares = numbers.map((value) => (value - output.mean) ** 2);
      expect(output.stdError).toBeCloseTo(Math.sqrt(average(squares) / (numbers.length - 1)), 12);
      expect(output.percentile(100)).toBe(Math.max(...numbers));
    }
    const texts = samples.filter(Boolean).map((sample) => sample.weather);
    const counts = ['sun', 'rain', 'snow'].map((label) => [
      label,
      texts.filter((text) => text === label).length,
    ]);
    expect(weather.categories).toMatchObject(
      counts.map(([label, count]) => ({ label, count, share: count / texts.length })),
    );
    expect(weather.toArray()).toEqual(samples.map((sample) => sample?.weather ?? null));
    expect(stops[1].why).toMatchObject({ name: 'stops[1].why', categories: [{ label: 'jam', share: 1 }] });
    expect(never).toMatchObject({ nullCount: 4000, mean: NaN, categories: [] });
    expect(result.mean).toBe(delay.mean);
    expect(delay.convergenceTrace().at(-1)).toMatchObject({
      n: 4000,
      stdError: expect.closeTo(delay.stdError, 10),
    });
    expect(JSON.parse(JSON.stringify(result)).outputs.cost.tolls[1].nullCount).toBe(cost.tolls[1].nullCount);
    expect(String(result)).toMatch(
      /delay is null in [\d,]+ of 4,000[^]*cost\.tolls\[1\][^]*snow +\d+ +0\.\d+% +0\.\d+% to/,
    );
  });

  test('of text gives shares, also of a text that never occurred, and refuses other questions', async () => {
    const result = await run((rng) => (rng.random() < 0.5 ? '__proto__' : ''), 100);
    expect(result.categories.map(({ label }) => label).sort()).toEqual(['', '__proto__']);
    expect(result.share('other')).toMatchObject({
      count: 0,
      low: 0,
      high: expect.closeTo(1 - 0.025 ** 0.01, 12),
    });
    for (const ask of [() => result.percentile(5), () => result.histogram(), () => tTest(result)])
      expect(ask).toThrow('"value" is text');
  });

  test('tells null from NaN and from infinity, kept or streamed', async () => {
    const values = [null, 1, Infinity, NaN, 3];
    for (const keepResults of [true, false]) {
      let next = 0;
      const options = { keepResults, backend: 'sequential', statsContext: { nanPolicy: 'omit' } };
      const result = await run(() => values[next++], 5, options);
      expect(result).toMatchObject({
        nullCount: 1,
        nanCount: 1,
        firstNanIndex: 3,
        infiniteCount: 1,
        mean: 2,
      });
    }
  });

  test('has a report, also from its JSON and beside another', async () => {
    const sample = (rng) => ({ kind: rng.random() < 0.25 ? '<b>' : 'a', years: [{ x: rng.random() }, null] });
    const [text, numeric] = [await run(sample, 100), await run(trip, 500)];
    const cells = `&#60;b&#62;</th><td>${text.share('<b>').count}</td>`;
    for (const subject of [text, JSON.parse(JSON.stringify(text)), [text, numeric]])
      expect(htmlReport(subject)).toContain(cells);
    expect(htmlReport(text)).toContain('Elements of years[].x');
    for (const subject of [numeric, JSON.parse(JSON.stringify(numeric))]) {
      expect(htmlReport(subject)).toMatch(
        /delay is null in \d+ of 500[^]*cost\.fuel[^]*Categories of weather/,
      );
      expect(htmlReport(subject)).not.toMatch(/NaN|undefined/);
    }
  });

  test('may be null throughout', async () => {
    const result = await run(() => null, 5000, { tolerance: { absolute: 1 } });
    expect(result).toMatchObject({ nullCount: 5000, converged: false });
    expect(String(result)).toContain('Every sample of value is null.');
  });
});

describe('the bits are the same', () => {
  test.for(MODES)('however %s samples are split', async (sampling) => {
    const expected = outputsOf(await run(trip, 3001, { sampling, backend: 'sequential' }));
    for (const backend of ['thread', 'process', backwards(7), backwards(1000)])
      expect(outputsOf(await run(trip, 3001, { sampling, backend, nWorkers: 2 }))).toBe(expected);
  });

  test('for any shape, with nulls anywhere', async () => {
    const { shape } = fc.letrec((tie) => ({
      shape: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom('number', 'text'),
        fc.array(tie('shape'), { minLength: 1, maxLength: 3 }),
        fc.dictionary(fc.constantFrom('a', 'name', '0', 'b c'), tie('shape'), { minKeys: 1, maxKeys: 3 }),
      ),
    }));
    function draw(rng, kind, chance) {
      if (rng.random() < chance) return null;
      if (typeof kind === 'string') return kind === 'text' ? 'xyz'[rng.integer(0, 3)] : rng.random();
      if (Array.isArray(kind)) return kind.map((each) => draw(rng, each, chance));
      const entries = Object.entries(kind).map(([key, each]) => [key, draw(rng, each, chance)]);
      return Object.fromEntries(rng.random() < 0.5 ? entries : entries.reverse());
    }
    const expectHolds = (outputs, sample, index) => {
      if ('toArray' in outputs) return expect(outputs.at(index)).toBe(sample);
      for (const [key, inner] of Object.entries(outputs)) expectHolds(inner, sample?.[key] ?? null, index);
    };
    const property = async (kind, chance, size) => {
      const sample = (rng) => ({ root: draw(rng, kind, chance) });
      const options = { computeStats: false };
      const whole = await run(sample, 30, { ...options, backend: backwards(30) });
      expect(outputsOf(await run(sample, 30, { ...options, backend: backwards(size) }))).toBe(
        outputsOf(whole),
      );
      for (let i = 0; i < 30; i++) expectHolds(whole.outputs, sample(createRng(whole.metadata.seed, i)), i);
    };
    await fc.assert(
      fc.asyncProperty(shape, fc.constantFrom(0, 0.2, 0.7), fc.integer({ min: 1, max: 9 }), property),
    );
  });

  test('when a kernel lists labels that never occur', async () => {
    // As a compiled kernel would: every field has room for null and for other text.
    const padded = (block) => {
      const columns = [];
      let next = 0;
      const layout = block.layout.map((field) => {
        const count = field.length ?? 1;
        const values = block.columns.slice(next, (next += count));
        const tags = field.labels
          ? block.columns.slice(next, (next += count))
          : values.map((column) => column.map(() => 0));
        columns.push(...values, ...tags.map((column) => column.map((tag) => tag && tag + 1)));
        return { ...field, labels: ['unused', ...(field.labels ?? [null])] };
      });
      return { ...block, layout, columns };
    };
    const sample = (rng) => ({
      a: rng.random() < 0.5 ? null : rng.normal(),
      b: rng.normal(),
      c: rng.random() < 0.5 ? 'x' : 'y',
    });
    for (const options of [
      { bootstrap: { resamples: 100 } },
      { sampling: 'sobol', keepResults: false },
      { control: { output: 'b', mean: 0 } },
    ])
      expect(outputsOf(await run(sample, 2000, { ...options, backend: backwards(300, padded) }))).toBe(
        outputsOf(await run(sample, 2000, options)),
      );
  });

  test('streamed, where a null and a category first come long after the first samples', async () => {
    const n = 800_000;
    const late = createRng(1, n - 5).random();
    const sample = (rng, { late }) => {
      const u = rng.random();
      return { x: u === late ? null : u, kind: u === late ? 'last' : u < 0.5 ? 'low' : 'high' };
    };
    const model = defineSimulation({ params: { late }, sample });
    const kept = await model.run(n, { seed: 1, compile: false });
    expect(outputsOf(await model.run(n, { seed: 1, compile: true }))).toBe(outputsOf(kept));
    expect([kept.nullCount, kept.outputs.kind.share('last').count]).toEqual([1, 1]);
    const streamed = [];
    for (const backend of ['thread', backwards(1 << 16), backwards(50_001)])
      streamed.push(await model.run(n, { seed: 1, compile: false, keepResults: false, backend }));
    expect(new Set(streamed.map(outputsOf)).size).toBe(1);
    expect(streamed[0]).toMatchObject({
      mean: kept.mean,
      stdError: kept.stdError,
      nullCount: 1,
      infiniteCount: 0,
    });
    expect(streamed[0].outputs.kind.categories).toEqual(kept.outputs.kind.categories);
  });

  test('streamed, for a rare record, whose percentiles stay exact', async () => {
    const sample = (rng) => (rng.random() < 1e-5 ? { loss: rng.normal() } : null);
    const [kept, streamed] = [await run(sample, 1.2e6), await run(sample, 1.2e6, { keepResults: false })];
    const { mean, stdError, percentiles, nullCount } = kept;
    expect(streamed.outputs.loss).toMatchObject({ mean, stdError, percentiles, nullCount, rankError: 0 });
  });
});

describe('error bars', () => {
  // Given u > 0.7, u + v has the mean 0.85 + 0.5. Mirrored pairs are both in the tails, or neither is.
  const sample = (rng) => {
    const [u, v] = [rng.random(), rng.random()];
    const kind = v < 0.2 ? null : Math.abs(u - 0.5) > 0.499 ? 'tails' : u < 0.301 ? 'low' : 'high';
    return { x: u > 0.7 ? u + v : null, kind, v };
  };

  test.for(MODES)('cover the truth with %s sampling', async (sampling) => {
    const runs = 200;
    const model = defineSimulation({ sample });
    const [hits, errors] = [[0, 0, 0], []];
    for (let seed = 0; seed < runs; seed++) {
      const { outputs } = await model.run(2080, { seed, sampling, backend: 'sequential', compile: false });
      const cases = [
        [outputs.x.stats.ciMean, 1.35],
        [outputs.kind.share('low'), 0.3],
        [outputs.kind.share('tails'), 0.002],
      ];
      cases.forEach(([{ low, high }, truth], i) => (hits[i] += low <= truth && truth <= high));
      errors.push(
        cases.slice(0, 2).map(([{ low, high }, truth]) => ((low + high - 2 * truth) / (high - low)) * 1.96),
      );
    }
    for (const count of hits)
      expect(count / runs).toBeGreaterThan(0.95 - 3 * Math.sqrt((0.95 * 0.05) / runs));
    // Nor are they far too wide: errors in units of the stated one have a variance near 1.
    for (const i of [0, 1]) expect(average(errors.map((each) => each[i] ** 2))).toBeGreaterThan(0.6);
  });

  test('do without a control where there are nulls, and say so', async () => {
    const result = await run(sample, 3000, { control: { output: 'v', mean: 0.5 } });
    expect(result.stdError).toBe((await run(sample, 3000)).stdError);
    expect(result.metadata.warnings).toEqual([expect.stringContaining('The control was not used for x')]);
  });

  test.for(MODES)('meet a tolerance with %s sampling', async (sampling) => {
    const options = { sampling, tolerance: { absolute: 0.005 } };
    const numeric = await run(sample, 1e6, options);
    const text = await run((rng) => sample(rng).kind, 1e6, options);
    expect([numeric.converged, text.converged]).toEqual([true, true]);
    for (const { low, high } of [numeric.stats.ciMean, ...text.categories])
      expect(high - low).toBeLessThanOrEqual(0.01);
    expect(Math.max(numeric.nSimulations, text.nSimulations)).toBeLessThan(1e5);
  });
});

describe('is refused', () => {
  const cycle = { a: 1 };
  cycle.self = cycle;

  test.for([
    [
      'new text in each sample',
      (rng) => ({ id: rng.random().toFixed(9) }),
      /"id" has more than 1000 different texts/,
    ],
    [
      'text among numbers',
      (rng) => ({ year: rng.random() < 0.01 ? 'never' : 3 }),
      /"year" is a number.*"never"\. Return null/,
    ],
    [
      'undefined',
      (rng) => ({ a: { b: rng.random() < 0.01 ? undefined : 1 } }),
      /undefined for "a\.b"\. Return null/,
    ],
    ['a record that holds itself', () => cycle, /"self" holds itself/],
    ['a Map', () => ({ counts: new Map([[1, 2]]) }), /got a Map.* for "counts"/],
    ['two outputs of one name', () => ({ 'a.b': 1, a: { b: 2 } }), /Two outputs have the name "a\.b"/],
  ])('%s, long before the end', async ([, sample, message]) => {
    for (const backend of ['sequential', 'auto'])
      await expect(run(sample, 1e13, { backend, keepResults: false })).rejects.toThrow(message);
  });

  test('a record that changes after nulls, at the same sample however it is split', async () => {
    const sample = (rng) => (rng.random() < 0.9 ? null : rng.random() < 0.8 ? { a: 1 } : { a: { b: 1 } });
    const indices = new Set();
    for (const size of [1, 7, 1000]) {
      const error = await run(sample, 1000, { backend: backwards(size) }).catch((caught) => caught);
      expect(error).toBeInstanceOf(SimulationError);
      indices.add(error.sampleIndex);
    }
    expect(indices.size).toBe(1);
  });

  test('a multilevel model with nested records, and one with nulls has failed samples', async () => {
    const options = { counts: [50, 50], maxFailureShare: 0.5, seed: 1, compile: false };
    const nested = defineMultilevel({ sample: () => ({ fine: { a: 1 }, coarse: { a: 1 } }) });
    await expect(nested.run(options)).rejects.toThrow(/two numbers, or two arrays.*got \{ fine\.a/);
    const gappy = defineMultilevel({
      sample: (rng, _, { index }) => ({
        fine: rng.random() < 0.2 ? null : 7,
        coarse: index === 0 ? null : 7,
      }),
    });
    const result = await gappy.run(options);
    expect(result.mean).toBe(7);
    expect(String(result)).toContain('Multilevel runs take no text or null');
  });

  test('a control that is not always a number', async () => {
    for (const output of ['weather', 'cost.fuel'])
      await expect(run(trip, 1000, { control: { output, mean: 0 } })).rejects.toThrow(
        'must be a number in every sample',
      );
  });
});
