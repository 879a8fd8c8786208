// The packed package and its real addon, on the stand-in driver, which runs the generated CUDA C on the host.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { CudaBackend, PiEstimationSimulation } from 'ulam';
import { describe, expect, test } from 'vitest';
import { collectionPrograms } from '../../compiler/collection-programs.js';
import { PARAMS, subsetPrograms } from '../../compiler/programs.js';
import { ROOT, makeFolder, runCommand, succeed } from '../../support/commands.js';
import { EXAMPLES } from '../../support/every-model.js';
import { expectClose } from '../../support/numbers.js';
import { project } from '../../support/project.js';
import { NOTHING, cudaEnvironment, twoToolkits } from './support.js';

const installed = join(project, 'node_modules/ulam');
const urlOf = (...parts) => pathToFileURL(join(...parts)).href;

/**
 * Calls `program(tools, input)` in a new process. Once the program has let its devices go, the driver must hold
 * nothing. `tools.same(n, options)` runs a small model on CUDA, and tells if the bits are the CPU's.
 */
async function onStandIn(context, settings, program, input) {
  const { env, report } = await cudaEnvironment(context, settings);
  const script = `import * as ulam from 'ulam';
    import * as models from '${urlOf(ROOT, 'test/support/every-model.js')}';
    import { fingerprint } from '${urlOf(ROOT, 'test/support/fingerprint.js')}';
    const load = (name) => import('${urlOf(installed, 'examples/models')}/' + name + '.mjs');
    const option = new ulam.BlackScholesSimulation({ nSteps: 2 });
    async function same(n, options) {
      const found = await option.run(n, { seed: 1, backend: 'cuda', ...options }).catch((error) => error);
      if (found instanceof Error) return String(found);
      const expected = await option.run(n, { seed: 1, ...options, backend: 'sequential' });
      const isSame = found.results.every((value, i) => value === expected.results[i]) && found.mean === expected.mean;
      return { isSame, ...found.metadata, profile: found.profile?.toTrace() };
    }
    const outcome = await (${program})({ ulam, ...models, fingerprint, load, same }, ${JSON.stringify(input)});
    console.log(JSON.stringify(outcome));
    ulam.closeWorkers();`;
  const cwd = makeFolder(project, { 'main.js': script });
  const outcome = JSON.parse(await succeed(process.execPath, ['main.js'], { cwd, env }));
  expect(report()).toMatchObject({ live: NOTHING, misuses: [] });
  // The probe's samples are far along the stream.
  return { outcome, ...report(), batches: report().launches.filter(({ start }) => start < 2 ** 31) };
}

const once = (context, settings, n, options) =>
  onStandIn(context, settings, ({ same }, args) => same(...args), [n, options]);

describe("the bits are WebAssembly's", () => {
  test('for every built-in, example and sampling mode, and in the frozen statistics', async (context) => {
    const { outcome } = await onStandIn(
      context,
      {},
      async ({ ulam, compareEveryModel, fingerprint, load }) => ({
        ...(await compareEveryModel(ulam, load, 'cuda', 500, 0)),
        hashes: await fingerprint(ulam, { backend: 'cuda' }),
      }),
    );
    expect(Object.keys(outcome.models)).toEqual(expect.arrayContaining(['heston', ...EXAMPLES]));
    for (const [name, outputs] of Object.entries({ ...outcome.words, ...outcome.models }))
      for (const output of outputs)
        expect(output, name).toMatchObject({ kernel: 'cuda', unequal: 0, errors: 0 });
    expect(outcome.hashes).toEqual(JSON.parse(readFileSync(join(ROOT, 'test/platform/frozen.json'), 'utf8')));
  });

  const numRuns = Number(process.env.ULAM_GPU_PROGRAMS ?? 16);
  test(
    "for random programs, and for Math's functions at the edges",
    { timeout: 180_000 + 3000 * numRuns },
    async (context) => {
      const edges = `const x = [0, -0, 5e-324, 1e-310, 709.7, 710.1, -745, -747, 1e300, Infinity, -Infinity, NaN, 1e7][rng.integer(0, 13)];
      const y = rng.bernoulli(0.5) ? x : -x, long = new Float32Array(50).fill(y);
      return [Math.exp(x), Math.log(x), Math.sin(x), x ** y, Math.min(x, y), Math.max(x, y), x % 7, x | 0, long[rng.integer(0, 50)]];`;
      const seed = Number(process.env.ULAM_SEED ?? 1);
      const bodies = [
        ...[edges, ...fc.sample(subsetPrograms, { numRuns, seed })].map(
          (body) => `return (rng, params) => {${body}};`,
        ),
        ...fc.sample(collectionPrograms, { numRuns: Math.ceil(numRuns / 4), seed }),
      ];
      const { outcome } = await onStandIn(
        context,
        {},
        async ({ ulam }, { bodies, params }) => {
          const pairs = [];
          for (const body of bodies) {
            const model = ulam.defineSimulation({ params, sample: new Function(body)() });
            const text = (value) => (Object.is(value, -0) ? '-0' : String(value));
            const run = (backend) =>
              model
                .run(100, { seed: 7, backend, computeStats: false })
                .then(({ columns }) => columns.map(({ results }) => [...results].map(text).join()), String);
            pairs.push([await run('cuda'), await run('sequential')]);
          }
          return pairs;
        },
        { bodies, params: PARAMS },
      );
      outcome.forEach(([found, expected], i) => expect(found, bodies[i]).toEqual(expected));
      // Programs that fail alike on both compare no samples.
      expect(outcome[0][0]).toHaveLength(9);
      expect(outcome.filter(([found]) => Array.isArray(found)).length).toBeGreaterThan(0.7 * numRuns);
    },
  );
});

describe('batches', () => {
  test('grow on two streams, and the profile has a track for each', async (context) => {
    const { outcome, batches } = await once(context, {}, 300_000, { profile: true });
    expect(outcome).toMatchObject({ isSame: true, backend: 'cuda', kernel: 'cuda', nWorkers: 1 });
    expect(new Set(batches.map(({ stream }) => stream)).size).toBe(2);
    expect(Math.max(...batches.map(({ count }) => count))).toBeGreaterThan(1000);
    const tracks = outcome.profile.traceEvents
      .filter(({ name }) => name === 'thread_name')
      .map(({ args }) => args.name);
    expect(tracks.filter((track) => /\(device 0\), stream [12]$/.test(track))).toHaveLength(2);
    expect(outcome.profile.otherData.peakMemory.device).toBeGreaterThan(8000);
  });

  test('follow batchSize and useStreams', async (context) => {
    const { outcome, batches } = await once(context, {}, 2500, {
      cuda: { batchSize: 1000, useStreams: false },
    });
    expect(outcome.isSame).toBe(true);
    expect(batches.map(({ count }) => count)).toEqual([1000, 1000, 500]);
    expect(new Set(batches.map(({ stream }) => stream)).size).toBe(1);
  });

  test('take three quarters of the free memory at most', async (context) => {
    const { outcome, peakMemory, outOfMemory } = await once(context, { memory: 2e6 }, 400_000, {
      cuda: { batchSize: 400_000 },
    });
    expect([outcome.isSame, outOfMemory]).toEqual([true, 0]);
    expectClose(peakMemory, 0.75 * 2e6, 0.01);
  });

  test('halve when memory runs out', async (context) => {
    const { outcome, batches } = await once(context, { allocatable: 300_000 }, 100_000, {
      cuda: { batchSize: 80_000, useStreams: false },
    });
    expect(outcome.isSame).toBe(true);
    expect(batches.map(({ count }) => count)).toEqual(Array(5).fill(20_000));
  });

  test('stop a sample that never ends before the watchdog would', async (context) => {
    const { outcome, batches } = await onStandIn(context, { watchdog: true, launchMs: 450 }, ({ ulam }) =>
      ulam
        .defineSimulation({
          sample(rng) {
            let x = rng.random();
            while (x < 2) x = Math.sqrt(x);
            return x;
          },
        })
        .run(1e6, { backend: 'cuda', cuda: { useStreams: false } })
        .catch(String),
    );
    expect(outcome).toMatch(/^BackendUnavailableError: Sample 0 is too long for .*, or never ends/);
    expect(batches.map(({ count }) => count)).toEqual([4, 1]);
  });
});

test.for([
  ['a new driver and GPU', {}, '13.0'],
  ['an old driver', { driverVersion: 12040 }, '12.0'],
  ['an old GPU', { capability: 61 }, '12.0'],
])('with NVRTC 12 and 13, %s gets one that it can use', async ([, settings, version], context) => {
  const env = { ...(await cudaEnvironment(context, settings)).env, ...(await twoToolkits(context)) };
  const printed = await succeed(process.execPath, [join(installed, 'dist/cli.js'), 'doctor', '--json'], {
    env,
  });
  const { available, devices } = JSON.parse(printed).backends.find(({ name }) => name === 'cuda');
  expect([available, devices[0]]).toEqual([true, expect.stringContaining(`NVRTC ${version}`)]);
});

describe('faults', () => {
  test.for([
    ['no device', { devices: 0 }, {}, /CUDA found no device/],
    [
      'a bad device id',
      { devices: 2 },
      { deviceId: [0, 5] },
      /There is no CUDA device 5\. The devices are 0 \(.*\), 1 /,
    ],
    ['no memory', { allocatable: 1000 }, {}, /ran out of memory.*CUDA_ERROR_OUT_OF_MEMORY/],
    ['a failed launch', { failLaunch: 4 }, {}, /\(device 0\) failed: .*CUDA_ERROR_LAUNCH_FAILED/],
    ['wrong answers', { corruptDevice: 0 }, {}, /failed the check of known answers/],
    ['an old driver', { driverVersion: 12040 }, {}, /NVRTC 13\S* is too new for this driver/],
  ])('%s rejects the run', async ([, settings, cuda, message], context) => {
    const { outcome } = await once(context, settings, 100_000, { cuda });
    expect(outcome).toMatch(/^BackendUnavailableError/);
    expect(outcome).toMatch(message);
  });

  test('two devices share a run; if one fails, the other finishes it', async (context) => {
    const cuda = { deviceId: [0, 1], batchSize: 1000 };
    const { outcome, batches } = await once(
      context,
      { devices: 2, failLaunch: 4, failDevice: 1, awaitFailure: true },
      100_000,
      { cuda },
    );
    expect(outcome).toMatchObject({ isSame: true, nWorkers: 2 });
    expect(outcome.reason).toMatch(/one device left its share to the rest \(.*device 1.*LAUNCH_FAILED/);
    expect(new Set(batches.map(({ device }) => device))).toEqual(new Set([0, 1]));
  });

  test("aborts and a model's own errors leave nothing behind, and the device works on", async (context) => {
    const { outcome, acquired } = await onStandIn(context, {}, async ({ ulam, same }) => {
      const stop = new AbortController();
      const aborted = await same(1e12, {
        keepResults: false,
        signal: stop.signal,
        onProgress: () => stop.abort(new Error('enough')),
      });
      const model = ulam.defineSimulation({ sample: (rng) => [1, 2][rng.bernoulli(1e-4) * 2] });
      const failure = (backend) => model.run(1e6, { seed: 1, backend }).catch(String);
      return [
        aborted,
        await failure('cuda'),
        await failure('sequential'),
        await Promise.all([same(5000), same(7000)]),
      ];
    });
    const [aborted, failure, expected, overlapping] = outcome;
    expect([aborted, failure]).toEqual(['Error: enough', expected]);
    expect(expected).toMatch(/^SimulationError: Sample \d+ failed: The index 2/);
    expect(overlapping).toMatchObject([{ isSame: true }, { isSame: true }]);
    expect(acquired.contexts).toBe(1);
  });
});

describe('auto', () => {
  const large = {
    backend: 'auto',
    nWorkers: 1,
    keepResults: false,
    params: { nSteps: 200 },
    tolerance: { relative: 0.05 },
  };

  test('takes CUDA for a large job only', async (context) => {
    const { outcome } = await onStandIn(
      context,
      {},
      async ({ ulam, same }, options) => [
        await same(1e4, options),
        await same(1e8, options),
        await ulam.isCudaAvailable(),
      ],
      large,
    );
    expect(outcome).toMatchObject([{ kernel: 'wasm' }, { kernel: 'cuda', isSame: true }, true]);
    expect(outcome[1].reason).toMatch(/as the job is large enough to repay a GPU/);
  });

  test('finishes on the CPU if the device fails, and says so', async (context) => {
    const { outcome } = await once(context, { failLaunch: 4 }, 1e8, large);
    expect(outcome).toMatchObject({ kernel: 'wasm', isSame: true });
    expect(outcome.reason).toMatch(/; CUDA was given up \(.*LAUNCH_FAILED/);
  });
});

test('the doctor lists the devices, and --verify finds the one that is wrong', async (context) => {
  const { env } = await cudaEnvironment(context, { devices: 2, corruptDevice: 1 });
  const { code, stdout } = await runCommand(
    process.execPath,
    [join(installed, 'dist/cli.js'), 'doctor', '--verify'],
    { env },
  );
  expect(stdout).toMatch(
    /cuda +available.*\n +driver for CUDA 13\.0; NVRTC 13.*\n +device 0: .*capability 8\.6.*\n +device 1/,
  );
  for (const backend of ['sequential', 'thread', 'process', 'cuda 0'])
    expect(stdout).toMatch(new RegExp(`${backend} +15 of 15 +[\\d,]+\n`));
  expect(stdout).toMatch(/cuda 1 +0 of 15\n[^]*cuda 1 failed on portfolio: .*known answers/);
  expect(code).toBe(1);
});

test('without the addon, the error gives the command that builds it', async () => {
  const options = { env: { XDG_CACHE_HOME: makeFolder(project) } };
  const { stderr } = await runCommand(
    process.execPath,
    [join(installed, 'dist/cli.js'), 'run', 'pi', '--backend', 'cuda'],
    options,
  );
  expect(stderr).toMatch(process.platform === 'darwin' ? /needs Linux or Windows/ : /npx ulam cuda build/);
});

test('bad options are refused by name', async () => {
  const run = (options) => new PiEstimationSimulation().run(1, options);
  await expect(run({ cuda: { deviceID: 1 } })).rejects.toThrow(/Did you mean "deviceId"/);
  await expect(run({ cuda: { deviceId: [0, 0] } })).rejects.toThrow(/each once/);
  await expect(run({ cuda: { deviceId: -1 } })).rejects.toThrow(/deviceId must be an integer of at least 0/);
  await expect(run({ cuda: { useStreams: 2 } })).rejects.toThrow(/useStreams must be a boolean/);
  await expect(run({ cuda: {}, backend: new CudaBackend() })).rejects.toThrow(/options of its own/);
});
