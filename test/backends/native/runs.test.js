// Runs that use a native kernel, with the machine's own compiler.
import { join } from 'node:path';
import { BackendUnavailableError, BlackScholesSimulation, PortfolioSimulation, defineSimulation } from 'ulam';
import { gbmOptionModel } from 'ulam/mlmc';
import { beforeEach, expect, inject, test } from 'vitest';
import { expectSameBits, statisticsOf } from '../../support/numbers.js';
import { needProgram } from '../../support/tools.js';

process.env.ULAM_NATIVE_CACHE = join(inject('scratch'), 'kernels');
beforeEach((context) => void needProgram(context, 'cc', 'gcc', 'clang'));

const SET = expect.stringMatching(/^(avx512|avx2|neon)$/);

async function expectSame(model, n, options) {
  const expected = await model.run(n, { seed: 4, ...options, backend: 'sequential', native: false });
  const found = await model.run(n, { seed: 4, ...options, native: true });
  expect(expected.metadata).not.toHaveProperty('native');
  expect(found.metadata).toMatchObject({
    kernel: 'wasm',
    native: SET,
    reason: expect.stringContaining('native code'),
  });
  expect(statisticsOf(found)).toEqual(statisticsOf(expected));
  expectSameBits(found.results, expected.results);
}

test.for(['sequential', 'thread', 'process'])(
  'on %s, samples and statistics keep their bits',
  async (backend) => {
    const call = new BlackScholesSimulation({ nSteps: 1 });
    await expectSame(call, 5, { backend });
    for (const keepResults of [true, false]) await expectSame(call, 1_500_007, { backend, keepResults });
  },
);

test('so do those of values that are tied, far out or not finite', async () => {
  const sample = (rng) => {
    const u = rng.random();
    return {
      odd: u < 1e-4 ? NaN : u < 2e-4 ? -Infinity : u < 3e-4 ? Infinity : 1 / (u - 0.5),
      die: Math.ceil(6 * u),
      tiny: 1e-200 * u,
    };
  };
  for (const keepResults of [true, false])
    await expectSame(defineSimulation({ sample }), 1_200_000, {
      keepResults,
      statsContext: { nanPolicy: 'omit' },
    });
});

test.for([[[0, 0.001, 99.999, 100]], [Array.from({ length: 19 }, (_, i) => (i * i) / 200)]])(
  'and the percentiles %j',
  async ([percentiles]) => {
    const model = defineSimulation({
      sample: (rng) => ({ z: rng.normal(), floored: Math.max(-1, rng.normal()) }),
    });
    await expectSame(model, 600_000, { percentiles, computeStats: false });
  },
);

test('and those of a multilevel run', async () => {
  const run = (native) =>
    gbmOptionModel().run({ counts: [300_000, 70_000], seed: 2, keepSamples: false, native });
  const [found, expected] = [await run(true), await run(false)];
  expect([found.mean, found.stdError]).toEqual([expected.mean, expected.stdError]);
  expect(found.metadata.native).toEqual(SET);
});

test('a failure has the same sample and message', async () => {
  const model = defineSimulation({
    sample(rng) {
      const u = rng.random();
      if (u < 1e-4) throw new RangeError(`Too small: ${u}`);
      return u;
    },
  });
  const [found, expected] = await Promise.all(
    [true, false].map((native) => model.run(1e5, { seed: 1, native }).catch((error) => error)),
  );
  expect(found.cause).toBeInstanceOf(RangeError);
  expect([found.sampleIndex, found.message]).toEqual([expected.sampleIndex, expected.message]);
});

test('auto takes a kernel that is in the cache', async () => {
  const model = new PortfolioSimulation();
  await model.run(4, { native: true });
  expect((await model.run(20_000, { native: 'auto' })).metadata.native).toEqual(SET);
});

test('what cannot be native is refused with its cause', async () => {
  const model = new PortfolioSimulation();
  await expect(model.run(4, { native: 'yes' })).rejects.toThrow('native must be true, false or "auto"');
  await expect(model.run(4, { native: true, compile: false })).rejects.toThrow('compile: false');
  await expect(model.run(4, { native: true, backend: 'webgpu' })).rejects.toThrow('webgpu');
  const plain = defineSimulation({ sample: (rng) => String(rng.random()).length });
  await expect(plain.run(4, { native: true })).rejects.toThrow('cannot be compiled');
  const wide = defineSimulation({ sample: (rng) => Array.from({ length: 5000 }, () => rng.random()) });
  await expect(wide.run(4, { native: true })).rejects.toThrow(BackendUnavailableError);
});
