// The jobs of one run, which may ask for many ranges. They stay in Redis until it ends.
import { leavesWork, messageOf } from '../../../support/errors.js';
import type { Link } from './link.js';
import type { OpenJob } from './open-job.js';

/** A run does not wait out an outage only to tidy up. */
const TIDY_MS = 10_000;

export class RunJobs {
  readonly #link: Link;
  readonly #onEvent: (message: string) => void;
  readonly #jobs = new Map<string, OpenJob>();
  #active = 0;
  #failure: { leavesWork: boolean } | undefined;
  #hasEnded = false;

  constructor(link: Link, onEvent: (message: string) => void) {
    this.#link = link;
    this.#onEvent = onEvent;
  }

  /** Does the work of one range. If that fails, the jobs are closed as soon as no other range needs them. */
  async use(key: string, open: () => OpenJob, work: (job: OpenJob) => Promise<void>): Promise<void> {
    if (this.#jobs.size === 0) this.#link.hold();
    const job = this.#jobs.get(key) ?? open();
    this.#jobs.set(key, job);
    this.#active++;
    try {
      await work(job);
    } catch (error) {
      this.#failure = { leavesWork: leavesWork(error) };
      throw error;
    } finally {
      if (--this.#active === 0 && (this.#failure || this.#hasEnded)) await this.#close();
    }
  }

  /** The run wants no more ranges. If it has failed, some may still be winding down, and the last closes the jobs. */
  async end(): Promise<void> {
    this.#hasEnded = true;
    if (this.#active === 0) await this.#close();
  }

  async #close(): Promise<void> {
    const [jobs, leaves] = [[...this.#jobs.values()], this.#failure?.leavesWork === true];
    this.#jobs.clear();
    this.#failure = undefined;
    if (jobs.length === 0) return;
    try {
      const closing = Promise.all(jobs.map((job) => job.close(leaves)));
      if (leaves) closing.catch(() => undefined);
      else await this.#link.ask(closing, AbortSignal.timeout(TIDY_MS));
    } catch (error) {
      this.#onEvent(`The run's keys could not be removed, and will expire in a day. ${messageOf(error)}`);
    } finally {
      this.#link.release();
    }
  }
}
