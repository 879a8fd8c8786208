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

/**
 * A name for the run option `backend`. `'sequential'` is the calling thread, `'thread'` worker threads,
 * `'process'` child processes, and `'webgpu'` and `'cuda'` are GPUs. `'auto'` chooses by the size of the
 * job.
 */
export type BackendName = 'auto' | 'sequential' | 'thread' | 'process' | 'webgpu' | 'cuda';

/**
 * The options of `run` that say which samples to compute, and where. Only `params`, `seed`, `sampling` and
 * WebGPU's single precision change the samples.
 */
export interface SamplingOptions<Params> {
  /**
   * New values for some of the model's parameters. Throws `TypeError` for an unknown name or a value of the
   * wrong type.
   */
  params?: ParamOverrides<Params>;
  /**
   * Makes the run repeatable: a non-negative integer or bigint, or a past result's `metadata.seed`. By
   * default the seed follows from `setSeed`, or else comes from the system.
   */
  seed?: Seed;
  /**
   * How the random numbers are spread. Default `'random'`. The other modes spread them more evenly, for a
   * smaller error.
   */
  sampling?: SamplingMode;
  /**
   * Where the samples are computed: a name or a backend object. Default `'auto'`. A backend that you name
   * never falls back to another.
   */
  backend?: BackendName | ExecutionBackend;
  /** How many worker threads or processes to use, from 1 to 512. Default: one for each core. */
  nWorkers?: number;
  /**
   * The least precision that the run accepts. Default `'f64'`. `'f32'` lets `'auto'` choose WebGPU, and is
   * implied by that backend. Other backends always use f64.
   */
  precision?: 'f64' | 'f32';
  /** The devices and batches to use if the run takes place on CUDA. */
  cuda?: CudaOptions;
  /**
   * Whether to compile the model. Default `'auto'`, which does so if it can. `false` calls the plain
   * function, and `true` rejects with `CompileError` if the model does not compile.
   */
  compile?: boolean | 'auto';
  /**
   * Whether to use a kernel built by the machine's C compiler, which gives the same bits sooner. `true` waits for one, and
   * fails if it cannot be had. Default `'auto'`, or `false` if the environment has `ULAM_NATIVE=0`.
   */
  native?: boolean | 'auto';
  /** Where a model that writes files, such as an external solver, puts them. */
  workspace?: Workspace;
  /**
   * Called with the number of finished samples and the total, as blocks of samples finish and once at the
   * end.
   */
  onProgress?: (completed: number, total: number) => void;
  /** Cancels the run, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/**
 * The options of `simulation.run(n, options)`. An unknown name throws `TypeError`, and a value out of range
 * `RangeError`.
 */
export interface RunOptions<Params = object, Metrics = DefaultMetrics> extends SamplingOptions<Params> {
  /** Percentiles to compute besides 5, 25, 50, 75 and 95. Each is from 0 to 100, and may be a fraction. */
  percentiles?: readonly number[];
  /** The confidence level of the intervals, strictly between 0 and 1. Default 0.95. */
  confidence?: number;
  /** How the confidence interval of the mean is found. Default `'auto'`. */
  ciMethod?: CiMethod;
  /**
   * Whether to add a bootstrap interval for the mean, as `stats.ciMeanBootstrap`. Default false. It needs
   * kept samples.
   */
  bootstrap?: boolean | BootstrapOptions;
  /**
   * Whether to compute `stats`. Default true. `false` leaves it empty, and gives only the percentiles that
   * were asked for.
   */
  computeStats?: boolean;
  /** The metrics to compute for `stats`. Default {@link defaultEngine}. */
  statsEngine?: StatsEngine<Metrics>;
  /**
   * Further settings of the statistics: `target`, `eps`, `nanPolicy`, `ddof` and `ess`, as in
   * {@link StatsContext}.
   */
  statsContext?: Pick<StatsContext, (typeof DATA_FIELDS)[number]>;
  /**
   * Whether to keep every sample. Default true. `false` streams them in constant memory, which makes
   * percentiles approximate. It is required above 1e8 samples.
   */
  keepResults?: boolean;
  /**
   * A control variate: an output with a known mean, whose error is taken out of the other outputs' means.
   * Default none. If the model's `exactMean` lists the output, its name is enough, and `true` takes the
   * last one listed.
   */
  control?: Control | string | boolean;
  /**
   * Stops the run once the confidence interval of the first output's mean is this narrow. `n` is then the
   * most samples to take.
   */
  tolerance?: Tolerance;
  /** Whether to record where the time went, in `result.profile`. Default false. */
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
