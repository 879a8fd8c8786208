// Tells whether a process is still the one that took a lock, although pids are used again.
import { execFileSync } from 'node:child_process';
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { digestOf } from '../files.js';
import { IS_WINDOWS } from '../windows.js';
import { hasCode } from './errors.js';

export const UNKNOWN = 'unknown';

const digest = (text: string): string => digestOf(text).slice(0, 12);

/** The same for all processes whose pids mean the same: on Linux, those of one boot and one container. */
export function pidScope(): string {
  try {
    return digest(
      readFileSync('/proc/sys/kernel/random/boot_id', 'utf8') + readlinkSync('/proc/self/ns/pid'),
    );
  } catch {
    return digest(hostname());
  }
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return !hasCode(error, 'ESRCH');
  }
}

function stateAndStart(pid: number): [state: string, start: string] {
  if (process.platform === 'linux') {
    const line = readFileSync(`/proc/${pid}/stat`, 'utf8');
    // Fields 3 and 22. The second, the program's name, may hold spaces.
    const fields = line.slice(line.lastIndexOf(')') + 2).split(' ');
    return [fields[0], fields[19]];
  }
  const [state, ...start] = execFileSync('ps', ['-o', 'stat=', '-o', 'lstart=', '-p', String(pid)], {
    encoding: 'utf8',
    env: { ...process.env, LC_ALL: 'C', TZ: 'UTC' },
    stdio: ['ignore', 'pipe', 'ignore'],
  })
    .trim()
    .split(/\s+/);
  return [state, start.join(' ')];
}

/** When the process started, as text to compare, or UNKNOWN if the system does not say. Undefined if it has ended. */
export function startTimeOf(pid: number): string | undefined {
  try {
    // A `ps` on Windows, such as Git's, numbers processes in its own way.
    if (!IS_WINDOWS) {
      const [state, start] = stateAndStart(pid);
      return /^[ZX]/.test(state) ? undefined : digest(start);
    }
  } catch {
    // It has ended, or is hidden.
  }
  return exists(pid) ? UNKNOWN : undefined;
}
