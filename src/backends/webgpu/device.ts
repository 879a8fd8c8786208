import type { DeviceCode } from '../../compiler/device/kernel.js';
import { BackendUnavailableError, messageOf } from '../../support/errors.js';
import { LruCache } from '../../support/lru-cache.js';
import { type Device, type Session, WATCHDOG_MS } from '../device/device.js';
import { BINDINGS, WebGpuSession } from './session.js';

interface AdapterInfo {
  name: string;
  isSoftware: boolean;
  details: string;
}

/** `GPUShaderStage.COMPUTE`. Node has no such global. */
const COMPUTE = 4;
const CACHED_PIPELINES = 50;
const ERROR_KINDS = {
  'out-of-memory': 'ran out of memory',
  validation: 'refused a command',
  internal: 'failed',
};

export class WebGpuDevice implements Device {
  readonly name: string;
  readonly longestMs = WATCHDOG_MS;
  readonly handle: GPUDevice;
  readonly info: AdapterInfo;
  readonly layout: GPUBindGroupLayout;
  readonly #pipelines = new LruCache<Promise<GPUComputePipeline>>(CACHED_PIPELINES);
  /** Not every implementation settles a lost device's promises. */
  readonly #waiting = new Set<(error: Error) => void>();
  #loss: BackendUnavailableError | undefined;

  constructor(handle: GPUDevice, info: AdapterInfo) {
    this.name = info.name;
    this.handle = handle;
    this.info = info;
    this.layout = handle.createBindGroupLayout({
      entries: BINDINGS.map((type, binding) => ({ binding, visibility: COMPUTE, buffer: { type } })),
    });
    void handle.lost.then(({ message, reason }) => {
      this.#loss = new BackendUnavailableError(`The device ${this.name} was lost: ${message || reason}`);
      for (const reject of this.#waiting) reject(this.#loss);
    });
  }

  async open(code: DeviceCode): Promise<Session> {
    const pipeline = await this.#pipelines.get(code.source, () =>
      this.guarded(() =>
        this.handle.createComputePipelineAsync({
          layout: this.handle.createPipelineLayout({ bindGroupLayouts: [this.layout] }),
          compute: { module: this.handle.createShaderModule({ code: code.source }), entryPoint: 'main' },
        }),
      ),
    );
    return new WebGpuSession(this, pipeline, code);
  }

  /** WebGPU reports errors aside, and leaves stale data behind. This rejects with any that `issue` causes at once. */
  async guarded<T>(issue: () => Promise<T>): Promise<T> {
    if (this.#loss) throw this.#loss;
    let onLoss!: (error: Error) => void;
    const lost = new Promise<never>((_, reject) => this.#waiting.add((onLoss = reject)));
    try {
      return await Promise.race([this.#scoped(issue), lost]);
    } catch (cause) {
      if (cause instanceof BackendUnavailableError) throw cause;
      // The news of a loss may come just after the failure that it causes.
      await new Promise((resolve) => setTimeout(resolve, 20));
      throw this.#loss ?? new BackendUnavailableError(`${this.name} failed: ${messageOf(cause)}`, { cause });
    } finally {
      this.#waiting.delete(onLoss);
    }
  }

  async #scoped<T>(issue: () => Promise<T>): Promise<T> {
    const kinds = Object.entries(ERROR_KINDS);
    for (const [kind] of kinds.toReversed()) this.handle.pushErrorScope(kind as GPUErrorFilter);
    const work = (async () => issue())();
    work.catch(() => undefined);
    const errors = await Promise.all(kinds.map(() => this.handle.popErrorScope()));
    const at = errors.findIndex(Boolean);
    if (at >= 0)
      throw new BackendUnavailableError(`${this.name} ${kinds[at][1]}: ${errors[at]?.message.trim()}`);
    return work;
  }
}
