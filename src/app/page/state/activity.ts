// The one thing that is running.
import { batch, signal } from '@preact/signals';
import type { CallOptions } from '../engine/engine.js';
import type { Progress } from '../engine/protocol.js';
import { log } from './log.js';

export const activity = signal<{ name: string; controller: AbortController } | undefined>(undefined);
export const progress = signal<Progress>({ stage: '' });
/** How the last activity ended. */
export const status = signal('Ready');

export function stop(): void {
  const current = activity.peek();
  if (!current) return;
  current.controller.abort();
  batch(() => {
    activity.value = undefined;
    status.value = 'Stopped';
    log(`${current.name}: stopped.`);
  });
}

/** Takes the place of whatever is running. Resolves to undefined if it is stopped. */
export async function perform<Result>(
  name: string,
  work: (options: CallOptions) => Promise<Result>,
): Promise<Result | undefined> {
  stop();
  const controller = new AbortController();
  const { signal } = controller;
  batch(() => {
    activity.value = { name, controller };
    progress.value = { stage: name };
  });
  try {
    const result = await work({ signal, onProgress: (update) => (progress.value = update) });
    if (signal.aborted) return undefined;
    status.value = 'Done';
    return result;
  } catch (error) {
    if (signal.aborted) return undefined;
    status.value = 'Failed';
    throw error;
  } finally {
    if (!signal.aborted) activity.value = undefined;
  }
}
