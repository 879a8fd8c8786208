import { checkChoice, checkKeys, checkType } from '../../support/check.js';
import type { Connection } from '../device/connection.js';
import { DeviceBackend, checkBatchSize } from '../device/backend.js';
import type { AdapterRequest, GpuProvider } from './adapter.js';

export interface WebGpuOptions {
  /** Default: `navigator.gpu`, or in Node the package `webgpu`. */
  gpu?: GpuProvider;
  /** Which of two GPUs to ask for. Default `'high-performance'`. */
  powerPreference?: 'high-performance' | 'low-power';
  /** Samples in one dispatch. Default: as many as take about 50 ms. */
  batchSize?: number;
}

/** Runs compiled models in single precision, on Metal, Vulkan or Direct3D. */
export class WebGpuBackend extends DeviceBackend {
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

/** True if `backend: 'webgpu'` can run here, if only on an adapter that is software. */
export function isWebGpuAvailable(): Promise<boolean> {
  return new WebGpuBackend().connect().then(
    () => true,
    () => false,
  );
}
