// Asks the scheduler for all of a backend's runs at once, and ever less often.
import { setTimeout as sleep } from 'node:timers/promises';
import { unlessAborted } from '../../support/abort.js';
import type { Batch } from './job-folder.js';
import type { ClusterSettings } from './options.js';
import { Outage } from './outage.js';
import { type Scheduler, SchedulerError, type TaskStatus } from './scheduler.js';

/** Undefined if the scheduler did not answer. */
type Answer = TaskStatus[] | undefined;

interface Round {
  batches: Batch[];
  waiting: number;
  stop: AbortController;
  answer: Promise<Answer>;
}

const SHORTEST_PAUSE_MS = 250;
/** A pause is this share of the time since the last submission, which bounds how late a result is seen. */
const PAUSE_SHARE = 0.1;

export class Poller {
  readonly #scheduler: Scheduler;
  readonly #settings: ClusterSettings;
  #submittedAt = performance.now();
  #round: Round | undefined;
  readonly #outage: Outage;

  constructor(scheduler: Scheduler, settings: ClusterSettings) {
    this.#scheduler = scheduler;
    this.#settings = settings;
    this.#outage = new Outage(settings);
  }

  noteSubmission(): void {
    this.#submittedAt = performance.now();
  }

  async now(batches: readonly Batch[]): Promise<Answer> {
    if (batches.length === 0) return [];
    try {
      const rows = await this.#scheduler.status(batches);
      this.#outage.end();
      return rows;
    } catch (error) {
      if (!(error instanceof SchedulerError)) throw error;
      return void this.#outage.note(error);
    }
  }

  /** After a pause, which an abort ends. */
  async next(batches: readonly Batch[], signal: AbortSignal): Promise<Answer> {
    const round = (this.#round ??= this.#startRound());
    round.batches.push(...batches);
    round.waiting++;
    try {
      return await unlessAborted(round.answer, signal);
    } finally {
      if (--round.waiting === 0 && this.#round === round) {
        this.#round = undefined;
        round.stop.abort();
      }
    }
  }

  #startRound(): Round {
    const wanted = Math.max(SHORTEST_PAUSE_MS, PAUSE_SHARE * (performance.now() - this.#submittedAt));
    const [batches, stop]: [Batch[], AbortController] = [[], new AbortController()];
    const answer = sleep(Math.min(wanted, 1000 * this.#settings.pollSeconds), undefined, {
      signal: stop.signal,
    }).then(() => {
      this.#round = undefined;
      return this.now(batches);
    });
    return { batches, waiting: 0, stop, answer };
  }
}
