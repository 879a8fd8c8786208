import type { Kernel } from '../backends/job.js';
import { localKernel } from '../backends/run-block.js';
import { CompileError } from '../support/errors.js';
import { wasmProblem } from '../wasm/kernels.js';
import type { Model } from './model.js';
import type { Settings } from './options.js';

export interface KernelChoice {
  kernel: Kernel;
  label: 'wasm' | 'js';
  /** The first half of `metadata.reason`. */
  reason: string;
  /** An estimate, for the choice of backend. Absent if the kernel cannot leave this thread. */
  sampleMs?: number;
}

/** The cost of a tuned kernel on a recent core. Only its order of magnitude matters. */
const SAMPLE_MS = 1e-5;
const DRAW_MS = 2.5e-6;

export function chooseKernel(model: Model, params: object, { compile }: Settings): KernelChoice {
  const tuning = compile === false ? undefined : model.tuning?.(params);
  const problem = tuning && wasmProblem();
  if (tuning && !problem) {
    const sampleMs = SAMPLE_MS + DRAW_MS * tuning.draws;
    return { kernel: tuning.kernel, label: 'wasm', reason: 'A tuned SIMD kernel ran', sampleMs };
  }
  const cause = compile === false ? 'compile is false' : (problem ?? 'the model has no WebAssembly kernel');
  if (compile === true) throw new CompileError(`compile is true, but ${cause}.`);
  const kernel = localKernel((rng) => model.singleSimulation(rng, params));
  return { kernel, label: 'js', reason: `Plain JavaScript ran, because ${cause},` };
}
