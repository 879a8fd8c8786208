// A private Redis on loopback, and the processes that use it. The benchmark uses these too.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { Redis } from 'ioredis';

export const SECRET = 'a secret for tests only';
export const CLI = fileURLToPath(new URL('../../../dist/cli.js', import.meta.url));

const children = new Set();

/** A process whose output gathers in `log`. */
export function start(program, args, { env, cwd } = {}) {
  const child = spawn(program, args, { cwd, env: { ...process.env, ULAM_QUEUE_SECRET: SECRET, ...env } });
  children.add(child);
  child.log = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (child.log += text));
  child.ended = once(child, 'exit').finally(() => children.delete(child));
  child.stop = async (signal = 'SIGKILL') => {
    child.kill(signal);
    return (await child.ended)[0];
  };
  child.says = async (pattern) => {
    for (; !pattern.test(child.log); await sleep(20))
      if (child.stdout.closed && child.stderr.closed)
        throw new Error(`It ended without saying ${pattern}:\n${child.log}`);
    return child;
  };
  return child;
}

export const stopAll = () => Promise.all([...children].map((child) => child.stop()));

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** `settingsFor(port)` gives further arguments. */
export async function startRedis(folder, settingsFor = () => []) {
  const port = await freePort();
  const args = ['--bind', '127.0.0.1', '--port', port, '--dir', folder, '--save', '', ...settingsFor(port)];
  const server = {
    port,
    url: `redis://127.0.0.1:${port}`,
    async start() {
      server.process = await start('redis-server', args.map(String)).says(/Ready to accept connections/);
      return server;
    },
    /** Its own connection each time, so that a restart does not matter. */
    async use(work) {
      const redis = new Redis(server.url, { retryStrategy: null });
      return Promise.resolve(work(redis)).finally(() => redis.disconnect());
    },
  };
  return server.start();
}

/** One core, and a lock of this many seconds. */
export const withLock = (seconds) => ({ flags: ['--cores', '1', '--lock-seconds', String(seconds)] });

/** Resolves when it is ready. By default it never counts as lost, however busy the machine is. */
export function startWorker(url, { flags = withLock(3600).flags, cli = CLI, env } = {}) {
  return start(process.execPath, [cli, 'worker', '--redis', url, ...flags], { env }).says(/is ready/);
}
