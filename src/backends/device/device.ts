// What WebGPU and CUDA devices have in common. Their failures are `BackendUnavailableError`s.
import { type DeviceCode, MAX_BATCH, outputBytesEach } from '../../compiler/device/kernel.js';
import { BackendUnavailableError } from '../../support/errors.js';

export interface Readback {
  bytes: ArrayBuffer;
  kernelMs: number;
  copyMs: number;
}

/** One kernel, loaded on one device. */
export interface Session {
  /** The most samples that one batch has room for. */
  readonly capacity: number;
  /** A stream takes one batch at a time. */
  launch(stream: number, batch: Uint8Array<ArrayBuffer>, count: number): Promise<Readback>;
  /** Never rejects. */
  close(): Promise<void>;
}

export interface Device {
  readonly name: string;
  /** A launch that took longer might be ended by the system. */
  readonly longestMs: number;
  open(code: DeviceCode, streams: number): Promise<Session>;
}

/** A smaller batch may still work. */
export class OutOfMemory extends BackendUnavailableError {}

/** Half of what Windows allows before it resets a GPU. */
export const WATCHDOG_MS = 1000;
/** Each stream also keeps a copy of its output on the host. */
const MAX_OUTPUT_BYTES = 1 << 26;

/** `fitting` is how many samples the device has room for. */
export function capacityFor(code: DeviceCode, device: string, fitting: number): number {
  if (fitting >= 1) return Math.floor(Math.min(fitting, MAX_BATCH, MAX_OUTPUT_BYTES / outputBytesEach(code)));
  const bytes = outputBytesEach(code) + code.scratchBytes;
  throw new BackendUnavailableError(`${device} has no room for even one sample, which needs ${bytes} bytes.`);
}
