// PBS Professional and OpenPBS, and Slurm's wrappers for them, whose ids are bare numbers.
import type { Batch } from './job-folder.js';
import {
  type Reply,
  SCRIPT,
  type Scheduler,
  SchedulerError,
  type TaskStatus,
  ask,
  demand,
  schedulerError,
} from './scheduler.js';

/** Id, name, user, time used, state and queue. A value that is too long is cut, and ends in `*`. */
const ROW = /^(\d+)(?:\[(\d*)(\])?)?\S* +(\S+) +\S+ +\S+ +([A-Z]) +\S+/gm;
/** A finished job is listed only with -x, and then only if the server keeps a history. */
const GONE = /Unknown Job Id|Job has finished/i;
const UNKNOWN_JOB_STATUS = 153;

interface Row extends TaskStatus {
  number: string;
  isWholeArray: boolean;
}

export function parseQstat(reply: Reply): Row[] {
  const complaints = reply.stderr.split('\n').filter((line) => line.trim());
  const isAnswer =
    complaints.length > 0 ? complaints.every((line) => GONE.test(line)) : reply.status === UNKNOWN_JOB_STATUS;
  if (reply.status !== 0 && !isAnswer) throw schedulerError('qstat', reply);
  const rows = Array.from(reply.stdout.matchAll(ROW), ([, number, index, isClosed, name, state]): Row => ({
    ...{ number, name, state: `state ${state}`, isOver: 'FXC'.includes(state) },
    index: index && isClosed ? Number(index) : undefined,
    isWholeArray: index === '' && isClosed !== undefined,
  }));
  if (rows.length === 0 && /^\d/m.test(reply.stdout))
    throw new SchedulerError(`qstat printed what ulam cannot read: ${reply.stdout.slice(0, 400)}`);
  const itemised = new Set(rows.filter(({ isWholeArray }) => !isWholeArray).map(({ number }) => number));
  return rows.filter(({ isWholeArray, number }) => !(isWholeArray && itemised.has(number)));
}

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

  async submit({ name, tasks }, folder, { queue, seconds, megabytes, cores, args }) {
    const chunk = `select=1:ncpus=${cores ?? 1}${megabytes ? `:mem=${megabytes}mb` : ''}`;
    const flags = [
      ...[
        '-j',
        'oe',
        '-o',
        '/dev/null',
        '-l',
        `${chunk},walltime=${clock(seconds)}${cores ? '' : ',place=exclhost'}`,
      ],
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

  status: list,

  async cancel(batches) {
    const live = (await list(batches)).filter(({ isOver }) => !isOver);
    const ids = idsOf(batches.filter((batch) => live.some(({ name }) => name === batch.name)));
    if (ids.length > 0) await demand('qdel', isWrapped(ids) ? live.map(({ number }) => number) : ids);
  },
};
