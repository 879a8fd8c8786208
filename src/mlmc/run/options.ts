import { COMMON_OPTIONS } from '../../core/plan/option-table.js';
import { MAX_SAMPLES, type SamplingOptions } from '../../core/plan/options.js';
import { checkChoice, checkKeys, checkNumber, checkType, describe, isList } from '../../support/check.js';
import type { LevelParameters } from '../definition.js';
import type { Quantity } from '../quantities/quantity.js';
import type { SampleSource, SampleStore } from '../store.js';
import { MAX_LEVELS, checkLevels } from './ladder.js';

/**
 * What a multilevel run aims for. Give exactly one of `rmse`, `variance` and `counts`, or it throws
 * `TypeError`. A store remembers all these options.
 */
export interface Goal<Extra = object> {
  /**
   * The root-mean-square error to reach, in the output's units. Levels are added until the estimated bias
   * is under half of it.
   */
  rmse?: number;
  /** The variance of the estimate to reach, on fixed levels. */
  variance?: number;
  /** How many samples to try on each level, at least 2. */
  counts?: readonly number[];
  /**
   * How many of the model's levels to use, or a list of levels in their place. With `rmse`, a number is the
   * least to use; default 3.
   */
  levels?: number | readonly LevelParameters<Extra>[];
  /** With `rmse`: the most levels to use, up to 100. Default 12. */
  maxLevels?: number;
  /**
   * The most total declared cost. The run stops short of its goal rather than exceed it. Default: no limit.
   */
  maxCost?: number;
  /**
   * How many samples level 0 starts with. At least 4; default 100. Costlier levels start with fewer, down
   * to a fifth.
   */
  initialSamples?: number;
  /**
   * Which costs decide the levels' shares of samples. Default `'declared'`, the model's `cost`.
   * `'measured'` uses the time that samples take, so a run no longer repeats exactly.
   */
  cost?: 'declared' | 'measured';
  /**
   * The order at which the bias falls with the step, if you know it. By default it is fitted, within 0.5 to
   * 2.
   */
  alpha?: number;
  /** The run is rejected if more than this share of a level's samples fail; default 0.5. */
  maxFailureShare?: number;
}

/**
 * The options of a multilevel model's `resume` and `renew`: a {@link Goal}, and where to compute the
 * samples.
 */
export interface ResumeOptions<Params = object, Extra = object>
  extends Goal<Extra>, Omit<SamplingOptions<Params>, 'sampling' | 'precision'> {
  /**
   * Picks the numbers that must meet `rmse` or `variance`, as in `(quantity) => quantity('flux')`. Default:
   * every number in a sample.
   */
  target?(quantity: (name?: string) => Quantity): Quantity;
  /**
   * Whether to go on with a store although the model's code has changed, as long as its stored samples
   * repeat. Default false.
   */
  acceptModel?: boolean;
  /**
   * A store of the Python toolkit, from `readStore`. Its samples are copied into the run's `store`, which must be new
   * or hold that same copy. Other levels or quantities than the model's are refused. If the copied samples disagree
   * with the new ones, the result has a warning.
   */
  copyFrom?: SampleSource;
}

/** The options of a multilevel model's `run`: a {@link Goal}, and where to compute and keep the samples. */
export interface MultilevelOptions<Params = object, Extra = object> extends ResumeOptions<Params, Extra> {
  /**
   * A store that keeps every sample as it arrives. Those that it already has are not computed again.
   * Default none.
   */
  store?: SampleStore;
  /**
   * Without a store: whether to keep the samples for `result.quantity`. The default, `'auto'`, keeps them
   * up to 256 MB.
   */
  keepSamples?: boolean | 'auto';
}

export const AIMS = ['rmse', 'variance', 'counts'] as const;
export const GOAL_OPTIONS = [
  ...AIMS,
  ...(['levels', 'maxLevels', 'maxCost', 'initialSamples', 'cost', 'alpha', 'maxFailureShare'] as const),
];
export const RESUME_OPTIONS = [...GOAL_OPTIONS, ...COMMON_OPTIONS, 'target', 'acceptModel', 'copyFrom'];
export const RUN_OPTIONS = [...RESUME_OPTIONS, 'store', 'keepSamples'];

/** The entries of `options` under these names that are not undefined. */
export function pick<Options extends object, Name extends keyof Options>(
  options: Options,
  names: readonly Name[],
): Pick<Options, Name> {
  const entries = names.map((name) => [name, options[name]]).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries) as Pick<Options, Name>;
}

export function checkStore(store: SampleStore): void {
  if (typeof store?.add === 'function' && typeof store.schedule === 'function') return;
  throw new TypeError(
    `store must be a MemoryStore, or what openStore of ulam/hpc resolves to; got ${describe(store)}.`,
  );
}

function checkAim(goal: Goal): void {
  const given = AIMS.filter((name) => goal[name] !== undefined);
  if (given.length !== 1)
    throw new TypeError(`Give one of rmse, variance and counts; got ${given.join(' and ') || 'none'}.`);
  const { counts, levels } = goal;
  if (counts === undefined) return void checkNumber(given[0], goal[given[0]], { above: 0 });
  if (!isList(counts))
    throw new TypeError(`counts must be a list, with one for each level; got ${describe(counts)}.`);
  checkNumber('counts.length', counts.length, { integer: true, min: 1, max: MAX_LEVELS });
  Array.from(counts, (count, i) =>
    checkNumber(`counts[${i}]`, count, { integer: true, min: 2, max: MAX_SAMPLES }),
  );
  const length = isList(levels) ? levels.length : (levels ?? counts.length);
  if (length !== counts.length)
    throw new RangeError(`counts must have one entry for each of ${length} levels; got ${counts.length}.`);
}

export function checkOptions(options: MultilevelOptions): void {
  checkKeys('the run options', options, RUN_OPTIONS);
  const { levels, maxLevels, maxCost, initialSamples, cost, alpha, maxFailureShare } = options;
  const { target, acceptModel = false, store, keepSamples = 'auto' } = options;
  if (isList(levels)) checkLevels(levels);
  else if (levels !== undefined)
    checkNumber('levels', levels, { integer: true, min: options.rmse ? 2 : 1, max: MAX_LEVELS });
  checkAim(options);
  if (maxLevels !== undefined)
    checkNumber('maxLevels', maxLevels, {
      integer: true,
      min: typeof levels === 'number' ? levels : 2,
      max: MAX_LEVELS,
    });
  if (maxCost !== undefined) checkNumber('maxCost', maxCost, { above: 0 });
  if (initialSamples !== undefined)
    checkNumber('initialSamples', initialSamples, { integer: true, min: 4, max: MAX_SAMPLES });
  if (cost !== undefined) checkChoice('cost', cost, ['declared', 'measured']);
  if (alpha !== undefined) checkNumber('alpha', alpha, { above: 0 });
  if (maxFailureShare !== undefined) checkNumber('maxFailureShare', maxFailureShare, { min: 0, below: 1 });
  if (target !== undefined) checkType('target', target, 'function');
  checkType('acceptModel', acceptModel, 'boolean');
  if (keepSamples !== 'auto') checkType('keepSamples', keepSamples, 'boolean');
  if (store !== undefined) checkStore(store);
  if (store && keepSamples === false) throw new RangeError('keepSamples: false cannot be used with a store.');
}
