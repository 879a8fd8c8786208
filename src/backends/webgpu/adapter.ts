// Finds WebGPU, and a device that has passed the probe. Devices are kept until they are lost.
import { BackendUnavailableError, messageOf } from '../../support/errors.js';
import { LruCache } from '../../support/lru-cache.js';
import { hasNodeModules } from '../../support/runtime.js';
import { probe } from '../device/probe.js';
import { WebGpuDevice } from './device.js';

/** A source of WebGPU adapters, such as `navigator.gpu`. */
export interface GpuProvider {
  /** Resolves to an adapter, or to null if there is none. */
  requestAdapter(options?: object): Promise<unknown>;
}

export interface AdapterRequest {
  gpu: GpuProvider | undefined;
  powerPreference: 'high-performance' | 'low-power';
  /** True to refuse an adapter that runs on the CPU. */
  needsHardware: boolean;
}

const SOFTWARE = /swiftshader|llvmpipe|lavapipe|basic render|\bwarp\b/i;

/** Node crashes if this is collected. */
let dawn: GpuProvider | undefined;
const devices = /* @__PURE__ */ new WeakMap<GpuProvider, LruCache<Promise<WebGpuDevice>>>();
let deviceCount = 0;

export function isWebGpuWarm(): boolean {
  return deviceCount > 0;
}

async function defaultProvider(): Promise<GpuProvider> {
  const own = globalThis.navigator?.gpu;
  if (own) return own;
  if (!hasNodeModules() || process.versions.deno) {
    const remedy = hasNodeModules()
      ? 'Start Deno with --unstable-webgpu'
      : 'It needs a recent browser, and https or localhost';
    throw new BackendUnavailableError(`WebGPU is not available here. ${remedy}.`);
  }
  const name = 'webgpu';
  try {
    const loaded = (await import(/* webpackIgnore: true */ /* @vite-ignore */ name)) as {
      create(flags: string[]): GpuProvider;
    };
    return (dawn ??= loaded.create([]));
  } catch (cause) {
    const isMissing = (cause as { code?: string })?.code === 'ERR_MODULE_NOT_FOUND';
    throw new BackendUnavailableError(
      isMissing
        ? 'In Node, WebGPU needs the package "webgpu". Install it with `npm install webgpu`.'
        : `The package "webgpu" did not load: ${messageOf(cause)}`,
      { cause },
    );
  }
}

function refuseSoftware(name: string, isSoftware: boolean, { needsHardware }: AdapterRequest): void {
  if (isSoftware && needsHardware)
    throw new BackendUnavailableError(`The only adapter, ${name}, runs on the CPU.`);
}

async function start(gpu: GpuProvider, request: AdapterRequest, onLoss: () => void): Promise<WebGpuDevice> {
  const adapter = (await gpu.requestAdapter({
    powerPreference: request.powerPreference,
  })) as GPUAdapter | null;
  if (!adapter)
    throw new BackendUnavailableError('WebGPU found no adapter. It needs a GPU with a working driver.');
  const { vendor, architecture, device: model, description, isFallbackAdapter } = adapter.info ?? {};
  const parts = [vendor, architecture, model, description].filter(Boolean);
  // Dawn's description is the driver's; Deno's is the device's.
  const name = (architecture ? `${vendor} ${architecture}` : description || vendor) || 'a GPU';
  const isSoftware = isFallbackAdapter || SOFTWARE.test(parts.join(' '));
  refuseSoftware(name, isSoftware, request);
  const handle = await adapter.requestDevice();
  const device = new WebGpuDevice(handle, { name, isSoftware, details: parts.join(', ') });
  try {
    await (await probe(device, 'wgsl')).close();
  } catch (error) {
    handle.destroy();
    throw error;
  }
  deviceCount++;
  void handle.lost.then(() => {
    deviceCount--;
    onLoss();
  });
  return device;
}

export async function acquireDevice(request: AdapterRequest): Promise<WebGpuDevice> {
  const gpu = request.gpu ?? (await defaultProvider());
  const known = devices.get(gpu) ?? new LruCache(2);
  devices.set(gpu, known);
  const { powerPreference } = request;
  const device = await known
    .get(powerPreference, () => start(gpu, request, () => known.forget(powerPreference)))
    .catch((cause: unknown) => {
      if (cause instanceof BackendUnavailableError) throw cause;
      throw new BackendUnavailableError(`WebGPU could not start: ${messageOf(cause)}`, { cause });
    });
  refuseSoftware(device.name, device.info.isSoftware, request);
  return device;
}
