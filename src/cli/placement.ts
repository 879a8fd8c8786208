// The flags that say where samples are computed.
import { type Command, Option } from 'commander';
import { BACKEND_NAMES, type BackendName, type SamplingOptions } from '../core/options.js';
import { parseNumber, parseNumbers } from './flags.js';

export interface PlacementFlags {
  backend?: BackendName;
  workers?: number;
  cudaDevices?: number[];
}

export function withPlacementFlags(command: Command): Command {
  return command
    .addOption(new Option('--backend <name>', 'where to run').choices(BACKEND_NAMES).default('auto'))
    .option('--workers <count>', 'how many workers (default: one for each core)', parseNumber)
    .option('--cuda-devices <list>', 'which GPUs CUDA may use (default: 0)', parseNumbers);
}

export function placementOf({
  backend,
  workers,
  cudaDevices,
}: PlacementFlags): Pick<SamplingOptions<never>, 'backend' | 'nWorkers' | 'cuda'> {
  return { backend, nWorkers: workers, cuda: cudaDevices && { deviceId: cudaDevices } };
}
