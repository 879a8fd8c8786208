// What a driver knows of its workers.
import version from 'virtual:version';
import { BackendUnavailableError } from '../../../support/errors.js';
import { printable } from '../../../support/text.js';
import { nameOf } from '../address.js';
import type { Fault } from '../messages.js';
import type { QueueSettings } from '../options.js';
import { type Member, listMembers } from '../roster.js';
import type { Link } from './link.js';

const FRESH_MS = 1000;
/** After Redis restarts, workers need a moment to connect again. */
const NOTICE_MS = 1000;
/** How long to wait for a worker with the right secret and version, when only others are connected. */
const MISMATCH_MS = 4000;

function mismatchOf(stranger: Member): string {
  return stranger.version === version
    ? `The worker ${stranger.name} has another secret. Give both sides the same ULAM_QUEUE_SECRET.`
    : `The worker ${stranger.name} runs ulam ${stranger.version}, and this is ulam ${version}. Install the same version on both.`;
}

export class Fleet {
  /** Those with this secret and version. */
  workers: Member[] = [];
  readonly #link: Link;
  readonly #settings: QueueSettings;
  /** What has been said once already. */
  readonly #reported = new Set<string>();
  #strangers: Member[] = [];
  #readAt = -Infinity;
  #hasHadWorkers = false;
  #saidWaiting = false;

  constructor(link: Link, settings: QueueSettings) {
    this.#link = link;
    this.#settings = settings;
  }

  async refresh(signal: AbortSignal, isUrgent = false): Promise<void> {
    if (!isUrgent && this.workers.length > 0 && performance.now() - this.#readAt < FRESH_MS) return;
    const { queueName } = this.#settings.signer;
    const members = await this.#link.ask(listMembers(this.#link.redis), signal);
    this.#readAt = performance.now();
    this.workers = members.filter((member) => member.queueName === queueName);
    this.#strangers = members.filter((member) => member.queueName !== queueName);
    if (this.workers.length === 0) return;
    if (this.#saidWaiting) this.#settings.onEvent('A worker has joined.');
    [this.#hasHadWorkers, this.#saidWaiting] = [true, false];
    const [stranger] = this.#strangers;
    if (stranger) this.#sayOnce(stranger.queueName, `${mismatchOf(stranger)} Until then it is not used.`);
  }

  /** Reports a wait of `ms` for workers. Throws if all that were ever seen have another secret or version. */
  explainWait(ms: number): void {
    const { address, onEvent } = this.#settings;
    const [stranger] = this.#strangers;
    if (stranger && !this.#hasHadWorkers && ms >= MISMATCH_MS)
      throw new BackendUnavailableError(`No worker can take this run. ${mismatchOf(stranger)}`);
    if (ms < NOTICE_MS || this.#saidWaiting) return;
    this.#saidWaiting = true;
    const advice = stranger ? mismatchOf(stranger) : 'Start one with `ulam worker --redis <url>`.';
    onEvent(`Waiting for a worker on ${nameOf(address)}. ${advice}`);
  }

  /** Those of the workers that have stopped renewing their locks. */
  async lostAmong(names: string[], signal: AbortSignal): Promise<string[]> {
    const missing = (): string[] => {
      const present = new Set(this.workers.map(({ name }) => name));
      return names.filter((name) => !present.has(name));
    };
    // One may have joined since the roster was read.
    if (missing().length > 0) await this.refresh(signal, true);
    for (const name of missing())
      this.#sayOnce(name, `The worker ${printable(name)} stopped answering. Its tasks will go to another.`);
    return missing();
  }

  reportFault({ worker, message }: Fault): void {
    this.#sayOnce(`fault ${worker}`, `A task failed on ${worker}, and will be tried again. ${message}`);
  }

  /** For when Redis has room for fewer tasks than there are workers. */
  reportNoRoom(): void {
    const advice = 'To use them all, raise `megabytes` (--redis-megabytes).';
    this.#sayOnce(
      'room',
      `Some of the ${this.workers.length} workers have no task, as their results would not fit. ${advice}`,
    );
  }

  #sayOnce(subject: string, message: string): void {
    if (!this.#reported.has(subject)) this.#settings.onEvent(message);
    this.#reported.add(subject);
  }
}
