// One job of one run, from its first range to the end of the run.
import { EventEmitter } from 'node:events';
import type { Block, Job } from '../../../backends/job.js';
import { JobRecord } from '../job-record.js';
import { sweepQueue } from '../keys.js';
import { taskId } from '../messages.js';
import type { Signer } from '../signer.js';
import { Archive } from './archive.js';
import type { Budget } from './budget.js';
import type { Link } from './link.js';

export class OpenJob {
  readonly record: JobRecord;
  readonly archive: Archive;
  /** Emits `'result'` with the name of each range that a worker hands in. */
  readonly arrivals = new EventEmitter().setMaxListeners(0);
  readonly #link: Link;
  readonly #announce = (name: string): void => void this.arrivals.emit('result', name);
  #earlier: Promise<Block[]> | undefined;

  constructor(link: Link, signer: Signer, budget: Budget, job: Job, key: string) {
    this.#link = link;
    this.record = new JobRecord(link.redis, signer.queueName, key);
    this.archive = new Archive(this.record, job, signer, budget);
  }

  /** Starts to listen, and gives the ranges that other drivers had done or queued by then. */
  open(firstSample: number): Promise<Block[]> {
    const { record } = this;
    const read = async (): Promise<Block[]> => {
      const [ranges] = await Promise.all([
        record.ranges(),
        this.#link.listen(record.channel, this.#announce),
      ]);
      // Ranges before the first sample are not needed, since a multilevel run already has them in its store.
      await record.discard(ranges.filter(({ end }) => end <= firstSample));
      return ranges;
    };
    return (this.#earlier ??= read());
  }

  /** Removes the job from Redis, unless it `leavesWork` or another driver has it open. */
  async close(leavesWork: boolean): Promise<void> {
    const { record } = this;
    const { redis, queue } = this.#link;
    this.archive.release();
    await this.#link.stopListening(record.channel, this.#announce);
    if (leavesWork) return;
    // BullMQ keeps a task that is being computed, whose worker will soon find that it is not wanted.
    await Promise.all((await record.remove()).map((range) => queue.remove(taskId(record.jobKey, range))));
    await sweepQueue(redis, queue.name);
  }
}
