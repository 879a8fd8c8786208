import type { ForeignKernel, TunedKernel } from '../../backends/job.js';
import { readScopesAhead } from '../../compiler/source/discover.js';
import type { Subject } from '../../compiler/source/uses.js';
import { type InputSampler, withInputs } from '../../random/drawable.js';
import type { Rng } from '../../random/rng.js';
import type { SamplingMode } from '../../random/scramble.js';
import type { SeedRecord } from '../../random/seed.js';
import { portableSource } from '../../support/portable.js';

/** The run option `workspace`: where a model that writes files, such as an external solver, puts them. */
export interface Workspace {
  /** The folder for the samples' files. By default the model chooses one. */
  folder?: string;
  /** Whether to keep the files of samples that succeeded. Default false. */
  keep?: boolean;
}

/** The second argument of a model's `prepare`. Its randomness is separate from that of the run's samples. */
export interface PrepareContext {
  /** A generator for work that precedes the samples, such as calibration. */
  rng: Rng;
  /** The seed of `rng`, to pass to a run of another simulation. */
  seed: SeedRecord;
  /** The run's sampling mode. */
  sampling: SamplingMode;
  /** The run's option `signal`. A slow `prepare` should stop when it aborts. */
  signal: AbortSignal | undefined;
  /** The run's option `workspace`, or `{}`. */
  workspace: Workspace;
}

/**
 * What a model's `exactMean` returns: the true mean of the first output, or those of some outputs by name,
 * or undefined if none is known.
 */
export type ExactMean = number | Record<string, number | undefined> | undefined;

/** A hand-written kernel with the same bits as a model's plain function. */
export interface Tuning {
  kernel: TunedKernel | ForeignKernel;
  /** Roughly how many random words one sample takes. */
  draws: number;
}

/** A model's field `module`: the file from which workers import a model that cannot be compiled. */
export interface ModelModule {
  /**
   * The file's address, such as `import.meta.url`. With a bundler, write
   * `() => new Worker(new URL('./model.js', import.meta.url), { type: 'module' })`.
   */
  url: string | URL | (() => unknown);
  /**
   * The name of the export that is the simulation, its class, its definition or its function. Default
   * `'default'`.
   */
  export?: string;
}

/** Marks a model whose function is not a method, so that a `this` inside it is not the model. */
export const STANDS_ALONE = /* @__PURE__ */ Symbol('stands alone');

/** Marks a model whose samples are computed by another program. It holds what stands for the model's text. */
export const EXTERNAL = /* @__PURE__ */ Symbol('external');

/** The key of a model's method that lists its yes-or-no outputs. A symbol cannot clash with a user's own names. */
export const EVENTS = /* @__PURE__ */ Symbol('events');

/** Names another such method. */
export const DOUBTS = /* @__PURE__ */ Symbol('doubts');

/** Holds the file that the command loaded a model from. The model may be of another copy of the library. */
export const FILE = /* @__PURE__ */ Symbol.for('ulam.file');

/** What a run needs of a simulation. */
export interface Model<Params = object> {
  readonly name: string;
  singleSimulation(rng: Rng, params: Params, level?: object): unknown;
  prepare?(params: Params, context: PrepareContext): unknown;
  tuning?(params: Params): Tuning | undefined;
  exactMean?(params: Params): ExactMean;
  /** A sentence on what to change, for a run whose mean contradicts `exactMean`. */
  biasAdvice?(params: Params): string | undefined;
  /** The outputs that are a yes or no, and whether a yes can occur. Samples that are all 0 cannot show either. */
  [EVENTS]?(params: Params): Record<string, boolean>;
  /** Warnings that the parameters alone call for. */
  [DOUBTS]?(params: Params): string[];
  uses?(): readonly unknown[];
  readonly module?: ModelModule;
  readonly [STANDS_ALONE]?: true;
  readonly [FILE]?: ModelModule;
  readonly [EXTERNAL]?: () => unknown;
}

/** A model, with what its function is given besides `rng`. */
export interface Call {
  model: Model;
  /** With what `prepare` derived. */
  params: object;
  level?: object;
  inputs?: InputSampler;
  scopes?: Subject['scopes'];
}

/** One sample, by the plain function. */
export function callModel({ model, params, level, inputs }: Call, rng: Rng): unknown {
  return model.singleSimulation(rng, withInputs(rng, params, inputs), level);
}

/** Adds the values of outer names, where the engine cannot give them at once. */
export async function withOuterValues<Given extends Call>(call: Given): Promise<Given> {
  if (portableSource(call.model.singleSimulation)) return call;
  return { ...call, scopes: await readScopesAhead(subjectOf(call), call.params) };
}

export function subjectOf({ model, level, inputs, scopes }: Call): Subject {
  const { singleSimulation: fn, uses } = model;
  // A built-in's method reads the defaults of whichever model it is given to.
  const isAlone = model[STANDS_ALONE] && !portableSource(fn);
  return { fn, receiver: isAlone ? undefined : model, uses, level, inputs, scopes };
}
