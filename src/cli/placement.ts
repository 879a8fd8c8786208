// The flags that say where samples are computed.
import { type Command, Option } from 'commander';
import { BACKEND_NAMES, type BackendName, type SamplingOptions } from '../core/plan/options.js';
import { CLUSTERS, type ClusterFlags, clusterOf, withClusterFlags } from './cluster.js';
import { parseNumber, parseNumbers } from './flags.js';
import { type QueueFlags, queueOf, withQueueFlags } from './queue.js';

export interface PlacementFlags extends ClusterFlags, QueueFlags {
  backend?: BackendName | keyof typeof CLUSTERS | 'queue';
  workers?: number;
  native?: boolean;
  cudaDevices?: number[];
  work?: string;
  debug?: boolean;
  seed?: SamplingOptions<never>['seed'];
}

export function withPlacementFlags(command: Command): Command {
  const backends = [...BACKEND_NAMES, 'queue', ...Object.keys(CLUSTERS)];
  command
    .addOption(new Option('--backend <name>', 'where to run').choices(backends).default('auto'))
    .option('--workers <count>', 'how many workers (default: one for each core)', parseNumber)
    .option('--native', 'wait for a kernel built by the C compiler, and fail if there can be none')
    .option('--no-native', 'use only WebAssembly')
    .option('--cuda-devices <list>', 'which GPUs CUDA may use (default: 0)', parseNumbers)
    .option('--work <folder>', "for solvers' files and cluster jobs")
    .option('--debug', "keep every sample's folder, and print failures in full");
  return withClusterFlags(withQueueFlags(command));
}

/** `keepsSeed` is true if the run notes its own seed. */
export function placementOf(
  flags: PlacementFlags,
  keepsSeed = false,
): Pick<SamplingOptions<never>, 'backend' | 'nWorkers' | 'native' | 'cuda' | 'workspace' | 'signal'> {
  const { backend, workers, native, cudaDevices, work, debug } = flags;
  const cluster = clusterOf(backend, flags, work);
  const queue = queueOf(backend, flags);
  if (cluster && flags.seed === undefined && !keepsSeed)
    throw new Error(
      'On a cluster, give --seed, so that the same command can collect the work if this one ends.',
    );
  return {
    ...(cluster ?? queue ?? { backend: backend as BackendName }),
    nWorkers: workers,
    native,
    cuda: cudaDevices && { deviceId: cudaDevices },
    workspace: { folder: work, keep: debug },
  };
}
