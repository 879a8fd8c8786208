// The native CUDA addon, as the rest of the library sees it. Its sources are in gpu/addon/.
import withAddons from 'virtual:with-addons';
import { BackendUnavailableError, messageOf } from '../../support/errors.js';
import { noCudaError } from '../../support/no-cuda.js';
import { driverLibrary, nvrtcLibraries } from './libraries.js';
import { type CudaModule, wrapModule } from './module.js';
import { type CudaCompiler, type CudaDriver, type NativeAddon, loadNativeAddon } from './native.js';

export type { CudaLaunch, CudaModule, CudaOutput } from './module.js';
export type { CudaCompiler, CudaDevice, CudaDriver } from './native.js';

/** A device's compute capability, and its driver's version if that is known. */
export interface CudaTarget {
  capability: number;
  driverVersion?: number;
}

/**
 * An error from the driver names the call, and has the CUDA error's number as its `code`.
 * A library that cannot be loaded gives a BackendUnavailableError.
 */
export interface CudaAddon {
  /** Loads the driver on first use. A driver that finds no device gives an empty list. */
  devices(): Promise<CudaDriver>;
  /** The first NVRTC that suits the target, or else the first that loads. It works without a driver. */
  compiler(target?: CudaTarget): Promise<CudaCompiler>;
  /**
   * To a cubin for that compute capability, or for the newest older one that is binary-compatible.
   * Nothing is fused, and division, square roots and denormals follow IEEE. Rejects with NVRTC's log.
   */
  compile(source: string, capability: number, driverVersion?: number): Promise<Uint8Array>;
  /** Loads the cubin, finds `ulam_sample`, and uploads `data`. The module lives until it is closed. */
  open(deviceId: number, cubin: Uint8Array, data: Uint8Array): Promise<CudaModule>;
}

const DRIVER_REMEDY = "Install NVIDIA's driver, or set ULAM_CUDA_DRIVER to its library.";
const NVRTC_REMEDY =
  'It does not come with the driver. Install the CUDA toolkit; or, in an active Python environment, run ' +
  '`pip install nvidia-cuda-nvrtc` (`nvidia-cuda-nvrtc-cu12` for a CUDA 12 driver); ' +
  'or set ULAM_NVRTC to the library.';

async function needing<T>(library: string, remedy: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    if ((cause as Error).name !== 'LibraryError') throw cause;
    throw new BackendUnavailableError(`${library} could not be loaded (${messageOf(cause)}). ${remedy}`, {
      cause,
    });
  }
}

/** A driver loads code of its own major version of CUDA, or an older one. */
export function isTooNew({ version }: CudaCompiler, driverVersion: number): boolean {
  return parseInt(version) > Math.floor(driverVersion / 1000);
}

/** Gives all the libraries if none suits, so that the error is about the first. */
async function chooseNvrtc(native: NativeAddon, target?: CudaTarget): Promise<string[]> {
  const paths = await nvrtcLibraries();
  if (!target) return paths;
  const { capability, driverVersion = Infinity } = target;
  const runs = (architecture: number): boolean =>
    architecture <= capability && Math.floor(architecture / 10) === Math.floor(capability / 10);
  for (const path of paths) {
    const compiler = await native.compiler([path]).catch(() => undefined);
    if (compiler && !isTooNew(compiler, driverVersion) && compiler.architectures.some(runs)) return [path];
  }
  return paths;
}

function wrapAddon(native: NativeAddon): CudaAddon {
  const withDriver = <T>(work: (path: string) => Promise<T>): Promise<T> =>
    needing('The CUDA driver', DRIVER_REMEDY, async () => work(await driverLibrary()));
  const withNvrtc = <T>(target: CudaTarget | undefined, work: (paths: string[]) => Promise<T>): Promise<T> =>
    needing('NVRTC, the CUDA compiler,', NVRTC_REMEDY, async () => work(await chooseNvrtc(native, target)));
  return {
    devices: () => withDriver(native.devices),
    compiler: (target) => withNvrtc(target, native.compiler),
    compile: (source, capability, driverVersion) =>
      withNvrtc({ capability, driverVersion }, (paths) => native.compile(paths, source, capability)),
    open: async (deviceId, cubin, data) =>
      wrapModule(native, await withDriver((path) => native.open(path, deviceId, cubin, data))),
  };
}

let loading: Promise<CudaAddon> | undefined;

/** Rejects with a BackendUnavailableError that names the cause and remedy. A failure is not cached. */
export function loadCudaAddon(): Promise<CudaAddon> {
  if (!withAddons) return Promise.reject(noCudaError());
  return (loading ??= loadNativeAddon().then(wrapAddon, (error: unknown) => {
    loading = undefined;
    throw error;
  }));
}
