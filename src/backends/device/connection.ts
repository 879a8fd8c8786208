import { BackendUnavailableError } from '../../support/errors.js';
import type { Execution, ExecutionBackend, Job, Kernel } from '../job.js';
import { Backlog } from './backlog.js';
import { CrossCheck } from './cross-check.js';
import type { Device } from './device.js';
import { Feeder, type Task } from './feeder.js';
import { Pace } from './pace.js';

interface Batching {
  batchSize: number | undefined;
  /** With two, one batch is read back while the next runs. */
  streams: number;
}

/** @internal The devices of one run, and what it learns about them. */
export class Connection implements ExecutionBackend {
  readonly name: string;
  readonly devices: readonly Device[];
  /** Why each device was given up, while others went on. */
  readonly failures = new Map<Device, BackendUnavailableError>();
  readonly #batching: Batching;
  readonly #byKernel = new WeakMap<Kernel, { paces: Pace[]; crossCheck: CrossCheck }>();

  constructor(name: string, devices: readonly Device[], batching: Batching) {
    this.name = name;
    this.devices = devices;
    this.#batching = batching;
  }

  async run(job: Job, execution: Execution): Promise<void> {
    const { kernel } = job;
    if (!('reference' in kernel))
      throw new TypeError(
        `The ${this.name} backend must be the run's own \`backend\`, not one that another calls.`,
      );
    const { paces, crossCheck } = this.#byKernel.get(kernel) ?? {
      paces: this.devices.map(() => new Pace(this.#batching.batchSize)),
      crossCheck: new CrossCheck(job, kernel),
    };
    this.#byKernel.set(kernel, { paces, crossCheck });
    const backlog = new Backlog(execution.range);
    const task: Task = {
      job: { ...job, kernel },
      execution,
      backlog,
      crossCheck,
      streams: this.#batching.streams,
    };
    const feed = async (device: Device, i: number): Promise<void> => {
      if (this.failures.has(device)) return;
      try {
        await new Feeder(task, device, paces[i]).run();
      } catch (error) {
        if (!(error instanceof BackendUnavailableError) || this.failures.size + 1 === this.devices.length)
          throw error;
        this.failures.set(device, error);
      }
    };
    // A device may put samples back after the others have finished.
    while (!backlog.isEmpty) await Promise.all(this.devices.map(feed));
  }
}
