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

export interface ValidationOptions<Params> extends Omit<RunOptions<Params>, 'computeStats' | 'statsEngine'> {
  /** The true mean of the first output. Default: the model's `exactMean`. */
  exact?: number;
  /** How many standard errors the mean may be off; default 5. */
  sigmaTolerance?: number;
}

export interface ConvergenceReport<Params = object, Output = number> {
  /** `'no-oracle'` if the true mean is not known for these parameters. */
  status: 'pass' | 'fail' | 'no-oracle';
  exact: number | undefined;
  mean: number;
  stdError: number;
  /** The mean's error, in standard errors. */
  sigmas: number | undefined;
  result: SimulationResult<Params, Output>;
}

/** A model without spread is right if it is off by no more than this share. */
const ROUNDING = 1e-12;

/** Runs a model, and compares its mean with the true one. The seed defaults to 0, and the confidence to 0.99. */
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
