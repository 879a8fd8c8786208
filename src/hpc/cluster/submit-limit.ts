// Fits a backend's arrays to the site's limits. Each task counts as a job, and sites word their refusals as they like,
// so the limits are found by trial: a refused array is halved.
import type { Block } from '../../backends/job.js';
import type { ClusterSettings } from './options.js';
import { SchedulerError, isAway, isFull } from './scheduler.js';
import { counted } from './waits.js';

type Submit = (tasks: Block[]) => Promise<void>;

/** A full queue is topped up when this share of our tasks has left it. */
const REFILL_SHARE = 0.1;

export class SubmitLimit {
  readonly #settings: ClusterSettings;
  /** For each range of each job, how many tasks it has in the queue. */
  readonly #queued = new Map<string, number>();
  readonly #told = new Set<'full' | 'large'>();
  /** When a single task was last refused, and how many of ours were in the queue then. */
  #full: { time: number; queued: number } | undefined;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(settings: ClusterSettings) {
    this.#settings = settings;
  }

  count(range: string, tasks: number): void {
    if (tasks > 0) this.#queued.set(range, tasks);
    else this.#queued.delete(range);
  }

  /** Submits as many as are accepted. It rejects with a refusal only if no task of ours is there to make room. */
  async offer(tasks: Block[], submit: Submit): Promise<void> {
    if (tasks.length === 0) return;
    // Levels share the limit, so they take turns.
    const done = this.#turn.then(() => this.#fill(tasks, submit));
    this.#turn = done.catch(() => undefined);
    await done;
  }

  get #total(): number {
    return [...this.#queued.values()].reduce((sum, tasks) => sum + tasks, 0);
  }

  /** 0 if it is too soon to ask again. */
  #firstSize(): number {
    if (!this.#full) return Infinity;
    const freed = this.#full.queued - this.#total;
    if (freed >= REFILL_SHARE * this.#full.queued) return freed;
    // The user's other jobs may have left.
    return performance.now() - this.#full.time >= 1000 * this.#settings.pollSeconds ? 1 : 0;
  }

  async #fill(tasks: Block[], submit: Submit): Promise<void> {
    let size = this.#firstSize();
    if (size === 0) return;
    this.#full = undefined;
    let refusal: SchedulerError | undefined;
    while (tasks.length > 0 && size > 0) {
      const some = tasks.slice(0, size);
      try {
        await submit(some);
        tasks = tasks.slice(size);
        if (!refusal) size *= 2;
      } catch (error) {
        if (!(error instanceof SchedulerError) || isAway(error)) throw error;
        [refusal, size] = [error, some.length >> 1];
      }
    }
    if (!refusal) return;
    if (tasks.length === 0) return this.#tell('large', `Larger arrays were refused. ${refusal.message}.`);
    const queued = this.#total;
    if (queued === 0) throw refusal;
    this.#full = { time: performance.now(), queued };
    const news = `The queue ${isFull(refusal) ? 'is' : 'seems'} full, with ${counted(queued, 'task')} of this run in it`;
    this.#tell('full', `${news}. The rest follow as those end. ${refusal.message}.`);
  }

  #tell(kind: 'full' | 'large', message: string): void {
    if (!this.#told.has(kind)) this.#settings.onEvent(message);
    this.#told.add(kind);
  }
}
