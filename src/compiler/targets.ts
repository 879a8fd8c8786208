// The targets that a program is compiled for. Other code asks a target, and never compares its name.
import withAddons from 'virtual:with-addons';
import type { Program } from './ir/program.js';
import { type NativeKernel, emitNative } from './native/emit.js';
import { type WasmModule, emitWasm } from './wasm/emit.js';

/** device/targets.ts has those of GPUs, whose emitters load only when they are used. */
export interface Target {
  readonly title: string;
  /** What it takes to have a kernel ready: the first time, and again. */
  readonly startMs: { cold: number; warm: number };
}

export const WASM: Target & { emit(program: Program, lanes?: 1 | 4): WasmModule } = {
  title: 'WebAssembly',
  startMs: { cold: 30, warm: 1 },
  emit: emitWasm,
};

function leftOut(): never {
  throw new Error('The minified files have no native kernels.');
}

export const NATIVE: Target & { emit(program: Program): () => NativeKernel } = {
  title: 'native code',
  startMs: { cold: 1000, warm: 5 },
  emit: withAddons ? emitNative : leftOut,
};
