// Runs a native kernel in memory of its own.
import { type Engine, LaneMachine } from '../../compiler/lanes/machine.js';
import type { NativeKernel } from '../../compiler/native/emit.js';
import { SAMPLING_MODES, type Stream } from '../../random/scramble.js';
import type { KernelAddon } from './addon.js';

/** In doubles: a line of the processor's cache. */
const ALIGNMENT = 8;

function idle(): void {}

class NativeEngine implements Engine {
  readonly #addon: KernelAddon;
  #memory = new Float64Array(0);

  constructor(addon: KernelAddon) {
    this.#addon = addon;
  }

  reserve(length: number): { address: number } {
    if (length > this.#memory.length) {
      const loose = new Float64Array(length + ALIGNMENT);
      this.#memory = loose.subarray(ALIGNMENT - this.#addon.misalignment(loose) / 8);
    }
    return { address: 0 };
  }

  memory(): Float64Array {
    return this.#memory;
  }

  run({ key, sampling }: Stream, start: number, count: number): number {
    const mode = SAMPLING_MODES.indexOf(sampling?.mode ?? 'random');
    return this.#addon.run(
      this.#memory,
      key[0],
      key[1],
      start,
      count,
      mode,
      sampling?.scrambles,
      sampling?.directions,
      idle,
    );
  }
}

export function nativeMachine(kernel: NativeKernel, addon: KernelAddon): LaneMachine {
  return new LaneMachine(kernel, new NativeEngine(addon)).load();
}
