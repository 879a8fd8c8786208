// `ulam worker`.
import { Command } from 'commander';
import { parseAddress } from '../hpc/queue/address.js';
import { Signer } from '../hpc/queue/signer.js';
import { QueueWorker } from '../hpc/queue/worker/worker.js';
import { checkNumber } from '../support/check.js';
import { countCores } from '../support/runtime.js';
import { printable } from '../support/text.js';
import { parseNumber } from './flags.js';
import { redisOption } from './queue.js';

interface Flags {
  redis?: string;
  cores?: number;
  lockSeconds: number;
}

async function work(flags: Flags): Promise<void> {
  const { cores = await countCores(), lockSeconds } = flags;
  const settings = {
    address: parseAddress(flags.redis),
    signer: new Signer(),
    cores: checkNumber('--cores', cores, { integer: true, min: 1, max: 512 }),
    lockMs: Math.round(1000 * checkNumber('--lock-seconds', lockSeconds, { min: 1, max: 3600 })),
    log: (message: string) => console.error(printable(message)),
  };
  // A solver might print its environment into a log, which would reach a result.
  delete process.env.ULAM_QUEUE_SECRET;
  delete process.env.ULAM_REDIS_URL;
  const worker = await QueueWorker.connect(settings);
  const stop = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => stop.abort());
  await worker.run(stop.signal);
  // A build of a native kernel may still be under way, or BullMQ may be waiting for Redis.
  process.exit();
}

export function workerCommand(): Command {
  return new Command('worker')
    .description('Compute for runs that use --backend queue, until stopped.')
    .addOption(redisOption())
    .option('--cores <count>', 'how many to use (default: all)', parseNumber)
    .option(
      '--lock-seconds <seconds>',
      'after this long without a sign of life, its tasks go to others',
      parseNumber,
      15,
    )
    .addHelpText(
      'after',
      "\nULAM_QUEUE_SECRET must hold the driver's secret. Whoever has it can run code on this machine.",
    )
    .action(work);
}
