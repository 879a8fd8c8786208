import { SCRIPT, type Scheduler, SchedulerError, type TaskStatus, demand } from './scheduler.js';

const OVER =
  /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|REVOKED|TIMEOUT)/;
const HOPELESS =
  /^(Partition(TimeLimit|NodeLimit|Config)|BadConstraints|\w+Max\w+Per(Job|Node)\w*|launch failed)/;

function parseRow(line: string): TaskStatus {
  const [name, index, state, reason] = line.trim().split('|');
  if (reason === undefined)
    throw new SchedulerError(`squeue printed what ulam cannot read: ${line.slice(0, 200)}`);
  return {
    name,
    index: /^\d+$/.test(index) ? Number(index) : undefined,
    isOver: OVER.test(state),
    state: reason === 'None' ? state : `${state}, ${reason}`,
    isHopeless: state === 'PENDING' && HOPELESS.test(reason),
  };
}

/** Jobs are found by name, so none is lost if the driver dies before it has noted the id. */
export const SLURM: Scheduler = {
  taskIndex: '$SLURM_ARRAY_TASK_ID',

  async submit({ name, tasks }, folder, { queue, seconds, megabytes, cores, args }) {
    const flags = [
      ...['--parsable', '--nodes=1', '--ntasks=1', '--output=/dev/null', `--time=${Math.ceil(seconds / 60)}`],
      cores ? `--cpus-per-task=${cores}` : '--exclusive',
      ...(queue ? [`--partition=${queue}`] : []),
      ...(megabytes ? [`--mem=${megabytes}M`] : []),
      ...args,
      ...[`--job-name=${name}`, `--array=0-${tasks.length - 1}`],
    ];
    return (await demand('sbatch', [...flags, SCRIPT], folder)).trim().split(';')[0];
  },

  async status(batches) {
    const names = batches.map(({ name }) => name).join();
    const flags = [
      '--all',
      '--noheader',
      '--array',
      '--states=all',
      `--name=${names}`,
      '--format=%j|%K|%T|%r',
    ];
    return (await demand('squeue', flags)).split('\n').filter(Boolean).map(parseRow);
  },

  async cancel(batches) {
    await Promise.all(batches.map(({ name }) => demand('scancel', [`--name=${name}`])));
  },
};
