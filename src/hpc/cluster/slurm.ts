import { SCRIPT, type Scheduler, ask, demand, schedulerError } from './scheduler.js';
import { SQUEUE_FORMAT, parseSqueue } from './squeue.js';

/** Jobs are found by name, so none is lost if the driver dies before it has noted the id. */
export const SLURM: Scheduler = {
  taskIndex: '$SLURM_ARRAY_TASK_ID',

  async submit({ name, tasks, avoid }, folder, { queue, seconds, megabytes, cores, args }) {
    const flags = [
      ...['--parsable', '--nodes=1', '--ntasks=1', '--output=/dev/null', `--time=${Math.ceil(seconds / 60)}`],
      cores ? `--cpus-per-task=${cores}` : '--exclusive',
      ...(queue ? [`--partition=${queue}`] : []),
      ...(megabytes ? [`--mem=${megabytes}M`] : []),
      // The flag overrides the variable. One in `args` overrides both.
      ...(avoid ? [`--exclude=${[process.env.SBATCH_EXCLUDE || [], avoid].flat().join()}`] : []),
      ...args,
      `--job-name=${name}`,
    ];
    let reply = await ask('sbatch', [...flags, `--array=0-${tasks.length - 1}`, SCRIPT], folder);
    // MaxArraySize=0 turns arrays off.
    if (reply.status !== 0 && tasks.length === 1 && /Invalid job array/.test(reply.stderr))
      reply = await ask('sbatch', [...flags, SCRIPT], folder);
    if (reply.status !== 0) throw schedulerError('sbatch', reply);
    return reply.stdout.trim().split(';')[0];
  },

  async status(batches) {
    const names = batches.map(({ name }) => name).join();
    const flags = [
      '--all',
      '--noheader',
      '--array',
      '--states=all',
      `--name=${names}`,
      `--format=${SQUEUE_FORMAT}`,
    ];
    return parseSqueue(await demand('squeue', flags));
  },

  async cancel(batches) {
    await Promise.all(batches.map(({ name }) => demand('scancel', [`--name=${name}`])));
  },

  async cancelTasks(tasks) {
    const ids = tasks.flatMap(({ batch: { id }, index }) =>
      id ? [index === undefined ? id : `${id}_${index}`] : [],
    );
    if (ids.length > 0) await demand('scancel', ids);
  },
};
