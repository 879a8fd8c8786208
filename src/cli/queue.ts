// The flags of `--backend queue`.
import { type Command, Option } from 'commander';
import type { ExecutionBackend } from '../backends/job.js';
import { QueueBackend } from '../hpc/queue/backend.js';
import { printable } from '../support/text.js';
import { parseNumber, refuseFlags } from './flags.js';

export interface QueueFlags {
  redis?: string;
  redisMegabytes?: number;
}

export const redisOption = (): Option =>
  new Option('--redis <url>', 'such as redis://host:6379, or rediss:// for TLS (default: ULAM_REDIS_URL)');

const queueFlags = (): Option[] => [
  redisOption(),
  new Option(
    '--redis-megabytes <count>',
    'about the most that results take in Redis (default: 256)',
  ).argParser(parseNumber),
];

export function withQueueFlags(command: Command): Command {
  for (const option of queueFlags())
    command.addOption(option.helpGroup('With --backend queue, and the secret in ULAM_QUEUE_SECRET:'));
  return command;
}

export function queueOf(
  name: string | undefined,
  flags: QueueFlags & { workers?: number },
): { backend: ExecutionBackend; signal: AbortSignal } | undefined {
  if (name !== 'queue') return void refuseFlags(queueFlags(), flags, '--backend queue');
  if (flags.workers !== undefined)
    throw new Error(
      'A queue uses every worker that is connected. Leave out --workers, or give --cores to `ulam worker`.',
    );
  const clearBar = process.stderr.isTTY ? '\r\x1b[K' : '';
  const backend = new QueueBackend({
    url: flags.redis,
    megabytes: flags.redisMegabytes,
    onEvent: (message) => console.error(clearBar + printable(message)),
  });
  // Ctrl-C removes the run from Redis. Any other end of the command leaves it there, to be found again.
  const stop = new AbortController();
  process.once('SIGINT', () => stop.abort(new Error('Interrupted.')));
  return { backend, signal: stop.signal };
}
