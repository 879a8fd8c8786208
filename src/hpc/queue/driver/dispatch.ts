// Has workers compute one range. The driver alone knows which samples are missing, and asks Redis again for whatever is
// lost there, so one rule covers a restart of Redis, a dropped task and another driver's tidying.
import type { Block, Execution } from '../../../backends/job.js';
import { whenAborted } from '../../../support/abort.js';
import { columnCount } from '../../../support/layout.js';
import { formatNumber } from '../../../support/text.js';
import { trimBlock } from '../../cluster/part.js';
import { gapsIn } from '../../cluster/sizing.js';
import { digestOf } from '../../files.js';
import { sweepQueue } from '../keys.js';
import { type Computed, type Description, nameOfRange, taskId } from '../messages.js';
import type { QueueSettings } from '../options.js';
import { Attempts, samplesOf } from './attempts.js';
import { Backlog } from './backlog.js';
import type { Budget } from './budget.js';
import type { Fleet } from './fleet.js';
import type { Link } from './link.js';
import type { OpenJob } from './open-job.js';
import { type Pace, sizeTask } from './sizing.js';

/** What all the runs of a backend share. */
export interface Driver {
  id: string;
  settings: QueueSettings;
  link: Link;
  fleet: Fleet;
  budget: Budget;
  /** By kernel. */
  paces: WeakMap<object, Pace>;
}

/** A task that is under way. */
interface Pending {
  range: Block;
  /** The part of `range` that this run needs. It is smaller only if an earlier driver chose the range. */
  wanted: Block;
  bytes: number;
  limitMs: number;
  isEarlier: boolean;
  attempts: Attempts;
  /** True if, at the last check, its worker seemed to be handing it in. */
  isHandingIn?: boolean;
}

/** The longest wait between passes. If the pilot task takes longer, more tasks are queued beside it. */
const PAUSE_MS = 250;
const CHECK_MS = 1000;
/** One task is being computed, and one waits so that the worker is never idle. */
const TASKS_PER_WORKER = 2;

export class Dispatch {
  readonly #driver: Driver;
  readonly #open: OpenJob;
  readonly #description: Description;
  readonly #descriptionId: string;
  readonly #execution: Execution;
  /** By the name of the range. */
  readonly #pending = new Map<string, Pending>();
  readonly #arrived = new Set<string>();
  readonly #unsent = new Set<Pending>();
  readonly #startedAt = performance.now();
  /** Samples that came before their turn, which the run may be holding in memory. */
  #early: { start: number; bytes: number }[] = [];
  #mustDescribe = false;
  #saidFound = false;
  #wake = (): void => undefined;

  constructor(driver: Driver, open: OpenJob, description: Description, execution: Execution) {
    const { layout, native } = description.job;
    this.#driver = driver;
    this.#open = open;
    this.#description = description;
    this.#descriptionId = digestOf(JSON.stringify([layout, native?.isRequired]));
    this.#execution = execution;
  }

  async run(): Promise<void> {
    const { arrivals } = this.#open;
    const { range, signal } = this.#execution;
    const onResult = (name: string): void => {
      if (this.#pending.has(name)) this.#arrived.add(name);
      this.#wake();
    };
    const release = whenAborted(signal, () => this.#wake());
    arrivals.on('result', onResult);
    this.#driver.budget.requests++;
    try {
      await this.#drive(new Backlog(range, await this.#ask(this.#open.open(range.start))));
    } finally {
      this.#driver.budget.requests--;
      arrivals.off('result', onResult);
      release();
    }
  }

  async #drive(backlog: Backlog): Promise<void> {
    const { fleet } = this.#driver;
    const { signal } = this.#execution;
    let [checkedAt, staffedAt] = [performance.now(), performance.now()];
    while (backlog.size > 0 || this.#pending.size > 0) {
      await fleet.refresh(signal);
      if (fleet.workers.length > 0) staffedAt = performance.now();
      else fleet.explainWait(performance.now() - staffedAt);
      this.#plan(backlog);
      const isDue = performance.now() - checkedAt >= CHECK_MS;
      if (isDue) checkedAt = performance.now();
      await this.#send(isDue ? [...this.#pending.values()] : [...this.#unsent]);
      if (this.#arrived.size === 0) await this.#pause();
      signal.throwIfAborted();
      for (const name of [...this.#arrived]) await this.#collect(name, backlog);
    }
  }

  #ask<Answer>(command: Promise<Answer>): Promise<Answer> {
    return this.#driver.link.ask(command, this.#execution.signal);
  }

  #pause(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, PAUSE_MS);
      this.#wake = () => resolve(clearTimeout(timer));
    });
  }

  /** Fills the window, lowest samples first. */
  #plan(backlog: Backlog): void {
    const { fleet, budget, paces } = this.#driver;
    const { job } = this.#description;
    const pace = paces.get(job.kernel);
    const tasks = [...this.#pending.values()];
    const first = tasks.reduce((least, { wanted }) => Math.min(least, wanted.start), backlog.first);
    this.#early = this.#early.filter(({ start }) => start > first);
    let bytes = [...tasks, ...this.#early].reduce((sum, each) => sum + each.bytes, 0);
    const isPiloting = !pace && performance.now() - this.#startedAt < PAUSE_MS;
    const most = isPiloting ? 1 : Math.max(1, TASKS_PER_WORKER * fleet.workers.length);
    for (let left = backlog.size; left > 0 && this.#pending.size < most; left = backlog.size) {
      const size = sizeTask(job, pace, fleet.workers, left);
      if (this.#pending.size > 0 && bytes + size.bytes > budget.windowBytes) {
        // Only a lasting lack of room is reported, and not one due to pilot tasks or to one late task.
        if (pace && size.bytes * fleet.workers.length > budget.windowBytes * budget.requests)
          fleet.reportNoRoom();
        return;
      }
      // Waits for an earlier driver's result, which may end where another starts. That one may be a summary, which
      // cannot be cut.
      const leadsHere = ({ isEarlier, wanted }: Pending): boolean =>
        isEarlier && wanted.end === backlog.first;
      if (backlog.startsMidway && [...this.#pending.values()].some(leadsHere)) return;
      const earlier = backlog.takeEarlier();
      if (!earlier && fleet.workers.length === 0) return;
      const range = earlier?.range ?? backlog.take(size.samples);
      const task = {
        ...size,
        range,
        wanted: earlier?.wanted ?? range,
        isEarlier: !!earlier,
        attempts: new Attempts(range),
      };
      this.#pending.set(nameOfRange(range), task);
      this.#unsent.add(task);
      bytes += size.bytes;
    }
  }

  /** Makes sure that each of these has a result, or a place in the queue. */
  async #send(tasks: Pending[]): Promise<void> {
    const { link, fleet, settings } = this.#driver;
    const { record } = this.#open;
    const id = this.#descriptionId;
    this.#unsent.clear();
    if (tasks.length === 0) return;
    const { isDescribed, states } = await this.#ask(
      record.request(
        tasks.map(({ range }) => range),
        id,
      ),
    );
    if (!isDescribed || this.#mustDescribe)
      await this.#ask(
        record.describe(id, settings.signer.seal('description', `${record.jobKey}-${id}`, this.#description)),
      );
    this.#mustDescribe = false;
    const unqueued = tasks.filter((task, i) => {
      const { state, takers } = states[i];
      // A worker takes a task out of the queue just before it hands in the result.
      task.isHandingIn = state === 'unqueued' && takers.length > 0 && !task.isHandingIn;
      return state === 'unqueued' && !task.isHandingIn;
    });
    const takers = new Set(states.flatMap((state) => state.takers));
    const lost = await fleet.lostAmong([...takers], this.#execution.signal);
    tasks.forEach(({ range, attempts }, i) => {
      if (states[i].state === 'done') this.#arrived.add(nameOfRange(range));
      attempts.noteLost(states[i].takers.filter((name) => lost.includes(name)));
    });
    // An abort must not come between these, or tasks would be left without an expiry.
    const enqueue = async (): Promise<void> => {
      if (unqueued.length > 0) await link.queue.addBulk(unqueued.map((task) => this.#entryFor(task)));
      await Promise.all([
        record.expireTasks(unqueued.map(({ range }) => range)),
        sweepQueue(link.redis, link.queue.name),
      ]);
    };
    await this.#ask(enqueue());
  }

  #entryFor({ range, limitMs }: Pending): Parameters<Link['queue']['addBulk']>[0][number] {
    const { id: driverId, settings, paces } = this.#driver;
    const { jobKey } = this.#open.record;
    const jobId = taskId(jobKey, range);
    const { sampleMs } = paces.get(this.#description.job.kernel) ?? {};
    const task = { jobKey, range, descriptionId: this.#descriptionId, driverId, sampleMs, limitMs };
    const data = settings.signer.seal('task', jobId, task).toString('base64');
    return { name: 'task', data, opts: { jobId, removeOnComplete: true, removeOnFail: true } };
  }

  /** Delivers a result, or queues its task again. A task that failed for an earlier driver is retried. */
  async #collect(name: string, backlog: Backlog): Promise<void> {
    const { settings, fleet } = this.#driver;
    const { record, archive } = this.#open;
    const task = this.#pending.get(name) as Pending;
    const { range, attempts } = task;
    const envelope = await this.#ask(record.result(range));
    this.#arrived.delete(name);
    const result = envelope && settings.signer.open('result', taskId(record.jobKey, range), envelope);
    if (!envelope) return void this.#unsent.add(task);
    if (!result) {
      attempts.noteForgery();
      settings.onEvent(
        `The result of ${samplesOf(range)} has a wrong signature, so it will be computed again.`,
      );
    } else if (!('blocks' in result)) {
      if (!task.isEarlier) {
        attempts.noteFault(result, fleet.workers.length);
        fleet.reportFault(result);
      }
      this.#mustDescribe = true;
    } else if (!task.isEarlier || !result.blocks.some(({ failure }) => failure)) {
      this.#pending.delete(name);
      backlog.add(this.#deliver(task, result, envelope.length));
      return this.#ask(archive.add(range, result.blocks, envelope.length));
    }
    task.isEarlier = false;
    await this.#ask(record.discard([range]));
    this.#unsent.add(task);
  }

  /** Returns the samples that the result did not have. */
  #deliver({ wanted, isEarlier }: Pending, { blocks, sampleMs }: Computed, bytes: number): Block[] {
    const { paces, settings } = this.#driver;
    const width = Math.max(1, ...blocks.map(({ layout }) => columnCount(layout)));
    if (sampleMs) paces.set(this.#description.job.kernel, { sampleMs, width });
    const usable = blocks
      .filter(({ start, end }) => start < wanted.end && end > wanted.start)
      .flatMap((block) => trimBlock(block, wanted) ?? []);
    if (isEarlier && usable.length > 0 && !this.#saidFound) {
      this.#saidFound = true;
      settings.onEvent(`Found earlier work in Redis, from sample ${formatNumber(usable[0].start)} on.`);
    }
    if (usable.some(({ columns }) => columns)) this.#early.push({ start: wanted.start, bytes });
    for (const block of usable) this.#execution.deliver(block);
    this.#execution.signal.throwIfAborted();
    return gapsIn(wanted, usable);
  }
}
