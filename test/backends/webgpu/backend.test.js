// Batches, faults and the automatic choice, on SwiftShader.
import {
  BackendUnavailableError,
  BlackScholesPathSimulation,
  BlackScholesSimulation,
  PortfolioSimulation,
  WebGpuBackend,
  createRng,
  defineSimulation,
} from 'ulam';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { expectClose, expectSameBits, expectWithinErrors } from '../../support/numbers.js';
import { changedGpu, swiftShader, webGpuBackend, wrap } from './support.js';

const word = defineSimulation({ sample: (rng) => rng.uint32() });
const steps = defineSimulation({
  params: { count: 1, every: 1 },
  sample(rng, { count, every }) {
    let hash = rng.uint32() | 0;
    if (rng.integer(0, every) === 0) for (let i = 0; i < count; i++) hash = Math.imul(hash ^ i, 69069);
    return hash;
  },
});

/** Records each dispatch's `{ count, fuel }`, and the buffers that are alive. */
async function watchedGpu(context, change = () => undefined, info) {
  const seen = { batches: [], buffers: new Set(), largest: 0, mostMapping: 0 };
  let mapping = 0;
  const gpu = await changedGpu(
    context,
    (device) => {
      wrap(device.queue, 'writeBuffer', (write, buffer, offset, data) => {
        const words = new Uint32Array(data.buffer);
        if (data.byteLength === 32) seen.batches.push({ count: words[2], fuel: words[6] });
        write(buffer, offset, data);
      });
      wrap(device, 'createBuffer', (create, descriptor) => {
        const buffer = create(descriptor);
        seen.buffers.add(buffer);
        seen.largest = Math.max(seen.largest, descriptor.size);
        wrap(buffer, 'destroy', (destroy) => seen.buffers.delete(buffer) && destroy());
        wrap(buffer, 'mapAsync', (map, ...args) => {
          seen.mostMapping = Math.max(seen.mostMapping, ++mapping);
          return map(...args).finally(() => mapping--);
        });
        return buffer;
      });
      change(device, seen);
    },
    info,
  );
  return { gpu, seen };
}

describe('batches', () => {
  test('beyond 65,535 workgroups and 128 MiB of results, the last sample is right', async (context) => {
    const { gpu, seen } = await watchedGpu(context);
    const n = 2 ** 24 + 1001;
    const backend = new WebGpuBackend({ gpu, batchSize: 65_535 * 64 });
    const { results } = await word.run(n, { seed: 3, backend, computeStats: false });
    for (const i of [65_535 * 64 - 1, 65_535 * 64, n - 1]) expect(results[i]).toBe(createRng(3, i).uint32());
    expect(seen).toMatchObject({ mostMapping: 2, buffers: new Set() });
  });

  test('1e4 plus a standard normal has variance 1 over 2^25 streamed samples', async (context) => {
    const model = defineSimulation({ sample: (rng) => 1e4 + rng.normal() });
    const progress = [];
    const options = { seed: 1, keepResults: false, onProgress: (done) => progress.push(done) };
    const { mean, std } = await model.run(2 ** 25, { ...options, backend: await webGpuBackend(context) });
    expectWithinErrors(mean, 1e4, 2 ** -12.5);
    expectWithinErrors(std ** 2, 1, 2 ** -12);
    expect(progress).toEqual([...new Set(progress)].sort((a, b) => a - b));
    expect([progress.length > 10, progress.at(-1)]).toEqual([true, 2 ** 25]);
  });

  test("long arrays shrink the batch to the device's limits", async (context) => {
    const { gpu, seen } = await watchedGpu(context);
    const model = defineSimulation({
      sample(rng) {
        const marks = new Float64Array(100_000);
        const at = rng.integer(0, 100_000);
        marks[at] = rng.uint32();
        return marks[at] + marks[99_999 - at];
      },
    });
    const { results } = await model.run(200, {
      seed: 1,
      backend: new WebGpuBackend({ gpu, batchSize: 1000 }),
    });
    expectSameBits(results, (await model.run(200, { seed: 1 })).results);
    expect(seen.largest).toBeGreaterThan(2 ** 26);
    expect(seen.largest).toBeLessThanOrEqual(2 ** 27);
  });

  test('their size does not change a bit', async (context) => {
    const simulation = new BlackScholesSimulation({ nSteps: 3 });
    const run = async (batchSize) =>
      simulation.run(3001, { seed: 1, backend: await webGpuBackend(context, { batchSize }) });
    expectSameBits((await run(67)).results, (await run()).results);
  });

  test('a rare long sample gets more fuel', async (context) => {
    const { gpu, seen } = await watchedGpu(context);
    // Fuel grows only after a launch that was quick, which none might be on a busy machine.
    const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now());
    onTestFinished(() => clock.mockRestore());
    const options = { seed: 1, params: { count: 2e6, every: 1000 } };
    const { results } = await steps.run(5000, { ...options, backend: new WebGpuBackend({ gpu }) });
    expectSameBits(results, (await steps.run(5000, options)).results);
    expect(new Set(seen.batches.map(({ fuel }) => fuel)).size).toBe(2);
  });

  test('a sample that never ends is stopped, and runs alone once it is known to be long', async (context) => {
    const { gpu, seen } = await watchedGpu(context);
    const run = steps.run(1e6, { params: { count: Infinity }, backend: new WebGpuBackend({ gpu }) });
    await expect(run).rejects.toThrow(/Sample \d is too long for .* or never ends/);
    expect(Math.max(...seen.batches.map(({ count }) => count))).toBe(4);
  });
});

test('Greeks, paths, a control and a tolerance all work', async (context) => {
  const backend = await webGpuBackend(context);
  const option = new BlackScholesSimulation({ nSteps: 2 });
  const [found, expected] = [
    await option.calculateGreeks(3000, { seed: 1, backend }),
    await option.calculateGreeks(3000, { seed: 1 }),
  ];
  for (const name in expected)
    expectClose(found[name].value, expected[name].value, 0, 0.01 * expected[name].stdError);

  const paths = (options) =>
    new BlackScholesPathSimulation({ nSteps: 40 }).simulatePaths(50, { seed: 1, ...options });
  const [single, double] = [await paths({ backend }), await paths()];
  double[49].forEach((price, step) => expectClose(single[49][step], price, 1e-6));

  const model = defineSimulation({ sample: (rng) => ((z) => ({ grown: Math.exp(z), z }))(rng.normal()) });
  const result = await model.run(1e8, {
    seed: 1,
    backend,
    control: { output: 'z', mean: 0 },
    tolerance: { absolute: 0.02 },
  });
  expect(result.converged).toBe(true);
  expectWithinErrors(result.mean, Math.exp(0.5), result.stdError);
});

test("a model's own error is the one that the CPU reports", async (context) => {
  const model = defineSimulation({
    sample(rng) {
      if (rng.random() < 1e-4) throw new RangeError('unlucky');
      return 1;
    },
  });
  const failure = (backend) =>
    model.run(1e6, { seed: 1, backend }).catch(({ name, message, cause }) => [name, message, cause]);
  const expected = await failure('sequential');
  expect(expected[0]).toBe('SimulationError');
  expect(await failure(await webGpuBackend(context))).toEqual(expected);
});

test('an abort rejects the run and frees the buffers', async (context) => {
  const { gpu, seen } = await watchedGpu(context);
  const stop = new AbortController();
  const options = { backend: new WebGpuBackend({ gpu }), keepResults: false, signal: stop.signal };
  await expect(
    word.run(1e12, { ...options, onProgress: () => stop.abort(new Error('enough')) }),
  ).rejects.toThrow('enough');
  await vi.waitFor(() => expect(seen.buffers.size).toBe(0), 60_000);
});

/** Each takes effect once the probe and a few batches are done. */
const FAULTS = {
  'was lost': (device, isDue) =>
    wrap(device.queue, 'submit', (submit, commands) => (submit(commands), isDue() && device.destroy())),
  'refused a command': (device, isDue) =>
    wrap(device, 'createBindGroup', (create, descriptor) =>
      create(isDue() ? { ...descriptor, entries: [] } : descriptor),
    ),
  // SwiftShader cannot be made to run out, so its report is imitated.
  'ran out of memory': (device, isDue) => {
    const scopes = [];
    wrap(device, 'pushErrorScope', (push, kind) => scopes.push(kind) && push(kind));
    wrap(device, 'popErrorScope', (pop) =>
      ((error) => (scopes.pop() === 'out-of-memory' && isDue() ? { message: 'No room.' } : error))(pop()),
    );
  },
};

test.for(Object.keys(FAULTS))(
  'a device that %s rejects the run, and the next run works',
  async (fault, context) => {
    let isBroken = true;
    const { gpu } = await watchedGpu(context, (device, seen) =>
      FAULTS[fault](device, () => isBroken && seen.batches.length > 8),
    );
    const backend = new WebGpuBackend({ gpu, batchSize: 1000 });
    const run = word.run(1e5, { backend });
    await expect(run).rejects.toThrow(BackendUnavailableError);
    await expect(run).rejects.toThrow(fault);
    isBroken = false;
    expect((await word.run(10, { seed: 1, backend })).results[9]).toBe(createRng(1, 9).uint32());
  },
);

describe('auto', () => {
  const HARDWARE = { vendor: 'acme', architecture: 'one', isFallbackAdapter: false };
  /** About two seconds for one worker, as `auto` reckons, but the tolerance is met at once. */
  const large = { seed: 1, nWorkers: 1, keepResults: false, tolerance: { relative: 0.1 } };
  const run = (options, n = 1e7) => new PortfolioSimulation({ years: 0.5 }).run(n, { ...large, ...options });

  function offer(gpu) {
    vi.stubGlobal('navigator', { gpu });
    vi.stubEnv('XDG_CACHE_HOME', '/no/addon/here');
    onTestFinished(() => void vi.unstubAllGlobals().unstubAllEnvs());
  }

  test('takes a GPU only for a large job that permits f32', async (context) => {
    offer((await watchedGpu(context, undefined, HARDWARE)).gpu);
    expect((await run({ precision: 'f32' })).metadata).toMatchObject({
      backend: 'webgpu',
      reason: 'A single-precision WGSL kernel ran on acme one, as the job is large enough to repay a GPU.',
    });
    for (const { metadata } of [await run(), await run({ precision: 'f32' }, 1e4)])
      expect([metadata.kernel, metadata.reason]).toEqual(['wasm', expect.not.stringContaining('GPU')]);
  });

  test('never takes a software adapter', async (context) => {
    offer(await swiftShader(context));
    expect((await run({ precision: 'f32' })).metadata.reason).toMatch(
      /; WebGPU was given up \(The only adapter, .*, runs on the CPU\)\.$/,
    );
  });

  test('starts again on the CPU if the device is lost, and says so', async (context) => {
    const loseLate = (device, seen) => FAULTS['was lost'](device, () => seen.batches.length > 12);
    offer((await watchedGpu(context, loseLate, HARDWARE)).gpu);
    const tolerance = { relative: 0.001 };
    const { mean, metadata } = await run({ precision: 'f32', tolerance });
    expect(metadata.reason).toMatch(
      /^A tuned SIMD kernel ran .*; WebGPU was given up \(The device acme one was lost/,
    );
    expect(mean).toBe((await run({ tolerance })).mean);
  });

  test('stays in f64 where rounding would spoil the error bar', async (context) => {
    offer((await watchedGpu(context, undefined, HARDWARE)).gpu);
    const { metadata } = await run({ precision: 'f32', params: { useGbm: false, volatility: 0.001 } });
    expect([metadata.kernel, metadata.reason]).toEqual([
      'wasm',
      expect.stringContaining('would move a mean'),
    ]);
  });
});

test('what cannot run on a GPU is refused by name', async () => {
  const text = defineSimulation({ sample: (rng) => +new Date(rng.random()) });
  await expect(text.run(10, { backend: 'webgpu' })).rejects.toThrow(/cannot be compiled, because/);
  await expect(word.run(10, { backend: 'webgpu', compile: false })).rejects.toThrow(
    /runs only compiled models/,
  );
  await expect(word.run(10, { backend: 'webgpu', precision: 'f64' })).rejects.toThrow(/computes in f32/);
  expect(() => new WebGpuBackend({ batchSize: 0 })).toThrow(/batchSize must be an integer from 1/);
  const gpu = { requestAdapter: async () => null };
  await expect(word.run(10, { backend: new WebGpuBackend({ gpu }) })).rejects.toThrow(/found no adapter/);
});
