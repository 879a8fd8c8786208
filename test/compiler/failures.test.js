import { CompileError, MonteCarloSimulation, SimulationError, createRng, defineSimulation } from 'ulam';
import { describe, expect, test } from 'vitest';
import { denyInspector } from '../support/engine.js';
import { failureOf } from '../support/failure.js';

const firstSample = (test) => Array.from({ length: 9999 }, (_, i) => i).find((i) => test(createRng(1, i)));

describe('a model outside the subset', () => {
  const LIMIT = 3;
  let calls = 0;
  const helper = (x) => x * LIMIT;
  const cases = [
    [(rng) => rng.random() * LIMIT, /`LIMIT` is defined outside it/, /uses: \(\) => \[helper, LIMIT\]/],
    [
      (rng) => helper(rng.random()),
      /`LIMIT` is defined outside `helper`/,
      /helper\.uses = \(\) => \[LIMIT\]/,
    ],
    [() => Math.random(), /`Math\.random\(\)` ignores the seed/, /use `rng\.random\(\)`/],
    [() => calls++, /`calls` is defined outside/, /uses/],
    [(_, params) => (params.weights[0] = 1), /changes something outside the sample/, /local copy/],
    [(rng) => [rng.random(), 0.5].sort()[0], /sort\(\)` sorts numbers as text/, /\(a, b\) => a - b/],
    [(rng) => [1, 2, 3].sort(() => rng.random() - 0.5)[0], /comparator that draws/, /rng\.shuffle/],
    [(rng) => new Array(3).map(() => rng.random()).length, /may have holes/, /call `fill`/],
    [(rng) => `${rng.random()}%`.length, /`\$\{rng\.random\(\)\}%`.* text/, /number/],
    [(rng) => +new Date(1e12 * rng.random()), /`Date` is not available/, /count days as numbers/],
    [async (rng) => rng.random(), /it is asynchronous/, /remove `async`/],
    [
      (rng) => {
        const walk = (steps) => (rng.random() < 0.5 ? steps : walk(steps + 1));
        return walk(0);
      },
      /`walk\(steps \+ 1\)` calls itself too deeply/,
      /use a loop/,
    ],
  ].map(([sample, cause, remedy]) => ({ sample, cause, remedy }));

  test.for(cases)('$cause', async ({ sample, cause, remedy }, context) => {
    denyInspector(context);
    const model = defineSimulation({ params: { weights: [1] }, uses: () => [helper], sample });
    // With more samples, a busy machine might hand some to threads.
    const { metadata } = await model.run(1);
    const error = await failureOf(model.run(10, { compile: true }));
    expect(metadata).toMatchObject({ kernel: 'js', backend: 'sequential' });
    expect(error).toBeInstanceOf(CompileError);
    for (const text of [metadata.reason, error.message])
      for (const part of [cause, remedy]) expect(text).toMatch(part);
    expect(error.message).toMatch(/\n\n {4}\S.*\n +\^+\n\n/);
  });

  test('that writes to this keeps its count', async () => {
    class Counting extends MonteCarloSimulation {
      calls = 0;
      singleSimulation() {
        return this.calls++;
      }
    }
    const model = new Counting();
    expect((await model.run(10)).metadata.reason).toMatch(/`this\.calls\+\+` changes something outside/);
    expect(model.calls).toBe(10);
  });

  test.for([
    ['deep nesting', `return ${'1 + ('.repeat(1200)}rng.random()${')'.repeat(1200)};`],
    ['calls that multiply', 'const f = (n) => (n > 0 ? f(n - 1) + f(n - 1) : rng.random()); return f(30);'],
    ['a huge list', 'const a = []; for (let i = 0; i < 1e9; i++) a.push(i); return a[0];'],
    ['a huge array', 'return new Float64Array(1e9)[0];'],
    ['text that doubles', 'let t = "a"; for (let i = 0; i < 99; i++) t += t; return t.length;'],
  ])('is refused, and does not hang: %s', async ([, body]) => {
    const run = defineSimulation({ sample: new Function('rng', body) }).run(1, { compile: true });
    expect(await failureOf(run)).toBeInstanceOf(CompileError);
  });
});

describe.for(['sequential', 'thread'])('a compiled sample that fails, on %s', (backend) => {
  const run = (sample, params) =>
    failureOf(defineSimulation({ params, sample }).run(9999, { seed: 1, backend, compile: true }));

  test.for([
    ['reading a parameter', (rng, { table }) => table[rng.random() < 0.001 ? 3 : 0], 3],
    ['writing a local array', (rng) => (new Float64Array(3)[rng.random() < 0.001 ? -1 : 0] = 1), -1],
    ['with a fraction', (rng) => [1, 2, 3][rng.random() < 0.001 ? 0.5 : 0], 0.5],
    ['with NaN', (rng, { table }) => table[rng.random() < 0.001 ? NaN : 2], NaN],
  ])('out of bounds, %s', async ([, sample, index]) => {
    const error = await run(sample, { table: [1, 2, 3] });
    expect(error).toBeInstanceOf(SimulationError);
    expect(error.sampleIndex).toBe(firstSample((rng) => rng.random() < 0.001));
    expect(error.message).toMatch(`The index ${index} is outside the array in`);
    expect(error.message).toMatch('which has 3 elements');
  });

  test('by throwing, gives the very error', async () => {
    const error = await run((rng) => {
      const z = rng.normal();
      if (z > 3) throw new RangeError(`z is ${z}`);
      return z;
    });
    const index = firstSample((rng) => rng.normal() > 3);
    expect(error.sampleIndex).toBe(index);
    expect(error.cause).toEqual(new RangeError(`z is ${createRng(1, index).normal()}`));
  });

  test("by a sampler's argument, names it", async () => {
    const error = await run((rng) => rng.gamma(rng.normal(3, 1)));
    expect(error.sampleIndex).toBe(firstSample((rng) => rng.normal(3, 1) <= 0));
    expect(error.message).toMatch(/rng\.gamma needs .*; got shape = -/);
  });

  test('by returning nothing', async () => {
    const error = await run((rng) => (rng.random() < 0.001 ? undefined : 1));
    expect(error.message).toMatch(/must return a number.*got undefined/);
  });
});

test('an endless compiled model goes to a worker, where it can be aborted', async () => {
  const sample = (rng) => {
    for (;;) if (rng.random() > 2) return 1;
  };
  const error = await failureOf(defineSimulation({ sample }).run(1, { signal: AbortSignal.timeout(300) }));
  expect(error.name).toBe('TimeoutError');
});

describe('replay', () => {
  const model = defineSimulation({
    name: 'Scaled',
    params: { scale: 1, limit: 99 },
    prepare: ({ scale }, { rng }) => ({ shift: scale * rng.random() }),
    sample(rng, { scale, shift, limit }) {
      const z = rng.normal();
      if (z > limit) throw new Error('too large');
      return { x: shift + scale * z };
    },
  });

  test('gives a sample of a result, or of its JSON', async () => {
    const result = await model.run(100, { params: { scale: 3 } });
    expect(model.replay(result, 57)).toEqual({ x: result.results[57] });
    expect(model.replay(JSON.parse(JSON.stringify(result)), 99)).toEqual({ x: result.results[99] });
  });

  test('repeats the sample that failed', async () => {
    const error = await failureOf(model.run(9999, { seed: 1, params: { limit: 3 } }));
    expect(() => model.replay(error)).toThrow('too large');
    expect(model.replay(error, error.sampleIndex - 1).x).toBeLessThan(4);
  });

  test('waits for an asynchronous prepare', async () => {
    const waiting = defineSimulation({
      prepare: async () => ({ k: 2 }),
      sample: (rng, { k }) => k * rng.random(),
    });
    expect(await waiting.replay(await waiting.run(3, { seed: 1 }), 2)).toBe(2 * createRng(1, 2).random());
  });

  test('refuses what it cannot repeat', async () => {
    const result = await model.run(10);
    expect(() => model.replay(result, 10)).toThrow('index must be an integer from 0 to 9; got 10');
    const endless = JSON.parse(JSON.stringify(await model.run(10, { params: { limit: Infinity } })));
    expect(() => model.replay(endless, 0)).toThrow('params.limit must be a number; got null');
    expect(() => model.replay(result)).toThrow('got undefined');
    expect(() => model.replay({}, 0)).toThrow("result must be a run's result");
    expect(() => defineSimulation({ sample: () => 1 }).replay(result, 0)).toThrow('got one from "Scaled"');
  });
});
