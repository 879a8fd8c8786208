// One writer at a time. Each contender leaves a claim in the lock folder, and then looks for others. So two can
// never both win, and clearing a dead writer's claim cannot remove a live one's.
import { randomBytes, randomInt } from 'node:crypto';
import {
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  rmdirSync,
  statSync,
  writeSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { IS_WINDOWS, isInUse } from '../windows.js';
import { StoreError, asStoreError, hasCode } from './errors.js';
import { hold, isHeld } from './exclusive-file.js';
import { removeFile, withFile } from './files.js';
import { UNKNOWN, startTimeOf, pidScope } from './processes.js';

/** A writer whose process cannot be seen from here counts as dead after this long without a sign of life. */
const LEASE_SECONDS = 120;
const RENEWAL_MILLISECONDS = 1000;
const ATTEMPTS = 4;

/** All is in the name, which appears at once and whole, even on a full disk. */
const CLAIM = /^(?<host>[\w.-]*)\+(?<pid>[1-9]\d*)\+(?<start>\w+)\+(?<scope>\w+)\+\w+$/;
const DRAFT = '.draft';
const HELD = '.held';

export class Lock {
  /** Where this writer may prepare a file. It is cleared with the claim. */
  readonly draft: string;
  readonly #path: string;
  readonly #folder: string;
  readonly #claim: string;
  #renewedAt = 0;
  #held: number | undefined;
  #timer: NodeJS.Timeout | undefined;

  private constructor(path: string) {
    const host = hostname()
      .replace(/[^\w.-]/g, '_')
      .slice(0, 64);
    const fields = [
      host,
      process.pid,
      startTimeOf(process.pid) ?? UNKNOWN,
      pidScope(),
      randomBytes(6).toString('hex'),
    ];
    this.#path = path;
    this.#folder = `${path}.lock`;
    this.#claim = join(this.#folder, fields.join('+'));
    this.draft = this.#claim + DRAFT;
  }

  static async acquire(path: string): Promise<Lock> {
    const lock = new Lock(path);
    for (let attempt = 1; ; attempt++) {
      try {
        lock.#take();
        return lock;
      } catch (error) {
        // Two contenders may have seen each other, or one removed the folder as it left.
        const mayPass = error instanceof StoreError || hasCode(error, 'ENOENT') || isInUse(error);
        if (!mayPass || attempt === ATTEMPTS) throw asStoreError(`Cannot lock ${path}`, error);
      }
      await sleep(randomInt(2, 25));
    }
  }

  /** Gives a sign of life, and throws if the claim is gone. Call it before each change to a file. */
  renew(): void {
    const isRecent = Math.abs(Date.now() - this.#renewedAt) < RENEWAL_MILLISECONDS;
    if (isRecent && existsSync(this.#claim)) return;
    try {
      touch(this.#claim);
    } catch (error) {
      if (!hasCode(error, 'ENOENT', 'ESTALE')) throw error;
      throw new StoreError(`The lock on ${this.#path} was removed, or taken over by another writer.`);
    }
    this.#renewedAt = Date.now();
  }

  release(): void {
    clearInterval(this.#timer);
    if (this.#held !== undefined) closeSync(this.#held);
    this.#held = undefined;
    clear(this.#claim);
    try {
      rmdirSync(this.#folder);
    } catch (error) {
      if (!hasCode(error, 'ENOTEMPTY', 'EEXIST', 'ENOENT') && !isInUse(error)) throw error;
    }
  }

  #take(): void {
    try {
      mkdirSync(this.#folder);
    } catch (error) {
      if (!hasCode(error, 'EEXIST')) throw error;
    }
    closeSync(openSync(this.#claim, 'wx'));
    try {
      if (IS_WINDOWS) this.#held = hold(this.#claim + HELD);
      for (const name of readdirSync(this.#folder)) this.#clearIfDead(name);
    } catch (error) {
      this.release();
      throw error;
    }
    this.#timer = setInterval(() => {
      try {
        this.renew();
      } catch {
        // The next write tries again, and reports it.
      }
    }, 5 * RENEWAL_MILLISECONDS);
    // Under Jest's jsdom, a timer is a number.
    this.#timer.unref?.();
  }

  #clearIfDead(name: string): void {
    const claim = join(this.#folder, name);
    const rival = CLAIM.exec(name)?.groups;
    if (!rival || claim === this.#claim) return;
    const refusal = `${this.#path} is being written by process ${rival.pid} on ${rival.host}.`;
    const isAlive = rival.scope === pidScope() ? isRunning(claim, Number(rival.pid), rival.start) : undefined;
    if (isAlive) throw new StoreError(refusal);
    if (isAlive === undefined) {
      const silence = (statSync(this.#claim).mtimeMs - statSync(claim).mtimeMs) / 1000;
      const wait = Math.ceil(LEASE_SECONDS - silence);
      if (wait > 0)
        throw new StoreError(`${refusal} If it has ended, wait ${wait} s, or delete ${this.#folder}.`);
    }
    clear(claim);
  }
}

/** Whether the process of this machine that made a claim is running. Undefined if the system does not say. */
function isRunning(claim: string, pid: number, claimedStart: string): boolean | undefined {
  const start = startTimeOf(pid);
  if (start === undefined) return false;
  if (IS_WINDOWS) return isHeld(claim + HELD);
  return start === UNKNOWN || claimedStart === UNKNOWN ? undefined : start === claimedStart;
}

/** Takes the time from the file server, whose clock all hosts share. It never makes the file. */
function touch(claim: string): void {
  // Windows refuses O_TRUNC without O_CREAT. Elsewhere, a write could fail on a full disk.
  if (IS_WINDOWS) withFile(claim, 'r+', (descriptor) => writeSync(descriptor, '\n'));
  else closeSync(openSync(claim, constants.O_WRONLY | constants.O_TRUNC));
}

function clear(claim: string): void {
  for (const file of [claim + DRAFT, claim + HELD, claim]) removeFile(file);
}
