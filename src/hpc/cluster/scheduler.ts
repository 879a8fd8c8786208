// What Slurm and PBS have in common.
import { execFile } from 'node:child_process';
import { BackendUnavailableError } from '../../support/errors.js';
import type { Batch } from './job-folder.js';
import type { ClusterSettings } from './options.js';

/** A task that the scheduler does not list has ended. */
export interface TaskStatus {
  /** Its batch's name. */
  name: string;
  /** Undefined if the row stands for all the batch's tasks. */
  index: number | undefined;
  isOver: boolean;
  /** In the scheduler's words. */
  state: string;
  /** True if it waits for what can never be had. */
  isHopeless?: boolean;
}

export interface Scheduler {
  /** Shell text for a task's place in its array. */
  readonly taskIndex: string;
  /** Submits the folder's `SCRIPT`, and gives the id. */
  submit(batch: Batch, folder: string, settings: ClusterSettings): Promise<string>;
  status(batches: readonly Batch[]): Promise<TaskStatus[]>;
  cancel(batches: readonly Batch[]): Promise<void>;
}

export interface Reply {
  status: number;
  stdout: string;
  stderr: string;
}

export const SCRIPT = 'job.sh';
const COMMAND_TIMEOUT_MS = 120_000;

/** A scheduler's command failed. It may work later. */
export class SchedulerError extends BackendUnavailableError {}

export function schedulerError(program: string, { status, stdout, stderr }: Reply): SchedulerError {
  const words = (stderr.trim() || stdout.trim()).slice(-1000).replace(/\s*\n\s*/g, ' ');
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
    execFile(program, args, options, (error, stdout, stderr) => {
      if (!error || typeof error.code === 'number')
        resolve({ status: Number(error?.code ?? 0), stdout, stderr });
      else if (error.code === 'ENOENT')
        reject(new BackendUnavailableError(`${program} is not on the PATH. Run this on a login node.`));
      else reject(new SchedulerError(`${program} failed: ${error.killed ? 'it timed out' : error.message}`));
    });
  });
}

export async function demand(program: string, args: string[], cwd?: string): Promise<string> {
  const reply = await ask(program, args, cwd);
  if (reply.status !== 0) throw schedulerError(program, reply);
  return reply.stdout;
}

/** A submission that was refused for another cause, such as an unknown queue, would be refused again. */
export function mayPass(error: unknown): error is SchedulerError {
  const passing =
    /unable to contact|cannot connect|connection refused|communication|timed out|try again|temporar|submit\w*limit|would exceed|maximum number of jobs/i;
  return error instanceof SchedulerError && passing.test(error.message);
}
