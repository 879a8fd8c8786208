// Keeps one device's streams busy with the batches of one range.
import { TARGETS } from '../../compiler/device/targets.js';
import {
  FAILURE,
  encodeBatch,
  firstFailure,
  outputBytesEach,
  readColumns,
} from '../../compiler/device/kernel.js';
import { BackendUnavailableError } from '../../support/errors.js';
import { columnCount } from '../../support/layout.js';
import { createPacer } from '../../support/steps.js';
import { MAX_BLOCK_VALUES } from '../blocks.js';
import type { Block, DeviceKernel, Execution, Job } from '../job.js';
import { epochMs } from '../timing.js';
import type { Backlog } from './backlog.js';
import { type Device, OutOfMemory, type Readback, type Session } from './device.js';
import type { Pace } from './pace.js';
import type { CrossCheck } from './cross-check.js';

/** What the devices of one range share. */
export interface Task {
  job: Job & { kernel: DeviceKernel };
  execution: Execution;
  backlog: Backlog;
  crossCheck: CrossCheck;
  streams: number;
}

const FUEL_GROWTH = 4;
/** In one range. A kernel reports only its first failure, so the rest of its batch must be launched again. */
const MAX_FAILURES = 100;

export class Feeder {
  readonly #task: Task;
  readonly #device: Device;
  readonly #pace: Pace;
  readonly #breathe: () => Promise<void>;
  #hasFailed = false;
  #failures = 0;

  constructor(task: Task, device: Device, pace: Pace) {
    this.#task = task;
    this.#device = device;
    this.#pace = pace;
    this.#breathe = createPacer(task.execution.signal);
  }

  /** Ends when the backlog is empty. If the device fails, its samples go back there. */
  async run(): Promise<void> {
    const { job, execution, streams } = this.#task;
    const started = epochMs();
    const session = await this.#device.open(job.kernel, streams);
    execution.observer?.span(this.#track(0), 'load kernel', 'compile', started, epochMs());
    const drain = (_: unknown, stream: number): Promise<void> =>
      this.#drain(session, stream).catch((error: unknown) => {
        this.#hasFailed = true;
        throw error;
      });
    const outcomes = await Promise.allSettled(Array.from({ length: streams }, drain));
    await session.close();
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  #track(stream: number): string {
    return `${this.#device.name}, stream ${stream + 1}`;
  }

  async #drain(session: Session, stream: number): Promise<void> {
    const { backlog, execution } = this.#task;
    const pace = this.#pace;
    while (!this.#hasFailed) {
      execution.signal.throwIfAborted();
      const block = backlog.take(Math.min(pace.size, session.capacity));
      if (!block) return;
      const count = block.end - block.start;
      try {
        const { bytes, kernelMs, copyMs } = await this.#launch(session, stream, block, pace.fuel);
        pace.record(count, kernelMs + copyMs);
        const failure = firstFailure(bytes);
        await this.#deliver(bytes, block, failure?.row ?? count);
        if (failure)
          await this.#settle(
            session,
            stream,
            { start: block.start + failure.row, end: block.end },
            failure.code,
          );
      } catch (error) {
        if (!(error instanceof OutOfMemory && count > 1)) throw error;
        pace.ceiling = Math.min(pace.ceiling, count / 2);
      }
    }
  }

  /** If it fails, the block goes back. */
  async #launch(session: Session, stream: number, block: Block, fuel: number): Promise<Readback> {
    const { job, backlog, execution } = this.#task;
    const { start } = block;
    const count = block.end - start;
    const readback = await session
      .launch(stream, encodeBatch(job.key, { start, count, fuel }), count)
      .catch((error: unknown) => {
        backlog.putBack(block);
        throw error;
      });
    const { observer } = execution;
    const [track, end] = [this.#track(stream), epochMs()];
    const copied = end - readback.copyMs;
    observer?.span(track, 'samples', 'compute', copied - readback.kernelMs, copied, block);
    observer?.span(track, 'read back', 'transfer', copied, end);
    observer?.deviceMemory(
      track,
      job.kernel.data.byteLength + count * (outputBytesEach(job.kernel) + job.kernel.scratchBytes),
    );
    return readback;
  }

  /** In pieces, with pauses, since the stats engine takes them on the calling thread. */
  async #deliver(bytes: ArrayBuffer, { start, end }: Block, rows: number): Promise<void> {
    const { job, execution, crossCheck } = this.#task;
    const { layout } = job.kernel;
    const size = Math.ceil(MAX_BLOCK_VALUES / columnCount(layout));
    for (let from = 0; from < rows; from += size) {
      await this.#breathe();
      const to = Math.min(rows, from + size);
      const columns = readColumns(job.kernel, bytes, end - start, [from, to]);
      await crossCheck.checkFinite(start + from, columns);
      execution.deliver({ start: start + from, end: start + to, layout, columns });
    }
  }

  /** Deals with the first sample of `rest`, which did not finish. */
  async #settle(session: Session, stream: number, rest: Block, code: number): Promise<void> {
    const { job, backlog, execution, crossCheck } = this.#task;
    const alone = { start: rest.start, end: rest.start + 1 };
    if (code !== FAILURE.outOfFuel) {
      if (++this.#failures > MAX_FAILURES) {
        backlog.putBack(rest);
        throw new BackendUnavailableError(
          `Over ${MAX_FAILURES} samples failed on ${this.#device.name}, where each costs a whole batch. Use a CPU backend.`,
        );
      }
      const result = await crossCheck
        .explain(rest.start, code, job.recordsFailures)
        .catch((error: unknown) => {
          backlog.putBack(rest);
          throw error;
        });
      if (job.recordsFailures) backlog.putBack({ start: alone.end, end: rest.end });
      return execution.deliver(result);
    }
    // Nothing can interrupt a launch, so the sample gets more fuel only while it stays well within the limit.
    let { fuel } = this.#pace;
    backlog.putBack({ start: alone.end, end: rest.end });
    this.#pace.refuel(fuel);
    for (; ; fuel *= FUEL_GROWTH) {
      execution.signal.throwIfAborted();
      const { bytes, kernelMs } = await this.#launch(session, stream, alone, fuel);
      const hasEnded = firstFailure(bytes)?.code !== FAILURE.outOfFuel;
      const canGoOn =
        FUEL_GROWTH * kernelMs <= this.#device.longestMs &&
        FUEL_GROWTH * fuel <= TARGETS[job.kernel.kind].maxFuel;
      if (canGoOn && !hasEnded) continue;
      backlog.putBack(alone);
      if (hasEnded) return this.#pace.refuel(fuel);
      throw new BackendUnavailableError(
        `Sample ${rest.start} is too long for ${this.#device.name}, or never ends: it was stopped after ` +
          `${Math.round(kernelMs)} ms. Use fewer steps in each sample, or a CPU backend.`,
      );
    }
  }
}
