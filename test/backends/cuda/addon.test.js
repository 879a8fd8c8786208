import { copyFileSync, mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { ROOT, makeFolder, runCommand, succeed } from '../../support/commands.js';
import { project } from '../../support/project.js';
import { needProgram } from '../../support/tools.js';
import { NOTHING, addonLoader, cudaEnvironment, nvidiaInclude, realNvrtcEnvironment } from './support.js';

const installed = join(project, 'node_modules/ulam');
const CHILD = pathToFileURL(join(ROOT, 'test/backends/cuda/child.js')).href;

/** Calls `program` in a new process, which must end by itself. It gets child.js's exports, and Node's `require`. */
async function inChild({ env }, program, input) {
  const script = `import('${CHILD}')
    .then((child) => (${program})({ ...child, require, url: '${CHILD}' }, ${JSON.stringify(input)}))
    .then((result) => console.log(JSON.stringify(result)));`;
  const options = { env: { ...env, ADDON_LOADER: await addonLoader() } };
  return JSON.parse((await succeed(process.execPath, ['-e', script], options)) || 'null');
}

/** The same on the stand-in driver, which must be left with nothing. */
async function onStandIn(context, settings, program, input) {
  const environment = await cudaEnvironment(context, settings);
  const result = await inChild(environment, program, input);
  const report = environment.report();
  expect(report).toMatchObject({ live: NOTHING, misuses: [] });
  return { result, report };
}

const newPath = () => join(makeFolder(project), 'file');
const expected = (count, start = 0) => Array.from({ length: count }, (_, i) => 0.5 * (start + i) + 7);
const error = (name, pattern) => ({ name, message: expect.stringMatching(pattern) });
const driverError = (code, pattern) => ({ ...error('Error', pattern), code });

describe('building', () => {
  const build = (env) =>
    runCommand(process.execPath, [join(installed, 'dist/cli.js'), 'cuda', 'build'], { env });

  test('the package holds the sources and the licence of the headers, but no stand-in, binary or install script', () => {
    const files = readdirSync(installed, { recursive: true });
    expect(files).toContain(join('dist/cuda-addon/addon.cc'));
    expect(files.filter((path) => /stand-in|shim|cuda\.h|binding\.gyp|\.(so|node)$/.test(path))).toEqual([]);
    const { scripts } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
    expect(Object.keys(scripts).filter((name) => name.endsWith('install'))).toEqual([]);
    expect(readFileSync(join(installed, 'dist/THIRD-PARTY-LICENSES.txt'), 'utf8')).toContain(
      'node-api-headers',
    );
  });

  test("the addon's declarations agree with NVIDIA's headers", async (context) => {
    const source = join(ROOT, 'test/backends/cuda/declarations.cc');
    const flags = ['-std=c++17', '-fsyntax-only', '-isystem', nvidiaInclude(context), source];
    expect(await runCommand(needProgram(context, 'g++'), flags)).toMatchObject({ code: 0, stderr: '' });
  });

  test.runIf(process.platform === 'linux')('a build that fails says why, and leaves nothing', async () => {
    const cache = makeFolder(project);
    const broken = join(cache, 'broken');
    writeFileSync(broken, '#!/bin/sh\necho "unknown standard" >&2\nexit 1\n', { mode: 0o755 });
    for (const [env, message] of [
      [{ CXX: '', PATH: cache }, /No C\+\+ compiler was found \(tried c\+\+, g\+\+, clang\+\+\)/],
      [{ CXX: 'g++ -O2' }, /CXX is "g\+\+ -O2", but there is no such program/],
      [{ CXX: broken }, /broken could not build the CUDA addon.*\nunknown standard/],
    ]) {
      const outcome = await build({ ...env, XDG_CACHE_HOME: cache });
      expect(outcome).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
    }
    expect(readdirSync(join(cache, 'ulam'))).toEqual([]);
  });

  test('an addon that is missing, stale or damaged gives the remedy, and is found once it is built', async (context) => {
    const { env } = await realNvrtcEnvironment(context);
    const [name] = readdirSync(join(env.XDG_CACHE_HOME, 'ulam'));
    const built = join(env.XDG_CACHE_HOME, 'ulam', name);
    const cache = makeFolder(project, { 'ulam/.keep': '' });
    copyFileSync(built, join(cache, 'ulam', name.replace(/\w+\.node/, '0123456789abcdef.node')));
    const program = async ({ loadCudaAddon, failure, require }, [from, to]) => {
      const missing = await failure(loadCudaAddon());
      require('node:fs').writeFileSync(to, 'damaged');
      const damaged = await failure(loadCudaAddon());
      require('node:fs').copyFileSync(from, to);
      return [missing, damaged, await failure((await loadCudaAddon()).devices())];
    };
    const elsewhere = { env: { ...env, XDG_CACHE_HOME: cache } };
    expect(await inChild(elsewhere, program, [built, join(cache, 'ulam', name)])).toEqual([
      error('BackendUnavailableError', /not built; run `npx ulam cuda build`/),
      error('BackendUnavailableError', /could not be loaded .*`npx ulam cuda build`/),
      error('BackendUnavailableError', /driver could not be loaded .*no-driver\.so.*ULAM_CUDA_DRIVER/),
    ]);
  });
});

describe("NVIDIA's NVRTC", () => {
  test('compiles for old, new and compatible architectures, and explains what it refuses', async (context) => {
    const result = await inChild(await realNvrtcEnvironment(context), async ({ KERNEL, ...child }) => {
      const addon = await child.loadCudaAddon();
      const cubins = await Promise.all([75, 120, 79].map((capability) => addon.compile(KERNEL, capability)));
      return {
        compiler: await addon.compiler(),
        cubins: cubins.map((cubin) => Buffer.from(cubin).toString('latin1')),
        // Only an image that passes the addon's own check gets as far as the driver.
        opened: await Promise.all(cubins.map((cubin) => child.failure(addon.open(0, cubin, child.SLOPE)))),
        syntax: await child.failure(addon.compile('__global__ void f() { mistake; }', 75)),
        tooOld: await child.failure(addon.compile(KERNEL, 35)),
      };
    });
    expect(result.compiler).toEqual({ version: '13.5', architectures: expect.arrayContaining([75, 120]) });
    const EM_CUDA = 190;
    for (const [i, architecture] of [75, 120, 75].entries()) {
      const cubin = result.cubins[i];
      expect([cubin.slice(1, 4), cubin.charCodeAt(18)]).toEqual(['ELF', EM_CUDA]);
      // A cubin records the options of the assembler.
      expect(cubin.match(/-arch sm_\d+|-fmad \w+/g)).toEqual([`-arch sm_${architecture}`, '-fmad false']);
      expect(result.opened[i].name).toBe('BackendUnavailableError');
    }
    expect(result.syntax).toEqual(error('Error', /NVRTC_ERROR_COMPILATION:\n.*"mistake" is undefined/));
    expect(result.tooOld).toEqual(error('Error', /cannot compile for sm_35; it supports sm_75, sm_80/));
  });

  test('is found in a toolkit or a Python environment, unless ULAM_NVRTC names another file', async (context) => {
    const { env } = await realNvrtcEnvironment(context);
    const unset = { ULAM_NVRTC: '', CUDA_PATH: '', CUDA_HOME: '', VIRTUAL_ENV: '', CONDA_PREFIX: '' };
    const version = ({ loadCudaAddon }) =>
      loadCudaAddon()
        .then((addon) => addon.compiler())
        .then((compiler) => compiler.version, String);
    for (const [variable, folder] of [
      ['CUDA_HOME', 'lib64'],
      ['VIRTUAL_ENV', 'lib/python3.12/site-packages/nvidia/cu13/lib'],
      ['CONDA_PREFIX', 'lib'],
    ]) {
      const root = makeFolder(project);
      mkdirSync(dirname(join(root, folder)), { recursive: true });
      symlinkSync(dirname(env.ULAM_NVRTC), join(root, folder));
      const found = { ...env, ...unset, [variable]: root };
      expect(await inChild({ env: found }, version), variable).toBe('13.5');
      if (variable !== 'CUDA_HOME') continue;
      expect(await inChild({ env: { ...found, ULAM_NVRTC: 'libm.so.6' } }, version)).toMatch(
        /BackendUnavailableError: NVRTC.*libm\.so\.6 has no nvrtc.*pip install nvidia-cuda-nvrtc/,
      );
    }
  });
});

describe('on the stand-in driver', () => {
  test('devices are described', async (context) => {
    const settings = { devices: 2, capability: 120, memory: 2 ** 33, watchdog: true };
    const { result } = await onStandIn(context, settings, async (child) =>
      (await child.loadCudaAddon()).devices(),
    );
    const device = { capability: 120, totalMemory: 2 ** 33, multiprocessors: 4, hasWatchdog: true };
    const devices = [0, 1].map((id) => ({ id, name: `Stand-in ${id}`, ...device }));
    expect(result).toEqual({ driverVersion: 13000, devices });
  });

  test('a kernel gets its data, batch and scratch, and its status is reset for each launch', async (context) => {
    const { result, report } = await onStandIn(context, { launchMs: 1 }, async ({ open, request }) => {
      const module = await open();
      const outputs = [];
      for (const launch of [request(300, { start: 30 }), request(5, { start: 1 })]) {
        const { bytes, ...times } = await module.launch(launch);
        outputs.push({
          status: [...new Int32Array(bytes, 0, 2)],
          values: [...new Float64Array(bytes, 8)],
          times,
        });
      }
      const free = await module.freeMemory();
      await module.close();
      return { outputs, free };
    });
    expect(result.outputs).toMatchObject([
      { status: [70, -1], values: expected(300, 30) },
      { status: [-1, -1], values: expected(5, 1) },
    ]);
    // The driver's sleep is a lower bound.
    expect(result.outputs[0].times.kernelMs).toBeGreaterThanOrEqual(1);
    expect(result.outputs[0].times.copyMs).toBeGreaterThan(0);
    expect(result.free).toBe(2 ** 28 - 8 - 2408 - 2400);
    expect(report.launches.map(({ threads }) => threads)).toEqual([384, 128]);
    expect(report.acquired).toMatchObject({ allocations: 3, pinned: 1 });
  });

  test("a kernel needs neither data nor scratch, and blocks keep to the kernel's limit", async (context) => {
    const { result, report } = await onStandIn(context, { maxBlockSize: 32 }, async (child) => {
      const addon = await child.loadCudaAddon();
      const source = child.KERNEL.replace(
        /double\* own[^]*= \*own;/,
        '((double*)output)[1 + i] = blockDim.x;',
      );
      const module = await addon.open(0, await addon.compile(source, 86), new Uint8Array());
      const { bytes } = await module.launch({ ...child.request(33), scratchBytes: 0 });
      await module.close();
      return [...new Float64Array(bytes, 8)];
    });
    expect(result).toEqual(Array(33).fill(32));
    expect(report.launches).toMatchObject([{ threads: 64, blockSize: 32 }]);
  });

  test('sixteen launches wait at once, while timers and files still work, and close waits for them', async (context) => {
    const { result, report } = await onStandIn(context, { devices: 8, gate: newPath() }, async (child) => {
      const modules = await Promise.all([0, 1, 2, 3, 4, 5, 6, 7].map((id) => child.open(id)));
      const launches = modules.flatMap((module, id) =>
        [0, 1].map((stream) => child.samples(module, 3, { stream, start: 2 * id + stream })),
      );
      let closed = 0;
      const closing = [...modules, ...modules].map((module) => module.close().then(() => closed++));
      await child.untilStarted(16);
      await child.require('node:fs/promises').stat('.');
      const closedEarly = closed;
      child.openGate();
      await Promise.all(closing);
      const { live } = child.report();
      const late = await child.failure(child.samples(modules[0], 1));
      return { closedEarly, live, late, values: await Promise.all(launches) };
    });
    const values = Array.from({ length: 16 }, (_, start) => expected(3, start));
    expect(result).toEqual({ closedEarly: 0, live: NOTHING, late: error('Error', /closed/), values });
    expect(new Set(report.launches.map(({ stream }) => stream)).size).toBe(16);
  });

  test('modules on one device share its context, which outlives the first', async (context) => {
    const { result, report } = await onStandIn(context, {}, async ({ open, samples }) => {
      const [first, second] = await Promise.all([open(), open()]);
      await first.close();
      return samples(second, 2).finally(second.close);
    });
    expect(result).toEqual(expected(2));
    expect(report.acquired).toMatchObject({ modules: 2, contexts: 1 });
  });

  test.for([
    ['device memory', { allocatable: 20_000 }, 'cuMemAlloc'],
    ['pinned memory', { pinnable: 10_000 }, 'cuMemAllocHost'],
  ])(
    'after running out of %s, smaller launches work, and buffers still grow',
    async ([, settings, call], context) => {
      const { result } = await onStandIn(context, settings, async ({ open, samples, request, failure }) => {
        const module = await open();
        const tooLarge = await failure(samples(module, 2000));
        const forHost = await failure(module.launch({ ...request(1), outputBytes: 2 ** 52 }));
        const values = [await samples(module, 1000), await samples(module, 1200)];
        await module.close();
        return { tooLarge, forHost, values };
      });
      expect(result).toEqual({
        tooLarge: driverError(2, `^${call} failed with CUDA_ERROR_OUT_OF_MEMORY`),
        forHost: driverError(2, /host has no memory/),
        values: [expected(1000), expected(1200)],
      });
    },
  );

  test('a failed launch loses its device, and no other', async (context) => {
    const settings = { devices: 2, failDevice: 1, failLaunch: 2, launchError: 702 };
    const { result } = await onStandIn(context, settings, async ({ open, samples, failure }) => {
      const [good, bad] = [await open(0), await open(1)];
      const values = [await samples(bad, 2)];
      const failures = [
        await failure(samples(bad, 2)),
        await failure(bad.freeMemory()),
        await failure(open(1)),
      ];
      await bad.close();
      values.push(await samples(good, 2).finally(good.close));
      return { values, failures };
    });
    const timeout = driverError(702, /^cu\w+ failed with CUDA_ERROR_LAUNCH_TIMEOUT/);
    expect(result).toEqual({ values: [expected(2), expected(2)], failures: [timeout, timeout, timeout] });
  });

  test('the stand-in corrupts results on request, and catches a write out of bounds', async (context) => {
    const { result } = await onStandIn(context, { corruptDevice: 0 }, async (child) => {
      const module = await child.open();
      const values = await child.samples(module, 1);
      const overrun = await child.failure(module.launch({ ...child.request(2), outputBytes: 16 }));
      await module.close();
      return { values, overrun };
    });
    expect(result).toEqual({ values: [7 + 2 ** -50], overrun: driverError(700, /ILLEGAL_ADDRESS/) });
  });

  test('without a device, the list is empty and nothing opens', async (context) => {
    const { result } = await onStandIn(context, { devices: 0 }, async ({ loadCudaAddon, open, failure }) => [
      await (await loadCudaAddon()).devices(),
      await failure(open()),
    ]);
    expect(result).toEqual([{ driverVersion: 13000, devices: [] }, driverError(100, /cuInit .*NO_DEVICE/)]);
  });

  test('a bad device, a cubin for another, and one without the kernel are refused', async (context) => {
    const { result } = await onStandIn(
      context,
      {},
      async ({ loadCudaAddon, open, failure, KERNEL, SLOPE }) => {
        const addon = await loadCudaAddon();
        return [
          await failure(open(1)),
          await failure(addon.open(0, await addon.compile(KERNEL, 90), SLOPE)),
          await failure(open(0, '')),
        ];
      },
    );
    expect(result).toEqual([
      driverError(101, /cuDeviceGet .*INVALID_DEVICE/),
      driverError(209, /cuModuleLoadData .*NO_BINARY_FOR_GPU/),
      driverError(500, /cuModuleGetFunction .*NOT_FOUND/),
    ]);
  });

  test('whichever call fails, the error names it and nothing leaks', async (context) => {
    const declarations = readFileSync(join(ROOT, 'gpu/addon/declarations.h'), 'utf8');
    const calls = [...declarations.matchAll(/X\((cu\w+), "(\w*)"/g)]
      .map(([, name, suffix]) => ({ name, symbol: name + suffix }))
      .filter(({ name }) => !/Destroy|Free|Release|Unload|GetError|SetCurrent/.test(name));
    const program = async ({ loadCudaAddon, open, samples, failure, require }, symbols) => {
      const useAll = async () => {
        await (await loadCudaAddon()).devices();
        const module = await open();
        await samples(module, 1).then(module.freeMemory).finally(module.close);
      };
      const failures = symbols.map(() => []);
      for (const [i, symbol] of symbols.entries()) {
        for (let successes = 0; ; successes++) {
          require('node:fs').writeFileSync(process.env.ULAM_STAND_IN_refusals, `${symbol} ${successes}`);
          const outcome = await failure(useAll());
          if (outcome === 'no failure') break;
          failures[i].push(outcome.message.split(' (')[0]);
        }
      }
      return failures.map((messages) => [...new Set(messages)]);
    };
    const symbols = calls.map(({ symbol }) => symbol);
    const { result } = await onStandIn(context, { refusals: newPath() }, program, symbols);
    expect(calls.length).toBeGreaterThan(20);
    expect(result).toEqual(calls.map(({ name }) => [`${name} failed with CUDA_ERROR_UNKNOWN`]));
  });

  test('bad arguments are refused by name', async (context) => {
    const { result, report } = await onStandIn(context, {}, async ({ KERNEL, SLOPE, ...child }) => {
      const addon = await child.loadCudaAddon();
      const [cubin, module] = [await addon.compile(KERNEL, 86), await child.open()];
      const launch = (change) => module.launch({ ...child.request(1), ...change });
      const attempts = [
        ...[addon.compile(), addon.compile('a\0b', 86), addon.compile(KERNEL, 8.6)],
        ...[addon.open(-1, cubin, SLOPE), addon.open(0, 'cubin', SLOPE), addon.open(0, cubin, [1])],
        ...[addon.open(0, SLOPE, SLOPE), addon.open(0, cubin.subarray(0, -1), SLOPE)],
        ...[launch({ stream: 2 }), launch({ batch: SLOPE }), launch({ batch: new Float64Array(32) })],
        ...[launch({ threads: 0 }), launch({ threads: NaN }), launch({ threads: 1n })],
        ...[launch({ outputBytes: 7 }), launch({ scratchBytes: -1 }), launch({ scratchBytes: undefined })],
      ];
      const failures = await Promise.all(attempts.map(child.failure));
      await module.close();
      return failures.map(({ name, message }) => `${name} ${message.split(' must ')[0]}`);
    });
    expect(result).toEqual([
      ...['TypeError source', 'RangeError source', 'RangeError capability'],
      ...['RangeError deviceId', 'TypeError cubin', 'TypeError data'],
      ...['RangeError cubin', 'RangeError cubin'],
      ...['RangeError stream', 'RangeError batch', 'TypeError batch'],
      ...['RangeError threads', 'RangeError threads', 'TypeError threads'],
      ...['RangeError outputBytes', 'RangeError scratchBytes', 'TypeError scratchBytes'],
    ]);
    expect(report.launches).toEqual([]);
  });
});

describe('ending', () => {
  const CLEARED_AT_EXIT = { live: { modules: 1, contexts: 1 }, liveAfterExit: NOTHING, misuses: [] };

  test('a module that is left open neither keeps the process alive nor leaks', async (context) => {
    const environment = await cudaEnvironment(context);
    expect(await inChild(environment, async ({ open, samples }) => samples(await open(), 2))).toEqual(
      expected(2),
    );
    expect(environment.report()).toMatchObject(CLEARED_AT_EXIT);
  });

  test('the process can exit during a launch', async (context) => {
    const environment = await cudaEnvironment(context, { gate: newPath(), launchMs: 100 });
    await inChild(environment, async ({ open, samples, untilStarted, openGate }) => {
      samples(await open(), 1000);
      await untilStarted(1);
      openGate();
      process.exit();
    });
    expect(environment.report()).toMatchObject(CLEARED_AT_EXIT);
  });

  test('workers can be terminated during a launch, and the main thread goes on', async (context) => {
    const { result } = await onStandIn(context, { gate: newPath(), launchMs: 100 }, async (child) => {
      const { Worker } = child.require('node:worker_threads');
      // Vitest would rewrite an import() that is not in a string.
      const script = `import('${child.url}').then(async ({ open, samples }) => samples(await open(), 1000));`;
      const workers = [0, 1].map(() => new Worker(script, { eval: true }));
      await child.untilStarted(2);
      const terminated = workers.map((worker) => worker.terminate());
      child.openGate();
      await Promise.all(terminated);
      const { live } = child.report();
      const module = await child.open();
      return { live, values: await child.samples(module, 2).finally(module.close) };
    });
    expect(result).toEqual({ live: NOTHING, values: expected(2) });
  });
});
