// `ulam worker`: takes tasks from BullMQ and renews their locks. Child processes do the computing.
import { randomBytes, randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Job as Entry, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import version from 'virtual:version';
import { ImportError } from '../../../backends/runners/import-model.js';
import { unlessAborted } from '../../../support/abort.js';
import { CompileError, messageOf } from '../../../support/errors.js';
import { type Address, nameOf, reasonOf, refusal } from '../address.js';
import { connect } from '../connect.js';
import { JobRecord } from '../job-record.js';
import { PREFIX, dropTask, sweepQueue } from '../keys.js';
import { type Computed, type Fault, type Task, taskId } from '../messages.js';
import { loadPackages } from '../packages.js';
import { type Member, announce, withdraw } from '../roster.js';
import type { Signer } from '../signer.js';
import { Cores } from './cores.js';
import { JobLoader } from './job-loader.js';

export interface WorkerSettings {
  address: Address;
  signer: Signer;
  cores: number;
  /** A worker that is silent for this long loses its tasks. */
  lockMs: number;
  log(message: string): void;
}

/** A task whose lock this worker holds. */
interface Held {
  entry: Entry<unknown>;
  task: Task;
  record: JobRecord;
  stop: AbortController;
}

/** The longest time between renewals of the locks. It is also how soon the tasks of an aborted run stop. */
const BEAT_MS = 2000;
/** After a fault a worker rests, twice as long each time, so that a better one gets the task. */
const REST_MS = { first: 250, longest: 8000 };
/** For giving tasks back, when Redis may be down. */
const LEAVE_MS = 3000;

export class QueueWorker {
  readonly #settings: WorkerSettings;
  readonly #redis: Redis;
  readonly #queue: Worker<unknown>;
  readonly #member: Member;
  readonly #cores: Cores;
  readonly #loader: JobLoader;
  readonly #held = new Set<Held>();
  readonly #serving = new Set<Promise<void>>();
  #restMs = 0;
  #restUntil = 0;
  #done = 0;
  #lastProblem: string | undefined;

  static async connect(settings: WorkerSettings): Promise<QueueWorker> {
    const { address, signer, lockMs } = settings;
    const packages = await loadPackages();
    const redis = await connect(packages, address);
    // Without a processor, BullMQ hands over a task only when it is asked for one.
    const queue = new packages.Worker<unknown>(signer.queueName, null, {
      connection: redis,
      prefix: PREFIX,
      lockDuration: lockMs,
      stalledInterval: Math.ceil(lockMs / 3),
      // The driver decides when to give up, since no worker may be left to do so.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
    });
    return new QueueWorker(settings, redis, queue);
  }

  private constructor(settings: WorkerSettings, redis: Redis, queue: Worker<unknown>) {
    const { signer, cores, address, log } = settings;
    // A container that restarts keeps its host name and process id.
    const name = `${hostname().replace(/[^!-~]/g, '_')}/${process.pid}/${randomBytes(2).toString('hex')}`;
    this.#settings = settings;
    this.#redis = redis;
    this.#queue = queue.on('error', (error) => this.#complain(error));
    this.#member = { queueName: signer.queueName, version, name, cores };
    this.#cores = new Cores(cores);
    this.#loader = new JobLoader(signer);
    redis.on('ready', () => {
      log(`${nameOf(address)} answers again.`);
      this.#lastProblem = undefined;
      announce(redis, this.#member, settings.lockMs).catch((error) => this.#complain(error));
    });
  }

  /** Works until the signal aborts, and then gives its tasks back. */
  async run(signal: AbortSignal): Promise<void> {
    const { address, lockMs, log } = this.#settings;
    const { name, cores } = this.#member;
    let loops: Promise<void>[] = [];
    try {
      await this.#cores.start();
      const joined = this.#queue.waitUntilReady().then(() => announce(this.#redis, this.#member, lockMs));
      await unlessAborted(
        joined.catch((error) => Promise.reject(refusal(error, address))),
        signal,
      );
      await this.#queue.startStalledCheckTimer();
      log(
        `The worker ${name} is ready on ${nameOf(address)}, with ulam ${version} and ${cores} core${cores === 1 ? '' : 's'}.`,
      );
      loops = [
        this.#repeat(() => this.#fetch(signal), signal),
        this.#repeat(() => this.#beat(signal), signal),
      ];
      await unlessAborted(Promise.all(loops), signal);
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      await unlessAborted(this.#leave(loops), AbortSignal.timeout(LEAVE_MS)).catch((error) =>
        this.#complain(error),
      );
      this.#redis.disconnect();
    }
    log(`Stopped, after ${this.#done} task${this.#done === 1 ? '' : 's'}.`);
  }

  async #repeat(step: () => Promise<void>, signal: AbortSignal): Promise<void> {
    while (!signal.aborted)
      await step().catch(async (error: unknown) => {
        if (!signal.aborted) this.#complain(error);
        await sleep(BEAT_MS, undefined, { signal }).catch(() => undefined);
      });
  }

  async #beat(signal: AbortSignal): Promise<void> {
    const { lockMs, signer } = this.#settings;
    await sleep(Math.min(BEAT_MS, lockMs / 4), undefined, { signal });
    const renew = async ({ entry, task, record, stop }: Held): Promise<void> => {
      if (!(await record.isWanted(task.range))) return stop.abort();
      // If the lock has gone, another worker may have the task too. The first result counts.
      await entry.extendLock(entry.token as string, lockMs).catch(() => undefined);
    };
    await Promise.all([
      announce(this.#redis, this.#member, lockMs),
      ...[...this.#held].map(renew),
      sweepQueue(this.#redis, signer.queueName),
    ]);
  }

  /** Waits a few seconds for a task. One that is not signed is removed, and its driver will queue the true one again. */
  async #next(): Promise<Pick<Held, 'entry' | 'task'> | undefined> {
    const { signer, log } = this.#settings;
    const token = randomUUID();
    try {
      const entry = await this.#queue.getNextJob(token);
      if (!entry) return undefined;
      const { id = '', data } = entry;
      const task = typeof data === 'string' && signer.open('task', id, Buffer.from(data, 'base64'));
      if (task) return { entry, task };
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
    log('A task has a wrong signature, so it was not run.');
    return void (await dropTask(this.#redis, signer.queueName, token));
  }

  /** Takes one task, and starts it. */
  async #fetch(signal: AbortSignal): Promise<void> {
    const { signer } = this.#settings;
    await unlessAborted(this.#cores.whenHungry(), signal);
    if (performance.now() < this.#restUntil)
      await sleep(this.#restUntil - performance.now(), undefined, { signal });
    const taken = await this.#next();
    if (!taken) return;
    const { entry, task } = taken;
    const record = new JobRecord(this.#redis, signer.queueName, task.jobKey);
    if (!(await record.mark(task.range, this.#member.name, 'take'))) return this.#dequeue(entry);
    const held = { entry, task, record, stop: new AbortController() };
    if (signal.aborted) held.stop.abort();
    this.#held.add(held);
    const loading = this.#loader.load(record, task);
    const computing = loading.then((loaded) => this.#cores.compute(loaded, task, held.stop.signal));
    const serving = this.#serve(held, computing, signal)
      .catch((error) => this.#complain(error))
      .finally(() => this.#held.delete(held) && this.#serving.delete(serving));
    this.#serving.add(serving);
    // The cores must have the task before they are asked whether they want another.
    await loading.catch(() => serving);
  }

  async #serve(
    { entry, task, record, stop }: Held,
    computing: Promise<Computed>,
    signal: AbortSignal,
  ): Promise<void> {
    const { range, jobKey } = task;
    const { signer, address } = this.#settings;
    const result = await computing.catch((error: unknown) =>
      stop.signal.aborted ? undefined : this.#faultOf(error),
    );
    if (!result && signal.aborted) {
      await record.mark(range, this.#member.name, 'give back');
      return void (await entry.moveToWait(entry.token));
    }
    // Dequeues before handing in, since the driver may ask for the same range again as soon as it has the result.
    await this.#dequeue(entry);
    if (!result) return;
    if ('blocks' in result) [this.#restMs, this.#done] = [0, this.#done + 1];
    const handIn = (message: Computed | Fault): Promise<void> =>
      record.handIn(range, signer.seal('result', taskId(jobKey, range), message));
    await handIn(result).catch((error: unknown) => handIn(this.#faultOf(refusal(error, address))));
  }

  /** BullMQ refuses if the lock has gone, and the task's next taker then removes it. */
  async #dequeue(entry: Entry<unknown>): Promise<void> {
    await entry.moveToCompleted(null, entry.token as string, false).catch(() => undefined);
  }

  #faultOf(error: unknown): Fault {
    const isCompileError = error instanceof CompileError;
    const isLocal = !isCompileError || error instanceof ImportError;
    if (isLocal) {
      this.#restMs = Math.min(REST_MS.longest, 2 * this.#restMs || REST_MS.first);
      this.#restUntil = performance.now() + this.#restMs;
    }
    this.#settings.log(`A task failed. ${messageOf(error)}`);
    return { worker: this.#member.name, message: messageOf(error), isCompileError, isLocal };
  }

  /** An outage repeats the same error twice a second. */
  #complain(error: unknown): void {
    const { address, log } = this.#settings;
    const problem = reasonOf(error, address);
    if (problem !== this.#lastProblem) log(`Trouble with ${nameOf(address)}: ${problem}.`);
    this.#lastProblem = problem;
  }

  async #leave(loops: Promise<void>[]): Promise<void> {
    // The queue closes first, or this worker would fetch the tasks that it is giving back.
    const closing = this.#queue.close(true);
    for (const { stop } of this.#held) stop.abort();
    this.#cores.close();
    await Promise.all([closing, ...loops]);
    await Promise.all(this.#serving);
    await Promise.all([withdraw(this.#redis, this.#member), sweepQueue(this.#redis, this.#member.queueName)]);
  }
}
