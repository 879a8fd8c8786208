// Whether a run offers its backend a native kernel, beside the WebAssembly one.
import withAddons from 'virtual:with-addons';
import type { NativeRequest } from '../../backends/job.js';
import { NoNativeKernel } from '../../backends/native/entry.js';
import { runtimeProblem } from '../../backends/native/toolchain.js';
import type { Compilation } from '../../compiler/compile.js';
import { Refusal } from '../../compiler/source/refusal.js';
import { NATIVE, WASM } from '../../compiler/targets.js';
import type { SamplingSettings } from '../plan/options.js';

/** A tuned model must be compiled before its C can be written, which a process pays for once. */
const TUNED_MS = 2 * WASM.startMs.cold;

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
  if (!withAddons || native === false || problem) return undefined;
  if (native === 'auto' && (workMs < NATIVE.startMs.warm || (isTuned && (tunedMs += workMs) < TUNED_MS)))
    return undefined;
  try {
    return { kernel: compiled().native(), isRequired: native === true };
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    if (native === true) throw new NoNativeKernel(thrown.summary());
    return undefined;
  }
}
