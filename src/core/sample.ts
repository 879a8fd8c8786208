// From checked arguments to samples: prepare, choose a kernel and a backend, and compute.
import type { SampleFailure } from '../backends/job.js';
import { layoutOf, writeSample } from '../backends/outputs.js';
import type { SampleFunction } from '../backends/plain-runner.js';
import { Rng } from '../random/rng.js';
import type { Stream } from '../random/scramble.js';
import { type SeedRecord, seedFor } from '../random/seed.js';
import { createRng, streamOf } from '../random/stream.js';
import { describe, isRecord } from '../support/check.js';
import { BackendUnavailableError, SimulationError, messageOf } from '../support/errors.js';
import { columnCount, createColumns } from '../support/layout.js';
import { createPacer } from '../support/steps.js';
import { workerScope } from '../support/worker-scope.js';
import { type Blend, blendSamplers } from './blend.js';
import { type BackendChoice, chooseBackend, withoutThreads } from './choose-backend.js';
import { type KernelChoice, chooseKernel } from './choose-kernel.js';
import type { Sampler } from './collect.js';
import { execute } from './execute.js';
import type { Model } from './model.js';
import type { Settings } from './options.js';
import { copyData } from './params.js';
import type { RunMetadata } from './result.js';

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

const STREAM_VERSION = 1;
const PROGRESS_INTERVAL_MS = 10;

/** The parameters that the model's function is given: its own, and what `prepare` derives. */
export function prepareParams(
  model: Model,
  params: object,
  run: SeedRecord,
  { sampling, signal }: Pick<Settings, 'sampling' | 'signal'>,
): object | Promise<object> {
  const own = copyData(params);
  if (!model.prepare) return own;
  const seed = seedFor(run, 'calibration', 0);
  const merge = (derived: unknown): object => {
    if (derived === undefined || isRecord(derived)) return { ...own, ...derived };
    throw new TypeError(`prepare must return a record of derived parameters; got ${describe(derived)}.`);
  };
  const derived = model.prepare(own, { rng: createRng(seed), seed, sampling, signal });
  return typeof (derived as PromiseLike<unknown>)?.then === 'function'
    ? Promise.resolve(derived).then(merge)
    : merge(derived);
}

/** Compiled code knows that the function would throw, but only the function knows what. */
function withPlainCause(failure: SampleFailure, plain: SampleFunction, stream: Stream): SampleFailure {
  const rng = new Rng(stream);
  rng.seek(failure.sampleIndex);
  try {
    const value = plain(rng);
    const layout = layoutOf(value);
    writeSample(value, layout, createColumns(columnCount(layout), 1), 0);
    return failure;
  } catch (cause) {
    return { ...failure, message: messageOf(cause), cause };
  }
}

/** Takes the number of samples done so far. What it reports never goes down, even if work is redone. */
function createReporter({ n, settings: { onProgress } }: Plan): (completed: number) => void {
  let reported = 0;
  let reportedAt = -Infinity;
  return (completed) => {
    if (!onProgress || completed <= reported) return;
    if (completed < n && performance.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
    reportedAt = performance.now();
    onProgress((reported = completed), n);
  };
}

interface Variant extends KernelChoice {
  /** Makes the error for a sample that failed. */
  explain(failure: SampleFailure): Error;
}

async function loadVariant(plan: Plan, changes: object, params: object, stream: Stream): Promise<Variant> {
  const { model, n, seed, settings } = plan;
  const plain: SampleFunction = (rng) => model.singleSimulation(rng, params);
  const choice = await chooseKernel({ model, params, plain, stream, n }, settings);
  const metadata = {
    simulationName: model.name,
    params: { ...plan.params, ...changes },
    seed,
    sampling: settings.sampling,
  };
  function explain(failure: SampleFailure): Error {
    const lacksCause = choice.kernel.kind === 'compiled' && !failure.cause;
    const { sampleIndex, message, cause } = lacksCause ? withPlainCause(failure, plain, stream) : failure;
    return new SimulationError(`Sample ${sampleIndex} failed: ${message}`, { sampleIndex, cause, metadata });
  }
  return { ...choice, explain };
}

/** One for an ordinary run. */
async function loadVariants(plan: Plan, stream: Stream): Promise<{ variants: Variant[]; blend?: Blend }> {
  const { model, seed, settings } = plan;
  const prepared = await prepareParams(model, plan.params, seed, settings);
  const blend = plan.blend?.(prepared);
  const variants = [await loadVariant(plan, {}, prepared, stream)];
  const pace = createPacer(settings.signal);
  for (const changes of blend?.variants.slice(1) ?? []) {
    await pace();
    const params = blend?.sharesPrepared
      ? { ...prepared, ...changes }
      : await prepareParams(model, { ...plan.params, ...changes }, seed, settings);
    variants.push(await loadVariant(plan, changes, params, stream));
  }
  return { variants, blend };
}

export async function sample<Collected>(
  plan: Plan,
  collect: (sampler: Sampler) => Promise<Collected>,
): Promise<{ collected: Collected; metadata: RunMetadata<object>; executionTime: number }> {
  const { model, n, seed, settings } = plan;
  const { signal, sampling, control } = settings;
  const timestamp = new Date().toISOString();
  const started = performance.now();
  // A model's file that starts a run as a worker imports it is refused, and goes no further.
  const onRun = workerScope()?.onRun;
  if (onRun) await new Promise(() => onRun());
  const stream = streamOf(seed, sampling);
  const { variants, blend } = await loadVariants(plan, stream);
  const report = createReporter(plan);

  function attempt({ backend, nWorkers }: BackendChoice): Promise<Collected> {
    let completed = 0;
    const samplers = variants.map(
      ({ kernel, explain }): Sampler =>
        (range, additions, accept) =>
          execute(backend, {
            job: { kernel, ...stream, ...additions },
            range,
            nWorkers,
            signal,
            explain,
            accept(result) {
              accept(result);
              report(Math.floor((completed += result.end - result.start) / variants.length));
            },
          }),
    );
    return collect(blend ? blendSamplers(samplers, blend) : samplers[0]);
  }

  let choice = await chooseBackend(n * variants.length, variants[0], settings);
  const collected = await attempt(choice).catch((error: unknown) => {
    if (settings.backend !== 'auto' || !(error instanceof BackendUnavailableError)) throw error;
    choice = withoutThreads(error.message);
    return attempt(choice);
  });
  choice = choice.outcome?.() ?? choice;
  const metadata: RunMetadata<object> = {
    simulationName: model.name,
    timestamp,
    params: plan.params,
    seed,
    streamVersion: STREAM_VERSION,
    sampling,
    ...(control && { control }),
    backend: choice.backend.name,
    nWorkers: choice.nWorkers,
    kernel: variants[0].label,
    reason: `${variants[0].reason} ${choice.reason}.`,
  };
  return { collected, metadata, executionTime: (performance.now() - started) / 1000 };
}
