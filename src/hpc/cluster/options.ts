import { checkKeys, checkName, checkNumber, checkType, describe } from '../../support/check.js';
import { workFolder } from '../work-folder.js';

export interface ClusterOptions {
  /** For jobs and their results. Every node must see it at this path. Default `'ulam-work'`. */
  folder?: string;
  /** The partition or queue. */
  queue?: string;
  /** The limit for one task: seconds, or `'h:mm:ss'`. Default one hour. */
  time?: number | string;
  /** For one task, such as `'500M'` or `'4G'`. */
  memory?: string;
  /** For one task. By default it takes a whole node, and uses all its cores. */
  cores?: number;
  /** Shell lines that each task runs first, such as `'module load gmsh'`. */
  setup?: readonly string[];
  /** Further arguments for `sbatch` or `qsub`. */
  args?: readonly string[];
  /** Node's path on the nodes. Default: that of this process. */
  node?: string;
  /** How long a task should take. Default 600, or half of `time` if that is less. */
  taskSeconds?: number;
  /** One sample's time on one core; for a multilevel model, that of a unit of cost. With `cores`, it saves the pilot. */
  sampleSeconds?: number;
  /** The most tasks in the queue for one run, or one level. Default 1,000. */
  maxTasks?: number;
  /** How often a task that achieved nothing is submitted again. Default 3. */
  retries?: number;
  /** The longest pause between polls; default 30. */
  pollSeconds?: number;
  /** How long the scheduler may keep failing; default 3,600. */
  outageSeconds?: number;
  /** `false` submits what can be submitted, and rejects with a `PendingError` unless all is done. */
  wait?: boolean;
  /**
   * Gets a sentence for each submission, lost task, long or unusual wait, and scheduler error.
   * Without it, the waits and errors go to `console.warn`.
   */
  onEvent?(message: string): void;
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
  'folder queue time memory cores setup args node taskSeconds sampleSeconds maxTasks retries pollSeconds outageSeconds wait onEvent';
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
  return {
    ...{ queue, seconds, cores, sampleSeconds, wait, onEvent },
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
