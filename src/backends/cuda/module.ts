// A kernel that is loaded on one device.
import { checkNumber } from '../../support/check.js';
import type { LaunchTimes, NativeAddon } from './native.js';

export interface CudaLaunch {
  /** 0 or 1. Launches on different streams overlap. */
  stream: number;
  /** The 32 bytes of the kernel's last argument. */
  batch: Uint8Array;
  /** The grid covers at least this many, in blocks of 128, or fewer if the kernel's limit is lower. */
  threads: number;
  /** At least 8. The first 8 bytes of the output are set to 0xFF before each launch. */
  outputBytes: number;
  /** May be 0. */
  scratchBytes: number;
}

export interface CudaOutput extends LaunchTimes {
  bytes: ArrayBuffer;
}

export interface CudaModule {
  /**
   * Each stream keeps its device buffers and its pinned buffer, and frees them before it takes larger ones.
   * After running out of memory (`code` 2), the module can still take a smaller launch.
   */
  launch(launch: CudaLaunch): Promise<CudaOutput>;
  /** In bytes. What the streams hold does not count as free. */
  freeMemory(): Promise<number>;
  /** Waits for launches in flight, then frees everything. It never rejects, and may be called twice. */
  close(): Promise<void>;
}

const OUT_OF_MEMORY = 2;

function allocateOutput(size: number): ArrayBuffer {
  checkNumber('outputBytes', size, { integer: true, min: 8 });
  try {
    return new ArrayBuffer(size);
  } catch (cause) {
    const error = new Error(`The host has no memory for ${size} bytes of output.`, { cause });
    throw Object.assign(error, { code: OUT_OF_MEMORY });
  }
}

export function wrapModule(native: NativeAddon, id: number): CudaModule {
  const inFlight = new Set<Promise<unknown>>();
  let closing: Promise<void> | undefined;

  async function track<T>(start: () => Promise<T>): Promise<T> {
    if (closing) throw new Error('This CUDA module is closed.');
    const work = start();
    inFlight.add(work);
    return work.finally(() => inFlight.delete(work));
  }

  return {
    launch: (launch) =>
      track(async () => {
        const { stream, batch, threads, outputBytes, scratchBytes } = launch;
        const bytes = allocateOutput(outputBytes);
        return { bytes, ...(await native.launch(id, stream, batch, threads, bytes, scratchBytes)) };
      }),
    freeMemory: () => track(() => native.freeMemory(id)),
    close: () =>
      (closing ??= Promise.allSettled(inFlight)
        .then(() => native.close(id))
        // It fails only if no thread can start, and then it has freed the module on this one.
        .catch(() => undefined)),
  };
}
