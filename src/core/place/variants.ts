// Prepares a model's parameters and chooses its kernel: once, or for each variant of a blend.
import type { SampleFailure } from '../../backends/job.js';
import type { SampleFunction } from '../../backends/runners/plain-runner.js';
import type { Purity } from '../../compiler/purity/warnings.js';
import type { Stream } from '../../random/scramble.js';
import { SimulationError } from '../../support/errors.js';
import { createPacer } from '../../support/steps.js';
import type { Blend, CountedPlan } from '../plan/plan.js';
import { prepareParams } from '../plan/prepare.js';
import { streamOf } from '../../random/stream.js';
import { refuseRunOnImport, workerScope } from '../../support/worker-scope.js';
import { type KernelChoice, type KernelRequest, chooseKernel, needsCompiling } from './choose-kernel.js';
import { callModel, withOuterValues } from '../model/model.js';
import { type Recorder, timed } from '../profile/recorder.js';
import { purityOf } from './purity.js';
import { NO_FINDINGS, diagnose } from './recompile.js';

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

export interface Loaded {
  stream: Stream;
  /** One for an ordinary run. */
  variants: Variant[];
  blend?: Blend;
  recorder?: Recorder;
}

function requestFor({ model, level, n, inputs }: CountedPlan, params: object, stream: Stream): KernelRequest {
  const call = { model, params, level, inputs: inputs?.sampler };
  const plain: SampleFunction = (rng) => callModel(call, rng);
  return { ...call, plain, stream, n, findings: NO_FINDINGS };
}

async function loadVariant(
  plan: CountedPlan,
  changes: object,
  asked: KernelRequest,
  recorder?: Recorder,
): Promise<Variant> {
  const { model, seed, settings } = plan;
  const { request, choice } = await timed(recorder, 'compile', 'compile', async () => {
    const request = await withOuterValues(asked);
    return { request, choice: await chooseKernel(request, settings) };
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
  const purity = choice.label === 'js' ? purityOf(request) : undefined;
  return {
    ...choice,
    request,
    purity,
    withCause,
    explain,
    reload: (next) => loadVariant(plan, changes, next, recorder),
  };
}

/** Prepares the parameters and makes the kernels. It may serve several calls of `sample`. */
export async function load(plan: CountedPlan, recorder?: Recorder): Promise<Loaded> {
  const { model, seed, settings, inputs } = plan;
  if (workerScope()) await refuseRunOnImport();
  const stream = plan.stream ?? streamOf(seed, settings.sampling);
  const prepared = await timed(recorder, 'prepare', 'prepare', () =>
    prepareParams(model, plan.params, seed, settings, inputs),
  );
  const blend = plan.blend?.(prepared);
  const variants = [await loadVariant(plan, {}, requestFor(plan, prepared, stream), recorder)];
  const pace = createPacer(settings.signal);
  for (const changes of blend?.variants.slice(1) ?? []) {
    await pace();
    const params = blend?.sharesPrepared
      ? { ...prepared, ...changes }
      : await prepareParams(model, { ...plan.params, ...changes }, seed, settings, inputs);
    variants.push(await loadVariant(plan, changes, requestFor(plan, params, stream), recorder));
  }
  return { stream, variants, blend, recorder };
}
