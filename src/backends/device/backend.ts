import { type Language, MAX_BATCH } from '../../compiler/device/kernel.js';
import { checkNumber } from '../../support/check.js';
import { BackendUnavailableError } from '../../support/errors.js';
import type { Execution, ExecutionBackend, Job, Kernel } from '../job.js';
import { Backlog } from './backlog.js';
import type { Device } from './device.js';
import { Feeder, type Task } from './feeder.js';
import { Pace } from './pace.js';
import { Referee } from './referee.js';

interface Batching {
  batchSize: number | undefined;
  /** With two, one batch is read back while the next runs. */
  streams: number;
}

export function checkBatchSize(name: string, size: number | undefined): number | undefined {
  return size === undefined ? size : checkNumber(name, size, { integer: true, min: 1, max: MAX_BATCH });
}

/** @internal The devices of one run, and what it learns about them. */
export class Connection implements ExecutionBackend {
  readonly name: string;
  readonly devices: readonly Device[];
  /** Why each device was given up, while others went on. */
  readonly failures = new Map<Device, BackendUnavailableError>();
  readonly #batching: Batching;
  readonly #lessons = new WeakMap<Kernel, { paces: Pace[]; referee: Referee }>();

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
    const { paces, referee } = this.#lessons.get(kernel) ?? {
      paces: this.devices.map(() => new Pace(this.#batching.batchSize)),
      referee: new Referee(job, kernel),
    };
    this.#lessons.set(kernel, { paces, referee });
    const backlog = new Backlog(execution.range);
    const task: Task = {
      job: { ...job, kernel },
      execution,
      backlog,
      referee,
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

/** A backend whose kernels run on GPUs. */
export abstract class DeviceBackend implements ExecutionBackend {
  abstract readonly name: string;
  /** @internal */
  abstract readonly language: Language;

  /** @internal Rejects unless each device has passed the probe. */
  abstract connect(): Promise<Connection>;

  async run(job: Job, execution: Execution): Promise<void> {
    return (await this.connect()).run(job, execution);
  }
}

/** Not `instanceof`: the backend may come from the package's other module format. */
export function isDeviceBackend(backend: ExecutionBackend | 'auto'): backend is DeviceBackend {
  return backend !== 'auto' && 'language' in backend && 'connect' in backend;
}
