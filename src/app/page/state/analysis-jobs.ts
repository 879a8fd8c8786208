// The runs that follow one of the user's model. They take their code from that run, so they never run other code.
import { computed } from '@preact/signals';
import type { AnalysisFacts } from 'ulam/analysis';
import type { AnalysisRequest } from '../engine/analyses.js';
import { analysisEngine } from '../engine/engine.js';
import { sweepRange, sweepValues } from '../parameters.js';
import { Job } from './job.js';
import { modelJob } from './jobs.js';
import { parameters } from './model-changes.js';
import { read, texts } from './settings.js';

/** An analysis makes many runs, and more samples than these would hardly move its chart. */
const MAX_SAMPLES = { sensitivity: 16_384, sweep: 100_000 };

const lastRun = computed(() => modelJob.finished.value?.result);

export const swept = computed(
  () => lastRun.value?.charted && parameters.value.find(({ name }) => name === texts.sweep.value),
);

export const hasTornado = computed(() => Boolean(lastRun.value?.charted && lastRun.value.hasInputs));

function following(maxSamples: number): AnalysisRequest {
  const { request, result } = modelJob.finished.value ?? {};
  if (!request || !result?.charted) throw new Error('Run a model that gives a number first.');
  const simulations = Math.min(request.simulations, maxSamples);
  return { ...request, simulations, output: result.charted.name, after: result.facts.timestamp };
}

export const sensitivityJob = new Job({
  name: 'sensitivity',
  failedStatus: 'Done, without a tornado',
  engine: analysisEngine,
  request: () => following(MAX_SAMPLES.sensitivity),
  isQuick: () => hasTornado.value && modelJob.isCurrent,
});

export const sweepJob = new Job({
  name: 'sweep',
  failedStatus: 'Done, without a sweep',
  engine: analysisEngine,
  request() {
    if (!swept.value) throw new Error('Choose a parameter to sweep.');
    const { path, initial } = swept.value;
    const [from, to] = sweepRange(initial);
    const values = sweepValues(initial, read('sweepFrom') ?? from, read('sweepTo') ?? to);
    if (values.length < 2) throw new Error('From and To must differ.');
    return { ...following(MAX_SAMPLES.sweep), path, values };
  },
  isQuick: () => modelJob.isCurrent,
});

/** Those that belong to the model's present result. */
export function currentAnalyses(): AnalysisFacts[] {
  return [sensitivityJob, sweepJob].flatMap((job) =>
    job.isCurrent ? JSON.parse(job.finished.value!.result.json) : [],
  );
}
