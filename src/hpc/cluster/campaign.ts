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
import { formatNumber } from '../../support/text.js';
import { withLog } from '../files.js';
import { Collector } from './collector.js';
import type { Editions } from './edition.js';
import type { Batch, JobFolder } from './job-folder.js';
import type { ClusterSettings } from './options.js';
import { Outage } from './outage.js';
import type { Pace } from './part.js';
import type { Poller } from './poller.js';
import { type Scheduler, type TaskStatus, mayPass } from './scheduler.js';
import { jobScript } from './script.js';
import { cutIntoTasks, gapsIn } from './sizing.js';

export interface Cluster {
  scheduler: Scheduler;
  settings: ClusterSettings;
  poller: Poller;
  editions: Editions;
}

interface Task extends Block {
  batch: Batch;
  index: number;
  /** A shared disk may show a task's last part late, so a task is given up only at the poll after its end. */
  wasOver: boolean;
}

const describeBlock = ({ start, end }: Block): string => `samples ${start} to ${end - 1}`;
const counted = (count: number, noun: string): string =>
  `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;

export class Campaign {
  pace: Pace | undefined;
  readonly #cluster: Cluster;
  readonly #folder: JobFolder;
  readonly #job: Job;
  readonly #execution: Execution;
  readonly #collector: Collector;
  readonly #outage: Outage;
  /** By its first sample, how often a task has ended with nothing done. */
  readonly #failures = new Map<number, number>();
  #tasks: Task[] = [];

  constructor(cluster: Cluster, folder: JobFolder, job: Job, execution: Execution, pace: Pace | undefined) {
    this.pace = pace;
    this.#cluster = cluster;
    this.#folder = folder;
    this.#job = job;
    this.#execution = execution;
    this.#collector = new Collector(folder, execution, (found) => this.#learn(found));
    this.#outage = new Outage(cluster.settings);
  }

  async run(): Promise<void> {
    const { afterRun, range, signal } = this.#execution;
    try {
      await this.#drive();
    } catch (error) {
      // Finished parts stay for a later run, but not a failure, whose cause may be mended by then.
      if (!leavesWork(signal.aborted ? signal.reason : error))
        await this.#tidy(Infinity, ({ isLast }) => isLast);
      throw error;
    }
    const tidy = (): Promise<void> => this.#tidy(range.end, ({ end }) => end <= range.end);
    if (afterRun) afterRun(tidy);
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
      signal.throwIfAborted();
      await this.#submit();
      if (settings.wait) continue;
      const ids = this.#batches().map(({ id, name }) => id ?? name);
      throw new PendingError(
        `The cluster is still at work (job ${ids.join(', ')}). Run the same again later, to collect it.`,
      );
    }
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
      if (!row.isOver || !known.has(`${row.name} ${row.index}`)) known.set(`${row.name} ${row.index}`, row);
    const kept: Task[] = [];
    const lost: [Task, string | undefined][] = [];
    for (const task of this.#tasks) {
      const { name, id = name } = task.batch;
      const row = known.get(`${name} ${task.index}`) ?? known.get(`${name} undefined`);
      if (row?.isHopeless)
        throw new BackendUnavailableError(`Job ${id} can never start: it is ${row.state}.`);
      const isOver = row?.isOver ?? true;
      const isComplete = isOver && this.#missingOf(task).length === 0;
      if (isOver && task.wasOver && !isComplete) lost.push([task, row?.state]);
      else if (!isComplete) kept.push({ ...task, wasOver: isOver });
    }
    this.#tasks = kept;
    for (const [task, state] of lost) await this.#mourn(task, state);
  }

  #missingOf({ start, end }: Block): Block[] {
    const { left, waiting } = this.#collector;
    return gapsIn({ start: Math.max(start, left.start), end: Math.min(end, left.end) }, waiting);
  }

  async #mourn(task: Task, state: string | undefined): Promise<void> {
    const { batch, index } = task;
    const { retries, onEvent } = this.#cluster.settings;
    const fault = await this.#folder.readFault(batch);
    if (fault) throw new CompileError(fault);
    const [missing] = this.#missingOf(task);
    const isFruitless = missing.start === task.start;
    if (!batch.pace && !isFruitless) return;
    const count = (this.#failures.get(task.start) ?? 0) + Number(isFruitless);
    this.#failures.set(task.start, count);
    const story = `Task ${index} of job ${batch.id ?? batch.name} ended${state ? ` (${state})` : ''} without ${describeBlock(missing)}`;
    const log = this.#folder.pathOf(batch, `${index}.log`);
    if (count > retries)
      throw new BackendUnavailableError(await withLog(`${story}, on attempt ${count}.`, log));
    // A driver that starts again meets the losses that an earlier one has made good.
    if (gapsIn(missing, this.#tasks).length > 0) onEvent(`${story}. They are submitted again.`);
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
    const { scheduler, settings, poller, editions } = this.#cluster;
    const [tasks, folder] = [this.#nextTasks(), this.#folder];
    if (tasks.length === 0) return;
    const { cores, taskSeconds } = settings;
    const batch: Batch = {
      name: `ulam${randomBytes(5).toString('hex')}`,
      tasks,
      pace: this.pace,
      cores,
      taskSeconds,
      edition: editions.of(this.#job.kernel),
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
      if (!mayPass(error)) throw error;
      return this.#outage.note(error);
    }
    await folder.saveBatch(batch);
    this.#outage.end();
    poller.noteSubmission();
    this.#adopt(batch, false);
    const samples = tasks.reduce((sum, { start, end }) => sum + end - start, 0);
    settings.onEvent(
      `Submitted job ${batch.id}: ${batch.pace ? counted(tasks.length, 'task') : 'a pilot'} for ${counted(samples, 'sample')}.`,
    );
  }

  /** Cancels and removes the batches that end by `end`, and removes some parts. */
  async #tidy(end: number, isSpent: (part: Block & { isLast: boolean }) => boolean): Promise<void> {
    const folder = this.#folder;
    const batches = (await folder.batches()).filter(({ tasks }) => tasks.every((task) => task.end <= end));
    const { scheduler, settings } = this.#cluster;
    const live = this.#batches().filter(({ name }) => batches.some((batch) => batch.name === name));
    const ids = live.map(({ id, name }) => id ?? name).join(', ');
    await scheduler
      .cancel(live)
      .catch((error: unknown) =>
        settings.onEvent(`Job ${ids} may still be in the queue. ${messageOf(error)}`),
      );
    await folder.remove([...batches, ...(await folder.parts()).filter(isSpent)]);
    await folder.removeIfUnused();
  }
}
