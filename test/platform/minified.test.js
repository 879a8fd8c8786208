// The minified files are built differently from the package, so they are compared with it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import * as ulam from 'ulam';
import { expect, test } from 'vitest';
import { ROOT } from '../support/commands.js';
import { everyModel } from '../support/every-model.js';

const urlOf = (name) => pathToFileURL(join(ROOT, 'dist', name));
const minified = await import(urlOf('ulam.min.mjs').href);

test.for(['ulam.min.js', 'ulam.min.mjs'])('%s is under 250 kB gzipped', (name) => {
  expect(gzipSync(readFileSync(urlOf(name)), { level: 9 }).length).toBeLessThan(250_000);
});

test('the global of ulam.min.js has every public name', () => {
  const global = new Function(`${readFileSync(urlOf('ulam.min.js'), 'utf8')}; return ulam;`)();
  expect(Object.keys(global).sort()).toEqual(Object.keys(ulam).sort());
});

const SAMPLES = {
  continuous: (rng, { shape }) => [
    rng.uniform(1, 2) + rng.normal64() + rng.random64() + rng.exponential(2) + rng.lognormal(),
    rng.weibull(shape) + rng.gamma(shape) + rng.gamma(rng.uniform(0.1, 3)) + rng.beta(shape, 2),
    rng.chiSquare(3) + rng.studentT(4) + rng.triangular(0, 1, 3) + rng.pert(0, 1, 3),
  ],
  discrete: (rng, { weights }) => [
    rng.integer(0, 7) + rng.bernoulli(0.3) + rng.choice(weights),
    rng.poisson(3) + rng.poisson(rng.uniform(1, 90)) + rng.binomial(9, 0.4) + rng.binomial(900, rng.random()),
  ],
  maths(rng) {
    const x = rng.random();
    return [
      Math.sin(9 * x) + Math.cos(x) + Math.tan(x) + Math.asin(x) + Math.acos(x) + Math.atan2(x, -1),
      Math.sinh(x) + Math.cosh(x) + Math.tanh(x) + Math.expm1(x) + Math.log1p(x) + Math.log10(x),
      x ** (x + 1) + Math.cbrt(x) + Math.hypot(x, 2) + Math.round(9 * x) + Math.sign(x - 0.5),
      Math.exp(x) + Math.log(x) + Math.log2(x) + Math.atan(x),
      Math.asinh(x) + Math.acosh(1 + x) + Math.atanh(x),
    ];
  },
  arrays(rng, { weights, correlation }) {
    const draws = weights.map((weight) => weight * rng.random());
    const large = draws.findIndex((draw) => draw > 1);
    return [draws.reduce((a, b) => a + b) + large + draws.at(-1), rng.correlatedNormals(correlation)[1]];
  },
};

async function modelsOf(library) {
  const correlation = [0, 1].map((i) => [0, 1].map((j) => (i === j ? 1 : 0.5)));
  const params = { shape: 1.5, weights: [1, 2, 3], correlation };
  const builtIn = (await everyModel(library, () => ({}))).filter(([, simulation]) => simulation);
  const own = Object.entries(SAMPLES).map(([name, sample]) => [
    name,
    library.defineSimulation({ params, sample }),
  ]);
  return [...builtIn, ...own];
}

/** The samples, the GPU's tables, and the size of the code that was made for the CPU and for WebGPU. */
async function outcomeOf(library, [, simulation, options]) {
  const kernels = [];
  const note = (job) => kernels.push(job.kernel);
  const sequential = new library.SequentialBackend();
  const backend = { name: 'spy', run: (job, execution) => (note(job), sequential.run(job, execution)) };
  const { columns } = await simulation.run(300, { seed: 3, ...options, backend, compile: true });
  const device = { name: 'spy', devices: [{}], run: async (job) => Promise.reject(note(job)) };
  const gpu = { name: 'webgpu', language: 'wgsl', run() {}, connect: async () => device };
  await expect(simulation.run(300, { seed: 3, ...options, backend: gpu })).rejects.toBe(kernels.length + 1);
  const [{ kind, code = [] }, { source, format, data }] = [kernels[0], kernels.at(-1)];
  return {
    samples: columns.map(({ results }) => results),
    kind,
    format,
    data,
    sizes: [code.length, source.length],
  };
}

test('every built-in, sampler and maths function compiles, to the same samples and about as much code', async () => {
  const [models, originals] = [await modelsOf(minified), await modelsOf(ulam)];
  for (const [i, model] of models.entries()) {
    const { sizes, ...found } = await outcomeOf(minified, model);
    const { sizes: expectedSizes, ...expected } = await outcomeOf(ulam, originals[i]);
    expect(found, model[0]).toEqual(expected);
    sizes.forEach((size, target) => expect(size, model[0]).toBeLessThanOrEqual(1.05 * expectedSizes[target]));
  }
});

test.for(['thread', 'process'])('the %s workers of ulam.min.mjs run in Node', async (backend) => {
  const run = async (library, options) =>
    (await library.defineSimulation({ sample: SAMPLES.maths }).run(999, { seed: 1, ...options })).results;
  const expected = await run(ulam, { backend: 'sequential' });
  expect(await run(minified, { backend, nWorkers: 1 })).toEqual(expected);
  const plain = { compile: false, nWorkers: 1 };
  expect(await run(minified, { backend, ...plain })).toEqual(await run(ulam, { backend, ...plain }));
});

test('CUDA is refused by name', async () => {
  expect(await minified.isCudaAvailable()).toBe(false);
  const error = await new minified.PiEstimationSimulation().run(9, { backend: 'cuda' }).catch((e) => e);
  expect(error).toBeInstanceOf(minified.BackendUnavailableError);
  expect(error.message).toMatch(/^CUDA needs Node\. The minified files leave it out/);
});

test.for([
  ['distributions', []],
  ['analysis', ['distributions']],
  ['mlmc', []],
  ['mesh', []],
  ['market', []],
  ['report', ['mlmc']],
])('ulam-%s.min.mjs loads only the files that it builds on', ([name, others]) => {
  const imported = readFileSync(urlOf(`ulam-${name}.min.mjs`), 'utf8').matchAll(
    /from"\.\/ulam-(\w+)\.min\.mjs"/g,
  );
  expect(Array.from(imported, ([, other]) => other)).toEqual(others);
});
