// Prepares a model's parameters and chooses its kernel: once, or for each variant of a blend.
import type { SampleFailure } from '../../backends/job.js';
import type { SampleFunction } from '../../backends/runners/plain-runner.js';
import type { Purity } from '../../compiler/purity/warnings.js';
import type { Stream } from '../../random/scramble.js';
import { type SeedRecord, seedFor } from '../../random/seed.js';
import { createRng } from '../../random/stream.js';
import { describe, isRecord } from '../../support/check.js';
import { SimulationError } from '../../support/errors.js';
import { unlessAborted } from '../../support/abort.js';
import { createPacer } from '../../support/steps.js';
import type { Blend } from '../execute/blend.js';
import { type KernelChoice, type KernelRequest, chooseKernel, needsCompiling } from './choose-kernel.js';
import { LEVEL, type Model, type PrepareContext, findOuterValues } from '../model/model.js';
import type { Settings } from '../plan/options.js';
import { copyData } from '../model/params.js';
import { type Recorder, timed } from '../profile/recorder.js';
import { purityOf } from './purity.js';
import { NO_FINDINGS, diagnose } from '../execute/recompile.js';

/** After an abort, `prepare` has this long to remove what it has made. */
const TIDY_UP_MS = 1000;

/** One run, after validation. */
export interface Plan {
  model: Model;
  n: number;
  params: object;
  seed: SeedRecord;
  settings: Settings;
  /** Takes the parameters with what `prepare` derived. */
  blend?(prepared: object): Blend;
}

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
): object | Promise<object> {
  const own = copyData(params);
  if (!model.prepare) return own;
  const merge = (derived: unknown): object => withDerived('prepare', own, derived);
  const derived = model.prepare(own, contextOf(seedFor(run, 'calibration', 0), settings));
  return typeof (derived as PromiseLike<unknown>)?.then === 'function'
    ? unlessAborted(Promise.resolve(derived), settings.signal, TIDY_UP_MS).then(merge)
    : merge(derived);
}

export interface Variant extends KernelChoice {
  request: KernelRequest;
  purity?: Purity;
  /** Gives the failure of a compiled kernel the plain function's message, or throws a `Recompile`. */
  withCause(failure: SampleFailure): SampleFailure;
  /** Makes the error for a sample that failed. */
  explain(failure: SampleFailure): Error;
  /** The same variant, for what a `Recompile` asks. */
  reload(request: KernelRequest): Promise<Variant>;
}

function requestFor({ model, n }: Plan, params: object, stream: Stream): KernelRequest {
  const plain: SampleFunction = (rng) => model.singleSimulation(rng, params, model[LEVEL]);
  return { model, params, plain, stream, n, findings: NO_FINDINGS };
}

async function loadVariant(
  plan: Plan,
  changes: object,
  request: KernelRequest,
  recorder?: Recorder,
): Promise<Variant> {
  const { model, seed, settings } = plan;
  const { params } = request;
  const choice = await timed(recorder, 'compile', 'compile', async () => {
    await findOuterValues(model, params);
    return chooseKernel(request, settings);
  });
  const metadata = {
    simulationName: model.name,
    params: { ...plan.params, ...changes },
    seed,
    sampling: settings.sampling,
  };
  const withCause = (failure: SampleFailure): SampleFailure =>
    diagnose(failure, choice, request, needsCompiling(settings));
  function explain(failure: SampleFailure): Error {
    const { sampleIndex, message, cause } = withCause(failure);
    return new SimulationError(`Sample ${sampleIndex} failed: ${message}`, { sampleIndex, cause, metadata });
  }
  const purity = choice.label === 'js' ? purityOf(model, params) : undefined;
  return {
    ...choice,
    request,
    purity,
    withCause,
    explain,
    reload: (next) => loadVariant(plan, changes, next, recorder),
  };
}

/** One for an ordinary run. */
export async function loadVariants(
  plan: Plan,
  stream: Stream,
  recorder?: Recorder,
): Promise<{ variants: Variant[]; blend?: Blend }> {
  const { model, seed, settings } = plan;
  const prepared = await timed(recorder, 'prepare', 'prepare', () =>
    prepareParams(model, plan.params, seed, settings),
  );
  const blend = plan.blend?.(prepared);
  const variants = [await loadVariant(plan, {}, requestFor(plan, prepared, stream), recorder)];
  const pace = createPacer(settings.signal);
  for (const changes of blend?.variants.slice(1) ?? []) {
    await pace();
    const params = blend?.sharesPrepared
      ? { ...prepared, ...changes }
      : await prepareParams(model, { ...plan.params, ...changes }, seed, settings);
    variants.push(await loadVariant(plan, changes, requestFor(plan, params, stream), recorder));
  }
  return { variants, blend };
}
