// Ordinary runs through three workers.
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BlackScholesSimulation, PortfolioSimulation, defineSimulation } from 'ulam';
import * as analysis from 'ulam/analysis';
import * as distributions from 'ulam/distributions';
import { defineMultilevel, gbmOptionModel } from 'ulam/mlmc';
import { afterAll, beforeEach, expect, test, vi } from 'vitest';
import { uncertaintyFingerprint } from '../../distributions/models.js';
import { ROOT, runCommand } from '../../support/commands.js';
import { needProgram } from '../../support/tools.js';
import { TYPESCRIPT_MODEL } from '../../support/typescript-model.js';
import { KINDS, gated } from './models.js';
import { CLI, SECRET, start, startWorker, stopAll } from './servers.js';
import { backendOn, bitsOf, expectNothingLeft, needRedis, newFolder, newGate, until } from './support.js';

const option = new BlackScholesSimulation({ nSteps: 1 });
let server, backend;

beforeEach(async (context) => {
  if (!server) {
    server = await needRedis(context);
    const env = { ULAM_NATIVE_CACHE: newFolder() };
    await Promise.all(
      ['1', '1', '2'].map((cores) => startWorker(server.url, { flags: ['--cores', cores], env })),
    );
  }
  backend = backendOn(server.url);
});

afterAll(stopAll);

const ulam = (line, cwd) =>
  runCommand(process.execPath, [CLI, ...line.split(' ')], { cwd, env: { ULAM_QUEUE_SECRET: SECRET } });

const labelled = defineSimulation({
  sample(rng) {
    const x = rng.normal();
    return { x, tail: x > 2 ? x : null, sign: x > 4.8 ? 'rare' : x > 0 ? 'up' : 'down' };
  },
});
const wide = defineSimulation({
  sample(rng) {
    const x = rng.random();
    return { a: x, b: 2 * x, c: 3 * x, d: 4 * x };
  },
});
const flaky = defineMultilevel({
  sample(rng, _, { fineStep, coarseStep }) {
    const x = rng.normal();
    if (x > 4.3) throw new Error('too large');
    return { fine: x * (1 + fineStep), coarse: x * (1 + coarseStep) };
  },
});
const waiting = defineSimulation({
  sample: async (rng) => new Set([rng.integer(0, 3), await rng.integer(0, 3)]).size,
});

test.for(
  Object.entries({
    'one sample': (options) => option.run(1, options),
    kept: (options) => new PortfolioSimulation({ years: 0.1 }).run(700_001, options),
    streamed: (options) => option.run(30_000_007, { ...options, keepResults: false }),
    'streamed, with text and nulls': (options) => labelled.run(5e6, { ...options, keepResults: false }),
    'Sobol, to a tolerance': (options) =>
      option.run(1e7, { ...options, sampling: 'sobol', tolerance: { absolute: 0.002 } }),
    'streamed, to a tolerance': (options) =>
      option.run(1e8, { ...options, keepResults: false, tolerance: { absolute: 0.02 } }),
    Greeks: (options) => option.calculateGreeks(20_000, options),
    'a plain function, sent as text': (options) => waiting.run(20_000, options),
    multilevel: (options) => gbmOptionModel().run({ ...options, rmse: 0.02 }),
    'multilevel, as sums': (options) => gbmOptionModel().run({ ...options, rmse: 0.005, keepSamples: false }),
    'multilevel, with failures': (options) =>
      flaky.run({ ...options, counts: [1e6, 3e5], keepSamples: false }),
  }),
)('the bits of a local run, and nothing left behind: %s', async ([, run]) => {
  const result = await run({ seed: 1, backend });
  expect(backend.events).toEqual([]);
  expect(bitsOf(result)).toEqual(bitsOf(await run({ seed: 1, backend: 'sequential' })));
  await expectNothingLeft(server);
});

test('a profile has every block', async () => {
  const { profile } = await option.run(3e6, { seed: 1, keepResults: false, profile: true, backend });
  const blocks = profile.spans.filter(({ category }) => category === 'compute');
  expect(blocks.reduce((sum, { samples }) => sum + samples.end - samples.start, 0)).toBe(3e6);
});

test('workers build and use a native kernel', async (context) => {
  needProgram(context, 'cc', 'gcc', 'clang');
  const run = (options) => option.run(2e6, { seed: 1, keepResults: false, ...options });
  const result = await run({ backend, native: true });
  expect(result.metadata).toMatchObject({ backend: 'queue', native: expect.any(String) });
  expect(bitsOf(result)).toEqual(bitsOf(await run({ backend: 'sequential' })));
});

test('a sample that fails is the one that fails locally', async () => {
  const model = defineSimulation({
    sample(rng) {
      if (rng.random() < 1e-6) throw new RangeError('unlucky');
      return 1;
    },
  });
  const errorOf = (place) =>
    model.run(1e8, { seed: 1, keepResults: false, backend: place }).catch((error) => error);
  const { name, message, sampleIndex } = await errorOf('sequential');
  expect(await errorOf(backend)).toMatchObject({ name, message, sampleIndex });
  expect(name).toBe('SimulationError');
  await expectNothingLeft(server);
});

test('a model that changes its own data is refused', async () => {
  const seen = new Set();
  const model = defineSimulation({ sample: (rng) => seen.add(rng.random()).size });
  await expect(model.run(1000, { seed: 1, backend })).rejects.toMatchObject({ name: 'CompileError' });
});

test('many short runs share two connections, which close and open again', async () => {
  const run = (place, strike) => option.run(2000, { seed: 1, params: { strike }, backend: place });
  await server.use(async (redis) => {
    const count = async (name) => Number(new RegExp(`${name}:(\\d+)`).exec(await redis.info())[1]);
    const before = await count('total_connections_received');
    for (let strike = 90; strike < 120; strike++) {
      expect((await run(backend, strike)).mean).toBe((await run('sequential', strike)).mean);
      expect(await redis.keys('ulam:job:*')).toEqual([]);
    }
    expect((await count('total_connections_received')) - before).toBe(2);
    const open = await count('connected_clients');
    await backend.close();
    await until(async () => (await count('connected_clients')) <= open - 2);
  });
  expect((await run(backend, 100)).mean).toBe((await run('sequential', 100)).mean);
});

test.for([true, false])(
  'two drivers, and two runs of one, may have the same job (kept: %s)',
  async (keepResults) => {
    const run = (place) =>
      option.run(keepResults ? 3e6 : 5e7, { seed: 1, keepResults, backend: place }).then(bitsOf);
    const found = await Promise.all([backend, backend, backendOn(server.url)].map(run));
    expect(found).toEqual(Array(3).fill(await run('sequential')));
    await expectNothingLeft(server);
  },
);

test.for([
  ['kept', option, 1e7, true],
  // Each of its tasks gives a megabyte of bins.
  ['streamed', wide, 1e8, false],
])('Redis holds a bounded amount of a %s run', async ([, model, n, keepResults]) => {
  const small = backendOn(server.url, { megabytes: 16 });
  let [most, isDone] = [0, false];
  const running = model
    .run(n, { seed: 1, keepResults, computeStats: false, backend: small })
    .finally(() => (isDone = true));
  const sizeOfJobs = `local sum = 0
    for _, key in ipairs(redis.call('KEYS', 'ulam:job:*')) do
      for _, field in ipairs(redis.call('HKEYS', key)) do sum = sum + redis.call('HSTRLEN', key, field) end
    end
    return sum`;
  await server.use((redis) =>
    until(async () => ((most = Math.max(most, await redis.eval(sizeOfJobs, 0))), isDone)),
  );
  expect((await running).nSimulations).toBe(n);
  expect(most).toBeGreaterThan(4e6);
  expect(most).toBeLessThan(16e6);
});

test('an abort leaves nothing, and frees a core from a sample that never ends', async () => {
  const [gate, stop] = [newGate(), new AbortController()];
  const { run, after } = KINDS.streamed;
  const running = run({ backend, params: { gate: gate.folder, after: after / 3 }, signal: stop.signal });
  await gate.holder();
  stop.abort(new Error('enough'));
  await expect(running).rejects.toThrow('enough');
  await expectNothingLeft(server);
  // Each of the four cores must reach the next gate.
  const next = newGate();
  const again = Promise.all(
    [1, 2, 3, 4].map((seed) => gated.run(1, { seed, backend, params: { gate: next.folder, after: 1 } })),
  );
  await until(async () => (await server.use((redis) => redis.keys('ulam:*:lock'))).length === 4);
  next.open();
  await again;
});

test('a run that fails between two ranges leaves nothing', async () => {
  const stop = new AbortController();
  const betweenRanges = {
    ...{ name: 'between', isRemote: true },
    run: (job, execution) => backend.run(job, execution).then(() => stop.abort(new Error('enough'))),
  };
  const running = option.run(1e7, {
    seed: 1,
    keepResults: false,
    backend: betweenRanges,
    signal: stop.signal,
  });
  await expect(running).rejects.toThrow('enough');
  await expectNothingLeft(server);
});

test('a run keeps its work in Redis, however long it takes between two ranges', async (context) => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'], shouldAdvanceTime: true });
  context.onTestFinished(() => void vi.useRealTimers());
  const counts = [];
  const dawdling = {
    ...{ name: 'dawdling', isRemote: true },
    async run(job, execution) {
      await backend.run(job, execution);
      await vi.advanceTimersByTimeAsync(3_600_000);
      // Its commands follow those of any tidying, on the same connections.
      await option.run(1, { backend });
      counts.push((await server.use((redis) => redis.keys('ulam:job:*'))).length);
    },
  };
  await option.run(1e6, { seed: 1, keepResults: false, backend: dawdling });
  expect(counts).toEqual([1, 2]);
  await expectNothingLeft(server);
});

test("a new driver gets a model's file as it is now, with what it imports", async () => {
  const cwd = newFolder({
    'model.mjs': `import { value } from './value.mjs';
      export default { module: { url: import.meta.url }, sample: (rng) => value + new Set([rng.random()]).size };`,
  });
  for (const value of [1, 2]) {
    writeFileSync(join(cwd, 'value.mjs'), `export const value = ${value};`);
    const { stdout, stderr } = await ulam(
      `run ./model.mjs -n 1000 --seed 1 --no-native --json --backend queue --redis ${server.url}`,
      cwd,
    );
    expect(JSON.parse(stdout || stderr).mean).toBe(value + 1);
  }
});

test('workers import a TypeScript model', async () => {
  const cwd = newFolder({ 'model.ts': TYPESCRIPT_MODEL });
  const { stdout, stderr } = await ulam(
    `run ./model.ts -n 100 --json --backend queue --redis ${server.url}`,
    cwd,
  );
  expect(stderr).toBe('');
  expect(JSON.parse(stdout).mean).toBe(7);
});

test("a worker whose copy of the model's file differs says so", async () => {
  const cwd = newFolder({
    'model.mjs': `import { defineSimulation } from 'ulam';
      export default defineSimulation({ module: { url: import.meta.url }, sample: async (rng) => rng.random() });`,
    'main.mjs': `import { appendFileSync } from 'node:fs';
      import { QueueBackend } from 'ulam/hpc';
      import model from './model.mjs';
      const backend = new QueueBackend({ url: process.argv[2] });
      await model.run(10, { backend });
      appendFileSync('model.mjs', '// Edited.');
      await model.run(10, { backend });`,
    'node_modules/.keep': '',
  });
  symlinkSync(ROOT, join(cwd, 'node_modules/ulam'), 'junction');
  const driver = start(process.execPath, ['main.mjs', server.url], { cwd });
  expect((await driver.ended)[0]).toBe(1);
  expect(driver.log).toMatch(/CompileError: A task failed.*model\.mjs differs from the driver's/);
});

test('the commands give the local answers, and end by themselves', async () => {
  const cwd = newFolder();
  for (const line of ['run portfolio -n 2e4 --years 1', 'mlmc run milstein FOLDER --rmse 0.1']) {
    const answer = async (folder, flags) => {
      const { code, stdout, stderr } = await ulam(
        `${line.replace('FOLDER', folder)} --seed 1 --json ${flags}`,
        cwd,
      );
      expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
      return bitsOf({ ...JSON.parse(stdout), columns: undefined });
    };
    expect(await answer('a', `--backend queue --redis ${server.url}`)).toEqual(
      await answer('b', '--backend sequential'),
    );
  }
});

test('Ctrl-C takes the run out of Redis', async () => {
  const args = ['run', 'portfolio', '-n', '1e12', '--backend', 'queue'];
  const driver = start(process.execPath, [CLI, ...args], { env: { ULAM_REDIS_URL: server.url } });
  await until(async () => (await server.use((redis) => redis.keys('ulam:*:lock'))).length > 0);
  expect(await driver.stop('SIGINT')).toBe(1);
  expect(driver.log).toMatch(/error: Interrupted/);
  await expectNothingLeft(server);
});

test('every distribution and analysis has the bits of a local run', async () => {
  const on = (where) =>
    uncertaintyFingerprint({ defineSimulation }, distributions, analysis, { backend: where });
  expect(await on(backend)).toEqual(await on('sequential'));
  await expectNothingLeft(server);
});
