// The latest results stay in the worker, for reports and files of samples.
import type { AnyResult } from './runs.js';

export type JobName = 'forecast' | 'options' | 'portfolio' | 'model' | 'sensitivity' | 'sweep';

/** Names one run of a job. */
export interface Receipt {
  job: JobName;
  timestamp: string;
}

/** By the name that each has in a file. */
type Results = Record<string, AnyResult>;

const kept = new Map<JobName, Results>();

export function keep(job: JobName, results: Results): void {
  kept.set(job, results);
}

export function resultsOf({ job, timestamp }: Receipt): Results {
  const results = kept.get(job) ?? {};
  if (Object.values(results).some(({ metadata }) => metadata.timestamp === timestamp)) return results;
  throw new Error('Stopping a run discarded these samples. Press Run, and export again.');
}
