import { getEventListeners } from 'node:events';
import { SimulationError, createRng, makeBlocks, runBlock } from 'ulam';
import { gamma } from 'ulam/distributions';
import { MemoryStore, analyseStore, defineMultilevel, gbmOptionModel, syntheticModel } from 'ulam/mlmc';
import { describe, expect, test, vi } from 'vitest';
import { expectClose, expectShare, expectWithinErrors } from '../support/numbers.js';
import { webGpuBackend } from '../backends/webgpu/support.js';
import imported from './module-model.js';
import { numbersOf, valuesOf } from './runs.js';

const backwards = {
  name: 'backwards',
  async run(job, { range, deliver }) {
    for (const block of makeBlocks(range, 37).reverse())
      deliver(structuredClone(await runBlock(structuredClone(job), block)));
  },
};
const PLACES = [
  { backend: 'auto' },
  ...[1, 2, 3, 7].map((nWorkers) => ({ backend: 'thread', nWorkers })),
  { backend: 'process' },
  { backend: backwards },
];

describe('one seed gives the same bits on every CPU backend', () => {
  test.for([
    ['Milstein', gbmOptionModel(), { rmse: 0.1 }, 'wasm'],
    ['failures', syntheticModel(), { rmse: 0.03 }, 'wasm'],
    ['a plain function', syntheticModel(), { rmse: 0.05, compile: false }, 'js'],
    ['an asynchronous module', imported, { variance: 0.003, levels: 3 }, 'js'],
  ])('%s', async ([, model, options, kernel]) => {
    const expected = await model.run({ ...options, seed: 5, backend: 'sequential' });
    expect(expected.metadata.kernel).toBe(kernel);
    for (const place of PLACES)
      expect(numbersOf(await model.run({ ...options, seed: 5, ...place }))).toEqual(numbersOf(expected));
  });
});

test('WebGPU fails the same samples, and agrees to f32 rounding', async (context) => {
  const options = { counts: [2000, 500], seed: 1 };
  const found = await syntheticModel().run({ ...options, backend: await webGpuBackend(context) });
  const expected = await syntheticModel().run(options);
  expect(found.metadata.kernel).toBe('wgsl');
  expect(found.failures).toEqual(expected.failures);
  expectClose(found.mean, expected.mean, 0, 1e-5);
  const many = syntheticModel({ failureRate: 0.3 }).run({
    counts: [1000],
    seed: 1,
    backend: await webGpuBackend(context),
  });
  await expect(many).rejects.toThrow(/Over 100 samples failed .* Use a CPU backend/);
});

describe('a sample depends on its seed, level and index alone', () => {
  const words = defineMultilevel({ sample: (rng) => ({ fine: rng.uint32(), coarse: 0 }) });
  const firstOf = async (options, level) =>
    valuesOf((await words.run(options)).quantity(), level).slice(0, 5);

  test('through the spawn key [run, 3, level]', async () => {
    const seed = { entropy: '7', spawnKey: [0, 3, 1] };
    const expected = [0, 1, 2, 3, 4].map((index) => createRng(seed, index).uint32());
    for (const counts of [
      [2, 5],
      [900, 2000, 3],
    ])
      expect(await firstOf({ counts, seed: 7 }, 1)).toEqual(expected);
  });

  test('so seeds, levels and successive runs differ', async () => {
    const counts = [5, 5];
    words.setSeed(1);
    const runs = [
      [{ counts }, 0],
      [{ counts }, 0],
      [{ counts, seed: 2 }, 0],
      [{ counts, seed: 2 }, 1],
    ];
    const all = [];
    for (const [options, level] of runs) all.push(...(await firstOf(options, level)));
    expect(new Set(all).size).toBe(20);
    expect(await firstOf({ counts, seed: 1 }, 0)).toEqual(all.slice(0, 5));
  });
});

test('levels may have any parameters, and prepare runs once', async () => {
  let calls = 0;
  const model = defineMultilevel({
    params: { scale: 2 },
    levels: (index, { scale }) => ({ cells: scale * 3 ** index, step: 3 ** -index }),
    prepare: ({ scale }) => ({ offset: 10 * scale + calls++ }),
    cost: ({ fine }) => fine.cells ** 2,
    sample: (_, { offset }, { fine, coarse }) => ({
      fine: offset + fine.cells,
      coarse: offset + coarse.cells,
    }),
  });
  const { levels, metadata } = await model.run({ counts: [2, 2, 2], params: { scale: 5 }, compile: true });
  expect(levels.map(({ mean, cost }) => [mean, cost])).toEqual([
    [55, 25],
    [10, 225],
    [30, 2025],
  ]);
  expect(metadata.params).toEqual({ scale: 5 });
  expect(calls).toBe(1);
});

describe('prepareLevel', () => {
  const sample = (rng, { offset }, { fine, coarse }) => {
    const x = offset + rng.random();
    return { fine: x + fine.noise, coarse: x + coarse.noise };
  };
  const modelWith = (prepareLevel) => defineMultilevel({ params: { offset: 0 }, prepareLevel, sample });

  test('runs once for each level, and gives the same records to workers and to a resumed run', async () => {
    const noises = [];
    const model = modelWith(async ({ step }, params, { rng }) => {
      params.offset += 100;
      noises.push(step * rng.random());
      return { noise: noises.at(-1) };
    });
    const options = { counts: [20, 10, 5], seed: 1 };
    const whole = await model.run(options);
    expect(noises).toHaveLength(3);
    expectWithinErrors(whole.levels[0].mean, 0.5 + noises[0], Math.sqrt(1 / 12 / 20));
    for (const level of [1, 2])
      expectClose(whole.levels[level].mean, noises[level] - noises[level - 1], 0, 1e-14);
    const store = new MemoryStore();
    await model.run({ counts: [20], seed: 1, store });
    const resumed = await model.resume(store, { ...options, backend: 'thread' });
    expect(numbersOf(resumed)).toEqual(numbersOf(whole));
    await expect(modelWith(() => ({ noise: 0 })).resume(store)).rejects.toThrow(/code has changed/);
  });

  test.for([
    [() => 3, /prepareLevel must return a record/],
    [() => ({ noise: 0, step: 7 }), /must keep the step of level 0, which is 1; got 7/],
    [({ step }) => (step < 1 ? Promise.reject(new Error('no mesh')) : { noise: 0 }), /no mesh/],
  ])('%s rejects the run', ([prepareLevel, message]) =>
    expect(modelWith(prepareLevel).run({ counts: [5, 5] })).rejects.toThrow(message),
  );
});

test('every number of a vector meets the goal, unless a target picks some', async () => {
  const model = defineMultilevel({
    levels: [1],
    quantities: [{ name: 'small' }, { name: 'large' }],
    sample: (rng) => ({ fine: [rng.normal(), 5 * rng.normal()] }),
  });
  const all = await model.run({ variance: 0.001, seed: 1 });
  const some = await model.run({ variance: 0.001, seed: 1, target: (quantity) => quantity('small') });
  expect(all.components.map(({ variance }) => variance <= 0.001)).toEqual([true, true]);
  expect(some.components.map(({ variance }) => variance <= 0.001)).toEqual([true, false]);
});

describe('failed samples', () => {
  test('are counted, costed, reported with their message, and replaced', async () => {
    const result = await syntheticModel({ failureRate: 0.2 }).run({ rmse: 0.02, seed: 1 });
    const [{ scheduled, collected, failed }] = result.levels;
    expect(scheduled).toBe(collected + failed);
    expectShare(failed, scheduled, 0.2);
    expect(result.cost).toBe(result.levels.reduce((sum, level) => sum + level.scheduled * level.cost, 0));
    expect(result.rmse).toBeLessThanOrEqual(0.02);
    expectWithinErrors(result.mean, 0, 0.02);
    expect(result.warnings[0]).toMatch(/samples failed.*The synthetic solver failed/);
  });

  test('include those that are not finite', async () => {
    const model = defineMultilevel({ sample: (rng) => ({ fine: 1, coarse: rng.random() < 0.1 ? NaN : 1 }) });
    const { failures, mean } = await model.run({ counts: [50, 50], seed: 1 });
    expect(new Set(failures.map(({ level, message }) => `${level} ${message}`))).toEqual(
      new Set(['1 coarse is NaN.']),
    );
    expect(mean).toBe(1);
  });

  test('reject the run if they are most of a level', async () => {
    const error = await syntheticModel({ failureRate: 1 })
      .run({ counts: [1e12] })
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SimulationError);
    expect(error.message).toMatch(/On level 0, .* failed\. Sample 0: The synthetic solver failed/);
  });

  test('are renewed with their own random numbers', async () => {
    const solver = { isBroken: true };
    const model = defineMultilevel({
      sample(rng, _, { fineStep }) {
        const x = rng.normal();
        if (solver.isBroken && x > 1) throw new Error('no licence');
        return { fine: x + fineStep * x, coarse: x + 2 * fineStep * x };
      },
    });
    const [store, options] = [new MemoryStore(), { counts: [300, 100], seed: 1 }];
    expect((await model.run({ ...options, store })).levels[0].failed).toBeGreaterThan(0);
    solver.isBroken = false;
    const [renewed, whole] = [await model.renew(store), await model.run(options)];
    expect(renewed).toMatchObject({ failures: [], warnings: [] });
    for (const level of [0, 1])
      expect(valuesOf(renewed.quantity(), level).sort()).toEqual(valuesOf(whole.quantity(), level).sort());
    expectClose(renewed.mean, whole.mean, 1e-12);
  });

  test('do not count against a run once they are renewed, and Node sees no leak', async () => {
    const solver = { isBroken: true };
    const model = defineMultilevel({
      sample(rng) {
        const x = rng.normal();
        if (solver.isBroken && x > 0.5) throw new Error('no licence');
        return { fine: x };
      },
    });
    const [store, onWarning] = [new MemoryStore(), vi.fn()];
    await model.run({ variance: 0.002, levels: 1, seed: 1, store });
    solver.isBroken = false;
    process.on('warning', onWarning);
    const renewed = await model.renew(store, { maxFailureShare: 0 });
    await new Promise((resolve) => setImmediate(resolve));
    process.off('warning', onWarning);
    expect(renewed).toMatchObject({ converged: true, failures: [] });
    expect(onWarning).not.toHaveBeenCalled();
  });
});

test('runs that share a signal add one listener to it, and all stop', async () => {
  const stop = new AbortController();
  const counts = new Set();
  const started = new Set();
  // Node warns of more than ten listeners.
  const runs = Array.from({ length: 12 }, (_, seed) => {
    const onProgress = () => {
      counts.add(getEventListeners(stop.signal, 'abort').length);
      if (started.add(seed).size === 12) stop.abort();
    };
    const options = { counts: [1e9], keepSamples: false, backend: 'sequential', seed };
    return gbmOptionModel().run({ ...options, signal: stop.signal, onProgress });
  });
  for (const { reason } of await Promise.allSettled(runs)) expect(reason.name).toBe('AbortError');
  expect(Math.max(...counts)).toBe(1);
  expect(getEventListeners(stop.signal, 'abort')).toEqual([]);
});

describe('with a store', () => {
  const model = syntheticModel();

  test('a run that is aborted again and again ends with the bits of an undisturbed one', async () => {
    const options = { rmse: 0.03, seed: 4 };
    const store = new MemoryStore();
    let [result, aborts] = [undefined, 0];
    while (!result) {
      const stop = new AbortController();
      const add = (...args) => {
        MemoryStore.prototype.add.apply(store, args);
        if (args[1].chunk?.indices.length > 20) stop.abort();
      };
      result = await model
        .run({ ...options, store: Object.assign(store, { add }), signal: stop.signal })
        .catch((error) => {
          expect(error.name).toBe('AbortError');
          aborts++;
        });
    }
    expect(aborts).toBeGreaterThan(5);
    expect(numbersOf(result)).toEqual(numbersOf(await model.run(options)));
    expect(numbersOf(analyseStore(store))).toEqual(numbersOf(result));
  });

  test('a higher aim adds to the samples, and a lower one keeps them', async () => {
    const store = new MemoryStore();
    await model.run({ counts: [100, 50], seed: 1, store });
    const more = await model.resume(store, { counts: [300, 60, 20] });
    expect(numbersOf(more)).toEqual(numbersOf(await model.run({ counts: [300, 60, 20], seed: 1 })));
    expect(store.levels.map(({ timed }) => timed)).toEqual([300, 60, 20]);
    expect(numbersOf(await model.resume(store, { counts: [10, 10] }))).toEqual(numbersOf(more));
  });

  test('a second run at the same time is refused, and leaves no trace', async () => {
    const [store, counts] = [new MemoryStore(), [100, 50]];
    const first = model.run({ counts, seed: 1, store });
    await expect(model.run({ counts, seed: 2, store })).rejects.toThrow(/in use by another run/);
    const expected = numbersOf(await first);
    expect(numbersOf(await model.resume(store))).toEqual(expected);
  });

  test.for([{ counts: [50, 20, 10] }, { rmse: 0.3 }])('%o is not held to the old levels', async (aim) => {
    const store = new MemoryStore();
    await model.run({ variance: 0.1, levels: 1, seed: 1, store });
    expect((await model.resume(store, aim)).levels.length).toBeGreaterThan(2);
  });

  test('a change that the text of the model does not show is found', async () => {
    const outside = { shift: 0 };
    const hidden = defineMultilevel({ sample: (rng) => ({ fine: rng.random() + outside.shift }) });
    const store = new MemoryStore();
    await hidden.run({ counts: [10], store });
    outside.shift = 0.001;
    await expect(hidden.resume(store)).rejects.toThrow(/the model has changed, for sample 0 of level 0/);
  });
});

test('progress ends at its total', async () => {
  const reports = [];
  const result = await syntheticModel().run({
    rmse: 0.05,
    seed: 1,
    onProgress: (...report) => reports.push(report),
  });
  const total = result.levels.reduce((sum, { scheduled }) => sum + scheduled, 0);
  expect(reports.at(-1)).toEqual([total, total]);
  expect(reports.map(([done]) => done)).toEqual(reports.map(([done]) => done).sort((a, b) => a - b));
});

describe('bad input is refused by name', () => {
  test.for([
    [{}, /Give one of rmse, variance and counts; got none/],
    [{ rmse: 1, counts: [5] }, /got rmse and counts/],
    [{ rmse: 0 }, /rmse must be a finite number above 0/],
    [{ variance: 1 }, /variance needs levels/],
    [{ counts: [5, 1] }, /counts\[1\] must be an integer/],
    [{ rmse: 1, levels: [0.5, 0.5] }, /The step of level 1 must be .* below 0.5/],
    [{ rmse: 1, mean: 3 }, /"mean" is a parameter/],
    [{ rmse: 1, params: { sdt: 1 } }, /Did you mean "std"/],
    [{ rmse: 1, sampling: 'sobol' }, /Unknown option "sampling"/],
    [{ rmse: 1, maxCost: 5 }, /maxCost must cover the first samples/],
    [{ rmse: 1, store: 'a.hdf5' }, /store must be a MemoryStore/],
    [{ rmse: 1, workspace: { folder: 3 } }, /workspace.folder must be/],
  ])('%o', ([options, message]) => expect(syntheticModel().run(options)).rejects.toThrow(message));

  test.for([
    [() => 1, /must return \{ fine, coarse \}/],
    [() => ({ fine: 1 }), /on level 1/],
    [() => ({ fine: [1, 2], coarse: [1] }), /two arrays of one length/],
    [
      (_, __, { index }) => ({ fine: Array(index + 1).fill(0), coarse: Array(index + 1).fill(0) }),
      /as on other levels/,
    ],
  ])('%s', ([sample, message]) =>
    expect(defineMultilevel({ sample }).run({ counts: [5, 5] })).rejects.toThrow(message),
  );
});

test('a store in memory refuses more than 5e8 numbers, and keeps what it has', () => {
  const store = new MemoryStore();
  const column = new Float64Array(1e6);
  const add = (columns) => {
    const chunk = { indices: column, fine: Array(columns).fill(column), coarse: [] };
    store.add(0, { chunk, failures: [], seconds: 0 });
  };
  store.schedule(0, { parameters: [1], cost: 1, scheduled: 2e6 });
  add(300);
  expect(() => add(300)).toThrow(/at most 5e8 numbers/);
  expect([...store.chunks(0)]).toHaveLength(1);
  expect(store.levels[0].collected).toBe(1e6);
});

test('uncertain inputs reach both sides of a level, and a store knows them', async () => {
  const withSize = (size) =>
    defineMultilevel({
      inputs: { size },
      levels: [1, 0.5, 0.25],
      sample: (_, { size }, { fineStep, coarseStep }) => ({
        fine: size * (1 + fineStep),
        coarse: size * (1 + coarseStep),
      }),
    });
  const store = new MemoryStore();
  const { mean, stdError } = await withSize(gamma(4)).run({
    counts: [4000, 2000, 1000],
    seed: 1,
    store,
    compile: true,
  });
  expect(Math.abs(mean - 5)).toBeLessThan(4 * stdError);
  await expect(withSize(gamma(5)).resume(store)).rejects.toThrow(/holds another run/);
});
