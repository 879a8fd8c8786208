// A thread that is terminated, or a process that is killed, cannot end its solvers. A small process does that, when
// its pipe from that thread closes.
import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { isMainThread } from 'node:worker_threads';
import { IS_WINDOWS } from '../windows.js';
import { systemProgram } from './windows-launch.js';

const KILL = IS_WINDOWS
  ? `require('node:child_process').spawnSync(${JSON.stringify(systemProgram('taskkill.exe'))}, ['/f', '/t', '/pid', group], { windowsHide: true });
    process.kill(group)`
  : "process.kill(-group, 'SIGKILL')";

const PROGRAM = `
  const groups = new Set();
  require('node:readline').createInterface(process.stdin)
    .on('line', (line) => (line > 0 ? groups.add(+line) : groups.delete(-line)))
    .on('close', () => { for (const group of groups) try { ${KILL}; } catch {} });`;

let pipe: Socket | undefined;

function start(): Socket {
  const child = spawn(process.execPath, ['-e', PROGRAM], {
    // Windows ends a process's children with it, and soon gives their ids to others. So this must end then too.
    detached: !IS_WINDOWS,
    windowsHide: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    env: { ...process.env, NODE_OPTIONS: '' },
  });
  const forget = (): void => (pipe = undefined);
  child.on('error', forget).on('exit', forget).unref();
  return (child.stdin as Socket).on('error', forget).unref();
}

/** The process group is killed if this thread ends before it calls what this returns. */
export function watchGroup(group: number): () => void {
  if (IS_WINDOWS && isMainThread) return () => undefined;
  const watcher = (pipe ??= start());
  watcher.write(`${group}\n`);
  return () => void watcher.write(`${-group}\n`);
}
