import type { SamplingMode } from '../../random/scramble.js';
import { resolveSeed } from '../../random/seed.js';
import { createRng } from '../../random/stream.js';
import { checkNumber, describe, isRecord } from '../../support/check.js';
import type { RunIdentity } from '../../support/errors.js';
import type { Model } from './model.js';
import { mergeParams } from './params.js';
import { prepareParams } from '../plan/prepare.js';

/** A result, its JSON, or the `SimulationError` of a run that failed. */
export interface PastRun {
  readonly metadata?: RunIdentity;
  readonly nSimulations?: number;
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
  // JSON turns an infinity into null and drops functions, so its parameters may not be the run's.
  const lost = Object.entries(model.defaults).find(
    ([name, value]) => value !== undefined && !(name in params),
  );
  if (lost) throw new TypeError(`result.metadata.params lacks ${describe(lost[0])}.`);
  mergeParams(model.defaults, params, 'result.metadata.params');
  const sampling = (past.metadata?.sampling ?? 'random') as SamplingMode;
  const max = (past.nSimulations ?? Number.MAX_SAFE_INTEGER) - 1;
  const rng = createRng(seed, checkNumber('index', index, { integer: true, min: 0, max }), sampling);
  const prepared = prepareParams(model, params, resolveSeed(seed), { sampling, signal: undefined });
  const sample = (all: object): unknown => model.singleSimulation(rng, all);
  return prepared instanceof Promise ? prepared.then(sample) : sample(prepared);
}
