// Runs that are under way at once, and runs that would never end.
import { getEventListeners } from 'node:events';
import { PortfolioSimulation, closeWorkers, defineSimulation } from 'ulam';
import { defineMultilevel } from 'ulam/mlmc';
import { afterAll, describe, expect, test } from 'vitest';
import imported from '../soak/module-model.js';
import { expectSameBits, statisticsOf } from '../support/numbers.js';

afterAll(closeWorkers);

const definition = {
  params: { scale: 1 },
  prepare: async ({ scale }, { rng }) => ({ shift: scale * rng.random() }),
  sample: (rng, { scale, shift }) => shift + scale * rng.normal() * rng.normal(),
};
const byScale = (scale) => ({ params: { scale } });
const plainByScale = (scale) => ({ params: { scale }, compile: false });

/** Each has the options that set one run's parameters. */
const MODELS = {
  'built-in': [new PortfolioSimulation({ years: 0.1 }), (scale) => ({ params: { volatility: scale / 10 } })],
  compiled: [defineSimulation(definition), (scale) => ({ ...byScale(scale), compile: true })],
  plain: [defineSimulation(definition), plainByScale],
  async: [
    defineSimulation({
      ...definition,
      sample: async (rng, { shift }) => shift + (await rng.normal()) * rng.normal(),
    }),
    plainByScale,
  ],
  module: [imported, plainByScale],
};

function expectSameRun(actual, expected) {
  expectSameBits(actual.results, expected.results);
  expect(statisticsOf(actual)).toEqual(statisticsOf(expected));
  expect(actual.metadata).toMatchObject({ seed: expected.metadata.seed, params: expected.metadata.params });
}

describe.for(['sequential', 'thread', 'process', 'auto'])('overlapping runs on %s', (backend) => {
  test.for(Object.keys(MODELS))('of one %s model keep their own parameters and seeds', async (kind) => {
    const [model, optionsFor] = MODELS[kind];
    // The first is the longest, so seeds that were taken as runs end would come out in another order.
    const runs = [
      [9000, optionsFor(1)],
      [3000, { ...optionsFor(2), seed: 7 }],
      [2000, optionsFor(3)],
      [1000, optionsFor(4)],
    ];
    const expected = [];
    model.setSeed(5);
    for (const [n, options] of runs) expected.push(await model.run(n, { ...options, backend: 'sequential' }));

    const controller = new AbortController();
    const reason = new Error('enough');
    const onProgress = () => controller.abort(reason);
    const place = { backend, nWorkers: 2 };
    model.setSeed(5);
    const running = runs.map(([n, options], i) =>
      model.run(n, { ...options, ...place, ...(i === 2 && { signal: controller.signal, onProgress }) }),
    );
    // This is for later runs alone.
    model.setSeed(6);
    const outcomes = await Promise.allSettled(running);
    expect(outcomes[2].reason).toBe(reason);
    for (const i of [0, 1, 3]) expectSameRun(await running[i], expected[i]);
  });
});

test('hundreds of runs may share the workers and one signal, and leave no listener on it', async () => {
  const [model, optionsFor] = MODELS['built-in'];
  const { signal } = new AbortController();
  const sweep = (backend) =>
    Promise.all(
      Array.from({ length: 300 }, async (_, seed) => {
        const options = { ...optionsFor(seed / 100), seed, backend, nWorkers: 1 + (seed % 3), signal };
        return (await model.run(20, options)).mean;
      }),
    );
  const running = sweep('thread');
  expectSameBits(await sweep('sequential'), await running);
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test('a worker lets go of the data of runs that have ended', async () => {
  const options = { backend: 'process', nWorkers: 1, compile: false };
  const probe = defineSimulation({
    params: { megabytes: 0 },
    sample: () => 0,
    module: { url: new URL('../soak/memory-model.js', import.meta.url) },
  });
  const holdsMore = async (megabytes) =>
    (await probe.run(1, { ...options, params: { megabytes } })).mean === 1;
  const table = new Float64Array(500_000);
  const model = defineSimulation({
    sample: (rng) => table[rng.integer(0, table.length)],
    uses: () => [table],
  });
  closeWorkers();
  // These send 120 MB.
  for (let run = 0; run < 30; run++) await model.run(1, options);
  expect([await holdsMore(1), await holdsMore(60)]).toEqual([true, false]);
});

describe('an endless model', () => {
  const [healthy] = MODELS['built-in'];
  const runHealthy = (backend) => healthy.run(1000, { seed: 1, backend, nWorkers: 2 });
  const endless = defineSimulation({
    sample(rng) {
      for (;;) if (rng.random() > 2) return 1;
    },
  });

  test.for([
    ['thread', true],
    ['thread', false],
    ['process', true],
    ['process', false],
    ['auto', true],
  ])('on %s, with compile: %s, is aborted, and the workers serve other runs', async ([backend, compile]) => {
    const pool = backend === 'auto' ? 'thread' : backend;
    const expected = await runHealthy('sequential');
    await runHealthy(pool);
    const stuck = endless.run(100, { backend, compile, nWorkers: 2, signal: AbortSignal.timeout(200) });
    // By then, every worker is in a sample.
    const waiting = new Promise((resolve) => setTimeout(resolve, 100)).then(() => runHealthy(pool));
    await expect(stuck).rejects.toThrow(/timeout/);
    expectSameRun(await waiting, expected);
    expectSameRun(await runHealthy(pool), expected);
  });

  // `auto` starts a plain function on the calling thread, where nothing could interrupt it.
  test('that is plain is aborted under auto, once it has gone to workers', async () => {
    const controller = new AbortController();
    const model = defineSimulation({
      params: { home: 0 },
      sample(rng, { home }) {
        for (const end = performance.now() + 0.5; performance.now() < end;);
        while (performance.timeOrigin !== home);
        return rng.random();
      },
    });
    const onWorker = (worker) => worker.once('message', () => setTimeout(() => controller.abort(), 100));
    closeWorkers();
    process.once('worker', onWorker);
    const options = { params: { home: performance.timeOrigin }, nWorkers: 2, signal: controller.signal };
    await expect(model.run(1e6, options)).rejects.toThrow(/aborted/);
    expectSameRun(await runHealthy('thread'), await runHealthy('sequential'));
  });

  test.for([
    ['an ordinary', (prepare, signal) => defineSimulation({ prepare, sample: () => 1 }).run(9, { signal })],
    [
      'a multilevel',
      (prepare, signal) =>
        defineMultilevel({ prepare, sample: () => ({ fine: 1, coarse: 1 }) }).run({ counts: [9], signal }),
    ],
  ])('whose prepare ignores the signal is aborted in %s run', async ([, run]) => {
    await expect(run(() => new Promise(() => {}), AbortSignal.timeout(10))).rejects.toThrow(/timeout/);
  });
});
