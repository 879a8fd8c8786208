import {
  BATCH_BYTES,
  type DeviceCode,
  HEADER_BYTES,
  WORKGROUP,
  outputBytesEach,
} from '../../compiler/device/kernel.js';
import { type Readback, type Session, capacityFor } from '../device/device.js';
import type { WebGpuDevice } from './device.js';

/** The batch, the data, the output and the scratch memory, as in gpu/wgsl/kernel.wgsl. */
export const BINDINGS = ['uniform', 'read-only-storage', 'storage', 'storage'] as const;

/** From `GPUBufferUsage`, which is not a global in Node. The first is also `GPUMapMode.READ`. */
const [MAP_READ, COPY_SRC, COPY_DST, UNIFORM, STORAGE] = [1, 4, 8, 64, 128];

interface StreamBuffers {
  /** How many samples they hold. */
  room: number;
  batch: GPUBuffer;
  output: GPUBuffer;
  scratch: GPUBuffer;
  staging: GPUBuffer;
}

export class WebGpuSession implements Session {
  readonly capacity: number;
  readonly #device: WebGpuDevice;
  readonly #pipeline: GPUComputePipeline;
  readonly #code: DeviceCode;
  readonly #streams: (StreamBuffers | undefined)[] = [];
  #data: GPUBuffer | undefined;
  /** Samples that were submitted, and have not come back. */
  #inFlight = 0;

  constructor(device: WebGpuDevice, pipeline: GPUComputePipeline, code: DeviceCode) {
    const { maxStorageBufferBindingSize, maxBufferSize } = device.handle.limits;
    const bytes = Math.min(maxStorageBufferBindingSize, maxBufferSize) - HEADER_BYTES;
    this.capacity = capacityFor(
      code,
      device.name,
      bytes / Math.max(outputBytesEach(code), code.scratchBytes),
    );
    this.#device = device;
    this.#pipeline = pipeline;
    this.#code = code;
  }

  async launch(stream: number, batch: Uint8Array<ArrayBuffer>, count: number): Promise<Readback> {
    const started = performance.now();
    // The device has one queue, so part of the wait is for the batch ahead.
    const share = count / (this.#inFlight += count);
    try {
      return await this.#device.guarded(async () => {
        const buffers = this.#buffersFor(stream, count);
        const size = HEADER_BYTES + count * outputBytesEach(this.#code);
        this.#submit(buffers, batch, count, size);
        await buffers.staging.mapAsync(MAP_READ, 0, size);
        const mapped = performance.now();
        const bytes = buffers.staging.getMappedRange(0, size).slice(0);
        buffers.staging.unmap();
        return { bytes, kernelMs: share * (mapped - started), copyMs: performance.now() - mapped };
      });
    } finally {
      this.#inFlight -= count;
    }
  }

  async close(): Promise<void> {
    this.#streams.forEach((_, stream) => this.#release(stream));
    this.#data?.destroy();
  }

  #release(stream: number): void {
    const { batch, output, scratch, staging } = this.#streams[stream] ?? {};
    for (const buffer of [batch, output, scratch, staging]) buffer?.destroy();
    this.#streams[stream] = undefined;
  }

  #buffersFor(stream: number, count: number): StreamBuffers {
    const { handle } = this.#device;
    const create = (size: number, usage: number): GPUBuffer => handle.createBuffer({ size, usage });
    if (!this.#data) {
      this.#data = create(this.#code.data.byteLength, STORAGE | COPY_DST);
      handle.queue.writeBuffer(this.#data, 0, this.#code.data);
    }
    const kept = this.#streams[stream];
    if (kept && kept.room >= count) return kept;
    this.#release(stream);
    // Batch sizes wander, so there is room to spare.
    const room = Math.min(this.capacity, 2 * count);
    const outputBytes = HEADER_BYTES + room * outputBytesEach(this.#code);
    return (this.#streams[stream] = {
      room,
      batch: create(BATCH_BYTES, UNIFORM | COPY_DST),
      output: create(outputBytes, STORAGE | COPY_SRC | COPY_DST),
      scratch: create(Math.max(4, room * this.#code.scratchBytes), STORAGE),
      staging: create(outputBytes, MAP_READ | COPY_DST),
    });
  }

  #submit(buffers: StreamBuffers, batch: Uint8Array<ArrayBuffer>, count: number, size: number): void {
    const { handle, layout } = this.#device;
    const bound = [buffers.batch, this.#data as GPUBuffer, buffers.output, buffers.scratch];
    const entries = bound.map((buffer, binding) => ({ binding, resource: { buffer } }));
    handle.queue.writeBuffer(buffers.batch, 0, batch);
    handle.queue.writeBuffer(buffers.output, 0, Uint32Array.of(0xffffffff));
    const encoder = handle.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(this.#pipeline);
    pass.setBindGroup(0, handle.createBindGroup({ layout, entries }));
    pass.dispatchWorkgroups(Math.ceil(count / WORKGROUP));
    pass.end();
    encoder.copyBufferToBuffer(buffers.output, 0, buffers.staging, 0, size);
    handle.queue.submit([encoder.finish()]);
  }
}
