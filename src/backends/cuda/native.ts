// Finds and loads the file that `ulam cuda build` makes.
import sourceHash from 'virtual:addon-hash';
import { BackendUnavailableError, messageOf } from '../../support/errors.js';
import { hasNodeModules, loadNodeModule } from '../../support/runtime.js';
import { cacheFolder, openAddon } from '../addons.js';

export interface CudaDevice {
  id: number;
  name: string;
  /** The compute capability, as major × 10 + minor. */
  capability: number;
  totalMemory: number;
  multiprocessors: number;
  hasWatchdog: boolean;
}

export interface CudaDriver {
  /** The newest CUDA that it supports, as major × 1000 + minor × 10. */
  driverVersion: number;
  devices: CudaDevice[];
}

export interface CudaCompiler {
  version: string;
  architectures: number[];
}

/** From CUDA events. */
export interface LaunchTimes {
  kernelMs: number;
  copyMs: number;
}

/** What gpu/addon/addon.cc exports. The first driver that loads serves the whole process. Of `nvrtc`, a call uses the first that loads. */
export interface NativeAddon {
  devices(driver: string): Promise<CudaDriver>;
  compiler(nvrtc: string[]): Promise<CudaCompiler>;
  compile(nvrtc: string[], source: string, capability: number): Promise<Uint8Array>;
  open(driver: string, deviceId: number, cubin: Uint8Array, data: Uint8Array): Promise<number>;
  /** Another thread writes to `output`, so nothing may touch it until the promise settles. */
  launch(
    module: number,
    stream: number,
    batch: Uint8Array,
    threads: number,
    output: ArrayBuffer,
    scratchBytes: number,
  ): Promise<LaunchTimes>;
  freeMemory(module: number): Promise<number>;
  close(module: number): Promise<void>;
  /** Blocks until all work is over, and closes every module. */
  shutDown(): void;
}

/** In the user's cache. The name holds a hash of the sources, so that a stale build is never loaded. */
export async function addonPath(): Promise<string> {
  if (!hasNodeModules() || globalThis.process.versions.deno) {
    throw new BackendUnavailableError('CUDA needs Node.');
  }
  const { arch, platform } = globalThis.process;
  if (platform !== 'linux' && platform !== 'win32') {
    throw new BackendUnavailableError('CUDA needs Linux or Windows.');
  }
  const { join } = await loadNodeModule('node:path');
  return join(await cacheFolder(), `cuda-${platform}-${arch}-${sourceHash}.node`);
}

export async function loadNativeAddon(): Promise<NativeAddon> {
  let addon: NativeAddon;
  try {
    const path = await addonPath();
    if (!(await loadNodeModule('node:fs')).existsSync(path)) {
      throw new BackendUnavailableError('The CUDA addon is not built; run `npx ulam cuda build`.');
    }
    addon = openAddon(path);
  } catch (cause) {
    if (cause instanceof BackendUnavailableError) throw cause;
    const message = `The CUDA addon could not be loaded (${messageOf(cause)}); run \`npx ulam cuda build\`.`;
    throw new BackendUnavailableError(message, { cause });
  }
  // process.exit() skips the addon's own teardown, and would destroy NVIDIA's libraries under its threads.
  globalThis.process.once('exit', addon.shutDown);
  return addon;
}
