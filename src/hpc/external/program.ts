// Runs another program, without a shell, in a process group of its own.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { describe } from '../../support/check.js';
import { messageOf } from '../../support/errors.js';
import { whenAborted } from '../../support/abort.js';
import { watchGroup } from './reaper.js';

interface Invocation {
  folder: string;
  /** The file that takes its standard output and error. */
  log: string;
  /** In seconds. */
  timeout: number;
  signal: AbortSignal | undefined;
}

const HAS_GROUPS = process.platform !== 'win32';

function killGroup(child: ChildProcess): void {
  try {
    if (HAS_GROUPS) process.kill(-(child.pid as number), 'SIGKILL');
    else child.kill();
  } catch {
    // All of it has ended.
  }
}

/** Rejects unless it exits with status 0 in time. Nothing that it started outlives it. */
export async function runProgram(
  [program, ...args]: readonly string[],
  { folder, log, timeout, signal }: Invocation,
): Promise<void> {
  signal?.throwIfAborted();
  const output = openSync(log, 'w');
  let child: ChildProcess;
  try {
    child = spawn(program, args, { cwd: folder, detached: HAS_GROUPS, stdio: ['ignore', output, output] });
  } finally {
    closeSync(output);
  }
  const release = HAS_GROUPS && child.pid ? watchGroup(child.pid) : undefined;
  const stop = (): void => killGroup(child);
  let isLate = false;
  const timer = setTimeout(() => {
    isLate = true;
    stop();
  }, 1000 * timeout);
  const ignoreAbort = whenAborted(signal, stop);
  try {
    const [status, killer] = await once(child, 'exit').catch((cause: NodeJS.ErrnoException) => {
      const problem =
        cause.code === 'ENOENT'
          ? 'was not found. Install it, or give its absolute path'
          : `did not start: ${messageOf(cause)}`;
      throw new Error(`The program ${describe(program)} ${problem}.`, { cause });
    });
    signal?.throwIfAborted();
    if (status === 0) return;
    const fate = isLate
      ? `was stopped at its timeout of ${timeout} s`
      : killer
        ? `was ended by ${killer}`
        : `exited with status ${status}`;
    throw new Error(`The program ${describe(program)} ${fate}.`);
  } finally {
    clearTimeout(timer);
    ignoreAbort();
    if (child.pid) stop();
    release?.();
  }
}
