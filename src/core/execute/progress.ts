import type { CountedPlan } from '../plan/plan.js';

export const PROGRESS_INTERVAL_MS = 10;

/** Takes the number of samples done so far. What it reports never goes down, even if work is redone. */
export function createReporter({ n, settings: { onProgress } }: CountedPlan): (completed: number) => void {
  let reported = 0;
  let reportedAt = -Infinity;
  return (completed) => {
    if (!onProgress || completed <= reported) return;
    if (completed < n && performance.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
    reportedAt = performance.now();
    onProgress((reported = completed), n);
  };
}
