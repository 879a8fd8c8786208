import { checkChoice, checkKeys, checkType } from '../../support/check.js';
import type { Connection } from '../device/connection.js';
import { DeviceBackend, checkBatchSize } from '../device/backend.js';
import type { AdapterRequest, GpuProvider } from './adapter.js';

/** The options of {@link WebGpuBackend}. */
export interface WebGpuOptions {
  /** Where to get the GPU from. Default: `navigator.gpu`, or in Node the package `webgpu`. */
  gpu?: GpuProvider;
  /** Which of two GPUs to ask for. Default `'high-performance'`. */
  powerPreference?: 'high-performance' | 'low-power';
  /** The samples in one dispatch, from 1 to 4,194,240. Default: as many as take about 50 ms. */
  batchSize?: number;
}

/**
 * The backend `'webgpu'`, which runs compiled models on a GPU in single precision, so its results differ
 * slightly from the CPU's. In Node it needs `npm install webgpu`. A run rejects with
 * {@link BackendUnavailableError} if there is no adapter, and {@link CompileError} if single precision does
 * not suit the model.
 */
export class WebGpuBackend extends DeviceBackend {
  /** The backend's name in `metadata.backend`. */
  readonly name = 'webgpu';
  /** @internal */
  readonly language = 'wgsl';
  /** @internal */
  readonly request: AdapterRequest;
  readonly #batchSize: number | undefined;

  constructor(options: WebGpuOptions = {}) {
    super();
    checkKeys("the backend's options", options, ['gpu', 'powerPreference', 'batchSize']);
    const { gpu, powerPreference = 'high-performance', batchSize } = options;
    if (gpu !== undefined) checkType('gpu.requestAdapter', gpu?.requestAdapter, 'function');
    checkChoice('powerPreference', powerPreference, ['high-performance', 'low-power']);
    this.request = { gpu, powerPreference, needsHardware: false };
    this.#batchSize = checkBatchSize('batchSize', batchSize);
  }

  /** @internal */
  async state(): Promise<'cold' | 'warm'> {
    return (await import('./adapter.js')).isWebGpuWarm() ? 'warm' : 'cold';
  }

  /** @internal */
  async connect(): Promise<Connection> {
    const { acquireDevice } = await import('./adapter.js');
    const { Connection } = await import('../device/connection.js');
    return new Connection(this.name, [await acquireDevice(this.request)], {
      batchSize: this.#batchSize,
      streams: 2,
    });
  }
}

/** Resolves to whether `backend: 'webgpu'` can run here, even if only on a software adapter. */
export function isWebGpuAvailable(): Promise<boolean> {
  return new WebGpuBackend().connect().then(
    () => true,
    () => false,
  );
}
