// Whether a run offers its backend a native kernel, beside the WebAssembly one.
import type { NativeRequest } from '../../backends/job.js';
import { NoNativeKernel } from '../../backends/native/entry.js';
import { runtimeProblem } from '../../backends/native/toolchain.js';
import type { Compilation } from '../../compiler/compile.js';
import { Refusal } from '../../compiler/source/refusal.js';
import withAddons from 'virtual:with-addons';
import type { SamplingSettings } from '../plan/options.js';

/** Less work does not repay finding the kernel in the cache. */
const LOOK_MS = 5;
/** A tuned model must first be compiled, which a process pays for once. */
const COMPILE_MS = 80;

let tunedMs = 0;

/** `compiled` gives the model's compilation, or throws a `Refusal`. */
export function chooseNative(
  compiled: () => Compilation,
  workMs: number,
  isTuned: boolean,
  { native }: SamplingSettings,
): NativeRequest | undefined {
  const problem = withAddons ? runtimeProblem() : 'the minified files leave them out';
  if (native === true && problem) throw new NoNativeKernel(problem);
  if (native === false || problem) return undefined;
  if (native === 'auto' && (workMs < LOOK_MS || (isTuned && (tunedMs += workMs) < COMPILE_MS))) return undefined;
  try {
    return { kernel: compiled().native(), isRequired: native === true };
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    if (native === true) throw new NoNativeKernel(thrown.summary());
    return undefined;
  }
}
