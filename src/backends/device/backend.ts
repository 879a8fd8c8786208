import { type Language, MAX_BATCH } from '../../compiler/device/kernel.js';
import { checkNumber } from '../../support/check.js';
import type { Execution, ExecutionBackend, Job } from '../job.js';
import type { Connection } from './connection.js';

export function checkBatchSize(name: string, size: number | undefined): number | undefined {
  return size === undefined ? size : checkNumber(name, size, { integer: true, min: 1, max: MAX_BATCH });
}

/**
 * The base class of the two GPU backends. It imports their code on first use, so that bundlers can load it
 * apart.
 */
export abstract class DeviceBackend implements ExecutionBackend {
  /** The backend's name in `metadata.backend`. */
  abstract readonly name: string;
  /** @internal */
  abstract readonly language: Language;

  /** @internal `missing` if its addon has not been built, and `warm` if a device has been started. */
  abstract state(): Promise<'missing' | 'cold' | 'warm'>;

  /** @internal Rejects unless each device has passed the probe. */
  abstract connect(): Promise<Connection>;

  async run(job: Job, execution: Execution): Promise<void> {
    return (await this.connect()).run(job, execution);
  }
}

/** Not `instanceof`: the backend may come from the package's other module format. */
export function isDeviceBackend(backend: ExecutionBackend | 'auto'): backend is DeviceBackend {
  return backend !== 'auto' && 'language' in backend && 'connect' in backend;
}
