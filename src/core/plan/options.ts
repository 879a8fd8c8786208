import { CudaBackend, type CudaOptions } from '../../backends/cuda/backend.js';
import { isDeviceBackend } from '../../backends/device/backend.js';
import type { ExecutionBackend } from '../../backends/job.js';
import { runtimeProblem } from '../../backends/native/toolchain.js';
import { SequentialBackend } from '../../backends/sequential.js';
import { WebGpuBackend } from '../../backends/webgpu/backend.js';
import { ProcessBackend, ThreadBackend, checkWorkerCount } from '../../backends/workers/workers.js';
import { TARGETS } from '../../compiler/device/targets.js';
import { MAX_STRATIFIED, SAMPLING_MODES, type SamplingMode } from '../../random/scramble.js';
import { type Seed, type SeedRecord, resolveSeed } from '../../random/seed.js';
import { isStratified } from '../../random/stream.js';
import {
  type BootstrapOptions,
  DATA_FIELDS,
  DEFAULT_PERCENTILES,
  type ResolvedStatsContext,
  type StatsContext,
  checkPercentiles,
  resolveContext,
} from '../../stats/context.js';
import type { CiMethod } from '../../stats/critical-values.js';
import { StatsEngine, defaultEngine } from '../../stats/engine.js';
import type { DefaultMetrics } from '../../stats/metrics.js';
import { checkChoice, checkKeys, checkName, checkNumber, checkType, describe } from '../../support/check.js';
import type { Workspace } from '../model/model.js';
import type { ParamOverrides } from '../model/params.js';
import { type ProfileOptions, checkProfile } from '../profile/schedule.js';
import { ALL_OPTIONS } from './option-table.js';
import { type Control, type Tolerance, checkTolerance } from './reduction.js';

export type BackendName = 'auto' | 'sequential' | 'thread' | 'process' | 'webgpu' | 'cuda';

/** How samples are computed. None of these changes them, apart from `params`, `seed`, `sampling` and WebGPU's f32. */
export interface SamplingOptions<Params> {
  /** Replace the model's defaults. Unknown names are refused. */
  params?: ParamOverrides<Params>;
  /** An integer, a bigint, or a past result's `metadata.seed`. Default: the simulation's next seed. */
  seed?: Seed;
  /** Default `'random'`. The others spread samples more evenly, for a smaller error. */
  sampling?: SamplingMode;
  /** Default `'auto'`. A backend that you name never falls back to another. */
  backend?: BackendName | ExecutionBackend;
  /** Default: one for each core. */
  nWorkers?: number;
  /** `'f32'` lets `auto` choose WebGPU, and is implied by it. Other backends use f64 regardless. */
  precision?: 'f64' | 'f32';
  /** For `backend: 'cuda'`, or if `auto` chooses it. */
  cuda?: CudaOptions;
  /** `false` calls the plain function; `true` fails unless WebAssembly can be used. Default `'auto'`. */
  compile?: boolean | 'auto';
  /**
   * Whether to use a kernel built by the machine's C compiler, which gives the same bits sooner. `true` waits for one, and
   * fails if it cannot be had. Default `'auto'`, or `false` if the environment has `ULAM_NATIVE=0`.
   */
  native?: boolean | 'auto';
  /** For a model that writes files, such as one with an external solver. */
  workspace?: Workspace;
  onProgress?: (completed: number, total: number) => void;
  /** Aborting rejects the run with the signal's reason. */
  signal?: AbortSignal;
}

export interface RunOptions<Params = object, Metrics = DefaultMetrics> extends SamplingOptions<Params> {
  /** From 0 to 100, added to 5, 25, 50, 75 and 95. */
  percentiles?: readonly number[];
  /** Default 0.95. */
  confidence?: number;
  ciMethod?: CiMethod;
  /** Adds `stats.ciMeanBootstrap`. */
  bootstrap?: boolean | BootstrapOptions;
  /** `false` leaves `stats` empty, and gives only the percentiles that were asked for. */
  computeStats?: boolean;
  statsEngine?: StatsEngine<Metrics>;
  statsContext?: Pick<StatsContext, (typeof DATA_FIELDS)[number]>;
  /** `false` streams in constant memory. It is required above 1e8 samples. */
  keepResults?: boolean;
  /** A control variate. For an output whose mean the model knows, its name is enough, or `true`. */
  control?: Control | string | boolean;
  /** Stops when the first output's interval is narrow enough. `n` is then the cap. */
  tolerance?: Tolerance;
  /** Fills `result.profile`. */
  profile?: boolean | ProfileOptions;
}

/** The sampling options after checking. */
export interface SamplingSettings {
  seed: SeedRecord | undefined;
  sampling: SamplingMode;
  backend: ExecutionBackend | 'auto';
  nWorkers: number | undefined;
  precision: 'f64' | 'f32';
  /** For `auto`, if the run gave CUDA options. */
  cuda: CudaBackend | undefined;
  profile?: ReturnType<typeof checkProfile>;
  compile: boolean | 'auto';
  native: boolean | 'auto';
  onProgress: ((completed: number, total: number) => void) | undefined;
  signal: AbortSignal | undefined;
  workspace: Workspace;
}

/** All the options after checking. */
export interface Settings extends SamplingSettings {
  control?: Control;
  tolerance: Required<Tolerance> | undefined;
  /** How many samples a streaming run holds, if not the usual number. */
  pilotSize?: number;
  keepResults: boolean;
  engine: StatsEngine<unknown> | undefined;
  context: ResolvedStatsContext;
}

export const MAX_KEPT_SAMPLES = 1e8;
export const MAX_SAMPLES = 1e15;

const BACKENDS = {
  sequential: SequentialBackend,
  thread: ThreadBackend,
  process: ProcessBackend,
  webgpu: WebGpuBackend,
  cuda: CudaBackend,
};

export const BACKEND_NAMES = ['auto', ...Object.keys(BACKENDS)] as BackendName[];

function resolveBackend(backend: BackendName | ExecutionBackend): Settings['backend'] {
  if (typeof backend === 'object' && backend !== null) {
    if (typeof backend.name === 'string' && typeof backend.run === 'function') return backend;
    throw new TypeError(
      'backend must be a name, or an object with a name and a run method; got another object.',
    );
  }
  const name = checkChoice('backend', backend, BACKEND_NAMES);
  return name === 'auto' ? name : new BACKENDS[name]();
}

/** Deno would prompt before it let the environment be read. */
const defaultNative = (): false | 'auto' =>
  runtimeProblem() || globalThis.process.env.ULAM_NATIVE !== '0' ? 'auto' : false;

type Where = Pick<Settings, 'backend' | 'nWorkers' | 'precision' | 'cuda' | 'compile' | 'native'>;

function resolvePlacement(options: SamplingOptions<unknown>): Where {
  const { backend: given = 'auto', precision = 'f64', compile = 'auto' } = options;
  checkChoice('precision', precision, ['f64', 'f32']);
  const { native = defaultNative() } = options;
  for (const [name, value] of Object.entries({ compile, native }))
    if (typeof value !== 'boolean' && value !== 'auto')
      throw new TypeError(`${name} must be true, false or "auto"; got ${describe(value)}.`);
  if (native === true && compile === false)
    throw new RangeError('native: true cannot be used with compile: false, which calls the plain function.');
  const cuda = options.cuda === undefined ? undefined : new CudaBackend(options.cuda);
  const backend = resolveBackend((given === 'cuda' && cuda) || given);
  if (isDeviceBackend(backend)) {
    const refuse = (option: string, why: string): never => {
      throw new RangeError(`${option} cannot be used with the ${backend.name} backend, which ${why}.`);
    };
    if (native === true) refuse('native: true', 'runs kernels of its own');
    if (compile === false) refuse('compile: false', 'runs only compiled models');
    if (TARGETS[backend.language].precision === 'f32' && options.precision === 'f64')
      refuse('precision "f64"', 'computes in f32');
    if (cuda && cuda !== backend && cuda.name === backend.name)
      refuse('The cuda option', 'was made with options of its own');
  }
  return {
    backend,
    nWorkers: checkWorkerCount(options.nWorkers),
    precision,
    cuda,
    compile,
    native: isDeviceBackend(backend) ? false : native,
  };
}

function checkSampleCount(n: number, keepResults: boolean): void {
  checkNumber('n', n, { integer: true, min: 1 });
  if (n > MAX_SAMPLES) throw new RangeError(`n must be at most 1e15; got ${n}.`);
  if (keepResults && n > MAX_KEPT_SAMPLES) {
    throw new RangeError(
      `n must be at most 1e8 to keep the samples; got ${n}. Pass keepResults: false to stream them instead.`,
    );
  }
}

function resolveStats(
  n: number,
  options: RunOptions<unknown, unknown>,
): Pick<Settings, 'engine' | 'context'> {
  const { percentiles = [], confidence, ciMethod, bootstrap, computeStats = true } = options;
  const { statsEngine = defaultEngine, statsContext = {} } = options;
  checkType('computeStats', computeStats, 'boolean');
  checkKeys('statsContext', statsContext, DATA_FIELDS, 'field');
  // Not `instanceof`: the engine may come from the package's other module format.
  if (typeof statsEngine?.evaluate !== typeof StatsEngine.prototype.evaluate) {
    throw new TypeError(`statsEngine must be a StatsEngine; got ${describe(statsEngine)}.`);
  }
  const wanted = [...(computeStats ? DEFAULT_PERCENTILES : []), ...checkPercentiles(percentiles)];
  const context = resolveContext(
    { ...statsContext, percentiles: wanted, confidence, ciMethod, bootstrap },
    n,
  );
  for (const needed of ['keepResults', 'computeStats'] as const) {
    if (context.bootstrap && options[needed] === false) {
      throw new RangeError(`bootstrap cannot be used with ${needed}: false.`);
    }
  }
  return { engine: computeStats ? (statsEngine as StatsEngine<unknown>) : undefined, context };
}

function resolveReduction(n: number, options: RunOptions<unknown, unknown>): Pick<Settings, 'tolerance'> {
  const { sampling = 'random', control = false, tolerance, statsContext } = options;
  if (isStratified(sampling) && n > MAX_STRATIFIED)
    throw new RangeError(`n must be at most ${MAX_STRATIFIED} with ${sampling} sampling; got ${n}.`);
  const reducer = sampling !== 'random' ? `${sampling} sampling` : control && 'a control';
  if (reducer && statsContext?.nanPolicy === 'omit')
    throw new RangeError(`nanPolicy "omit" cannot be used with ${reducer}, which needs every sample.`);
  if ((reducer || tolerance) && statsContext?.ess !== undefined)
    throw new RangeError(
      `ess cannot be used with ${reducer || 'a tolerance'}, which finds the error itself.`,
    );
  return { tolerance: tolerance === undefined ? tolerance : checkTolerance(tolerance) };
}

/** A parameter among the options is a likely slip, with a better remedy than the list of options. */
export function refuseLooseParams(
  options: unknown,
  defaults: object,
  known: readonly string[] = ALL_OPTIONS,
): void {
  const loose = Object.keys(options ?? {}).find(
    (key) => Object.hasOwn(defaults, key) && !known.includes(key),
  );
  if (loose)
    throw new TypeError(
      `${describe(loose)} is a parameter, not an option. Write { params: { ${loose}: … } }.`,
    );
}

function checkWorkspace(workspace: Workspace = {}): Workspace {
  checkKeys('workspace', workspace, ['folder', 'keep'], 'field');
  if (workspace.folder !== undefined) checkName('workspace.folder', workspace.folder);
  if (workspace.keep !== undefined) checkType('workspace.keep', workspace.keep, 'boolean');
  return { ...workspace };
}

export function resolveSampling(options: SamplingOptions<unknown>): SamplingSettings {
  const { seed, sampling = 'random', onProgress, signal } = options;
  if (onProgress !== undefined) checkType('onProgress', onProgress, 'function');
  if (signal !== undefined && typeof signal?.throwIfAborted !== 'function') {
    throw new TypeError(`signal must be an AbortSignal; got ${describe(signal)}.`);
  }
  return {
    seed: seed === undefined ? seed : resolveSeed(seed),
    sampling: checkChoice('sampling', sampling, SAMPLING_MODES),
    ...resolvePlacement(options),
    workspace: checkWorkspace(options.workspace),
    onProgress,
    signal,
  };
}

export function resolveSettings(n: number, options: RunOptions<unknown, unknown>): Settings {
  checkKeys('the run options', options, ALL_OPTIONS);
  const { keepResults = true } = options;
  checkType('keepResults', keepResults, 'boolean');
  checkSampleCount(n, keepResults);
  return {
    ...resolveSampling(options),
    profile: checkProfile(options.profile),
    keepResults,
    ...resolveStats(n, options),
    ...resolveReduction(n, options),
  };
}
