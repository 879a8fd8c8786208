// Starts the worker program on a thread, from a string: no file to serve, and no shared memory.
import { messageOf } from '../../support/errors.js';
import { hasNodeModules, loadNodeModule, loaderFlags } from '../../support/runtime.js';
import type { OpenPort } from './remote.js';
import { workerSource } from './worker-source.js';

/** Gives a Node worker the web worker's globals, which the browser build of `threads` expects. */
const NODE_PRELUDE = `{
  const { parentPort } = require('node:worker_threads');
  globalThis.ulamScope = {
    postMessage: (data, transfer) => parentPort.postMessage(data, transfer),
    addEventListener: (type, listener) => type === 'message' && parentPort.on(type, (data) => listener({ data })),
  };
}`;

const openNodeThread: OpenPort = async ({ onMessage, onDeath }) => {
  const { Worker } = await loadNodeModule('node:worker_threads');
  const worker = new Worker(NODE_PRELUDE + workerSource(), { eval: true, execArgv: loaderFlags() });
  worker.on('message', onMessage);
  worker.on('error', (error) => onDeath(messageOf(error)));
  worker.on('exit', (code) => onDeath(`it exited with code ${code}`));
  return {
    transfers: true,
    post: (message, transfer) => worker.postMessage(message, transfer),
    hold: (held) => (held ? worker.ref() : worker.unref()),
    terminate: () => void worker.terminate(),
  };
};

let workerUrl: string | undefined;

const openWebWorker: OpenPort = async ({ onMessage, onDeath }) => {
  if (typeof Worker !== 'function') throw new Error('this environment has no workers');
  // A blob has the page's origin, so this works when the library comes from another.
  workerUrl ??= URL.createObjectURL(new Blob([workerSource()], { type: 'text/javascript' }));
  // Not a module worker: those cannot start on a page that was opened as a file.
  const worker = new Worker(workerUrl);
  worker.onmessage = ({ data }) => onMessage(data);
  worker.onerror = (event) => {
    event.preventDefault();
    onDeath(event.message ?? 'the page blocked it; a content security policy needs "worker-src blob:"');
  };
  return {
    transfers: true,
    post: (message, transfer = []) => worker.postMessage(message, transfer),
    hold: () => undefined,
    terminate: () => worker.terminate(),
  };
};

export const openThread: OpenPort = (events) => (hasNodeModules() ? openNodeThread : openWebWorker)(events);
