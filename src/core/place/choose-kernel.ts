import { isDeviceBackend } from '../../backends/device/backend.js';
import type { DeviceKernel, Kernel, NativeRequest } from '../../backends/job.js';
import type { SampleFunction } from '../../backends/runners/plain-runner.js';
import { withOriginal } from '../../backends/run-block.js';
import { SequentialBackend } from '../../backends/sequential.js';
import { type Compilation, compile, refusingDepth } from '../../compiler/compile.js';
import { type SampleWork, countWork } from '../../compiler/count-work.js';
import type { RoomSizes } from '../../compiler/device/compile.js';
import type { Language } from '../../compiler/device/kernel.js';
import { Inputs, type Roots } from '../../compiler/front/inputs.js';
import { translate } from '../../compiler/front/translate.js';
import { Refusal } from '../../compiler/source/refusal.js';
import type { CompiledKernel } from '../../compiler/wasm/emit.js';
import { Machine } from '../../compiler/wasm/machine.js';
import { Rng } from '../../random/rng.js';
import type { Stream } from '../../random/scramble.js';
import { CompileError } from '../../support/errors.js';
import { wasmProblem } from '../../wasm/kernels.js';
import { EXTERNAL, type Call, subjectOf } from '../model/model.js';
import type { SamplingSettings } from '../plan/options.js';
import { chooseNative } from './choose-native.js';
import type { Findings } from './recompile.js';
import { isCurrent, sendableKernel } from './send.js';
import { verify } from './verify.js';

export interface KernelChoice {
  kernel: Kernel;
  label: 'wasm' | 'js';
  /** Why it is not compiled, unless the run asked for that. */
  refusal?: Refusal;
  /** An estimate, for the choice of backend. A plain function has none. */
  sampleMs?: number;
  /** Why the kernel cannot leave this thread. */
  obstacle?: Refusal;
  /** For a plain function that workers can run: whether their copy would still match it. */
  isCopyCurrent?(): boolean;
  isExternal?: boolean;
  compilation?: Compilation;
  native?: NativeRequest;
}

export interface KernelRequest extends Call {
  plain: SampleFunction;
  stream: Stream;
  n: number;
  findings: Findings;
}

/** The cost of a tuned kernel on a recent core. Only its order of magnitude matters. */
const SAMPLE_MS = 1e-5;
const DRAW_MS = 2.5e-6;
/** Less work than this does not repay a second form of a compiled kernel. */
const SECOND_FORM_MS = 5;

function asRefusal(thrown: unknown): Refusal {
  if (thrown instanceof Refusal) return thrown;
  throw thrown;
}

function rootsOf(request: KernelRequest): Roots {
  const { params, plain, stream } = request;
  const example = (): unknown => {
    try {
      const rng = new Rng(stream);
      rng.seek(0);
      return plain(rng);
    } catch {
      // The run will report it.
      return undefined;
    }
  };
  return { subject: subjectOf(request), params, example };
}

function chooseWasm(request: KernelRequest, settings: SamplingSettings): KernelChoice {
  const { model, params, plain, stream, n, findings } = request;
  if (findings.refusal) throw findings.refusal;
  const problem = wasmProblem();
  // Only pages and their workers have a content security policy. Servers such as workerd forbid compiling at run time.
  const remedy = globalThis.location
    ? "use a current runtime, and allow 'wasm-unsafe-eval' in pages"
    : 'use a runtime that can compile WebAssembly as it runs';
  if (problem) throw new Refusal(problem, remedy);
  const compiled = (): Compilation => {
    if (tuning?.kernel.kind === 'foreign')
      throw new Refusal('the model is WebAssembly already', 'write it as a plain function');
    return compile(rootsOf(request), findings.lenient);
  };
  // A tuned kernel takes fixed parameters.
  const tuning = request.inputs ? undefined : model.tuning?.(params);
  if (tuning) {
    const { kernel, draws } = tuning;
    const sampleMs = SAMPLE_MS + DRAW_MS * draws;
    return { kernel, label: 'wasm', sampleMs, native: chooseNative(compiled, n * sampleMs, true, settings) };
  }
  const compilation = compiled();
  const sampleMs = SAMPLE_MS + verify(compilation, plain, stream, n);
  // A level's kernel serves all its later rounds too.
  const workMs = request.level === undefined ? n * sampleMs : Infinity;
  return {
    kernel: workMs > SECOND_FORM_MS ? compilation.inBothForms() : compilation.kernel,
    label: 'wasm',
    sampleMs,
    compilation,
    native: chooseNative(() => compilation, workMs, false, settings),
  };
}

async function choosePlain(
  request: KernelRequest,
  settings: SamplingSettings,
  refusal?: Refusal,
): Promise<KernelChoice> {
  const choice = (kernel: Kernel, obstacle?: Refusal): KernelChoice => ({
    kernel: withOriginal(kernel, request.plain),
    label: 'js',
    refusal,
    obstacle,
  });
  if (settings.backend instanceof SequentialBackend) return choice({ kind: 'local' });
  return sendableKernel(request).then(
    (kernel) => ({ ...choice(kernel), isCopyCurrent: () => isCurrent(kernel, request) }),
    (thrown: unknown) => choice({ kind: 'local' }, asRefusal(thrown)),
  );
}

async function chooseExternal(request: KernelRequest): Promise<KernelChoice> {
  const { model, plain } = request;
  const remedy = 'put it in a file of its own, with `module: { url: import.meta.url }`';
  return {
    kernel: withOriginal(
      model.module ? await sendableKernel(request).catch(refuseWorkers) : { kind: 'local' },
      plain,
    ),
    label: 'js',
    obstacle: model.module ? undefined : new Refusal('it does not say where it is defined', remedy),
    isExternal: true,
  };
}

export function refuseWorkers(thrown: unknown): never {
  throw new CompileError(`Workers cannot run the model, because ${asRefusal(thrown).explain()}`);
}

export function needsCompiling({ compile, native, backend }: SamplingSettings): boolean {
  return compile === true || native === true || isDeviceBackend(backend);
}

export async function chooseKernel(
  request: KernelRequest,
  settings: SamplingSettings,
): Promise<KernelChoice> {
  const mustCompile = needsCompiling(settings);
  if (request.model[EXTERNAL]) {
    if (mustCompile)
      throw new CompileError('The model cannot be compiled, because it calls an external solver.');
    return chooseExternal(request);
  }
  if (settings.compile === false) return choosePlain(request, settings);
  try {
    return chooseWasm(request, settings);
  } catch (thrown) {
    const refusal = asRefusal(thrown);
    if (mustCompile) throw new CompileError(`The model cannot be compiled, because ${refusal.explain()}`);
    return choosePlain(request, settings, refusal);
  }
}

/** Enough to see how long a model's arrays get, and about a tenth of a second's work at most. */
const ROOM_TRIAL = { samples: 256, fuel: 200_000_000n };

/** What the first samples need on the CPU. */
function roomsNeeded(kernel: CompiledKernel, { stream, n }: KernelRequest): RoomSizes {
  if (kernel.rooms.length === 0) return {};
  const machine = new Machine(kernel).load();
  machine.run(stream, 0, Math.min(n, ROOM_TRIAL.samples, machine.tileSize), ROOM_TRIAL.fuel);
  return Object.fromEntries(
    kernel.faults.flatMap(({ message, room }) =>
      room === undefined ? [] : [[message, machine.rooms[room]]],
    ),
  );
}

/** `reference` is what `chooseKernel` gave. `rooms` are those that have proved too small, with their new sizes. */
export async function deviceKernel(
  language: Language,
  request: KernelRequest,
  reference: Kernel,
  rooms: RoomSizes,
): Promise<DeviceKernel> {
  const { stream, findings } = request;
  const { compileForDevice } = await import('../../compiler/device/compile.js');
  try {
    if (reference.kind !== 'tuned' && reference.kind !== 'compiled')
      throw new Refusal('it is WebAssembly already', 'write it as a plain function, or use a CPU backend');
    const sizes = { ...(reference.kind === 'compiled' && roomsNeeded(reference, request)), ...rooms };
    return {
      ...(await compileForDevice(language, rootsOf(request), stream, findings.lenient, sizes)),
      reference,
    };
  } catch (thrown) {
    throw new CompileError(`The model cannot be compiled for a GPU, because ${asRefusal(thrown).explain()}`);
  }
}

/** Undefined for a model that does not compile. */
export function workOfSample(request: KernelRequest): SampleWork | undefined {
  const { stream, n, findings } = request;
  try {
    return wasmProblem()
      ? undefined
      : refusingDepth(() => countWork(translate(new Inputs(rootsOf(request)), findings), stream, n));
  } catch (thrown) {
    return void asRefusal(thrown);
  }
}
