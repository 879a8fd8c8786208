import { type LenientPlaces, cached, refusingDepth } from './cache.js';
import type { FaultOrigin } from './front/context.js';
import type { Roots } from './front/inputs.js';
import { translate } from './front/translate.js';
import type { NativeKernel } from './native/emit.js';
import { NATIVE, WASM } from './targets.js';
import type { CompiledKernel, WasmModule } from './wasm/emit.js';

export { refusingDepth };

export interface Compilation {
  kernel: CompiledKernel;
  /** False if the plain function calls a `Math` function that the engine may round differently. */
  isExact: boolean;
  /** The keys of the outputs that no draw can change. */
  fixedOutputs: ReadonlySet<string>;
  /** For each of the kernel's faults. */
  origins: readonly (FaultOrigin | undefined)[];
  /** The kernel with its `single` form, if that might be faster. Call it before the model is compiled again. */
  inBothForms(): CompiledKernel;
  /** The kernel as C, or throws a `Refusal`. Call this too before the model is compiled again. */
  native(): NativeKernel;
}

/** Throws a `Refusal` if the function is outside the subset. */
export function compile(roots: Roots, lenient: LenientPlaces = new Set()): Compilation {
  const { four, single, native, isExact } = cached(roots, WASM.title, lenient, (inputs) => {
    const program = translate(inputs, { lenient });
    let one: WasmModule | undefined;
    let inC: (() => NativeKernel) | undefined;
    return {
      four: WASM.emit(program),
      single: () => (one ??= WASM.emit(program, 1)),
      native: () => (inC ??= refusingDepth(() => NATIVE.emit(program)))(),
      isExact: program.isExact,
    };
  });
  const kernel = four.kernel();
  return {
    kernel,
    isExact,
    native,
    fixedOutputs: four.fixedOutputs,
    origins: four.faults.map(({ origin }) => origin as FaultOrigin),
    inBothForms: () => (four.diverges ? { ...kernel, single: single().kernel() } : kernel),
  };
}
