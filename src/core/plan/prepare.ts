// Calls a model's `prepare`, which derives parameters once for a whole run.
import { type SeedRecord, seedFor } from '../../random/seed.js';
import { unlessAborted } from '../../support/abort.js';
import { describe, isRecord } from '../../support/check.js';
import { createRng } from '../../wasm/words.js';
import type { RunInputs } from '../model/inputs.js';
import type { Model, PrepareContext } from '../model/model.js';
import { copyData } from '../model/params.js';
import type { Settings } from './options.js';

/** After an abort, `prepare` has this long to remove what it has made. */
const TIDY_UP_MS = 1000;

export function contextOf(
  seed: SeedRecord,
  { sampling, signal, workspace = {} }: Pick<Settings, 'sampling' | 'signal'> & Partial<Settings>,
): PrepareContext {
  return { rng: createRng(seed), seed, sampling, signal, workspace };
}

export function withDerived(hook: string, own: object, derived: unknown): object {
  if (derived === undefined || isRecord(derived)) return { ...own, ...derived };
  throw new TypeError(`${hook} must return a record of derived parameters; got ${describe(derived)}.`);
}

/** The parameters that the model's function is given: its own, and what `prepare` derives. */
export function prepareParams(
  model: Pick<Model, 'prepare'>,
  params: object,
  run: SeedRecord,
  settings: Pick<Settings, 'sampling' | 'signal'> & Partial<Settings>,
  inputs?: RunInputs,
): object | Promise<object> {
  const own = copyData(params);
  if (!model.prepare) return own;
  inputs?.hideIn(own);
  const merge = (derived: unknown): object => withDerived('prepare', own, derived);
  const derived = model.prepare(own, contextOf(seedFor(run, 'calibration', 0), settings));
  return typeof (derived as PromiseLike<unknown>)?.then === 'function'
    ? unlessAborted(Promise.resolve(derived), settings.signal, TIDY_UP_MS).then(merge)
    : merge(derived);
}
