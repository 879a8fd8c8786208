// What differs between the languages that GPUs run.
import type { Stream } from '../../random/scramble.js';
import type { Program } from '../ir/program.js';
import type { Target } from '../targets.js';
import type { DeviceCode, Language } from './kernel.js';

export type Emitter = (program: Program, stream: Stream) => Omit<DeviceCode, 'rooms'>;

/** For a GPU, `startMs` includes starting the device. The times are guesses, not measurements. */
export interface DeviceTarget extends Target {
  readonly precision: 'f32' | 'f64';
  /** The kernel's name at the start of a sentence, such as "A CUDA kernel". */
  readonly kernelTitle: string;
  /** The most that one sample's loops may do in a launch. */
  readonly maxFuel: number;
  loadEmitter(): Promise<Emitter>;
}

export const TARGETS: Record<Language, DeviceTarget> = {
  wgsl: {
    title: 'WebGPU',
    kernelTitle: 'A single-precision WGSL kernel',
    precision: 'f32',
    startMs: { cold: 400, warm: 100 },
    // WGSL counts fuel in an i32, and its loop counters rely on this bound.
    maxFuel: 0x40000000,
    loadEmitter: async () => (await import('./wgsl.js')).emitWgsl,
  },
  cuda: {
    title: 'CUDA',
    kernelTitle: 'A CUDA kernel',
    precision: 'f64',
    startMs: { cold: 1000, warm: 300 },
    maxFuel: Number.MAX_SAFE_INTEGER,
    loadEmitter: async () => (await import('./cuda.js')).emitCuda,
  },
};
