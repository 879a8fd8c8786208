import { checkKeys, checkNumber, checkType } from '../../support/check.js';
import type { Connection } from '../device/connection.js';
import { DeviceBackend, checkBatchSize } from '../device/backend.js';

/** The options of {@link CudaBackend}, which are also the run option `cuda`. */
export interface CudaOptions {
  /** The GPU to use, or a list of GPUs that share the run, as `ulam doctor` numbers them. Default 0. */
  deviceId?: number | readonly number[];
  /**
   * The samples in one launch, from 1 to 4,194,240. Default: as many as take about 50 ms, within 75% of the
   * free memory.
   */
  batchSize?: number;
  /** Whether one batch is read back while the next runs. Default true. */
  useStreams?: boolean;
}

function checkDeviceIds(deviceId: CudaOptions['deviceId']): number[] {
  const ids = [deviceId].flat().map((id) => checkNumber('deviceId', id, { integer: true, min: 0 }));
  if (ids.length > 0 && new Set(ids).size === ids.length) return ids;
  throw new RangeError(`deviceId must list one or more devices, each once; got [${ids.join(', ')}].`);
}

let loaded: typeof import('./device.js') | undefined;

export function releaseCudaDevices(): void {
  loaded?.releaseDevices();
}

/**
 * The backend `'cuda'`, which runs compiled models on NVIDIA GPUs, with the same bits as on the CPU. It
 * needs Node, and an addon that `npx ulam cuda build` makes. Without those, a run rejects with
 * {@link BackendUnavailableError}.
 */
export class CudaBackend extends DeviceBackend {
  /** The backend's name in `metadata.backend`. */
  readonly name = 'cuda';
  /** @internal */
  readonly language = 'cuda';
  readonly #ids: number[];
  readonly #batchSize: number | undefined;
  readonly #streams: number;

  constructor(options: CudaOptions = {}) {
    super();
    checkKeys('the CUDA options', options, ['deviceId', 'batchSize', 'useStreams']);
    const { deviceId = 0, batchSize, useStreams = true } = options;
    checkType('useStreams', useStreams, 'boolean');
    this.#ids = checkDeviceIds(deviceId);
    this.#batchSize = checkBatchSize('batchSize', batchSize);
    this.#streams = useStreams ? 2 : 1;
  }

  /** @internal */
  async state(): Promise<'missing' | 'cold' | 'warm'> {
    if (loaded?.isCudaWarm()) return 'warm';
    const { loadCudaAddon } = await import('./addon.js');
    return (await loadCudaAddon().catch(() => undefined)) ? 'cold' : 'missing';
  }

  /** @internal */
  async connect(): Promise<Connection> {
    const { acquireDevice } = (loaded ??= await import('./device.js'));
    const { Connection } = await import('../device/connection.js');
    const starting = this.#ids.map(acquireDevice);
    // No device is left half started when another fails.
    await Promise.allSettled(starting);
    const devices = await Promise.all(starting);
    return new Connection(this.name, devices, { batchSize: this.#batchSize, streams: this.#streams });
  }
}

/**
 * Resolves to whether `backend: 'cuda'` can run here: the addon is built, NVRTC is found, and device 0
 * gives right answers.
 */
export function isCudaAvailable(): Promise<boolean> {
  return new CudaBackend().connect().then(
    () => true,
    () => false,
  );
}
