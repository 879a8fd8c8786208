// How large a task should be.
import { leastSummarised } from '../../../backends/blocks.js';
import type { Job } from '../../../backends/job.js';
import { MAX_RESULT_BYTES } from '../messages.js';
import type { Member } from '../roster.js';

export interface Pace {
  /** On one core. */
  sampleMs: number;
  /** The numbers in a sample. */
  width: number;
}

export interface TaskSize {
  samples: number;
  /** What its result is expected to take. */
  bytes: number;
  /** After this long, a worker hands in what it has computed so far. */
  limitMs: number;
}

/** Long enough to hide a task's cost, and short enough that a worker's death loses little. */
const TASK_MS = 1000;
/** The driver's CPU time for a streamed task with one output, from `npm run bench queue`. */
const DRIVER_MS = 17;
/** Tasks grow with the number of workers, so that their results take no more than this share of the driver's time. */
const DRIVER_SHARE = 0.25;
/** Less work than this is not worth sharing between two workers. */
const LEAST_MS = 50;
const PILOT_MS = 100;
/** Enough that a short run of a compiled model is one task. */
const COMPILED_PILOT = 1 << 19;
/** A task may take this long, if its samples can then travel as a summary. */
const SUMMARY_MS = 10_000;
/** The moments of one column of a long range. */
const MOMENTS_BYTES = 8000;

function summaryBytes({ edges = [], isProfiled }: Job, width: number): number {
  const bins = edges.reduce((sum, each) => sum + (each?.length ?? 0), 0);
  const bytes = 8 * bins + MOMENTS_BYTES * width;
  // A profile's blocks are not joined.
  return isProfiled && bins > 0 ? bytes + MAX_RESULT_BYTES : bytes;
}

/** `left` samples have no task yet. Without a pace, the task is a pilot. */
export function sizeTask(job: Job, pace: Pace | undefined, workers: Member[], left: number): TaskSize {
  const count = Math.max(1, workers.length);
  const cores = Math.ceil(workers.reduce((sum, worker) => sum + worker.cores, 0) / count) || 1;
  // A plain function may take hours, and a worker must not sit on samples that another could start.
  if (!pace)
    return 'layout' in job.kernel
      ? { samples: COMPILED_PILOT, bytes: MAX_RESULT_BYTES, limitMs: PILOT_MS }
      : { samples: cores, bytes: MOMENTS_BYTES, limitMs: PILOT_MS };
  const { sampleMs, width } = pace;
  const samplesIn = (ms: number): number => cores * Math.max(1, Math.floor(ms / sampleMs));
  const least = leastSummarised(job);
  const leastMs = least * sampleMs <= SUMMARY_MS ? least * sampleMs : 0;
  const ms = Math.max(TASK_MS, (count * DRIVER_MS) / DRIVER_SHARE, 1.1 * leastMs);
  // Tasks shrink towards the end, so that workers finish together. Shorter ones would cost more than they save.
  const shortestMs = Math.max(LEAST_MS, Math.sqrt((DRIVER_MS * left * sampleMs) / cores));
  const share = Math.max(samplesIn(shortestMs), Math.ceil(left / (2 * count)));
  const wanted = Math.min(samplesIn(ms), share, left);
  if (wanted >= least * cores) return { samples: wanted, bytes: summaryBytes(job, width), limitMs: 3 * ms };
  const samples = Math.min(wanted, Math.ceil(MAX_RESULT_BYTES / (8 * width)));
  return { samples, bytes: 8 * width * samples, limitMs: 3 * ms };
}
