// Three workers give the bits of a local run, whatever happens to them, to Redis and to the driver.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { deserialize } from 'node:v8';
import { afterEach, describe, expect, test } from 'vitest';
import { KINDS, TALLY, WIDE, deadly, gated } from './models.js';
import { start, startWorker, stopAll, withLock } from './servers.js';
import { backendOn, bitsOf, expectNothingLeft, needRedis, newGate, until } from './support.js';

const DRIVER = fileURLToPath(new URL('driver.js', import.meta.url));

/** For tests that wait until a worker counts as lost. */
const SHORT_LOCK = withLock(2);

afterEach(stopAll);

async function startThree(context, options) {
  const server = await needRedis(context);
  const workers = await Promise.all([0, 1, 2].map(() => startWorker(server.url, options)));
  return { server, workers, backend: backendOn(server.url) };
}

/** The tasks that have been taken and not handed in: the key of each, and the names of its takers. */
async function takenTasks(redis) {
  const jobs = await Promise.all(
    (await redis.keys('ulam:job:*')).map(async (job) => [job, await redis.hgetall(job)]),
  );
  return jobs.flatMap(([job, fields]) =>
    Object.entries(fields)
      .filter(([field, takers]) => field.startsWith('task:') && takers)
      .map(([field, takers]) => ({ key: `${job.replace(':job', '')}-${field.slice(5)}`, takers })),
  );
}

/** Each is called while `worker` is in the middle of a task, and must open the gate. */
const MISHAPS = {
  async 'a worker is killed'({ worker, gate }) {
    await worker.stop();
    gate.open();
  },
  async 'a worker is paused past its lock, and then resumes'({ worker, gate, server, backend }) {
    worker.kill('SIGSTOP');
    const held = (await server.use(takenTasks)).filter(({ takers }) => takers.includes(`/${worker.pid}/`));
    expect(held).not.toEqual([]);
    await until(() =>
      backend.events.some((event) => event.includes(`/${worker.pid}/`) && /stopped answering/.test(event)),
    );
    // Its task is back in the queue, or with another worker, before it wakes and hands in its own result.
    await server.use(async (redis) => {
      // BullMQ counts a task's stalls in `stc`. Another worker may have finished it already.
      for (const { key } of held)
        await until(async () => (await redis.hget(key, 'stc')) || !(await redis.exists(key)));
    });
    worker.kill('SIGCONT');
    gate.open();
  },
  async 'Redis restarts with nothing'({ gate, server }) {
    await server.process.stop();
    gate.open();
    await server.start();
  },
  async 'Redis restarts from its disk'({ gate, server }) {
    await server.use((redis) => redis.save());
    await server.process.stop();
    gate.open();
    await server.start();
  },
};

describe.each(Object.entries(KINDS))('a %s run has the bits of a local one', (kind, { run, after, n }) => {
  let local;
  const expected = () => (local ??= run({ backend: 'sequential' }).then(bitsOf));

  test.for(Object.keys(MISHAPS))('when %s', async (mishap, context) => {
    const { server, workers, backend } = await startThree(context, SHORT_LOCK);
    const gate = newGate();
    const disturb = async () => {
      const holder = await gate.holder();
      await MISHAPS[mishap]({ worker: workers.find(({ pid }) => pid === holder), gate, server, backend });
    };
    const [result] = await Promise.all([run({ backend, params: { gate: gate.folder, after } }), disturb()]);
    expect(bitsOf(result)).toEqual(await expected());
    await expectNothingLeft(server);
  });

  test('when the driver is killed, and the next one finds its work', async (context) => {
    const { server, backend } = await startThree(context);
    const gate = newGate();
    const driver = start(process.execPath, [DRIVER, kind, server.url, gate.folder]);
    await gate.holder();
    await driver.stop();
    gate.open();
    await server.use(async (redis) => {
      await until(async () => (await redis.keys('ulam:*-*-*')).length === 0);
      // A task leaves the queue before its result is handed in.
      await until(async () => (await takenTasks(redis)).length === 0);
    });
    const lifetimes = await server.use(async (redis) =>
      Promise.all((await redis.keys('ulam:job:*')).map((key) => redis.ttl(key))),
    );
    expect(lifetimes.length).toBeGreaterThan(0);
    expect(Math.min(...lifetimes)).toBeGreaterThan(0);

    expect(bitsOf(await run({ backend, params: { gate: gate.folder, after } }))).toEqual(await expected());
    expect(backend.events.join()).toMatch(/Found earlier work/);
    // Workers repeat at most one sample in 32, as a check. Starting again would repeat `after` or more.
    expect(TALLY * statSync(join(gate.folder, 'tally')).size).toBeLessThan(n + n / 32);
    await expectNothingLeft(server);
  });
});

test('a restarted driver finds the summaries that the first one had joined', async (context) => {
  const server = await needRedis(context);
  await startWorker(server.url);
  const [{ run, after, n }, gate] = [WIDE, newGate()];
  const driver = start(process.execPath, [DRIVER, 'wide', server.url, gate.folder]);
  await gate.holder();
  // Only a worker's own result has a pace.
  const isJoined = ([field, envelope]) =>
    field.startsWith('result:') && !deserialize(envelope.subarray(32)).sampleMs;
  await server.use((redis) =>
    until(async () => {
      const jobs = await Promise.all((await redis.keys('ulam:job:*')).map((key) => redis.hgetallBuffer(key)));
      return jobs.flatMap(Object.entries).some(isJoined);
    }),
  );
  await driver.stop();
  gate.open();
  const result = await run({ backend: backendOn(server.url), params: { gate: gate.folder, after } });
  expect(bitsOf(result)).toEqual(bitsOf(await run({ backend: 'sequential' })));
  expect(TALLY * statSync(join(gate.folder, 'tally')).size).toBeLessThan(n + n / 32);
});

test('a worker that is stopped gives its task back, and one that joins takes it', async (context) => {
  const server = await needRedis(context);
  const [first, backend, gate] = [await startWorker(server.url), backendOn(server.url), newGate()];
  const { run, after } = KINDS.kept;
  const running = run({ backend, params: { gate: gate.folder, after } });
  await gate.holder();
  expect(await first.stop('SIGTERM')).toBe(0);
  await until(() => backend.events.some((event) => /Waiting for a worker/.test(event)));
  gate.open();
  const second = await startWorker(server.url);
  expect(bitsOf(await running)).toEqual(bitsOf(await run({ backend: 'sequential' })));
  expect(backend.events.join()).not.toMatch(/stopped answering/);
  await second.stop('SIGTERM');
  expect(await server.use((redis) => redis.keys('*'))).toEqual([expect.stringMatching(/stalled-check$/)]);
});

test('a sample that outlasts the lock keeps its task', async (context) => {
  const server = await needRedis(context);
  await startWorker(server.url, withLock(4));
  const [backend, gate] = [backendOn(server.url), newGate()];
  const running = KINDS.kept.run({ backend, params: { gate: gate.folder, after: 1 } });
  await gate.holder();
  await server.use(async (redis) => {
    const [lock] = await redis.keys('ulam:*:lock');
    const [token, since] = [await redis.get(lock), Date.now()];
    await until(async () => {
      expect(await redis.get(lock)).toBe(token);
      return Date.now() - since > 5000;
    });
  });
  gate.open();
  await running;
  expect(backend.events).toEqual([]);
});

test('a block that kills whatever computes it fails the run, with the cause', async (context) => {
  const { server, backend } = await startThree(context);
  await expect(deadly.run(5000, { seed: 1, backend })).rejects.toMatchObject({
    name: 'BackendUnavailableError',
    message: expect.stringMatching(
      /on every worker that took it.*samples \d+ to \d+ died, as it got SIGKILL/,
    ),
  });
  await expectNothingLeft(server);
});

test('a block that kills the workers themselves fails the run, though none is left', async (context) => {
  const { backend } = await startThree(context, SHORT_LOCK);
  await expect(deadly.run(1, { seed: 1, backend, params: { victim: 'worker', share: 1 } })).rejects.toThrow(
    /3 workers in a row died while they computed samples 0 to 0/,
  );
});

test('one bad machine does not fail a run', async (context) => {
  const server = await needRedis(context);
  const [backend, gate] = [backendOn(server.url), newGate()];
  // The good worker is busy, so the bad one gets the task again and again.
  await startWorker(server.url);
  const busy = gated.run(1, {
    seed: 1,
    backend: backendOn(server.url),
    params: { gate: gate.folder, after: 1 },
  });
  await gate.holder();
  const bad = await startWorker(server.url);
  const running = deadly.run(1, { seed: 1, backend, params: { only: bad.pid } });
  await bad.says(/(A task failed[^]*){4}/);
  gate.open();
  expect((await running).nSimulations).toBe(1);
  expect(backend.events.join()).toMatch(/will be tried again.*SIGKILL/);
  await busy;
});

test('a run gives up on a Redis that stays away, and the backend works again once it is back', async (context) => {
  const server = await needRedis(context);
  await startWorker(server.url);
  const [backend, gate] = [backendOn(server.url, { outageSeconds: 4 }), newGate()];
  const { run, after } = KINDS.kept;
  const running = run({ backend, params: { gate: gate.folder, after } });
  await gate.holder();
  await server.process.stop();
  await expect(running).rejects.toThrow(/does not answer \(connect ECONNREFUSED.*Gave up after 4 s/);
  expect(backend.events.join()).toMatch(/does not answer.*Trying again/);
  gate.open();
  await server.start();
  expect(bitsOf(await run({ backend }))).toEqual(bitsOf(await run({ backend: 'sequential' })));
});
