// Changes to a model's parameters, and the runs that follow them.
import { computed } from '@preact/signals';
import { type Changes, type Parameter, valueOf } from '../parameters.js';
import { activity } from './activity.js';
import { modelJob } from './jobs.js';
import { derived, read, texts } from './settings.js';

/** Stopping a model ends its worker, and a new one is slow to start. So a run gets this long to finish first. */
const GRACE_MS = 400;

/** Those of the model that last ran. Code is never run just to find them. */
export const parameters = computed(() => modelJob.finished.value?.result.parameters ?? []);

const parsed = derived(() => read('params'));
export const changes = computed((): Changes => parsed.value.value ?? {});

let cancelWait = (): void => {};

/** Runs the model again, in place of a stale run. Code that has not been run by request waits for Run. */
export function rerunModel(): void {
  cancelWait();
  const start = (): void => {
    cancelWait();
    const hasRun = modelJob.finished.value?.request.code === texts.code.value;
    if (hasRun && !modelJob.isCurrent && !modelJob.isUpdating) void modelJob.run();
  };
  const stale = activity.value;
  if (!stale || !modelJob.isRunning) return start();
  let timer = setTimeout(start, GRACE_MS);
  const unsubscribe = activity.subscribe((current) => {
    if (current === stale) return;
    clearTimeout(timer);
    // Stop and Run both overrule the move. Otherwise the job is given time to take its result.
    if (!stale.controller.signal.aborted) timer = setTimeout(start);
  });
  cancelWait = () => {
    clearTimeout(timer);
    unsubscribe();
  };
}

export function setParameter(changed: Parameter, value: number): void {
  const entries = parameters.value
    .map(
      (each) =>
        [
          each.name,
          [each.initial, each.name === changed.name ? value : valueOf(each, changes.value)],
        ] as const,
    )
    .filter(([, [initial, now]]) => now !== initial);
  texts.params.value = entries.length > 0 ? JSON.stringify(Object.fromEntries(entries)) : '';
}
