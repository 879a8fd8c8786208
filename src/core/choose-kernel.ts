import { isDeviceBackend } from '../backends/device/backend.js';
import type { DeviceKernel, Kernel } from '../backends/job.js';
import type { SampleFunction } from '../backends/plain-runner.js';
import { withOriginal } from '../backends/run-block.js';
import { SequentialBackend } from '../backends/sequential.js';
import { compile, refusingDepth } from '../compiler/compile.js';
import { type SampleWork, countWork } from '../compiler/count-work.js';
import { compileForDevice } from '../compiler/device/compile.js';
import type { Language } from '../compiler/device/kernel.js';
import { translate } from '../compiler/front/translate.js';
import { Refusal } from '../compiler/source/refusal.js';
import type { Stream } from '../random/scramble.js';
import { CompileError } from '../support/errors.js';
import { wasmProblem } from '../wasm/kernels.js';
import { EXTERNAL, type Model, subjectOf } from './model.js';
import type { Settings } from './options.js';
import { isCurrent, sendableKernel } from './send.js';
import { verify } from './verify.js';

export interface KernelChoice {
  kernel: Kernel;
  label: 'wasm' | 'js';
  /** The first half of `metadata.reason`. */
  reason: string;
  /** An estimate, for the choice of backend. A plain function has none. */
  sampleMs?: number;
  /** Why the kernel cannot leave this thread. */
  obstacle?: Refusal;
  /** For a plain function that workers can run: whether their copy would still match it. */
  isCopyCurrent?(): boolean;
  isExternal?: boolean;
}

export interface KernelRequest {
  model: Model;
  /** With what `prepare` derived. */
  params: object;
  plain: SampleFunction;
  stream: Stream;
  n: number;
}

/** The cost of a tuned kernel on a recent core. Only its order of magnitude matters. */
const SAMPLE_MS = 1e-5;
const DRAW_MS = 2.5e-6;

function asRefusal(thrown: unknown): Refusal {
  if (thrown instanceof Refusal) return thrown;
  throw thrown;
}

function chooseWasm({ model, params, plain, stream, n }: KernelRequest): KernelChoice {
  const problem = wasmProblem();
  if (problem) throw new Refusal(problem, "use a current runtime, and allow 'wasm-unsafe-eval' in pages");
  const tuning = model.tuning?.(params);
  if (tuning) {
    const { kernel, draws } = tuning;
    const reason = kernel.kind === 'tuned' ? 'A tuned SIMD kernel ran' : "The model's own WebAssembly ran";
    return { kernel, label: 'wasm', reason, sampleMs: SAMPLE_MS + DRAW_MS * draws };
  }
  const compilation = compile(subjectOf(model), params);
  const sampleMs = SAMPLE_MS + verify(compilation, plain, stream, n);
  return { kernel: compilation.kernel, label: 'wasm', reason: 'A compiled SIMD kernel ran', sampleMs };
}

async function choosePlain(request: KernelRequest, why: string, settings: Settings): Promise<KernelChoice> {
  const choice = (kernel: Kernel, obstacle?: Refusal): KernelChoice => ({
    kernel: withOriginal(kernel, request.plain),
    label: 'js',
    reason: `Plain JavaScript ran, because ${why},`,
    obstacle,
  });
  if (settings.backend instanceof SequentialBackend) return choice({ kind: 'local' });
  const { model, params } = request;
  return sendableKernel(model, params).then(
    (kernel) => ({ ...choice(kernel), isCopyCurrent: () => isCurrent(kernel, model, params) }),
    (thrown: unknown) => choice({ kind: 'local' }, asRefusal(thrown)),
  );
}

async function chooseExternal({ model, params, plain }: KernelRequest): Promise<KernelChoice> {
  const remedy = 'put it in a file of its own, with `module: { url: import.meta.url }`';
  return {
    kernel: withOriginal(
      model.module ? await sendableKernel(model, params).catch(refuseWorkers) : { kind: 'local' },
      plain,
    ),
    label: 'js',
    reason: 'An external solver ran',
    obstacle: model.module ? undefined : new Refusal('it does not say where it is defined', remedy),
    isExternal: true,
  };
}

export function refuseWorkers(thrown: unknown): never {
  throw new CompileError(`Workers cannot run the model, because ${asRefusal(thrown).explain()}`);
}

export async function chooseKernel(request: KernelRequest, settings: Settings): Promise<KernelChoice> {
  const mustCompile = settings.compile === true || isDeviceBackend(settings.backend);
  if (request.model[EXTERNAL]) {
    if (mustCompile)
      throw new CompileError('The model cannot be compiled, because it calls an external solver.');
    return chooseExternal(request);
  }
  if (settings.compile === false) return choosePlain(request, 'compile is false', settings);
  try {
    return chooseWasm(request);
  } catch (thrown) {
    const refusal = asRefusal(thrown);
    if (mustCompile) throw new CompileError(`The model cannot be compiled, because ${refusal.explain()}`);
    return choosePlain(request, refusal.summary(), settings);
  }
}

/** `reference` is what `chooseKernel` gave. */
export function deviceKernel(
  language: Language,
  { model, params, stream }: KernelRequest,
  reference: Kernel,
): DeviceKernel {
  try {
    if (reference.kind !== 'tuned' && reference.kind !== 'compiled')
      throw new Refusal('it is WebAssembly already', 'write it as a plain function, or use a CPU backend');
    return { ...compileForDevice(language, subjectOf(model), params, stream), reference };
  } catch (thrown) {
    throw new CompileError(`The model cannot be compiled for a GPU, because ${asRefusal(thrown).explain()}`);
  }
}

/** Undefined for a model that does not compile. */
export function workOfSample({ model, params, stream, n }: KernelRequest): SampleWork | undefined {
  try {
    return wasmProblem()
      ? undefined
      : refusingDepth(() => countWork(translate(subjectOf(model), params), stream, n));
  } catch (thrown) {
    return void asRefusal(thrown);
  }
}
