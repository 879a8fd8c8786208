// Which GPUs a run tries before the CPU.
import { loadCudaAddon } from '../../backends/cuda/addon.js';
import { CudaBackend } from '../../backends/cuda/backend.js';
import { isCudaWarm } from '../../backends/cuda/device.js';
import { type Connection, type DeviceBackend, isDeviceBackend } from '../../backends/device/backend.js';
import { isWebGpuWarm } from '../../backends/webgpu/adapter.js';
import { WebGpuBackend } from '../../backends/webgpu/backend.js';
import { columnCount } from '../../support/layout.js';
import { countCores } from '../../support/runtime.js';
import { workerScope } from '../../support/worker-scope.js';
import type { KernelChoice } from './choose-kernel.js';
import type { Settings } from '../plan/options.js';

/** What starting a device and compiling for it may take, cold and warm. These are guesses, not measurements. */
const START_MS = { cuda: [1000, 300], webgpu: [400, 100] };
/** A device's values are all gathered on the calling thread, while workers can reduce their own. */
const GATHER_MS = 2e-5;
/** The CPU would have to take this many times as long as all that. */
const MARGIN = 2;
/** Fewer samples would leave most of a GPU idle. */
const MIN_SAMPLES = 8192;

export const DEVICE_TITLES = { wgsl: 'WebGPU', cuda: 'CUDA' };

/** In order of preference. `variants` is how many kernels each sample needs. */
export async function devicesToTry(
  n: number,
  variants: number,
  { kernel, sampleMs }: KernelChoice,
  settings: Settings,
): Promise<DeviceBackend[]> {
  const { backend, precision, cuda } = settings;
  if (backend !== 'auto') return isDeviceBackend(backend) ? [backend] : [];
  if ((kernel.kind !== 'tuned' && kernel.kind !== 'compiled') || n < MIN_SAMPLES || workerScope()) return [];
  const oneCoreMs = n * variants * (sampleMs as number);
  const gatherMs = n * variants * columnCount(kernel.layout) * GATHER_MS;
  const repays = async ([coldMs, warmMs]: number[], isWarm: boolean): Promise<boolean> => {
    const costMs = MARGIN * ((isWarm ? warmMs : coldMs) + gatherMs);
    return oneCoreMs > costMs && oneCoreMs / (settings.nWorkers ?? (await countCores())) > costMs;
  };
  const devices: DeviceBackend[] = [];
  // Without the addon, nobody expects CUDA, so its absence is not worth a word.
  if ((await repays(START_MS.cuda, isCudaWarm())) && (cuda || (await loadCudaAddon().catch(() => false))))
    devices.push(cuda ?? new CudaBackend());
  if (precision === 'f32' && (await repays(START_MS.webgpu, isWebGpuWarm()))) {
    const webgpu = new WebGpuBackend();
    webgpu.request.needsHardware = true;
    devices.push(webgpu);
  }
  return devices;
}

/** An error's message as part of another sentence. */
export function asClause({ message }: Error): string {
  return message
    .replace(/\s+/g, ' ')
    .replace(/ Run it in f64.*/, '')
    .replace(/\.$/, '');
}

/** For `metadata.reason`. */
export function describeConnection({ name, devices, failures }: Connection, { backend }: Settings): string {
  const kernel = name === 'cuda' ? 'A CUDA kernel' : 'A single-precision WGSL kernel';
  const why = backend === 'auto' ? 'as the job is large enough to repay a GPU' : 'as requested';
  const losses = [...failures.values()].map(
    (error) => `; one device left its share to the rest (${asClause(error)})`,
  );
  return `${kernel} ran on ${devices.map((device) => device.name).join(' and ')}, ${why}${losses.join('')}`;
}
