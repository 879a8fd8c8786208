import { randomUUID } from 'node:crypto';
import type { Execution, ExecutionBackend, Job } from '../../backends/job.js';
import { unlessAborted } from '../../support/abort.js';
import { CompileError } from '../../support/errors.js';
import { Editions } from '../cluster/edition.js';
import { keyOfJob } from '../cluster/job-key.js';
import { Budget } from './driver/budget.js';
import { Dispatch, type Driver } from './driver/dispatch.js';
import { Fleet } from './driver/fleet.js';
import { Link } from './driver/link.js';
import { OpenJob } from './driver/open-job.js';
import { RunJobs } from './driver/run-jobs.js';
import { type QueueOptions, type QueueSettings, resolveQueue } from './options.js';

async function startDriver(settings: QueueSettings): Promise<Driver> {
  const link = await Link.open(settings);
  const [fleet, budget] = [new Fleet(link, settings), new Budget(settings.bytes)];
  return { id: randomUUID(), settings, link, fleet, budget, paces: new WeakMap() };
}

/**
 * A backend that runs on every machine where `ulam worker` is connected to the same Redis, with the same
 * results as a local run. Use it as in `model.run(n, { backend: new QueueBackend({ url, secret }) })`.
 *
 * It needs the packages `bullmq` and `ioredis`. Its connections open on first use, serve all its runs, and
 * never keep a process alive.
 */
export class QueueBackend implements ExecutionBackend {
  readonly name = 'queue';
  /** Always true: jobs leave the calling thread. */
  readonly isRemote = true;
  readonly #settings: QueueSettings;
  readonly #editions = new Editions();
  /** All the ranges of a run come with the same `afterRun`. */
  readonly #runs = new WeakMap<object, RunJobs>();
  #driver: Promise<Driver> | undefined;

  constructor(options: QueueOptions = {}) {
    this.#settings = resolveQueue(options);
  }

  /** Has the workers compute one range. A simulation's `run` calls this. */
  async run(job: Job, execution: Execution): Promise<void> {
    if (job.kernel.kind === 'local')
      throw new CompileError('The model cannot leave this thread, so a queue cannot run it.');
    const { afterRun, signal } = execution;
    const edition = this.#editions.of(job.kernel);
    const key = keyOfJob(job, execution, edition);
    const driver = await unlessAborted(this.#connect(), signal);
    const { link, settings, budget } = driver;
    const jobs = (afterRun && this.#runs.get(afterRun)) ?? new RunJobs(link, settings.onEvent);
    if (afterRun && !this.#runs.has(afterRun)) {
      this.#runs.set(afterRun, jobs);
      afterRun(() => jobs.end());
    }
    await jobs.use(
      key,
      () => new OpenJob(link, settings.signer, budget, job, key),
      (open) => new Dispatch(driver, open, { job, edition }, execution).run(),
    );
    if (!afterRun) await jobs.end();
  }

  /** Closes the connections, once the runs that are under way have ended. A later run opens them again. */
  async close(): Promise<void> {
    (await this.#driver?.catch(() => undefined))?.link.close();
  }

  #connect(): Promise<Driver> {
    return (this.#driver ??= startDriver(this.#settings).catch((error: unknown) => {
      this.#driver = undefined;
      throw error;
    }));
  }
}
