import { checkKeys, checkName, checkNumber, checkType, describe } from '../../support/check.js';
import { workFolder } from '../work-folder.js';

/** The samples that one task of a job array was given. */
export interface ClusterTask {
  /** The scheduler's id of the job, such as `'4711'` or `'4711[].server'`. */
  job: string;
  /** The task's index in that array. */
  task: number;
  /** The level of a multilevel run. Undefined for a plain one. */
  level: number | undefined;
  /** The index of its first sample. */
  start: number;
  /** One more than the index of its last sample. */
  end: number;
}

/** The options of {@link SlurmBackend} and {@link PbsBackend}. A task is one element of a job array. */
export interface ClusterOptions {
  /** The folder for jobs and their results. Every node must see it at this path. Default `'ulam-work'`. */
  folder?: string;
  /** The partition or queue to submit to. Default: the scheduler's. */
  queue?: string;
  /** The time limit of one task: seconds, or `'h:mm:ss'`. Default one hour. */
  time?: number | string;
  /** The memory of one task, such as `'500M'` or `'4G'`. Default: the scheduler's. */
  memory?: string;
  /** The cores of one task, from 1 to 512. By default it takes a whole node, and uses all its cores. */
  cores?: number;
  /** Bash lines that each task runs first, such as `'module load gmsh'`. One that fails ends the task. */
  setup?: readonly string[];
  /** Further arguments for `sbatch` or `qsub`, such as `'--account=x'`. */
  args?: readonly string[];
  /** The path of the Node program on the cluster's nodes. Default: that of this process. */
  node?: string;
  /**
   * How long a task should take, in seconds, up to `time`. Default 600, or half of `time` if that is less.
   */
  taskSeconds?: number;
  /**
   * The seconds that one sample takes on one core, or for a multilevel model, one unit of cost. By default
   * a first task measures it. Give both this and `cores` to skip that task.
   */
  sampleSeconds?: number;
  /** The most tasks in the queue at once for one run, or one level. From 1 to 100,000; default 1,000. */
  maxTasks?: number;
  /** How many times a task that saved nothing is submitted again before the run rejects. Default 3. */
  retries?: number;
  /** The longest pause between checks on the jobs, in seconds. Default 30. */
  pollSeconds?: number;
  /** How many seconds the scheduler may keep failing before the run rejects. Default 3,600. */
  outageSeconds?: number;
  /**
   * Whether to wait for the jobs. Default true. With `false`, a run needs a seed, submits what it can, and
   * rejects with `PendingError` unless all is done.
   */
  wait?: boolean;
  /**
   * Gets a sentence for each submission, lost task, long or unusual wait, and scheduler error.
   * Without it, the waits and errors go to `console.warn`.
   */
  onEvent?(message: string): void;
  /** Hears of each task as it is submitted. What a task leaves undone is submitted again, so a sample's last task ran it. */
  onTask?(task: ClusterTask): void;
}

type Optional = 'queue' | 'cores' | 'sampleSeconds';

export interface ClusterSettings
  extends Required<Omit<ClusterOptions, Optional | 'time' | 'memory'>>, Pick<ClusterOptions, Optional> {
  seconds: number;
  megabytes: number | undefined;
  /** For an event that must be heard, such as why nothing runs. */
  warn(message: string): void;
}

const OPTIONS =
  'folder queue time memory cores setup args node taskSeconds sampleSeconds maxTasks retries pollSeconds outageSeconds wait onEvent onTask';
const MEGABYTES: Record<string, number> = { M: 1, G: 1024, T: 1024 * 1024 };

/** Schedulers disagree on what `30` and `1:30` mean, so those are refused. */
function secondsOf(time: number | string): number {
  if (typeof time === 'number') return Math.ceil(checkNumber('time', time, { min: 1, max: 1e9 }));
  const [, hours, minutes, seconds] = /^(\d+):([0-5]\d):([0-5]\d)$/.exec(time)?.map(Number) ?? [];
  if (hours !== undefined) return secondsOf(3600 * hours + 60 * minutes + seconds);
  throw new RangeError(`time must be a number of seconds, or such as "1:30:00"; got ${describe(time)}.`);
}

function megabytesOf(memory: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([MGT])(?:i?B)?$/i.exec(memory) ?? [];
  if (Number(amount) > 0) return Math.ceil(Number(amount) * MEGABYTES[unit.toUpperCase()]);
  throw new RangeError(`memory must be such as "500M" or "4G"; got ${describe(memory)}.`);
}

function checkLines(name: string, lines: readonly string[]): string[] {
  if (!Array.isArray(lines))
    throw new TypeError(`${name} must be a list of strings; got ${describe(lines)}.`);
  return Array.from(lines, (line, i) => checkName(`${name}[${i}]`, line));
}

export function resolveCluster(options: ClusterOptions): ClusterSettings {
  checkKeys("the backend's options", options, OPTIONS.split(' '));
  const {
    folder,
    queue,
    time = 3600,
    memory,
    cores,
    setup = [],
    args = [],
    node = process.execPath,
  } = options;
  const seconds = secondsOf(time);
  const { taskSeconds = Math.min(600, seconds / 2), sampleSeconds, maxTasks = 1000, retries = 3 } = options;
  const { pollSeconds = 30, outageSeconds = 3600, wait = true, onEvent = () => undefined } = options;
  // Some wrappers of qsub pass it through a shell.
  if (queue !== undefined && !/^[\w@][\w@.,-]*$/.test(checkName('queue', queue)))
    throw new RangeError(`queue may have only letters, digits and _ - . , @; got ${describe(queue)}.`);
  if (cores !== undefined) checkNumber('cores', cores, { integer: true, min: 1, max: 512 });
  if (sampleSeconds !== undefined) checkNumber('sampleSeconds', sampleSeconds, { above: 0 });
  checkType('wait', wait, 'boolean');
  checkType('onEvent', onEvent, 'function');
  const { onTask = () => undefined } = options;
  checkType('onTask', onTask, 'function');
  return {
    ...{ queue, seconds, cores, sampleSeconds, wait, onEvent, onTask },
    warn: options.onEvent ?? ((message) => console.warn(`ulam: ${message}`)),
    folder: workFolder(folder === undefined ? folder : checkName('folder', folder)),
    megabytes: memory === undefined ? memory : megabytesOf(memory),
    setup: checkLines('setup', setup),
    args: checkLines('args', args),
    node: checkName('node', node),
    taskSeconds: checkNumber('taskSeconds', taskSeconds, { above: 0, max: seconds }),
    maxTasks: checkNumber('maxTasks', maxTasks, { integer: true, min: 1, max: 100_000 }),
    retries: checkNumber('retries', retries, { integer: true, min: 0 }),
    pollSeconds: checkNumber('pollSeconds', pollSeconds, { above: 0, max: 86_400 }),
    outageSeconds: checkNumber('outageSeconds', outageSeconds, { min: 0 }),
  };
}
