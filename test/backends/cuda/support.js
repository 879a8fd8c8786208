// Environments in which a child Node process finds the real addon, with stand-ins for NVIDIA's libraries.
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buildOnce } from '../../support/build-once.js';
import { ROOT, makeFolder, succeed } from '../../support/commands.js';
import { project } from '../../support/project.js';
import { needProgram } from '../../support/tools.js';
import { nvidiaInclude, realNvrtc } from './nvidia.js';
import { readReport } from './report.js';

export { nvidiaInclude } from './nvidia.js';
export { NOTHING } from './report.js';

const STAND_INS = join(ROOT, 'test/backends/cuda/stand-ins');
/** Give it to a host compiler with `-include`, and that can compile generated CUDA C. */
const SHIM_HEADER = join(STAND_INS, 'shim.h');

/** Resolves to the cache folder that holds it. */
function buildAddon(compiler) {
  const cli = join(project, 'node_modules/ulam/dist/cli.js');
  return buildOnce('cuda-cache', (folder) =>
    succeed(process.execPath, [cli, 'cuda', 'build'], { env: { XDG_CACHE_HOME: folder, CXX: compiler } }),
  );
}

function buildStandIn(name, compiler, include, major = 13) {
  return buildOnce(`cuda-${name}-${major}`, (folder) => {
    const definitions = { HOST_COMPILER: compiler, SHIM_HEADER, KERNEL_FOLDER: folder, NVRTC_MAJOR: major };
    return succeed(compiler, [
      ...['-std=c++17', '-shared', '-fPIC', '-pthread', '-Wall', '-Wextra', '-isystem', include],
      ...Object.entries(definitions).map(([macro, text]) => `-D${macro}=${JSON.stringify(text)}`),
      ...[join(STAND_INS, `${name}.cc`), '-o', join(folder, 'library.so'), '-ldl'],
    ]);
  }).then((folder) => join(folder, 'library.so'));
}

const DEVICE_SETTINGS = 'devices capability driverVersion maxBlockSize watchdog memory';
const FAULTS =
  'allocatable pinnable failLaunch failDevice awaitFailure launchError corruptDevice launchMs gate refusals';
const SETTINGS = `${DEVICE_SETTINGS} ${FAULTS}`.split(' ');

/**
 * Resolves to `{ env, report }`. `report()` may be called at any time; see report.js.
 *
 * The settings, with their defaults:
 * - `devices` (1), `capability` (86), `driverVersion` (13000), `maxBlockSize` (1024), `watchdog` (false).
 * - `memory` (2²⁸): the bytes that each device reports. `allocatable` (all of them): those that it really gives.
 * - `pinnable` (2³⁰): the bytes of pinned memory, for all devices together.
 * - `failLaunch`: that launch, from 1, on `failDevice` (0) loses the device with `launchError` (719).
 * - `awaitFailure` (false): after their probes, the other devices' kernels wait until that launch has been made.
 * - `corruptDevice`: this one flips the last bit of every 8 bytes of output, except the first 8.
 * - `launchMs` (0): added to each kernel. `gate`: a path; kernels wait until that file exists.
 * - `refusals`: a path. While that file holds "symbol n", n more calls succeed, and the next fails and removes it.
 */
export async function cudaEnvironment(context, settings = {}) {
  const [compiler, include] = [needProgram(context, 'g++'), nvidiaInclude(context)];
  const [cache, driver, nvrtc] = await Promise.all([
    buildAddon(compiler),
    buildStandIn('driver', compiler, include),
    buildStandIn('nvrtc', compiler, include),
  ]);
  const journal = join(makeFolder(project, { journal: '' }), 'journal');
  const env = { XDG_CACHE_HOME: cache, ULAM_CUDA_DRIVER: driver, ULAM_NVRTC: nvrtc };
  env.ULAM_STAND_IN_journal = journal;
  for (const [name, value] of Object.entries(settings)) {
    if (!SETTINGS.includes(name)) throw new Error(`The stand-in driver has no setting "${name}".`);
    env[`ULAM_STAND_IN_${name}`] = String(typeof value === 'boolean' ? Number(value) : value);
  }
  return { env, report: () => readReport(journal) };
}

/** Resolves to the variables with which a toolkit of CUDA 13 is found first, and one of 12 after it. */
export async function twoToolkits(context) {
  const [compiler, include] = [needProgram(context, 'g++'), nvidiaInclude(context)];
  const env = { ULAM_NVRTC: '' };
  for (const [variable, major] of Object.entries({ CUDA_PATH: 13, CUDA_HOME: 12 })) {
    env[variable] = makeFolder(project);
    mkdirSync(join(env[variable], 'lib64'));
    const library = await buildStandIn('nvrtc', compiler, include, major);
    symlinkSync(library, join(env[variable], `lib64/libnvrtc.so.${major}`));
  }
  return env;
}

/** Resolves to `{ env }`, with NVIDIA's own NVRTC and no driver. */
export async function realNvrtcEnvironment(context) {
  const [compiler, nvrtc] = [needProgram(context, 'g++'), realNvrtc(context)];
  const cache = await buildAddon(compiler);
  return { env: { XDG_CACHE_HOME: cache, ULAM_NVRTC: nvrtc, ULAM_CUDA_DRIVER: join(cache, 'no-driver.so') } };
}

/** Resolves to the path of an ES module that exports `loadCudaAddon`, which the package keeps to itself. */
export async function addonLoader() {
  const folder = await buildOnce('cuda-loader', async (folder) => {
    const { rollup } = await import('rollup');
    const { nodeResolve } = await import('@rollup/plugin-node-resolve');
    const { virtualModules } = await import('../../../scripts/plugins/virtual-modules.mjs');
    const input = join(ROOT, 'build/js/backends/cuda/addon.js');
    const bundle = await rollup({ input, plugins: [virtualModules(), nodeResolve()] });
    await bundle.write({ file: join(folder, 'addon.js') });
  });
  return join(folder, 'addon.js');
}
