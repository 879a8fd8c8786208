import type { SampleOutput } from '../../backends/runners/outputs.js';
import { checkNumber, describe, isRecord } from '../../support/check.js';
import { UNNAMED } from '../../support/layout.js';
import type { Model } from './model.js';
import type { RunOptions } from '../plan/options.js';
import { isText, refuseText } from '../result/output-result.js';
import { settleParams } from './params.js';
import { exactMeans } from '../plan/reduction.js';
import type { SimulationResult } from '../result/result.js';
import type { MonteCarloSimulation } from './simulation.js';

/**
 * The options of {@link validateConvergence}. It takes those of `run` too, but `seed` defaults to 0 and
 * `confidence` to 0.99.
 */
export interface ValidationOptions<Params> extends Omit<RunOptions<Params>, 'computeStats' | 'statsEngine'> {
  /** The true mean of the first output. Default: the model's `exactMean`. */
  exact?: number;
  /** How many standard errors the mean may be off and still pass. Above 0; default 5. */
  sigmaTolerance?: number;
}

/** What {@link validateConvergence} returns. */
export interface ConvergenceReport<Params = object, Output = number> {
  /**
   * `'pass'` if the mean is within `sigmaTolerance` standard errors of the true one, `'fail'` if not, and
   * `'no-oracle'` if the true mean is not known.
   */
  status: 'pass' | 'fail' | 'no-oracle';
  /** The true mean, if it is known. */
  exact: number | undefined;
  /** The mean that the run estimated. */
  mean: number;
  /** The standard error of `mean`. */
  stdError: number;
  /** `mean` minus `exact`, in standard errors. Undefined if the true mean is not known. */
  sigmas: number | undefined;
  /** The whole result of the run. */
  result: SimulationResult<Params, Output>;
}

/** A model without spread is right if it is off by no more than this share. */
const ROUNDING = 1e-12;

/**
 * Runs `n` samples of a model, at least 2, and checks the mean of its first output against the true one.
 * That comes from the option `exact` or the model's `exactMean`. A wrong mean gives the status `'fail'`,
 * not an error.
 *
 * @example
 * ```js
 * import { defineSimulation, validateConvergence } from 'ulam';
 *
 * const die = defineSimulation({ sample: (rng) => rng.integer(1, 7) });
 * const { status } = await validateConvergence(die, 100_000, { exact: 3.5 });
 * console.log(status); // pass
 * ```
 */
export async function validateConvergence<
  Params extends object,
  Output extends SampleOutput,
  Derived extends object,
>(
  simulation: MonteCarloSimulation<Params, Output, Derived>,
  n: number,
  options: ValidationOptions<Params> = {},
): Promise<ConvergenceReport<Params, Output>> {
  if (typeof simulation?.run !== 'function')
    throw new TypeError(`simulation must be a MonteCarloSimulation; got ${describe(simulation)}.`);
  if (!isRecord(options as unknown))
    throw new TypeError(`options must be a plain object; got ${describe(options)}.`);
  const { exact: given, sigmaTolerance = 5, seed = 0, confidence = 0.99, ...rest } = options;
  checkNumber('n', n, { integer: true, min: 2 });
  checkNumber('sigmaTolerance', sigmaTolerance, { above: 0 });
  if (given !== undefined) checkNumber('exact', given);
  const result = await simulation.run(n, { ...rest, seed, confidence });
  if (isText(result)) refuseText(result.name);
  const known = exactMeans({ model: simulation as Model, ...settleParams(simulation, rest.params) });
  const exact = given ?? known.get(result.name) ?? known.get(UNNAMED);
  const { mean, stdError } = result;
  if (exact === undefined) return { status: 'no-oracle', exact, mean, stdError, sigmas: undefined, result };
  const sigmas = Math.abs(mean - exact) <= ROUNDING * Math.abs(exact) ? 0 : (mean - exact) / stdError;
  return {
    status: Math.abs(sigmas) <= sigmaTolerance ? 'pass' : 'fail',
    exact,
    mean,
    stdError,
    sigmas,
    result,
  };
}
