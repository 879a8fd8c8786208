// Runs another program, without a shell, in a process group of its own. Windows has no groups, so there it ends the tree.
import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { describe } from '../../support/check.js';
import { messageOf } from '../../support/errors.js';
import { whenAborted } from '../../support/abort.js';
import { IS_WINDOWS } from '../windows.js';
import { watchGroup } from './reaper.js';
import { type Launch, systemProgram, windowsLaunch } from './windows-launch.js';

interface Invocation {
  folder: string;
  /** The file that takes its standard output and error. */
  log: string;
  /** In seconds. */
  timeout: number;
  signal: AbortSignal | undefined;
}

function killGroup(child: ChildProcess): void {
  try {
    if (!IS_WINDOWS) process.kill(-(child.pid as number), 'SIGKILL');
    // Once the program has ended, its id may be another's.
    else if (child.exitCode === null && child.signalCode === null) {
      const flags = ['/f', '/t', '/pid', String(child.pid)];
      spawnSync(systemProgram('taskkill.exe'), flags, { stdio: 'ignore', windowsHide: true });
      child.kill();
    }
  } catch {
    // All of it has ended.
  }
}

function notStarted(program: string, cause: unknown): Error {
  const problem =
    (cause as NodeJS.ErrnoException).code === 'ENOENT'
      ? 'was not found. Install it, or give its absolute path'
      : `did not start: ${messageOf(cause)}`;
  const isScript = IS_WINDOWS && /\.(py|sh|[cm]?js|ps1|r|jl|pl)$/i.test(program);
  const hint = isScript ? ' Windows cannot start a script by itself, so put its interpreter first.' : '';
  return new Error(`The program ${describe(program)} ${problem}.${hint}`, { cause });
}

/** Rejects unless it exits with status 0 in time. Nothing that it started outlives it, except on Windows. */
export async function runProgram(
  [program, ...args]: readonly string[],
  { folder, log, timeout, signal }: Invocation,
): Promise<void> {
  signal?.throwIfAborted();
  const output = openSync(log, 'w');
  let child: ChildProcess;
  try {
    const launch: Launch = IS_WINDOWS ? windowsLaunch(program, args, folder) : { file: program, args };
    child = spawn(launch.file, launch.args, {
      cwd: folder,
      detached: !IS_WINDOWS,
      stdio: ['ignore', output, output],
      windowsHide: true,
      windowsVerbatimArguments: launch.isVerbatim,
    });
  } catch (cause) {
    throw notStarted(program, cause);
  } finally {
    closeSync(output);
  }
  const release = child.pid ? watchGroup(child.pid) : undefined;
  const stop = (): void => killGroup(child);
  let isLate = false;
  const timer = setTimeout(() => {
    isLate = true;
    stop();
  }, 1000 * timeout);
  const ignoreAbort = whenAborted(signal, stop);
  try {
    const [status, killer] = await once(child, 'exit').catch((cause: unknown) => {
      throw notStarted(program, cause);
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
