// PBS Professional and OpenPBS, and Slurm's wrappers for them, whose ids are bare numbers.
import type { Batch } from './job-folder.js';
import { chunkFor } from './pbs-nodes.js';
import { type Row, explainWaits, parseQstat } from './qstat.js';
import { SCRIPT, type Scheduler, ask, demand, schedulerError } from './scheduler.js';

const idsOf = (batches: readonly Batch[]): string[] => batches.flatMap(({ id }) => id ?? []);
const isWrapped = (ids: string[]): boolean => ids.every((id) => /^\d+$/.test(id));

/** The wrappers have no -t, and give each task an id of its own, so only the name finds them all. */
async function list(batches: readonly Batch[]): Promise<Row[]> {
  const ids = idsOf(batches);
  const rows = ids.length > 0 ? parseQstat(await ask('qstat', isWrapped(ids) ? [] : ['-t', ...ids])) : [];
  return rows.filter((row) => batches.some(({ name }) => name === row.name));
}

function clock(seconds: number): string {
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60];
  return parts.map((part) => String(Math.floor(part)).padStart(2, '0')).join(':');
}

export const PBS: Scheduler = {
  taskIndex: '${PBS_ARRAY_INDEX:-$SLURM_ARRAY_TASK_ID}',

  async submit({ name, tasks }, folder, settings) {
    const { queue, seconds, cores, args } = settings;
    const resources = `select=${await chunkFor(settings)},walltime=${clock(seconds)}`;
    const flags = [
      // -V passes on the driver's environment, as sbatch does unasked.
      ...['-V', '-j', 'oe', '-o', '/dev/null', '-l', cores ? resources : `${resources},place=exclhost`],
      ...(queue ? ['-q', queue] : []),
      ...args,
      ...['-N', name],
      // An array needs two tasks, and must be allowed to run again.
      ...(tasks.length > 1 ? ['-r', 'y', '-J', `0-${tasks.length - 1}`] : []),
    ];
    const reply = await ask('qsub', [...flags, SCRIPT], folder);
    const id = reply.stdout.trim();
    if (reply.status !== 0 || !/^\d\S*$/.test(id)) throw schedulerError('qsub', reply);
    return id;
  },

  async status(batches) {
    const rows = await list(batches);
    const waiting = new Set(rows.filter(({ letter }) => 'QH'.includes(letter)).map(({ name }) => name));
    const ids = idsOf(batches.filter(({ name }) => waiting.has(name)));
    return ids.length === 0 || isWrapped(ids) ? rows : explainWaits(rows, await ask('qstat', ['-f', ...ids]));
  },

  async cancel(batches) {
    const live = (await list(batches)).filter(({ phase }) => phase !== 'over');
    const ids = idsOf(batches.filter((batch) => live.some(({ name }) => name === batch.name)));
    if (ids.length > 0) await demand('qdel', isWrapped(ids) ? live.map(({ number }) => number) : ids);
  },

  async cancelTasks(tasks) {
    const ids = tasks.flatMap(({ batch: { id }, index }) => id?.replace('[]', `[${index ?? ''}]`) ?? []);
    if (ids.length > 0) await demand('qdel', [...new Set(ids)]);
  },
};
