// Runs a compiled kernel against an instance of assembly/.
import type { Stream } from '../../random/scramble.js';
import { LruCache } from '../../support/lru-cache.js';
import { type Kernels, kernelsFor, samplingKernels } from '../../wasm/kernels.js';
import { type Engine, LaneMachine } from '../lanes/machine.js';
import type { CompiledKernel } from './emit.js';

const CACHED_MODULES = 100;
const KEY_CHUNK = 4096;

/** A module keeps the machine code that the engine has optimised, so the same bytes get the same module. */
const modules = /* @__PURE__ */ new LruCache<WebAssembly.Module>(CACHED_MODULES);

export function moduleFor(code: CompiledKernel['code']): WebAssembly.Module {
  let key = '';
  for (let at = 0; at < code.length; at += KEY_CHUNK)
    key += Reflect.apply(String.fromCharCode, null, code.subarray(at, at + KEY_CHUNK));
  return modules.get(key, () => new WebAssembly.Module(code));
}

class WasmEngine implements Engine {
  readonly #code: CompiledKernel['code'];
  #kernels!: Kernels;
  #run!: () => number;
  #length = 0;

  constructor(code: CompiledKernel['code']) {
    this.#code = code;
  }

  reserve(length: number): { address: number } {
    const kernels = this.#kernels && this.#kernels !== samplingKernels() ? this.#kernels : kernelsFor(length);
    if (kernels !== this.#kernels)
      this.#run = new WebAssembly.Instance(moduleFor(this.#code), { kernels: kernels.exports }).exports
        .run as () => number;
    this.#kernels = kernels;
    this.#length = length;
    return { address: kernels.scratchAddress };
  }

  memory(): Float64Array {
    return this.#kernels.scratch(this.#length);
  }

  run(stream: Stream, start: number, count: number): number {
    this.#kernels.open(stream, start, count);
    return this.#run();
  }
}

export class Machine extends LaneMachine {
  constructor(kernel: CompiledKernel) {
    super(kernel, new WasmEngine(kernel.code));
  }
}
