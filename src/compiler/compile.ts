import { type LenientPlaces, cached, refusingDepth } from './cache.js';
import type { FaultOrigin } from './front/context.js';
import type { Roots } from './front/inputs.js';
import { translate } from './front/translate.js';
import { type CompiledKernel, emitWasm } from './wasm/emit.js';

export { refusingDepth };

export interface Compilation {
  kernel: CompiledKernel;
  /** False if the plain function calls a `Math` function that the engine may round differently. */
  isExact: boolean;
  /** For each of the kernel's faults. */
  origins: readonly (FaultOrigin | undefined)[];
}

/** Throws a `Refusal` if the function is outside the subset. */
export function compile(roots: Roots, lenient: LenientPlaces = new Set()): Compilation {
  const { module, isExact } = cached(roots, 'wasm', lenient, (inputs) => {
    const program = translate(inputs, { lenient });
    return { module: emitWasm(program), isExact: program.isExact };
  });
  return {
    kernel: module.kernel(),
    isExact,
    origins: module.faults.map(({ origin }) => origin as FaultOrigin),
  };
}
