// CUDA devices that have passed the probe. Each is kept until it fails.
import withAddons from 'virtual:with-addons';
import { type DeviceCode, HEADER_BYTES, outputBytesEach } from '../../compiler/device/kernel.js';
import { BackendUnavailableError, messageOf } from '../../support/errors.js';
import { noCudaError } from '../../support/no-cuda.js';
import { LruCache } from '../../support/lru-cache.js';
import { type Device, OutOfMemory, type Session, WATCHDOG_MS, capacityFor } from '../device/device.js';
import { probe } from '../device/probe.js';
import { type CudaAddon, type CudaDevice, isTooNew, loadCudaAddon } from './addon.js';

const OUT_OF_MEMORY = 2;
const MEMORY_SHARE = 0.75;
/** Nothing ends a launch on a device without a watchdog, so this bounds the wait for one that never would. */
const UNWATCHED_MS = 30_000;
const CACHED_CUBINS = 50;

const cubins = /* @__PURE__ */ new LruCache<Promise<Uint8Array>>(CACHED_CUBINS);
const started = /* @__PURE__ */ new LruCache<Promise<Device>>(Infinity);
const anchored = /* @__PURE__ */ new Set<ProbedDevice>();

export function isCudaWarm(): boolean {
  return anchored.size > 0;
}

class ProbedDevice implements Device {
  readonly name: string;
  readonly longestMs: number;
  readonly #addon: CudaAddon;
  readonly #info: CudaDevice;
  readonly #driverVersion: number;
  /** Holds on to the device's context, which is slow to make. */
  #anchor: Session | undefined;

  constructor(addon: CudaAddon, info: CudaDevice, driverVersion: number) {
    this.name = `${info.name} (device ${info.id})`;
    this.longestMs = info.hasWatchdog ? WATCHDOG_MS : UNWATCHED_MS;
    this.#addon = addon;
    this.#info = info;
    this.#driverVersion = driverVersion;
  }

  async start(): Promise<this> {
    this.#anchor = await probe(this, 'cuda');
    anchored.add(this);
    return this;
  }

  async release(): Promise<void> {
    if (!anchored.delete(this)) return;
    started.forget(this.#info.id);
    await this.#anchor?.close();
  }

  async open(code: DeviceCode, streams: number): Promise<Session> {
    const { id, capability } = this.#info;
    const fail = (cause: unknown): Promise<never> => this.#fail(cause);
    const cubin = await cubins
      .get(`${capability} ${code.source}`, () =>
        this.#addon.compile(code.source, capability, this.#driverVersion),
      )
      .catch(fail);
    const module = await this.#addon.open(id, cubin, new Uint8Array(code.data.buffer)).catch(fail);
    const outputEach = outputBytesEach(code);
    try {
      const share = (MEMORY_SHARE * (await module.freeMemory().catch(fail))) / streams;
      return {
        capacity: capacityFor(code, this.name, (share - HEADER_BYTES) / (outputEach + code.scratchBytes)),
        launch: (stream, batch, threads) => {
          const sizes = {
            outputBytes: HEADER_BYTES + threads * outputEach,
            scratchBytes: threads * code.scratchBytes,
          };
          return module.launch({ stream, batch, threads, ...sizes }).catch(fail);
        },
        close: () => module.close(),
      };
    } catch (error) {
      await module.close();
      throw error;
    }
  }

  /** Most errors spoil the context, so it is let go, and the next run starts afresh. */
  async #fail(cause: unknown): Promise<never> {
    if ((cause as { code?: unknown })?.code === OUT_OF_MEMORY)
      throw new OutOfMemory(`${this.name} ran out of memory: ${messageOf(cause)}`, { cause });
    await this.release();
    throw new BackendUnavailableError(`${this.name} failed: ${messageOf(cause)}`, { cause });
  }
}

async function startDevice(id: number): Promise<ProbedDevice> {
  const addon = await loadCudaAddon();
  const { driverVersion, devices } = await addon.devices().catch((cause: unknown) => {
    throw new BackendUnavailableError(messageOf(cause), { cause });
  });
  const info = devices.find((device) => device.id === id);
  if (!info) {
    const found = devices.map((device) => `${device.id} (${device.name})`).join(', ');
    throw new BackendUnavailableError(
      found ? `There is no CUDA device ${id}. The devices are ${found}.` : 'CUDA found no device.',
    );
  }
  const compiler = await addon.compiler({ capability: info.capability, driverVersion });
  if (isTooNew(compiler, driverVersion)) {
    const major = Math.floor(driverVersion / 1000);
    throw new BackendUnavailableError(
      `NVRTC ${compiler.version} is too new for this driver, which is for CUDA ${major}. ` +
        `Update the driver, or set ULAM_NVRTC to an NVRTC ${major}.`,
    );
  }
  return new ProbedDevice(addon, info, driverVersion).start();
}

export function acquireDevice(id: number): Promise<Device> {
  return withAddons ? started.get(id, () => startDevice(id)) : Promise.reject(noCudaError());
}

/** A run that is going on keeps its device until it ends. */
export function releaseDevices(): void {
  for (const device of anchored) void device.release();
}
