// What all runs share: their options, and the plain data that the page gets of a result.
import type {
  BackendName,
  CiMethod,
  Histogram,
  NanPolicy,
  OutputResult,
  OutputSummary,
  RunMetadata,
  RunOptions,
  SamplingMode,
  SimulationResult,
  TracePoint,
} from 'ulam';

export interface RunRequest {
  simulations: number;
  seed: number;
  sampling: SamplingMode;
  backend: BackendName;
  confidence: number;
  ciMethod: CiMethod;
  nanPolicy: NanPolicy;
}

export type RunFacts = Pick<
  RunMetadata,
  'backend' | 'kernel' | 'nWorkers' | 'reason' | 'warnings' | 'timestamp'
> & {
  samples: number;
  seconds: number;
};

export interface Described extends OutputSummary {
  histogram: Histogram;
}

export type AnyResult = SimulationResult<object, unknown>;

/** Above this a run streams, so that a tab's memory stays small. */
export const MAX_KEPT = 5e6;
/** More samples would not move a fan by a pixel. */
export const MAX_BAND_SAMPLES = 100_000;
const TRACE_POINTS = 120;
const BINS = 60;

export function samplingOptions({
  seed,
  sampling,
  backend,
}: RunRequest): Pick<RunRequest, 'seed' | 'sampling' | 'backend'> {
  return { seed, sampling, backend };
}

export function runOptions(request: RunRequest): Omit<RunOptions<object>, 'params'> {
  const { simulations, confidence, ciMethod, nanPolicy } = request;
  return {
    ...samplingOptions(request),
    confidence,
    ciMethod,
    percentiles: [1, 99],
    statsContext: { nanPolicy },
    keepResults: simulations <= MAX_KEPT,
  };
}

export function factsOf({
  metadata,
  nSimulations,
  executionTime,
}: Pick<AnyResult, 'metadata' | 'nSimulations' | 'executionTime'>): RunFacts {
  const { backend, kernel, nWorkers, reason, warnings, timestamp } = metadata;
  return {
    backend,
    kernel,
    nWorkers,
    reason,
    warnings,
    timestamp,
    samples: nSimulations,
    seconds: executionTime,
  };
}

/** The histogram leaves out the far tails, which would squeeze the rest into a few bins. */
export function describe(output: OutputResult, tailPercent = 0.2): Described {
  const [low, high] = [output.percentile(tailPercent), output.percentile(100 - tailPercent)];
  const isWhole = (value: number, i: number): boolean => Number.isInteger(value) || output.at(i) === null;
  let histogram: Histogram;
  if (!(low < high && Number.isFinite(high - low))) histogram = output.histogram({ bins: BINS });
  else if (output.results.length > 0 && output.results.every(isWhole)) {
    // Bins that hold unequal numbers of integers would draw a comb.
    const width = Math.ceil((high - low + 1) / BINS);
    const bins = Math.ceil((Math.ceil(high) - Math.floor(low) + 1) / width);
    const start = Math.floor(low) - 0.5;
    histogram = output.histogram({ bins, range: [start, start + bins * width] });
  } else histogram = output.histogram({ bins: BINS, range: [low, high] });
  return { ...output.toJSON(), histogram };
}

export function traceOf(output: OutputResult): TracePoint[] {
  return output.approximate ? [] : output.convergenceTrace(TRACE_POINTS);
}
