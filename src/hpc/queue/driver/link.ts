// A driver's connections to Redis. All its runs share them, and they keep the process alive only while one is held.
import type { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { unlessAborted } from '../../../support/abort.js';
import { BackendUnavailableError } from '../../../support/errors.js';
import { nameOf, reasonOf, refusal } from '../address.js';
import { connect } from '../connect.js';
import { PREFIX } from '../keys.js';
import type { QueueSettings } from '../options.js';
import { loadPackages } from '../packages.js';

/** The user is told when a command takes this long. */
const NOTICE_MS = 3000;

/** The driver gave up on Redis, and left its work there. */
class Unreachable extends BackendUnavailableError {
  readonly leavesWork = true;
}

type Listener = (message: string) => void;

export class Link {
  readonly redis: Redis;
  readonly queue: Queue<string>;
  readonly #subscriber: Redis;
  readonly #settings: QueueSettings;
  readonly #listeners = new Map<string, Set<Listener>>();
  #holders = 0;
  #unanswered = 0;
  #isSilent = false;
  #isClosing = false;
  #lastError: string | undefined;

  static async open(settings: QueueSettings): Promise<Link> {
    const packages = await loadPackages();
    const clients: Redis[] = [];
    let link: Link | undefined;
    const isHeld = (): boolean => !!link && link.#holders > 0;
    try {
      while (clients.length < 2) clients.push(await connect(packages, settings.address, isHeld));
      const options = { connection: clients[0], prefix: PREFIX, skipMetasUpdate: true };
      const queue = new packages.Queue<string>(settings.signer.queueName, options);
      // Each command reports its own error.
      await queue.on('error', () => undefined).waitUntilReady();
      return (link = new Link(settings, clients, queue));
    } catch (error) {
      for (const client of clients) client.disconnect();
      throw error instanceof BackendUnavailableError ? error : refusal(error, settings.address);
    }
  }

  private constructor(settings: QueueSettings, clients: Redis[], queue: Queue<string>) {
    [this.redis, this.#subscriber] = clients;
    this.queue = queue;
    this.#settings = settings;
    // The timer of `ask` keeps the process alive instead.
    for (const client of clients) client.on('connect', () => client.stream.unref()).stream.unref();
    this.redis.on('error', (error) => (this.#lastError = reasonOf(error, settings.address)));
    this.redis.on('ready', () => (this.#lastError = undefined));
    this.#subscriber.on('message', (channel: string, message: string) => {
      for (const listener of this.#listeners.get(channel) ?? []) listener(message);
    });
    // A message that is missed only delays a result until the driver next checks its tasks.
    this.#subscriber.on('ready', () => {
      if (this.#listeners.size > 0)
        this.#subscriber.subscribe(...this.#listeners.keys()).catch(() => undefined);
    });
  }

  /** A lost connection is made again only between `hold` and `release`. */
  hold(): void {
    this.#holders++;
    for (const client of [this.redis, this.#subscriber])
      if (client.status === 'end') client.connect().catch(() => undefined);
  }

  release(): void {
    this.#holders--;
    this.#dropIfIdle();
  }

  /** Takes effect when nobody holds the link. */
  close(): void {
    this.#isClosing = true;
    this.#dropIfIdle();
  }

  /** A command that is still unanswered would keep the process alive, and might arrive long after its run. */
  #dropIfIdle(): void {
    if (this.#holders > 0 || (this.#unanswered === 0 && !this.#isClosing)) return;
    this.#isSilent = this.#isClosing = false;
    for (const client of [this.redis, this.#subscriber]) client.stream.destroy();
  }

  /** Waits for a command, through an outage if need be. */
  async ask<Answer>(command: Promise<Answer>, signal: AbortSignal): Promise<Answer> {
    const { address, outageSeconds, onEvent } = this.#settings;
    const silence = (): string =>
      `${nameOf(address)} does not answer${this.#lastError ? ` (${this.#lastError})` : ''}.`;
    const timers: NodeJS.Timeout[] = [];
    const answer = new Promise<Answer>((resolve, reject) => {
      const notice = async (): Promise<void> => {
        if (this.#isSilent) return;
        this.#isSilent = true;
        onEvent(`${silence()} Trying again for up to ${outageSeconds} s.`);
      };
      const giveUp = (): void =>
        reject(
          new Unreachable(
            `${silence()} Gave up after ${outageSeconds} s. The same run, with the same seed, will find the work that Redis still has.`,
          ),
        );
      // If this thread was held up, the answer may be waiting to be read, so a timer leaves a turn for that.
      const after = (ms: number, act: () => void): unknown =>
        timers.push(setTimeout(() => timers.push(setTimeout(act, 1)), ms));
      after(NOTICE_MS, () => notice().catch(reject));
      after(1000 * outageSeconds, giveUp);
      this.#unanswered++;
      command.finally(() => this.#unanswered--).then(resolve, (error) => reject(refusal(error, address)));
    });
    const value = await unlessAborted(answer, signal).finally(() => timers.forEach(clearTimeout));
    if (this.#isSilent) onEvent(`${nameOf(address)} answers again.`);
    this.#isSilent = false;
    return value;
  }

  async listen(channel: string, listener: Listener): Promise<void> {
    this.#listeners.set(channel, (this.#listeners.get(channel) ?? new Set()).add(listener));
    await this.#subscriber.subscribe(channel);
  }

  async stopListening(channel: string, listener: Listener): Promise<void> {
    const listeners = this.#listeners.get(channel);
    if (!listeners?.delete(listener) || listeners.size > 0) return;
    this.#listeners.delete(channel);
    await this.#subscriber.unsubscribe(channel);
  }
}
