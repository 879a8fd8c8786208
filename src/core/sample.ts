// From checked arguments to samples: prepare, choose a kernel and a backend, and compute.
import type { SampleFailure } from '../backends/job.js';
import { layoutOf, writeSample } from '../backends/outputs.js';
import type { SampleFunction } from '../backends/plain-runner.js';
import { createRng } from '../random/rng.js';
import { type SeedRecord, keyOf, seedFor } from '../random/seed.js';
import { describe, isRecord } from '../support/check.js';
import { BackendUnavailableError, SimulationError, messageOf } from '../support/errors.js';
import { columnCount, createColumns } from '../support/layout.js';
import { workerScope } from '../support/worker-scope.js';
import { type BackendChoice, chooseBackend, withoutThreads } from './choose-backend.js';
import { chooseKernel } from './choose-kernel.js';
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
}

const STREAM_VERSION = 1;
const PROGRESS_INTERVAL_MS = 10;

/** The parameters that the model's function is given: its own, and what `prepare` derives. */
export function prepareParams(
  model: Model,
  params: object,
  run: SeedRecord,
  signal?: AbortSignal,
): object | Promise<object> {
  const own = copyData(params);
  if (!model.prepare) return own;
  const seed = seedFor(run, 'calibration', 0);
  const merge = (derived: unknown): object => {
    if (derived === undefined || isRecord(derived)) return { ...own, ...derived };
    throw new TypeError(`prepare must return a record of derived parameters; got ${describe(derived)}.`);
  };
  const derived = model.prepare(own, { rng: createRng(seed), seed, signal });
  return typeof (derived as PromiseLike<unknown>)?.then === 'function'
    ? Promise.resolve(derived).then(merge)
    : merge(derived);
}

/** Compiled code knows that the function would throw, but only the function knows what. */
function withPlainCause(failure: SampleFailure, plain: SampleFunction, seed: SeedRecord): SampleFailure {
  try {
    const value = plain(createRng(seed, failure.sampleIndex));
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

export async function sample<Collected>(
  plan: Plan,
  collect: (sampler: Sampler) => Promise<Collected>,
): Promise<{ collected: Collected; metadata: RunMetadata<object>; executionTime: number }> {
  const { model, n, seed, settings } = plan;
  const { signal } = settings;
  const timestamp = new Date().toISOString();
  const started = performance.now();
  // A model's file that starts a run as a worker imports it is refused, and goes no further.
  const onRun = workerScope()?.onRun;
  if (onRun) await new Promise(() => onRun());
  const params = await prepareParams(model, plan.params, seed, signal);
  const plain: SampleFunction = (rng) => model.singleSimulation(rng, params);
  const key = keyOf(seed);
  const kernel = await chooseKernel({ model, params, plain, key, n }, settings);
  const job = { kernel: kernel.kernel, key };
  const report = createReporter(plan);

  function explain(failure: SampleFailure): Error {
    const lacksCause = job.kernel.kind === 'compiled' && !failure.cause;
    const { sampleIndex, message, cause } = lacksCause ? withPlainCause(failure, plain, seed) : failure;
    const metadata = { simulationName: model.name, params: plan.params, seed };
    return new SimulationError(`Sample ${sampleIndex} failed: ${message}`, { sampleIndex, cause, metadata });
  }

  function attempt({ backend, nWorkers }: BackendChoice): Promise<Collected> {
    let completed = 0;
    return collect((range, additions, accept) =>
      execute(backend, {
        job: { ...job, ...additions },
        range,
        nWorkers,
        signal,
        explain,
        accept(result) {
          accept(result);
          report((completed += result.end - result.start));
        },
      }),
    );
  }

  let choice = await chooseBackend(n, kernel, settings);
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
    backend: choice.backend.name,
    nWorkers: choice.nWorkers,
    kernel: kernel.label,
    reason: `${kernel.reason} ${choice.reason}.`,
  };
  return { collected, metadata, executionTime: (performance.now() - started) / 1000 };
}
