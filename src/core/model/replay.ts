import type { SamplingMode } from '../../random/scramble.js';
import { resolveSeed } from '../../random/seed.js';
import { createRng } from '../../random/stream.js';
import { checkNumber, describe, isRecord } from '../../support/check.js';
import type { RunIdentity } from '../../support/errors.js';
import { LATER_PARAMS } from './later-params.js';
import { type Model, callModel } from './model.js';
import { settleParams } from './params.js';
import { prepareParams } from '../plan/prepare.js';

/**
 * What `simulation.replay` takes: a result, its JSON, or the {@link SimulationError} of a run that failed.
 */
export interface PastRun {
  /** The run's model name, parameters, seed and sampling mode. */
  readonly metadata?: RunIdentity;
  /** How many samples the run had. The index to replay must be below this. */
  readonly nSimulations?: number;
  /** For an error, the sample that failed. It is the default index. */
  readonly sampleIndex?: number;
}

/** It returns a promise only if the model does, so that a debugger can step straight in. */
export function replay(
  model: Model & { defaults: object },
  past: PastRun,
  index = past?.sampleIndex,
): unknown {
  const { simulationName, params, seed } = past?.metadata ?? {};
  if (!isRecord(params) || !isRecord(seed))
    throw new TypeError(`result must be a run's result or a SimulationError; got ${describe(past)}.`);
  if (simulationName !== model.name)
    throw new RangeError(
      `result must come from ${describe(model.name)}; got one from ${describe(simulationName)}.`,
    );
  if ('condition' in (past.metadata as object))
    throw new RangeError('A result of where numbers its samples anew, so replay needs the whole result.');
  const { inputs } = settleParams(model, params, 'result.metadata.params');
  // JSON turns an infinity into null and drops functions, so its parameters may not be the run's.
  const whole = { ...params };
  for (const [name, value] of Object.entries(model.defaults)) {
    if (value === undefined || name in { ...inputs?.facts.inputs, ...params }) continue;
    if (!(name in LATER_PARAMS)) throw new TypeError(`result.metadata.params lacks ${describe(name)}.`);
    whole[name] = LATER_PARAMS[name];
  }
  const sampling = (past.metadata?.sampling ?? 'random') as SamplingMode;
  const max = (past.nSimulations ?? Number.MAX_SAFE_INTEGER) - 1;
  const rng = createRng(seed, checkNumber('index', index, { integer: true, min: 0, max }), sampling);
  const prepared = prepareParams(model, whole, resolveSeed(seed), { sampling, signal: undefined }, inputs);
  const sample = (all: object): unknown => callModel({ model, params: all, inputs: inputs?.sampler }, rng);
  return prepared instanceof Promise ? prepared.then(sample) : sample(prepared);
}
