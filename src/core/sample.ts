// From checked arguments to samples: prepare, choose a kernel and a backend, and compute.
import { createRng } from '../random/rng.js';
import { type SeedRecord, keyOf, seedFor } from '../random/seed.js';
import { describe, isRecord } from '../support/check.js';
import { BackendUnavailableError } from '../support/errors.js';
import { type BackendChoice, chooseBackend, sequentially } from './choose-backend.js';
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
export async function prepareParams(
  model: Model,
  params: object,
  run: SeedRecord,
  signal?: AbortSignal,
): Promise<object> {
  const own = copyData(params);
  if (!model.prepare) return own;
  const seed = seedFor(run, 'calibration', 0);
  const derived = await model.prepare(own, { rng: createRng(seed), seed, signal });
  if (derived === undefined || isRecord(derived)) return { ...own, ...derived };
  throw new TypeError(`prepare must return a record of derived parameters; got ${describe(derived)}.`);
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
  const kernel = chooseKernel(model, await prepareParams(model, plan.params, seed, signal), settings);
  const job = { kernel: kernel.kernel, key: keyOf(seed) };
  const report = createReporter(plan);

  function attempt({ backend, nWorkers }: BackendChoice): Promise<Collected> {
    let completed = 0;
    return collect((range, additions, accept) =>
      execute(backend, {
        job: { ...job, ...additions },
        range,
        nWorkers,
        signal,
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
    choice = sequentially(`as threads are not available (${error.message.replace(/\.$/, '')})`);
    return attempt(choice);
  });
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
