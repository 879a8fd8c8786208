// Reads a task's job from Redis, once for all its tasks.
import { fileURLToPath } from 'node:url';
import type { Kernel } from '../../../backends/job.js';
import { ImportError } from '../../../backends/runners/import-model.js';
import { LruCache } from '../../../support/lru-cache.js';
import { checkEdition } from '../../cluster/edition.js';
import type { JobRecord } from '../job-record.js';
import type { Task } from '../messages.js';
import type { Signer } from '../signer.js';
import { KNOWN_JOBS, type LoadedJob } from './core.js';

function checkFile(kernel: Kernel, edition: string): void {
  if (kernel.kind !== 'module') return;
  try {
    checkEdition(kernel, edition);
  } catch (error) {
    // A path from Linux has no drive, so Windows cannot even name it.
    const isForeign = error instanceof TypeError;
    const problem = isForeign || (error as Error).cause ? 'cannot be read here' : "differs from the driver's";
    throw new ImportError(
      `The model's file ${isForeign ? kernel.url : fileURLToPath(kernel.url)} ${problem}. Every worker needs the same file at that path.`,
    );
  }
}

export class JobLoader {
  readonly #signer: Signer;
  readonly #jobs = new LruCache<Promise<LoadedJob>>(KNOWN_JOBS);
  #count = 0;

  constructor(signer: Signer) {
    this.#signer = signer;
  }

  async load(record: JobRecord, { jobKey, descriptionId, driverId }: Task): Promise<LoadedJob> {
    const name = `${jobKey}-${descriptionId}`;
    const loaded = await this.#jobs.get(`${name} ${driverId}`, async () => {
      const envelope = await record.description(descriptionId);
      const description = envelope && this.#signer.open('description', name, envelope);
      if (description) return { ...description, driverId, id: this.#count++ };
      // When the driver gets this fault, it stores the description again.
      throw new Error(
        `The job ${envelope ? 'has a wrong signature' : 'is not in Redis'}, so it was not run.`,
      );
    });
    checkFile(loaded.job.kernel, loaded.edition);
    return loaded;
  }
}
