import { translate } from './front/translate.js';
import { Refusal } from './source/refusal.js';
import type { Subject } from './source/uses.js';
import { type CompiledKernel, emitWasm } from './wasm/emit.js';

export interface Compilation {
  kernel: CompiledKernel;
  /** False if the plain function calls a `Math` function that the engine may round differently. */
  isExact: boolean;
}

/** Each engine names a full stack in its own way. */
export function refusingDepth<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Error && /call stack|too much recursion/i.test(error.message))) throw error;
    throw new Refusal('it is nested too deeply', 'split it into smaller functions or loops');
  }
}

/** Throws a `Refusal` if the function is outside the subset. */
export function compile(subject: Subject, params: object): Compilation {
  return refusingDepth(() => {
    const program = translate(subject, params);
    return { kernel: emitWasm(program), isExact: program.isExact };
  });
}
