// Loads the optional packages of the queue.
import type { Queue, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { BackendUnavailableError, messageOf } from '../../support/errors.js';
import { importUnbundled } from '../../support/runtime.js';
import { hasCode } from '../store/errors.js';

export interface Packages {
  Queue: typeof Queue;
  Worker: typeof Worker;
  Redis: typeof Redis;
}

async function load(name: string): Promise<unknown> {
  try {
    const loaded = await importUnbundled(name);
    return loaded.default ?? loaded;
  } catch (cause) {
    throw new BackendUnavailableError(
      hasCode(cause, 'ERR_MODULE_NOT_FOUND')
        ? `The queue needs the package "${name}". Install what it needs with \`npm install bullmq ioredis\`.`
        : `The package "${name}" did not load: ${messageOf(cause)}`,
      { cause },
    );
  }
}

export async function loadPackages(): Promise<Packages> {
  const { Queue, Worker } = (await load('bullmq')) as Packages;
  return { Queue, Worker, Redis: (await load('ioredis')) as typeof Redis };
}
