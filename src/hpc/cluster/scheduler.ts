// What Slurm and PBS have in common.
import { execFile } from 'node:child_process';
import { BackendUnavailableError } from '../../support/errors.js';
import type { Batch } from './job-folder.js';
import type { ClusterSettings } from './options.js';

/**
 * - `queued`: it waits its turn, or is starting or ending.
 * - `blocked`: it may yet run, but someone may have to act first. Any state that ulam does not know is this.
 * - `stuck`: the scheduler holds it for good, though a new task could run.
 * - `hopeless`: it asks for what can never be had.
 */
export type Phase = 'running' | 'queued' | 'blocked' | 'stuck' | 'hopeless' | 'over';

/** A task that the scheduler does not list has ended. */
export interface TaskStatus {
  /** Its batch's name. */
  name: string;
  /** Undefined if the row stands for all the batch's tasks. */
  index: number | undefined;
  phase: Phase;
  /** In the scheduler's words. */
  state: string;
  /** True if the cluster stopped it, for a cause that has nothing to do with the job. */
  isBlameless?: boolean;
  /** The node on which its script failed, if the scheduler can keep later tasks from there. */
  failedOn?: string;
}

/** A task in the queue. Without an index, all of the batch's. */
export interface Place {
  batch: Batch;
  index: number | undefined;
}

export interface Scheduler {
  /** Shell text for a task's place in its array. */
  readonly taskIndex: string;
  /** Submits the folder's `SCRIPT`, and gives the id. */
  submit(batch: Batch, folder: string, settings: ClusterSettings): Promise<string>;
  status(batches: readonly Batch[]): Promise<TaskStatus[]>;
  cancel(batches: readonly Batch[]): Promise<void>;
  cancelTasks(tasks: readonly Place[]): Promise<void>;
}

export interface Reply {
  status: number;
  stdout: string;
  stderr: string;
}

export const SCRIPT = 'job.sh';
const COMMAND_TIMEOUT_MS = 120_000;
/** When Slurm holds MaxJobCount jobs, sbatch says this, and then offers the same array for two minutes. */
const RETRYING = /(queue full|unable to accept job), sleeping and retrying/;

/** A scheduler's command failed. It may work later. */
export class SchedulerError extends BackendUnavailableError {}

export function schedulerError(program: string, { status, stdout, stderr }: Reply): SchedulerError {
  const text = (stderr.trim() || stdout.trim()).replace(/^\w+: error: /gm, '');
  const words = text.slice(-1000).replace(/\s*\n\s*/g, '; ');
  return new SchedulerError(`${program} failed: ${words || `it exited with status ${status}`}`);
}

/** Resolves whatever the exit status. */
export function ask(program: string, args: string[], cwd?: string): Promise<Reply> {
  // These would change what squeue and scancel pick or print.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL)_/.test(name)),
  );
  const options = {
    cwd,
    env,
    timeout: COMMAND_TIMEOUT_MS,
    killSignal: 'SIGKILL' as const,
    maxBuffer: 1 << 28,
  };
  return new Promise((resolve, reject) => {
    const child = execFile(program, args, options, (error, stdout, stderr) => {
      if (!error || typeof error.code === 'number')
        resolve({ status: Number(error?.code ?? 0), stdout, stderr });
      else if (RETRYING.test(stderr)) resolve({ status: 1, stdout, stderr });
      else if (error.code === 'ENOENT')
        reject(new BackendUnavailableError(`${program} is not on the PATH. Run this on a login node.`));
      else reject(new SchedulerError(`${program} failed: ${error.killed ? 'it timed out' : error.message}`));
    });
    let complaints = '';
    child.stderr?.on('data', (text: string) => RETRYING.test((complaints += text)) && child.kill('SIGKILL'));
  });
}

export async function demand(program: string, args: string[], cwd?: string): Promise<string> {
  const reply = await ask(program, args, cwd);
  if (reply.status !== 0) throw schedulerError(program, reply);
  return reply.stdout;
}

/** The words are those of Slurm's slurm_errno.c and job_state_reason.c, and of OpenPBS's pbs_messages.c. */
const FULL =
  /(Max|Grp)SubmitJob|queue full|unable to accept job|unable to create job record|would exceed|maximum number of jobs/i;
const AWAY = new RegExp(
  [
    'unable to contact|cannot connect|unable to connect|connection refused|communication|timed out|zero bytes',
    'try again|temporar|standby mode|shutting down|no free connections|connection table full',
    'submissions disabled|required (node|partition) not available|queue is not enabled',
  ].join('|'),
  'i',
);

/** True if a submission was refused because too many jobs are in the queue. */
export const isFull = (error: SchedulerError): boolean => FULL.test(error.message);

/** True if the scheduler takes no job at all for now. */
export const isAway = (error: SchedulerError): boolean => !isFull(error) && AWAY.test(error.message);

/** A submission that was refused for another cause, such as an unknown queue, would be refused again. */
export function mayPass(error: unknown): error is SchedulerError {
  return error instanceof SchedulerError && (isFull(error) || isAway(error));
}
