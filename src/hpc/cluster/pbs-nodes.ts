// PBS has no way to ask for all of a node. Its cgroups hook confines a job to the cores and memory that it names,
// even with place=exclhost, and to 256 MB if it names none. So ulam looks up how large the nodes are.
import { BackendUnavailableError } from '../../support/errors.js';
import { formatNumber } from '../../support/text.js';
import type { ClusterSettings } from './options.js';
import { parseAttributes } from './qstat.js';
import { SchedulerError, demand, isAway } from './scheduler.js';
import { counted } from './waits.js';

interface Size {
  cores: number;
  /** 0 if it is not known. */
  megabytes: number;
}

function megabytesOf(size = ''): number {
  const [, amount = 0, prefix = '', unit] = /^(\d+)([kmgtp]?)([bw])$/.exec(size.toLowerCase()) ?? [];
  const power = prefix ? 'kmgtp'.indexOf(prefix) + 1 : 0;
  return Math.floor(Number(amount) * (unit === 'w' ? 8 : 1) * 1024 ** (power - 2));
}

/** Of the queue's nodes that have enough cores: the most common number of cores, and the least memory that comes with it. */
export function usualNode(pbsnodes: string, queue: string | undefined, leastCores = 1): Size | undefined {
  const nodes = parseAttributes(pbsnodes, /^\S/m)
    .map((node) => ({
      cores: Number(node.get('resources_available.ncpus')),
      megabytes: megabytesOf(node.get('resources_available.mem')),
      owner: node.get('queue'),
      // Many sites tie nodes to queues by a resource of this name.
      queues: (node.get('resources_available.Qlist') ?? node.get('resources_available.qlist'))?.split(','),
      isDown: /down|offline|unknown/.test(node.get('state') ?? ''),
    }))
    .filter(({ cores }) => cores >= leastCores);
  const name = queue?.split('@')[0];
  const serving =
    [
      nodes.filter(({ owner, queues }) => name && (owner === name || queues?.includes(name))),
      nodes.filter(({ owner }) => !owner),
    ].find((list) => list.length > 0) ?? nodes;
  const choice = serving.every(({ isDown }) => isDown) ? serving : serving.filter(({ isDown }) => !isDown);
  const byCores = new Map<number, Size & { count: number }>();
  for (const { cores, megabytes } of choice) {
    const seen = byCores.get(cores) ?? { count: 0, megabytes };
    byCores.set(cores, { cores, megabytes: Math.min(megabytes, seen.megabytes), count: seen.count + 1 });
  }
  return [...byCores.values()].sort((a, b) => b.count - a.count || a.cores - b.cores).at(0);
}

async function lookUpChunk({
  queue,
  cores,
  megabytes,
  args,
  onEvent,
  warn,
}: ClusterSettings): Promise<string> {
  const chunk = (count = 1, memory = 0): string => `1:ncpus=${count}${memory ? `:mem=${memory}mb` : ''}`;
  if ((cores && megabytes) || args.some((arg) => arg.includes('select='))) return chunk(cores, megabytes);
  const listing = await demand('pbsnodes', ['-a']).catch((error: unknown) => {
    // Some sites keep it from their users.
    if (error instanceof SchedulerError ? isAway(error) : !(error instanceof BackendUnavailableError))
      throw error;
    return '';
  });
  const node = usualNode(listing, queue, cores);
  const count = cores ?? node?.cores ?? 1;
  const memory = megabytes ?? (node && Math.floor((node.megabytes * count) / node.cores));
  const advice = 'To choose, give cores and memory (--job-cores, --job-memory).';
  const request = `${counted(count, 'core')}${memory ? ` and ${formatNumber(memory)} MB` : ''}`;
  if (node) onEvent(`Each task asks for ${request}, going by the most common node. ${advice}`);
  else if (!cores)
    warn(
      `pbsnodes does not tell the nodes' size, so a task asks for a whole node but may get only ${request}. ${advice}`,
    );
  // PBS would set OMP_NUM_THREADS to all the cores, for each of the solvers that share them.
  return chunk(count, memory) + (node && !cores ? ':ompthreads=1' : '');
}

const chunks = new WeakMap<ClusterSettings, string>();

/** The value of `select` for one task. A backend looks it up once. */
export async function chunkFor(settings: ClusterSettings): Promise<string> {
  const chunk = chunks.get(settings) ?? (await lookUpChunk(settings));
  chunks.set(settings, chunk);
  return chunk;
}
