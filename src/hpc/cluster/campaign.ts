// Sees one range of one job through the queue.
import { randomBytes } from 'node:crypto';
import type { Block, Execution, Job } from '../../backends/job.js';
import {
  BackendUnavailableError,
  CompileError,
  PendingError,
  leavesWork,
  messageOf,
} from '../../support/errors.js';
import { withLog } from '../files.js';
import { Attempts } from './attempts.js';
import { Collector } from './collector.js';
import type { Editions } from './edition.js';
import type { Batch, JobFolder } from './job-folder.js';
import type { ClusterSettings } from './options.js';
import { Outage } from './outage.js';
import type { Pace } from './part.js';
import type { Poller } from './poller.js';
import { type Place, type Scheduler, SchedulerError, type TaskStatus, isFull, mayPass } from './scheduler.js';
import { jobScript } from './script.js';
import { cutIntoTasks, gapsIn } from './sizing.js';
import type { SubmitLimit } from './submit-limit.js';
import { type Wait, WaitReporter, counted } from './waits.js';

export interface Cluster {
  scheduler: Scheduler;
  settings: ClusterSettings;
  poller: Poller;
  limit: SubmitLimit;
  editions: Editions;
}

interface Task extends Block {
  batch: Batch;
  index: number;
  /** A shared disk may show a task's last part late, so a task is given up only at the poll after its end. */
  wasOver: boolean;
}

const describeBlock = ({ start, end }: Block): string => `samples ${start} to ${end - 1}`;
const samplesIn = (blocks: Block[]): number => blocks.reduce((sum, { start, end }) => sum + end - start, 0);

export class Campaign {
  pace: Pace | undefined;
  readonly #cluster: Cluster;
  readonly #folder: JobFolder;
  readonly #job: Job;
  readonly #execution: Execution;
  readonly #collector: Collector;
  readonly #outage: Outage;
  readonly #attempts = new Attempts();
  readonly #waits: WaitReporter;
  #tasks: Task[] = [];

  constructor(cluster: Cluster, folder: JobFolder, job: Job, execution: Execution, pace: Pace | undefined) {
    this.pace = pace;
    this.#cluster = cluster;
    this.#folder = folder;
    this.#job = job;
    this.#execution = execution;
    this.#collector = new Collector(folder, execution, (found) => this.#learn(found));
    this.#outage = new Outage(cluster.settings);
    this.#waits = new WaitReporter(cluster.settings.warn);
  }

  async run(): Promise<void> {
    const { afterRun, range, signal } = this.#execution;
    try {
      await this.#drive();
    } catch (error) {
      // A detached call's tasks still fill the queue when the next level submits.
      if (this.#cluster.settings.wait) this.#cluster.limit.count(this.#key, 0);
      // Finished parts stay for a later run, but not a failure, whose cause may be mended by then.
      if (!leavesWork(signal.aborted ? signal.reason : error))
        await this.#tidy(Infinity, ({ isLast }) => isLast);
      throw error;
    }
    this.#cluster.limit.count(this.#key, 0);
    const tidy = (): Promise<void> => this.#tidy(range.end, ({ end }) => end <= range.end);
    // What a failed run has finished is left for the next.
    if (afterRun) afterRun((hasFailed) => (hasFailed ? undefined : tidy()));
    else await tidy();
  }

  async #drive(): Promise<void> {
    const { poller, settings } = this.#cluster;
    const { signal } = this.#execution;
    const { left } = this.#collector;
    for (const batch of await this.#folder.batches()) this.#adopt(batch, true);
    for (let rows = await poller.now(this.#batches()); ; rows = await poller.next(this.#batches(), signal)) {
      await this.#collector.collect();
      if (left.start === left.end) return;
      if (rows) await this.#review(rows);
      this.#countTasks();
      signal.throwIfAborted();
      await this.#submit();
      if (settings.wait) continue;
      const ids = this.#batches().map(({ id, name }) => id ?? name);
      throw new PendingError(
        ids.length > 0
          ? `The cluster is still at work (job ${ids.join(', ')}). Run the same again later, to collect it.`
          : "The cluster's queue is full. Run the same again later.",
      );
    }
  }

  get #key(): string {
    return `${this.#folder.path} ${this.#execution.range.end}`;
  }

  #countTasks(): void {
    this.#cluster.limit.count(this.#key, this.#tasks.filter(({ wasOver }) => !wasOver).length);
  }

  #batches(): Batch[] {
    return [...new Set(this.#tasks.map(({ batch }) => batch))];
  }

  #learn(pace: Pace | undefined): void {
    // A few samples say more about starting up than about the model.
    if (pace && pace.samples >= (this.pace?.samples ?? 0)) this.pace = pace;
  }

  #adopt(batch: Batch, wasOver: boolean): void {
    const { range } = this.#execution;
    const tasks = batch.tasks.map((block, index) => ({ ...block, batch, index, wasOver }));
    this.#tasks = this.#tasks.concat(
      tasks.filter(({ start, end }) => start < range.end && end > range.start),
    );
    this.#learn(batch.pace);
  }

  async #review(rows: TaskStatus[]): Promise<void> {
    const known = new Map<string, TaskStatus>();
    for (const row of rows)
      if (row.phase !== 'over' || !known.has(`${row.name} ${row.index}`))
        known.set(`${row.name} ${row.index}`, row);
    const [kept, waits]: [Task[], Wait[]] = [[], []];
    const lost: [Task, TaskStatus | undefined][] = [];
    const stuck: Place[] = [];
    for (const task of this.#tasks) {
      const { name, id = name, avoid } = task.batch;
      const row = known.get(`${name} ${task.index}`) ?? known.get(`${name} undefined`);
      if (!row || row.phase === 'over') {
        if (this.#missingOf(task).length === 0) continue;
        if (task.wasOver) lost.push([task, row]);
        else kept.push({ ...task, wasOver: true });
      } else if (row.phase === 'hopeless') {
        if (!avoid) throw new BackendUnavailableError(`Job ${id} can never start: it is ${row.state}.`);
        // The nodes that it may use do not suit it.
        this.#attempts.stopAvoiding();
        stuck.push({ batch: task.batch, index: row.index });
      } else if (row.phase === 'stuck') {
        stuck.push({ batch: task.batch, index: row.index });
        if (this.#missingOf(task).length > 0) lost.push([task, row]);
      } else {
        kept.push({ ...task, wasOver: false });
        waits.push({ ...row, id });
      }
    }
    if (stuck.length > 0)
      await this.#cluster.scheduler
        .cancelTasks(stuck)
        .catch(this.#cancelFailed(stuck.map(({ batch }) => batch)));
    this.#tasks = kept;
    this.#waits.review(waits);
    for (const [task, row] of lost) await this.#mourn(task, row);
  }

  #cancelFailed(batches: Batch[]): (error: unknown) => void {
    const ids = [...new Set(batches.map(({ id, name }) => id ?? name))].join(', ');
    return (error) =>
      this.#cluster.settings.warn(`Job ${ids} may still be in the queue. ${messageOf(error)}`);
  }

  #missingOf({ start, end }: Block): Block[] {
    const { left, waiting } = this.#collector;
    return gapsIn({ start: Math.max(start, left.start), end: Math.min(end, left.end) }, waiting);
  }

  async #mourn(task: Task, row: TaskStatus | undefined): Promise<void> {
    const { batch, index } = task;
    const { retries, onEvent } = this.#cluster.settings;
    const fault = await this.#folder.readFault(batch);
    if (fault) throw new CompileError(fault);
    const [missing] = this.#missingOf(task);
    const isFruitless = missing.start === task.start;
    if (!batch.pace && !isFruitless) return;
    const samplesLeft = samplesIn(this.#missingOf(this.#collector.left));
    const count = isFruitless ? this.#attempts.noteFailure(task.start, row, samplesLeft) : 0;
    // A driver that starts again meets the losses that an earlier one has made good.
    if (gapsIn(missing, this.#tasks).length === 0) return;
    const fate = `${row?.phase === 'stuck' ? 'was held' : 'ended'}${row ? ` (${row.state})` : ''}`;
    const story = `Task ${index} of job ${batch.id ?? batch.name} ${fate} without ${describeBlock(missing)}`;
    const log = this.#folder.pathOf(batch, `${index}.log`);
    if (count > retries)
      throw new BackendUnavailableError(await withLog(`${story}, on attempt ${count}.`, log));
    onEvent(`${story}. They are submitted again.`);
  }

  #nextTasks(): Block[] {
    const { taskSeconds, maxTasks } = this.#cluster.settings;
    const gaps = gapsIn(this.#collector.left, [...this.#collector.waiting, ...this.#tasks]);
    if (!this.pace) return this.#tasks.length > 0 ? [] : gaps.slice(0, 1);
    const room = maxTasks - this.#tasks.length;
    const tasks = cutIntoTasks(gaps, this.pace, taskSeconds, room + 1);
    // A scheduler copes better with a few large arrays than with one for each task that ends.
    return tasks.length > room && room < maxTasks / 10 ? [] : tasks.slice(0, Math.max(0, room));
  }

  async #submit(): Promise<void> {
    const { limit, settings } = this.#cluster;
    try {
      await limit.offer(this.#nextTasks(), (tasks) =>
        this.#submitArray(tasks, this.#attempts.nodesToAvoid(tasks)),
      );
      this.#outage.end();
    } catch (error) {
      if (!mayPass(error)) throw error;
      if (isFull(error) && !settings.wait) settings.warn(`${error.message}.`);
      else this.#outage.note(error);
    }
  }

  async #submitArray(tasks: Block[], avoid: string[]): Promise<void> {
    this.#execution.signal.throwIfAborted();
    const { scheduler, settings, poller, editions } = this.#cluster;
    const folder = this.#folder;
    const { cores, taskSeconds } = settings;
    const batch: Batch = {
      name: `ulam${randomBytes(5).toString('hex')}`,
      tasks,
      pace: this.pace,
      cores,
      taskSeconds,
      edition: editions.of(this.#job.kernel),
      ...(avoid.length > 0 && { avoid }),
    };
    await folder.addBatch(
      batch,
      this.#job,
      jobScript(folder.pathOf(batch), tasks.length > 1 ? scheduler.taskIndex : '0', settings),
    );
    try {
      batch.id = await scheduler.submit(batch, folder.pathOf(batch), settings);
    } catch (error) {
      // If it was accepted after all, its tasks find no folder, and end.
      await folder.remove([batch]);
      if (!batch.avoid || tasks.length > 1 || mayPass(error) || !(error instanceof SchedulerError))
        throw error;
      // No other node will do.
      this.#attempts.stopAvoiding();
      return this.#submitArray(tasks, []);
    }
    await folder.saveBatch(batch);
    this.#outage.end();
    poller.noteSubmission();
    this.#adopt(batch, false);
    this.#countTasks();
    const work = `${batch.pace ? counted(tasks.length, 'task') : 'a pilot'} for ${counted(samplesIn(tasks), 'sample')}`;
    settings.onEvent(
      `Submitted job ${batch.id}: ${work}${batch.avoid ? `, avoiding ${avoid.join(', ')}` : ''}.`,
    );
    const [job, level] = [batch.id, this.#execution.level];
    tasks.forEach(({ start, end }, task) => settings.onTask({ job, task, level, start, end }));
  }

  /** Cancels and removes the batches that end by `end`, and removes some parts. */
  async #tidy(end: number, isSpent: (part: Block & { isLast: boolean }) => boolean): Promise<void> {
    const folder = this.#folder;
    const batches = (await folder.batches()).filter(({ tasks }) => tasks.every((task) => task.end <= end));
    const live = this.#batches().filter(({ name }) => batches.some((batch) => batch.name === name));
    await this.#cluster.scheduler.cancel(live).catch(this.#cancelFailed(live));
    await folder.remove([...batches, ...(await folder.parts()).filter(isSpent)]);
    await folder.removeIfUnused();
  }
}
