// What a run on a queue costs beyond its samples. docs/internals/scaling.md scales these to 1,000 workers. It needs redis-server.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BlackScholesSimulation, PortfolioSimulation } from 'ulam';
import { QueueBackend } from 'ulam/hpc';
import { bestTimes, formatSeconds, median, timed } from '../measure.mjs';

export const needsPython = false;

const portfolio = new PortfolioSimulation({ years: 1 });
const option = new BlackScholesSimulation({ nSteps: 1 });
const streamed = (n, options) => portfolio.run(n, { seed: 1, keepResults: false, ...options });

/** With a Redis of its own, and one worker on all the cores. `read` gives running totals. */
async function withQueue(work) {
  const { SECRET, startRedis, startWorker, stopAll } = await import('../../test/hpc/queue/servers.js');
  const folder = mkdtempSync(join(tmpdir(), 'ulam-bench-'));
  try {
    const server = await startRedis(folder);
    await startWorker(server.url, { flags: [] });
    const backend = new QueueBackend({ url: server.url, secret: SECRET });
    return await server.use((redis) => work(backend, () => totalsOf(redis)));
  } finally {
    await stopAll();
    rmSync(folder, { recursive: true });
  }
}

async function totalsOf(redis) {
  const info = await redis.info('all');
  const field = (pattern) => Number(new RegExp(`^${pattern}([\\d.]+)`, 'm').exec(info)?.[1] ?? 0);
  const { user, system } = process.cpuUsage();
  return {
    // Each result is announced once.
    tasks: field('cmdstat_publish:calls='),
    bytes: field('total_net_input_bytes:') + field('total_net_output_bytes:'),
    redisMs: 1000 * (field('used_cpu_sys:') + field('used_cpu_user:')),
    driverMs: (user + system) / 1000,
    scriptMs: (field('cmdstat_eval:calls=\\d+,usec=') + field('cmdstat_evalsha:calls=\\d+,usec=')) / 1000,
    scripts: field('cmdstat_eval:calls=') + field('cmdstat_evalsha:calls='),
  };
}

const less = (after, before) =>
  Object.fromEntries(Object.keys(after).map((key) => [key, after[key] - before[key]]));
const inMs = (ms) => formatSeconds(ms / 1000);

/** A short run is mostly its pilot and its statistics, so the estimate is made twice. */
async function samplesForTenSeconds() {
  const lasting = async (seconds, n) =>
    Math.round((seconds * n) / (await timed(() => streamed(n, { backend: 'thread' }))()).seconds);
  return lasting(10, await lasting(8, 4e6));
}

export default [
  {
    name: 'A ten-second streamed job through one local worker, over threads',
    atMost: 1.1,
    measure: () =>
      withQueue(async (queue) => {
        const n = await samplesForTenSeconds();
        const on = (backend) => timed(async () => (await streamed(n, { backend })).mean);
        const [ours, threads] = await bestTimes([on(queue), on('thread')], { agreement: 0, rounds: 3 });
        return { figure: ours / threads, detail: `${formatSeconds(ours)} against ${formatSeconds(threads)}` };
      }),
  },
  {
    name: "The driver's CPU time for one streamed task of a queue",
    unit: ' ms',
    measure: () =>
      withQueue(async (backend, read) => {
        const n = 3 * (await samplesForTenSeconds());
        // The middle of the run, without its pilot and its statistics.
        const marks = [];
        const onProgress = (done) => done / n > [0.1, 0.9][marks.length] && marks.push(read());
        await streamed(n, { backend, onProgress });
        const { tasks, bytes, redisMs, driverMs } = less(await marks[1], await marks[0]);
        const detail = `Redis takes ${inMs(redisMs / tasks)}, and moves ${Math.round(bytes / tasks / 1000)} kB; over ${tasks} tasks`;
        return { figure: driverMs / tasks, detail };
      }),
  },
  {
    name: "The driver's CPU time for one kept number from a queue",
    unit: ' ns',
    measure: () =>
      withQueue(async (backend, read) => {
        const [n, before] = [5e7, await read()];
        await option.run(n, { seed: 1, computeStats: false, backend });
        const { bytes, redisMs, driverMs } = less(await read(), before);
        const detail = `Redis takes ${((1e6 * redisMs) / n).toPrecision(2)} ns, and moves ${(bytes / n).toFixed(1)} bytes`;
        return { figure: (1e6 * driverMs) / n, detail };
      }),
  },
  {
    name: 'A run of 1,000 samples on a queue',
    unit: ' ms',
    measure: () =>
      withQueue(async (backend, read) => {
        const [times, before] = [[], await read()];
        for (let seed = 0; seed < 200; seed++)
          times.push((await timed(() => option.run(1000, { seed, computeStats: false, backend }))()).seconds);
        const { tasks, redisMs } = less(await read(), before);
        const detail = `${(tasks / times.length).toFixed(1)} tasks a run; Redis takes ${inMs(redisMs / tasks)} for each`;
        return { figure: 1000 * median(times), detail };
      }),
  },
  {
    name: "Redis's time in scripts for a queue's idle worker, each second",
    unit: ' ms',
    measure: () =>
      withQueue(async (_, read) => {
        const seconds = 10;
        await sleep(3000);
        const before = await read();
        await sleep(1000 * seconds);
        const { scripts, scriptMs } = less(await read(), before);
        return { figure: scriptMs / seconds, detail: `${scripts / seconds} scripts a second` };
      }),
  },
];
