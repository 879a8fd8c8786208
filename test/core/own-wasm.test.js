// defineWasmSimulation, on modules that the real tools build from the packed examples.
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import asc from 'assemblyscript/asc';
import { SimulationError, createRng, defineSimulation, defineWasmSimulation, normalCdf } from 'ulam';
import { describe, expect, test } from 'vitest';
import { ROOT, makeFolder, succeed } from '../support/commands.js';
import { failureOf } from '../support/failure.js';
import { expectSameBits, expectShare, expectWithinErrors, statisticsOf } from '../support/numbers.js';
import { project } from '../support/project.js';
import { missing, needProgram } from '../support/tools.js';

const BACKENDS = ['sequential', 'thread', 'process'];

function copyExample(name) {
  const folder = makeFolder(project);
  cpSync(join(project, 'node_modules/ulam/examples', name), folder, { recursive: true });
  return folder;
}

async function buildAssemblyScript() {
  const cwd = copyExample('assemblyscript');
  const compiler = join(ROOT, 'node_modules/assemblyscript/bin/asc.js');
  const args = [compiler, 'stall.ts', '--outFile', 'stall.wasm', '-O3', '--runtime', 'stub'];
  await succeed(process.execPath, args, { cwd });
  return cwd;
}

async function buildRust(context) {
  const [wasmPack, rustc] = ['wasm-pack', 'rustc', 'cargo', 'wasm-bindgen'].map((name) =>
    needProgram(context, name),
  );
  const library = await succeed(rustc, ['--target', 'wasm32-unknown-unknown', '--print', 'target-libdir']);
  if (!existsSync(library.trim())) missing(context, "Rust's wasm32-unknown-unknown target is not installed");
  const cwd = copyExample('rust');
  // The compiled dependencies outlive the copy, so that only the first run waits for them.
  const env = { CARGO_TARGET_DIR: process.env.CARGO_TARGET_DIR ?? join(ROOT, 'target') };
  await succeed(wasmPack, ['build', '--target', 'web', '--mode', 'no-install'], { cwd, env });
  return cwd;
}

const plainStall = defineSimulation({
  name: 'Stall',
  params: { stock: 100, cost: 2, price: 5, meanDemand: 100, sdDemand: 15, rainChance: 0.3 },
  sample(rng, { stock, cost, price, meanDemand, sdDemand, rainChance }) {
    const share = rng.random() < rainChance ? 0.5 : 1;
    const demand = share * rng.normal(meanDemand, sdDemand);
    if (demand < 0) throw new RangeError('demand is negative');
    return { profit: price * Math.min(demand, stock) - cost * stock, soldOut: demand >= stock ? 1 : 0 };
  },
});

const plainDrawdown = defineSimulation({
  name: 'Drawdown',
  params: { start: 100, drift: 0.0003, volatility: 0.01, days: 250 },
  sample(rng, { start, drift, volatility, days }) {
    let [price, peak, drawdown] = [start, start, 0];
    for (let day = 0; day < days; day++) {
      price *= 1 + drift + volatility * rng.normal();
      if (price <= 0) throw new RangeError('the price must stay positive');
      peak = Math.max(peak, price);
      drawdown = Math.max(drawdown, 1 - price / peak);
    }
    return { price, drawdown };
  },
});

const normalPdf = (z) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);

/** E min(X, cap) for a normal X. */
function meanCapped(mean, sd, cap) {
  const z = (cap - mean) / sd;
  return cap - sd * (z * normalCdf(z) + normalPdf(z));
}

const EXAMPLES = [
  {
    language: 'AssemblyScript',
    build: buildAssemblyScript,
    plain: plainStall,
    changed: { rainChance: 0.6, stock: 80 },
    failing: { sdDemand: 26 },
    failure: /demand is negative \(stall\.ts:\d+:\d+\)/,
    async expectKnownAnswers(simulation) {
      const n = 200_000;
      const { profit, soldOut } = (await simulation.run(n, { seed: 1 })).outputs;
      const sold = 0.7 * meanCapped(100, 15, 100) + 0.3 * meanCapped(50, 7.5, 100);
      expectWithinErrors(profit.mean, 5 * sold - 200, profit.stdError);
      expectShare(n * soldOut.mean, n, 0.7 * 0.5 + 0.3 * normalCdf(-50 / 7.5));
    },
  },
  {
    language: 'Rust',
    build: buildRust,
    plain: plainDrawdown,
    changed: { days: 101, start: 40 },
    failing: { days: 3, volatility: 0.24 },
    failure: /unreachable/,
    async expectKnownAnswers(simulation) {
      const { price } = (await simulation.run(50_000, { seed: 1 })).outputs;
      expectWithinErrors(price.mean, 100 * 1.0003 ** 250, price.stdError);
      // In one day without drift, the fall is volatility × max(0, −z).
      const { drawdown } = (await simulation.run(200_000, { seed: 1, params: { days: 1, drift: 0 } }))
        .outputs;
      expectWithinErrors(drawdown.mean, 0.01 * normalPdf(0), drawdown.stdError);
    },
  },
];

describe.for(EXAMPLES)(
  'the $language example',
  ({ build, plain, changed, failing, failure, expectKnownAnswers }) => {
    let folder;
    const fileOf = async (context) => join((folder ??= await build(context)), 'model.mjs');
    const load = async (context) => (await import(pathToFileURL(await fileOf(context)).href)).default;

    test('gives the known answers', async (context) => expectKnownAnswers(await load(context)));

    test.for(BACKENDS)('has the bits of a plain model, on the %s backend', async (backend, context) => {
      const options = { seed: 2, params: changed };
      const result = await (await load(context)).run(20_011, { ...options, backend, nWorkers: 2 });
      const expected = await plain.run(20_011, { ...options, backend: 'sequential', compile: false });
      expect(result.metadata).toMatchObject({ backend, kernel: 'wasm' });
      expect(statisticsOf(result)).toEqual(statisticsOf(expected));
      expected.columns.forEach(({ name, results }) => expectSameBits(result.outputs[name].results, results));
    });

    test('replays a sample, from a result or from JSON whose keys were sorted', async (context) => {
      const simulation = await load(context);
      const result = await simulation.run(3000, { seed: 3, params: changed });
      const stored = JSON.parse(JSON.stringify(result));
      stored.metadata.params = Object.fromEntries(Object.entries(stored.metadata.params).sort());
      for (const index of [0, 1025, 2999]) {
        const expected = Object.fromEntries(
          result.columns.map(({ name, results }) => [name, results[index]]),
        );
        expect(simulation.replay(result, index)).toEqual(expected);
        expect(simulation.replay(stored, index)).toEqual(expected);
      }
    });

    test.for(BACKENDS)('names the first sample that traps, on the %s backend', async (backend, context) => {
      const simulation = await load(context);
      const options = { seed: 4, params: failing };
      const error = await failureOf(simulation.run(200_000, { ...options, backend, nWorkers: 2 }));
      const expected = await failureOf(
        plain.run(200_000, { ...options, backend: 'sequential', compile: false }),
      );
      expect(expected.sampleIndex, 'it should lie beyond the first call').toBeGreaterThan(1024);
      expect(error).toMatchObject({ name: 'SimulationError', sampleIndex: expected.sampleIndex });
      expect(error.message).toMatch(failure);
      expect(error.cause.message).toMatch(failure);
      expect(() => simulation.replay(error)).toThrow(failure);
      const before = error.sampleIndex - 1;
      expect(simulation.replay(error, before)).toEqual(plain.replay(expected, before));
    });

    test('runs from the command', async (context) => {
      const command = join(project, 'node_modules/ulam/dist/cli.js');
      const args = [command, 'run', await fileOf(context), '-n', '1000', '--seed', '5', '--json'];
      const { mean } = JSON.parse(await succeed(process.execPath, args));
      expect(mean).toBe((await plain.run(1000, { seed: 5 })).mean);
    });
  },
);

test('what the examples build stays out of the package', async () => {
  const { files } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const built = [
    'assemblyscript/stall.wasm',
    'rust/Cargo.lock',
    'rust/pkg/drawdown.js',
    'rust/target/CACHEDIR.TAG',
  ];
  const cwd = makeFolder(project, {
    'package.json': JSON.stringify({ name: 'packed', version: '1.0.0', files }),
    ...Object.fromEntries([...built, 'rust/src/lib.rs'].map((path) => [`examples/${path}`, ''])),
  });
  const [packed] = JSON.parse(await succeed('npm', ['pack', '--dry-run', '--json'], { cwd }));
  expect(packed.files.map(({ path }) => path).sort()).toEqual(['examples/rust/src/lib.rs', 'package.json']);
});

const RESERVE = 'export function reserve(bytes: usize): usize { return heap.alloc(bytes); }';
const simulateAs = (body) =>
  `export function simulate(params: usize, draws: usize, out: usize, count: usize): void { ${body} }`;
const storeEach = (value) =>
  simulateAs(`for (let i: usize = 0; i < count; i++) store<f64>(out + 8 * i, ${value});`);

async function assemble(source, options) {
  const { error, stderr, binary } = await asc.compileString(source, { runtime: 'stub', ...options });
  if (error) throw new Error(String(stderr));
  return binary;
}

/** Each sample is its first draw. */
const echo = await assemble(RESERVE + storeEach('load<f64>(draws + 8 * i)'));

describe('the interface', () => {
  test('one output is a bare number, and compile: false calls the module for each sample', async () => {
    const simulation = defineWasmSimulation({ wasm: echo, draws: { uniforms: 1 } });
    const expected = Array.from({ length: 1030 }, (_, i) => createRng(6, i).random());
    for (const compile of [true, false]) {
      const result = await simulation.run(1030, { seed: 6, compile });
      expectSameBits(result.results, expected);
      expect(simulation.replay(result, 1029)).toBe(expected[1029]);
    }
  });

  test('it takes an ArrayBuffer or a view of part of one, and keeps a copy', async () => {
    const padded = new Uint8Array([0, ...echo, 0]);
    const exact = echo.slice();
    const simulations = [padded.subarray(1, -1), exact.buffer].map((wasm) =>
      defineWasmSimulation({ wasm, draws: { normals: 1 } }),
    );
    padded.fill(0);
    exact.fill(0);
    for (const simulation of simulations)
      expect((await simulation.run(1, { seed: 6 })).mean).toBe(createRng(6, 0).normal());
  });

  test('a boolean is 0 or 1, and an array follows its length', async () => {
    const copyParams =
      'for (let i: usize = 0; i < 4 * count; i++) store<f64>(out + 8 * i, load<f64>(params + 8 * (i / count)));';
    const simulation = defineWasmSimulation({
      wasm: await assemble(RESERVE + simulateAs(copyParams)),
      params: { on: true, sizes: [7, 8], last: 9 },
      draws: {},
      outputs: ['a', 'b', 'c', 'd'],
    });
    const received = async (params) => (await simulation.run(5, { params })).columns.map(({ mean }) => mean);
    expect(await received()).toEqual([1, 2, 7, 8]);
    expect(await received({ on: false, sizes: [5] })).toEqual([0, 1, 5, 9]);
  });

  test('it takes the most draws allowed, and the module may grow its memory', async () => {
    const last = 'memory.grow(1) < 0 ? 0 : load<f64>(draws + 8 * (999999 * count + i))';
    const simulation = defineWasmSimulation({
      wasm: await assemble(RESERVE + storeEach(last)),
      draws: { uniforms: 1e6 },
    });
    const rng = createRng(6, 4);
    for (let i = 1; i < 1e6; i++) rng.uint32();
    expect((await simulation.run(5, { seed: 6, backend: 'sequential' })).results[4]).toBe(rng.random());
  });

  test('a streamed run has the mean of a kept one', async () => {
    const simulation = defineWasmSimulation({ wasm: echo, draws: { normals: 1 } });
    const options = { seed: 6, backend: 'thread', nWorkers: 2 };
    const streamed = await simulation.run(1_000_003, { ...options, keepResults: false });
    expect(streamed.mean).toBe((await simulation.run(1_000_003, options)).mean);
  });

  test('an output that is never written is NaN', async () => {
    const simulation = defineWasmSimulation({ wasm: echo, draws: { uniforms: 1 }, outputs: ['a', 'b'] });
    const { a, b } = (await simulation.run(2000)).outputs;
    expect([a.nanCount, b.nanCount]).toEqual([0, 2000]);
  });
});

describe('faults', () => {
  test.for([
    [{ wasm: 'model.wasm' }, TypeError, 'wasm must be the bytes of a module; got "model.wasm".'],
    [{ wasm: echo.subarray(0, 30) }, TypeError, 'wasm could not be loaded: '],
    [{ wasm: new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0]) }, TypeError, 'must export the memory "memory"'],
    [{ output: ['a'] }, TypeError, 'Did you mean "outputs"?'],
    [{ draws: undefined }, TypeError, 'draws must be a plain object; got undefined.'],
    [{ draws: { normal: 1 } }, TypeError, 'Did you mean "normals"?'],
    [
      { draws: { uniforms: 1.5 } },
      RangeError,
      'draws.uniforms must be an integer from 0 to 1000000; got 1.5.',
    ],
    [{ params: { kind: 'put' } }, TypeError, 'params.kind must be a number, a boolean or an array of them'],
    [{ outputs: ['a', 'a'] }, TypeError, 'outputs must be an array of different names'],
    [{ outputs: [] }, RangeError, 'outputs.length must be an integer from 1'],
    [{ outputs: ['a', 2] }, TypeError, 'outputs[1] must be a non-empty string; got 2.'],
    [{ validate: true }, TypeError, 'validate must be a function; got true.'],
  ])('bad definition %# is refused at once', ([fields, type, message]) => {
    const define = () => defineWasmSimulation({ wasm: echo, draws: {}, ...fields });
    expect(define).toThrow(type);
    expect(define).toThrow(message);
  });

  test.for([
    ['wasm must export the function "simulate"', RESERVE],
    ['wasm must export the function "reserve"', storeEach('1')],
    ['wasm must not import the memory "env.memory"', RESERVE + storeEach('1'), { importMemory: true }],
  ])('%s', async ([message, source, options]) => {
    const wasm = await assemble(source, options);
    expect(() => defineWasmSimulation({ wasm, draws: {} })).toThrow(message);
  });

  const reserveAt = (address) =>
    `export function reserve(bytes: usize): usize { memory.grow(1); return ${address}; }`;
  test.for([
    ['with that much room; got 0.', reserveAt(0) + storeEach('1')],
    ['with that much room; got 12.', reserveAt(12) + storeEach('1')],
    ['with that much room; got 65536.', reserveAt(65536) + storeEach('1')],
    ['simulate must take 4 arguments', RESERVE + 'export function simulate(out: usize): void {}'],
    ['called its import "env.seed"', RESERVE + storeEach('Math.random()')],
    ['Aborted (input.ts:1:', RESERVE + simulateAs('assert(count == 0);')],
  ])('a run fails at sample 0: %s', async ([message, source]) => {
    const error = await failureOf(defineWasmSimulation({ wasm: await assemble(source), draws: {} }).run(10));
    expect(error).toBeInstanceOf(SimulationError);
    expect(error).toMatchObject({ sampleIndex: 0, message: expect.stringContaining(message) });
  });

  test("a run's parameters go through validate, and then draws", async () => {
    const simulation = defineWasmSimulation({
      wasm: echo,
      params: { steps: 1 },
      validate({ steps }) {
        if (steps < 1) throw new RangeError('too few steps');
      },
      draws: ({ steps }) => ({ normals: steps }),
    });
    await expect(simulation.run(1, { params: { steps: -1 } })).rejects.toThrow('too few steps');
    await expect(simulation.run(1, { params: { steps: 2.5 } })).rejects.toThrow(
      'draws.normals must be an integer',
    );
  });
});
