// The places where a run may compute its samples, in the order in which it tries them.
import { CudaBackend } from '../../backends/cuda/backend.js';
import { type DeviceBackend, isDeviceBackend } from '../../backends/device/backend.js';
import type { ExecutionBackend } from '../../backends/job.js';
import { OverlappedBackend } from '../../backends/overlapped.js';
import { SequentialBackend } from '../../backends/sequential.js';
import { WebGpuBackend } from '../../backends/webgpu/backend.js';
import { Handoff, WAKE_MS } from '../../backends/workers/handoff.js';
import { PooledBackend, ThreadBackend } from '../../backends/workers/workers.js';
import { TARGETS } from '../../compiler/device/targets.js';
import { columnCount } from '../../support/layout.js';
import { countCores } from '../../support/runtime.js';
import { workerScope } from '../../support/worker-scope.js';
import type { SamplingSettings } from '../plan/options.js';
import { type KernelChoice, refuseWorkers } from './choose-kernel.js';

/** Why a backend was chosen. result/reason.ts has the words. */
export type Why =
  | 'requested'
  | 'given'
  | 'large'
  | 'small'
  | 'one worker'
  | 'inside a worker'
  | 'module'
  | 'overlapped'
  | 'unsendable'
  | 'left over';

export interface Placement {
  backend: ExecutionBackend;
  nWorkers: number;
  why: Why;
}

/** A sample cannot be interrupted, so one longer than this would freeze the calling thread. */
const LONG_SAMPLE_MS = 10;
/** A device's values are all gathered on the calling thread, while workers can reduce their own. */
const GATHER_MS = 2e-5;
/** The CPU would have to take this many times as long as starting a device and gathering from it. */
const DEVICE_MARGIN = 2;
/** Fewer samples would leave most of a GPU idle. */
const MIN_DEVICE_SAMPLES = 8192;

function onCallingThread(why: Why): Placement {
  return { backend: new SequentialBackend(), nWorkers: 1, why };
}

async function* devicesThatRepay(
  n: number,
  variants: readonly KernelChoice[],
  { precision, cuda, nWorkers, native }: SamplingSettings,
): AsyncIterable<DeviceBackend> {
  const [{ kernel, sampleMs = 0 }] = variants;
  if (native === true) return;
  if ((kernel.kind !== 'tuned' && kernel.kind !== 'compiled') || n < MIN_DEVICE_SAMPLES) return;
  const oneCoreMs = n * variants.length * sampleMs;
  const gatherMs = n * variants.length * columnCount(kernel.layout) * GATHER_MS;
  const repays = async (startMs: number): Promise<boolean> => {
    const costMs = DEVICE_MARGIN * (startMs + gatherMs);
    return oneCoreMs > costMs && oneCoreMs / (nWorkers ?? (await countCores())) > costMs;
  };
  const webgpu = new WebGpuBackend();
  webgpu.request.needsHardware = true;
  for (const device of [cuda ?? new CudaBackend(), webgpu]) {
    const { startMs, precision: offered } = TARGETS[device.language];
    // Asking a device for its state loads its code, so a job that is too small in any case does not ask.
    if ((offered === 'f32' && precision !== 'f32') || !(await repays(startMs.warm))) continue;
    const state = await device.state();
    // A device whose addon is not built is skipped silently, unless the run has options for it.
    if (state === 'missing' && device !== cuda) continue;
    if (state === 'warm' || (await repays(startMs.cold))) yield device;
  }
}

async function chooseCpu(n: number, kernel: KernelChoice, settings: SamplingSettings): Promise<Placement> {
  const { sampleMs, obstacle, isCopyCurrent } = kernel;
  if (kernel.isExternal) {
    const nWorkers = settings.nWorkers ?? (await countCores());
    return obstacle
      ? { backend: new OverlappedBackend(), nWorkers, why: 'overlapped' }
      : { backend: new ThreadBackend(), nWorkers, why: 'module' };
  }
  if (obstacle) return onCallingThread('unsendable');
  const isLong = sampleMs !== undefined && sampleMs > LONG_SAMPLE_MS;
  if (sampleMs !== undefined && !isLong && n * sampleMs < WAKE_MS) return onCallingThread('small');
  const nWorkers = settings.nWorkers ?? (await countCores());
  if (nWorkers === 1 && !isLong) return onCallingThread('one worker');
  const backend = isLong
    ? new ThreadBackend()
    : new Handoff(isCopyCurrent ? { isCopyCurrent } : { workMs: n * (sampleMs ?? 0) });
  return { backend, nWorkers, why: 'large' };
}

async function asRequested(
  backend: ExecutionBackend,
  { obstacle }: KernelChoice,
  settings: SamplingSettings,
): Promise<Placement> {
  if (backend instanceof SequentialBackend || isDeviceBackend(backend))
    return { backend, nWorkers: 1, why: 'requested' };
  const isPooled = backend instanceof PooledBackend;
  if (obstacle && (isPooled || backend.isRemote)) refuseWorkers(obstacle);
  const nWorkers = (isPooled ? backend.nWorkers : undefined) ?? settings.nWorkers ?? (await countCores());
  return { backend, nWorkers, why: isPooled ? 'requested' : 'given' };
}

/** Each is worked out only when the one before has failed. A backend that the user names is the only one. */
export async function* listPlacements(
  n: number,
  variants: readonly KernelChoice[],
  settings: SamplingSettings,
): AsyncIterable<Placement> {
  if (settings.backend !== 'auto') return yield asRequested(settings.backend, variants[0], settings);
  if (workerScope()) return yield onCallingThread('inside a worker');
  for await (const backend of devicesThatRepay(n, variants, settings))
    yield { backend, nWorkers: 1, why: 'large' };
  const onCpu = await chooseCpu(n * variants.length, variants[0], settings);
  yield onCpu;
  if (!(onCpu.backend instanceof SequentialBackend)) yield onCallingThread('left over');
}
