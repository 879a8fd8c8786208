// What differs between the languages that GPUs run. Other code asks a target, and never compares its name.
import type { Stream } from '../../random/scramble.js';
import type { Program } from '../ir/program.js';
import type { DeviceCode, Language } from './kernel.js';

export type Emitter = (program: Program, stream: Stream) => Omit<DeviceCode, 'rooms'>;

export interface Target {
  readonly title: string;
  /** Begins a sentence. */
  readonly kernelTitle: string;
  readonly precision: 'f32' | 'f64';
  /** What starting a device and compiling for it may take. These are guesses, not measurements. */
  readonly startMs: { cold: number; warm: number };
  /** The most that one sample's loops may do in a launch. */
  readonly maxFuel: number;
  loadEmitter(): Promise<Emitter>;
}

export const TARGETS: Record<Language, Target> = {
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
