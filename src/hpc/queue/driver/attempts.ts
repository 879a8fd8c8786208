// Decides when a task has failed too often. One bad machine must not end a run that the others can finish.
import { BackendUnavailableError, CompileError } from '../../../support/errors.js';
import { printable } from '../../../support/text.js';
import type { Block } from '../../../backends/job.js';
import type { Fault } from '../messages.js';

const ATTEMPTS = 3;

export const samplesOf = ({ start, end }: Block): string => `samples ${start} to ${end - 1}`;

export class Attempts {
  readonly #range: Block;
  readonly #faults: Fault[] = [];
  #forgeries = 0;

  constructor(range: Block) {
    this.#range = range;
  }

  /** Throws unless the task should be tried again. */
  noteFault(fault: Fault, workerCount: number): void {
    const { worker, message, isCompileError, isLocal } = fault;
    const Failure = isCompileError ? CompileError : BackendUnavailableError;
    if (!isLocal) throw new Failure(message);
    const count = this.#faults.push(fault);
    const tried = new Set(this.#faults.map((each) => each.worker)).size;
    if (count >= ATTEMPTS && tried >= Math.min(ATTEMPTS, workerCount))
      throw new Failure(
        `A task failed ${count} times, on every worker that took it. The last was ${worker}: ${message}`,
      );
  }

  /** Likewise, for a result whose signature did not hold. */
  noteForgery(): void {
    if (++this.#forgeries < ATTEMPTS) return;
    throw new BackendUnavailableError(
      `The result of ${samplesOf(this.#range)} failed its signature ${ATTEMPTS} times. Something else is writing to ulam's keys in Redis.`,
    );
  }

  /** Likewise, given all the workers that vanished while they held the task. */
  noteLost(workers: string[]): void {
    if (workers.length < ATTEMPTS) return;
    throw new BackendUnavailableError(
      `${workers.length} workers in a row died while they computed ${samplesOf(this.#range)}: ${printable(workers.join(', '))}. ` +
        'A sample may take more memory than their machines have. See their logs.',
    );
  }
}
