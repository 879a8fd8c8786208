// What native/addon.h exports.
import type { NativeLoops } from '../../stats/native-loops.js';

export interface KernelAddon extends NativeLoops {
  /** Returns a status of compiler/lanes/memory.ts. The kernel calls `idle` now and then, to learn whether to stop. */
  run(
    memory: Float64Array,
    keyLow: number,
    keyHigh: number,
    start: number,
    count: number,
    mode: number,
    scrambles: Uint32Array | undefined,
    directions: Uint32Array | undefined,
    idle: () => void,
  ): number;
  /** In bytes past a multiple of 64. */
  misalignment(values: Float64Array): number;
  /** For memory that has not been touched yet. The system then supplies it several times as fast. */
  useHugePages(values: Float64Array): void;
}
