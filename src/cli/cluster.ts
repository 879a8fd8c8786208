// The flags of `--backend slurm` and `--backend pbs`.
import { type Command, Option } from 'commander';
import type { ExecutionBackend } from '../backends/job.js';
import { PbsBackend, SlurmBackend } from '../hpc/cluster/backend.js';
import { printable } from '../support/text.js';
import { parseNumber, refuseFlags } from './flags.js';

export const CLUSTERS = { slurm: SlurmBackend, pbs: PbsBackend };

export interface ClusterFlags {
  jobQueue?: string;
  jobTime?: string;
  jobMemory?: string;
  jobCores?: number;
  jobSetup?: string[];
  jobArg?: string[];
  jobSeconds?: number;
  jobLimit?: number;
  sampleSeconds?: number;
  detach?: boolean;
}

const listed = (text: string, earlier: string[] = []): string[] => [...earlier, text];

const clusterFlags = (): Option[] => [
  new Option('--job-queue <name>', 'the partition or queue'),
  new Option('--job-time <h:mm:ss>', "a task's time limit (default: 1:00:00)"),
  new Option('--job-memory <size>', "a task's memory, such as 4G"),
  new Option('--job-cores <count>', "a task's cores (default: a whole node)").argParser(parseNumber),
  new Option('--job-setup <line>', 'a shell line that each task runs first; repeatable').argParser(listed),
  new Option('--job-arg <argument>', 'for sbatch or qsub; repeatable').argParser(listed),
  new Option('--job-seconds <seconds>', 'how long a task should take (default: 600)').argParser(parseNumber),
  new Option('--job-limit <count>', 'the most tasks in the queue (default: 1000)').argParser(parseNumber),
  new Option('--sample-seconds <seconds>', "a sample's time; with --job-cores, saves the pilot").argParser(
    parseNumber,
  ),
  new Option('--detach', 'submit, collect what is ready, and exit with status 75 if more is to come'),
];

export function withClusterFlags(command: Command): Command {
  for (const option of clusterFlags()) command.addOption(option.helpGroup('With --backend slurm or pbs:'));
  return command;
}

/** Ctrl-C cancels the jobs. Any other end of the command leaves them running. */
function interruption(): AbortSignal {
  const stop = new AbortController();
  process.once('SIGINT', () =>
    stop.abort(new Error('Interrupted. The jobs are cancelled, and finished work is kept.')),
  );
  return stop.signal;
}

export function clusterOf(
  name: string | undefined,
  flags: ClusterFlags,
  folder: string | undefined,
): { backend: ExecutionBackend; signal: AbortSignal } | undefined {
  if (name !== 'slurm' && name !== 'pbs') {
    refuseFlags(clusterFlags(), flags, '--backend slurm or --backend pbs');
    return undefined;
  }
  const backend = new CLUSTERS[name]({
    folder,
    queue: flags.jobQueue,
    time: flags.jobTime,
    memory: flags.jobMemory,
    cores: flags.jobCores,
    setup: flags.jobSetup,
    args: flags.jobArg,
    taskSeconds: flags.jobSeconds,
    maxTasks: flags.jobLimit,
    sampleSeconds: flags.sampleSeconds,
    wait: !flags.detach,
    onEvent: (message) => console.error(`${process.stderr.isTTY ? '\r\x1b[K' : ''}${printable(message)}`),
  });
  return { backend, signal: interruption() };
}
