import { BackendUnavailableError } from '../../support/errors.js';
import type { ClusterSettings } from './options.js';
import type { SchedulerError } from './scheduler.js';

/** The driver gave up on the scheduler, and left its jobs alone. */
class Unreachable extends BackendUnavailableError {
  readonly leavesWork = true;
}

/** Bears with one kind of scheduler error, until it has lasted too long. */
export class Outage {
  readonly #settings: ClusterSettings;
  #since: number | undefined;

  constructor(settings: ClusterSettings) {
    this.#settings = settings;
  }

  note(error: SchedulerError): void {
    const { outageSeconds, warn, wait } = this.#settings;
    if (this.#since === undefined && wait)
      warn(`${error.message}. Trying again for up to ${outageSeconds} s.`);
    this.#since ??= performance.now();
    if (wait && performance.now() - this.#since < 1000 * outageSeconds) return;
    this.end();
    throw new Unreachable(`${error.message}. Jobs that were submitted go on; run again to collect them.`, {
      cause: error,
    });
  }

  end(): void {
    this.#since = undefined;
  }
}
