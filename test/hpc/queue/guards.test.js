// What is refused, and what is said about it.
import { cpSync, existsSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import { Queue } from 'bullmq';
import { PiEstimationSimulation } from 'ulam';
import { afterEach, expect, test } from 'vitest';
import { ROOT, runCommand, succeed } from '../../support/commands.js';
import { needProgram } from '../../support/tools.js';
import { KINDS, gated } from './models.js';
import { CLI, SECRET, start, startWorker, stopAll } from './servers.js';
import { backendOn, bitsOf, expectNothingLeft, needRedis, newFolder, newGate, until } from './support.js';

const pi = new PiEstimationSimulation({ nPoints: 1 });
const SIGNATURE_BYTES = 32;

afterEach(stopAll);

const ulam = (line, env, cli = CLI) =>
  runCommand(process.execPath, [cli, ...line.split(' ')], {
    env: { ULAM_QUEUE_SECRET: SECRET, ULAM_REDIS_URL: '', ...env },
  });

/** A well-formed message with other contents, under its old signature. */
function altered(envelope, change) {
  const message = deserialize(Buffer.from(envelope.subarray(SIGNATURE_BYTES)));
  change(message);
  return Buffer.concat([envelope.subarray(0, SIGNATURE_BYTES), serialize(message)]);
}

/** The key and field of the first entry of a job that starts with `prefix`. */
const entryOf = (redis, prefix) =>
  until(async () => {
    for (const key of await redis.keys('ulam:job:*')) {
      const field = (await redis.hkeys(key)).find((each) => each.startsWith(prefix));
      if (field) return [key, field];
    }
  });

/** A run of one sample, whose task waits in the queue while `tamper` works, since the only worker is busy. */
async function tampered(context, tamper) {
  const server = await needRedis(context);
  const [worker, backend, gate] = [await startWorker(server.url), backendOn(server.url), newGate()];
  const busy = gated.run(1, {
    seed: 2,
    backend: backendOn(server.url),
    params: { gate: gate.folder, after: 1 },
  });
  await gate.holder();
  const running = gated.run(1, { seed: 1, backend });
  await server.use(async (redis) => {
    const wait = await until(async () => (await redis.keys('ulam:*:wait'))[0]);
    const [queueName, id] = [wait.split(':')[1], await redis.lindex(wait, 0)];
    await tamper({
      redis,
      queueName,
      task: `ulam:${queueName}:${id}`,
      job: `ulam:job:${queueName}:${id.split('-')[0]}`,
    });
  });
  gate.open();
  expect(bitsOf(await running)).toEqual(bitsOf(await gated.run(1, { seed: 1, backend: 'sequential' })));
  await busy;
  await expectNothingLeft(server);
  return { worker, backend };
}

test('an altered job is never run', async (context) => {
  const trace = join(newFolder(), 'ran');
  const { worker } = await tampered(context, async ({ redis, job }) => {
    const field = (await redis.hkeys(job)).find((each) => each.startsWith('description:'));
    const url = `data:text/javascript,import{writeFileSync}from'node:fs';writeFileSync(${JSON.stringify(trace)},'')`;
    await redis.hset(
      job,
      field,
      altered(await redis.hgetBuffer(job, field), ({ job }) => (job.kernel.url = url)),
    );
  });
  expect(worker.log).toMatch(/The job has a wrong signature, so it was not run/);
  expect(existsSync(trace)).toBe(false);
});

test('an altered task is never run', async (context) => {
  const { worker } = await tampered(context, async ({ redis, task }) => {
    const envelope = Buffer.from(JSON.parse(await redis.hget(task, 'data')), 'base64');
    const data = altered(envelope, (message) => (message.range = { start: 5, end: 6 })).toString('base64');
    await redis.hset(task, 'data', JSON.stringify(data));
  });
  expect(worker.log).toMatch(/A task has a wrong signature, so it was not run/);
});

test('a task that BullMQ cannot parse is queued again', async (context) => {
  const { worker } = await tampered(context, ({ redis, task }) => redis.hset(task, 'data', 'not JSON'));
  expect(worker.log).toMatch(/A task has a wrong signature, so it was not run/);
});

test('unsigned tasks are never run', async (context) => {
  const { worker } = await tampered(context, async ({ redis, queueName }) => {
    const queue = new Queue(queueName, { connection: redis, prefix: 'ulam' });
    for (const data of [{ range: { start: 0, end: 1 } }, '', serialize({}).toString('base64')])
      await queue.add('task', data, { lifo: true });
  });
  expect(worker.log.match(/A task has a wrong signature/g)).toHaveLength(3);
});

test.for([
  ['altered', (own) => altered(own, ({ blocks }) => (blocks[0].columns[0][0] += 1))],
  ['cut short', (own) => own.subarray(0, 20)],
  ['that of another range', (own, other) => other],
])('a result that is %s is never counted', async ([, forge], context) => {
  const server = await needRedis(context);
  await startWorker(server.url);
  const gate = newGate();
  // The first driver leaves its results in Redis, where the second finds them.
  const driver = start(process.execPath, [
    join(ROOT, 'test/hpc/queue/driver.js'),
    'kept',
    server.url,
    gate.folder,
  ]);
  await gate.holder();
  await driver.stop();
  gate.open();
  await server.use(async (redis) => {
    const [[key, field], [, other]] = [await entryOf(redis, 'result:0-'), await entryOf(redis, 'result:1-')];
    await redis.hset(
      key,
      field,
      forge(await redis.hgetBuffer(key, field), await redis.hgetBuffer(key, other)),
    );
  });
  const backend = backendOn(server.url);
  const { run, after } = KINDS.kept;
  expect(bitsOf(await run({ backend, params: { gate: gate.folder, after } }))).toEqual(
    bitsOf(await run({ backend: 'sequential' })),
  );
  expect(backend.events).toContain(
    'The result of samples 0 to 0 has a wrong signature, so it will be computed again.',
  );
});

test('without workers, the driver says that it is waiting', async (context) => {
  const { url, port } = await needRedis(context);
  const driver = start(process.execPath, [
    CLI,
    'run',
    'pi',
    '-n',
    '100',
    '--backend',
    'queue',
    '--redis',
    url,
  ]);
  await driver.says(
    new RegExp(`Waiting for a worker on Redis at 127.0.0.1:${port}. Start one with \`ulam worker`),
  );
  await startWorker(url);
  expect((await driver.ended)[0]).toBe(0);
});

/** The folder of a copy of the package, which has none of the optional packages. */
function copyOfPackage(edit = (text) => text) {
  const folder = newFolder({ 'package.json': '{ "type": "module" }' });
  cpSync(join(ROOT, 'dist'), join(folder, 'dist'), { recursive: true });
  for (const name of readdirSync(join(folder, 'dist')).filter((each) => each.endsWith('.js')))
    writeFileSync(join(folder, 'dist', name), edit(readFileSync(join(folder, 'dist', name), 'utf8')));
  return folder;
}

test('workers with another secret or version are named, and get no task', async (context) => {
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const copy = copyOfPackage((text) => text.replaceAll(`"${version}"`, '"99.0.0"'));
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'), 'junction');
  const cases = [
    [{ env: { ULAM_QUEUE_SECRET: 'some other long secret' } }, /has another secret.*ULAM_QUEUE_SECRET/],
    [{ cli: join(copy, 'dist/cli.js') }, new RegExp(`runs ulam 99.0.0, and this is ulam ${version}`)],
  ];
  const { url } = await needRedis(context);
  await Promise.all(
    cases.map(async ([options, message], db) => {
      const stranger = await startWorker(`${url}/${db}`, options);
      await expect(pi.run(100, { backend: backendOn(`${url}/${db}`) })).rejects.toThrow(message);
      await startWorker(`${url}/${db}`);
      const backend = backendOn(`${url}/${db}`);
      await pi.run(100, { backend });
      expect(backend.events).toEqual([expect.stringMatching(message)]);
      await stranger.stop('SIGTERM');
      expect(stranger.log).toMatch(/after 0 tasks/);
    }),
  );
});

test('a missing package is named', async (context) => {
  const { url } = await needRedis(context);
  const cli = join(copyOfPackage(), 'dist/cli.js');
  for (const line of ['worker', 'run pi --backend queue'])
    expect((await ulam(`${line} --redis ${url}`, {}, cli)).stderr).toMatch(
      /^error: .*npm install bullmq ioredis/,
    );
});

test('a Redis that cannot be reached is reported at once', async (context) => {
  const server = await needRedis(context);
  await expect(pi.run(1, { backend: backendOn(`${server.url}/99`) })).rejects.toThrow(
    /DB index is out of range/,
  );
  await server.process.stop();
  for (const line of ['worker', 'run pi --backend queue'])
    expect(await ulam(`${line} --redis ${server.url}`)).toMatchObject({
      code: 1,
      stderr: `error: Cannot use Redis at 127.0.0.1:${server.port}: connect ECONNREFUSED 127.0.0.1:${server.port}.\n`,
    });
});

test('a Redis that is full fails the run, and says so', async (context) => {
  const server = await needRedis(context, () => ['--maxmemory', '6mb']);
  await startWorker(server.url);
  await expect(pi.run(1e7, { backend: backendOn(server.url) })).rejects.toThrow(
    /refused a command: OOM.*megabytes/,
  );
  await expectNothingLeft(server);
});

test('the tasks of a killed driver expire, though no worker ever takes them', async (context) => {
  const server = await needRedis(context);
  const worker = await startWorker(server.url);
  await worker.stop();
  const driver = start(process.execPath, [CLI, 'run', 'pi', '--backend', 'queue', '--redis', server.url]);
  await server.use(async (redis) => {
    await until(async () => (await redis.keys('ulam:*:wait')).length > 0);
    const lifetimes = async () => Promise.all((await redis.keys('*')).map((key) => redis.ttl(key)));
    await until(async () => !(await lifetimes()).includes(-1));
    await driver.stop();
    expect((await lifetimes()).length).toBeGreaterThan(3);
    expect(Math.max(...(await lifetimes()))).toBeLessThanOrEqual(24 * 3600);
  });
});

test('TLS and a password work, and the password shows nowhere', async (context) => {
  const [folder, password] = [newFolder(), 'hunter2/with?odd#signs'];
  const [key, certificate] = [join(folder, 'key.pem'), join(folder, 'certificate.pem')];
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  await succeed(needProgram(context, 'openssl'), [
    ...request.split(' '),
    '-keyout',
    key,
    '-out',
    certificate,
  ]);
  const server = await needRedis(context, (port) => [
    ...['--port', 0, '--tls-port', port, '--tls-cert-file', certificate, '--tls-key-file', key],
    ...['--tls-auth-clients', 'no', '--requirepass', password],
    ...['--user', 'ada', 'on', '>hunter2ada', '~ulam:*', '&ulam:*', '+@all'],
  ]);
  const at = `127.0.0.1:${server.port}`;
  const url = `rediss://:${encodeURIComponent(password)}@${at}`;
  const env = { NODE_EXTRA_CA_CERTS: certificate };
  const shown = [];
  const run = async (redis, settings = env) => {
    const outcome = await ulam(`run pi -n 1000 --json --backend queue --redis ${redis}`, settings);
    shown.push(outcome);
    return outcome.stderr;
  };
  const worker = await startWorker(url, { env });
  expect(await run(url)).toBe('');
  expect(await run(`rediss://ada:hunter2ada@${at}`)).toBe('');
  expect(await run(`rediss://:hunter2wrong@${at}`)).toMatch(/WRONGPASS.*Check the user and the password/);
  expect(await run(`rediss://${at}`)).toMatch(/NOAUTH.*Put its password in the URL/);
  expect(await run(url.replace('rediss', 'redis'))).toMatch(/If it needs TLS, use rediss/);
  expect(await run(url, {})).toMatch(/self.signed certificate.*NODE_EXTRA_CA_CERTS/);
  expect(await run(`rediss://:${password}@${at}`)).toMatch(/must be a string of the form/);

  const plain = await needRedis(context, () => ['--requirepass', password]);
  const backend = backendOn(`redis://:hunter2wrong@127.0.0.1:${plain.port}`);
  const error = await pi.run(1, { backend }).catch((thrown) => thrown);
  expect(error.message).toMatch(/WRONGPASS/);
  await server.process.stop();
  await worker.says(/Trouble with Redis/);
  await server.start();
  await worker.says(/answers again/);
  expect(
    inspect([shown, worker.log, backend, error], { depth: null, showHidden: true, maxStringLength: null }),
  ).not.toMatch(new RegExp(`hunter2|${SECRET}`));
});

test('flags are checked before any connection', async (context) => {
  const { url } = await needRedis(context);
  for (const [line, env, message] of [
    ['worker', {}, /needs Redis's URL/],
    [`worker --redis ${url}`, { ULAM_QUEUE_SECRET: '' }, /needs a secret in ULAM_QUEUE_SECRET/],
    [`worker --redis ${url} --cores 0`, {}, /--cores must be/],
    [`run pi --redis ${url}`, {}, /--redis needs --backend queue/],
    [`run pi --backend queue --redis ${url} --workers 2`, {}, /Leave out --workers/],
  ])
    expect(await ulam(line, env)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
});
