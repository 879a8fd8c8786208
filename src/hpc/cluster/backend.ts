import { join } from 'node:path';
import type { Execution, ExecutionBackend, Job, Kernel } from '../../backends/job.js';
import { CompileError } from '../../support/errors.js';
import { Campaign, type Cluster } from './campaign.js';
import { Editions } from './edition.js';
import { JobFolder } from './job-folder.js';
import { keyOfJob } from './job-key.js';
import { type ClusterOptions, resolveCluster } from './options.js';
import type { Pace } from './part.js';
import { PBS } from './pbs.js';
import { Poller } from './poller.js';
import { SLURM } from './slurm.js';
import { SubmitLimit } from './submit-limit.js';

/**
 * The base class of {@link SlurmBackend} and {@link PbsBackend}, which run samples as job arrays on a
 * cluster with a shared disk. If your program is killed, the jobs go on, and the same call with the same
 * seed finds their results.
 */
export abstract class ClusterBackend implements ExecutionBackend {
  readonly name: 'slurm' | 'pbs';
  /** Always true: jobs leave the calling thread. */
  readonly isRemote = true;
  /** @internal */
  readonly isDetached: boolean;
  readonly #cluster: Cluster;
  readonly #paces = new WeakMap<Kernel, Pace | undefined>();

  protected constructor(name: 'slurm' | 'pbs', options: ClusterOptions) {
    const [scheduler, settings] = [name === 'slurm' ? SLURM : PBS, resolveCluster(options)];
    this.name = name;
    this.isDetached = !settings.wait;
    this.#cluster = {
      scheduler,
      settings,
      poller: new Poller(scheduler, settings),
      limit: new SubmitLimit(settings),
      editions: new Editions(),
    };
  }

  async run(job: Job, execution: Execution): Promise<void> {
    if (job.kernel.kind === 'local')
      throw new CompileError('The model cannot leave this thread, so a cluster cannot run it.');
    const { folder, cores, sampleSeconds, wait } = this.#cluster.settings;
    if (execution.isRenewal && !wait)
      throw new RangeError(
        'renew must wait for its jobs, so leave out --detach or `wait: false`. Each call would submit again what has just failed again.',
      );
    const declared =
      cores && sampleSeconds
        ? { cores, sampleSeconds: sampleSeconds * (execution.cost ?? 1), samples: Number.MAX_VALUE }
        : undefined;
    const key = keyOfJob(job, execution, this.#cluster.editions.of(job.kernel));
    const place = new JobFolder(join(folder, 'jobs', key));
    const campaign = new Campaign(
      this.#cluster,
      place,
      job,
      execution,
      declared ?? this.#paces.get(job.kernel),
    );
    await campaign.run();
    this.#paces.set(job.kernel, campaign.pace);
  }
}

/**
 * A backend that submits samples to Slurm as job arrays, with the same results as a local run. Use it on a
 * login node, as in `model.run(n, { seed: 1, backend: new SlurmBackend({ queue: 'batch' })
 * })`. Throws `TypeError` or `RangeError` for a bad option.
 */
export class SlurmBackend extends ClusterBackend {
  constructor(options: ClusterOptions = {}) {
    super('slurm', options);
  }
}

/**
 * A backend like {@link SlurmBackend}, for PBS Professional and OpenPBS. It has not been tried against a
 * real PBS server.
 */
export class PbsBackend extends ClusterBackend {
  constructor(options: ClusterOptions = {}) {
    super('pbs', options);
  }
}
