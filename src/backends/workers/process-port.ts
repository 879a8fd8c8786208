// Starts the worker program in a child process of Node.
import { messageOf } from '../../support/errors.js';
import { hasNodeModules, loadNodeModule, loaderFlags } from '../../support/runtime.js';
import type { OpenPort } from './remote.js';
import { workerSource } from './worker-source.js';

/** A child that is busy in a sample cannot notice that its parent has gone, so a thread watches for it. */
const WATCHDOG = `
  const parent = require('node:worker_threads').workerData;
  const isOrphan = () => { try { return process.ppid !== parent || !process.kill(parent, 0); } catch { return true; } };
  setInterval(() => isOrphan() && process.kill(process.pid, 'SIGKILL'), 100);`;

/** Gives the child the web worker's globals, which the browser build of `threads` expects. */
const prelude = (parent: number): string => `{
  const { Worker } = require('node:worker_threads');
  new Worker(${JSON.stringify(WATCHDOG)}, { eval: true, execArgv: [], workerData: ${parent} }).unref();
  process.on('disconnect', () => process.exit());
  globalThis.ulamScope = {
    postMessage: (data) => process.send(data, (error) => error && process.exit()),
    addEventListener: (type, listener) => type === 'message' && process.on(type, (data) => listener({ data })),
  };
}`;

export const openProcess: OpenPort = async ({ onMessage, onDeath }) => {
  if (!hasNodeModules() || process.versions.deno) throw new Error('child processes need Node');
  const { spawn } = await loadNodeModule('node:child_process');
  // The program goes through standard input, since it is too long for a command line.
  const child = spawn(process.execPath, [...loaderFlags(), '--input-type=commonjs', '-'], {
    stdio: ['pipe', 'inherit', 'inherit', 'ipc'],
    serialization: 'advanced',
    windowsHide: true,
  });
  const onError = (error: unknown): void => onDeath(messageOf(error));
  child.on('message', onMessage);
  child.on('error', onError);
  child.on('exit', (code, signal) => onDeath(signal ? `it got ${signal}` : `it exited with code ${code}`));
  child.stdin?.on('error', onError).end(prelude(process.pid) + workerSource());
  return {
    post: (message) => void child.send(message as object),
    // Bun's channel has neither method.
    hold: (held) => [child, child.channel].forEach((handle) => handle?.[held ? 'ref' : 'unref']?.()),
    terminate: () => void child.kill('SIGKILL'),
  };
};
