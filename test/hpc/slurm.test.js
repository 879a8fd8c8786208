// Against the real Slurm of .ci/slurm, and through its wrappers for PBS.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { BlackScholesSimulation, PendingError, PortfolioSimulation, defineSimulation } from 'ulam';
import { PbsBackend, SlurmBackend } from 'ulam/hpc';
import { syntheticModel } from 'ulam/mlmc';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { makeFolder, runCommand, succeed } from '../support/commands.js';
import { expectSameBits, statisticsOf } from '../support/numbers.js';
import { project } from '../support/project.js';
import { needProgram } from '../support/tools.js';
import { TYPESCRIPT_MODEL } from '../support/typescript-model.js';
import { CLI, awkwardFolder, needSlurm, until } from './support.js';

beforeEach(needSlurm);

const portfolio = new PortfolioSimulation({ years: 1 });
const SAMPLES = 3001;
/** Three tasks of one core each. */
const THREE_TASKS = { cores: 1, sampleSeconds: 1, taskSeconds: 1500, time: 3000 };

async function expectLocalBits(run, model = portfolio, n = SAMPLES, options = {}) {
  const [found, expected] = [await run, await model.run(n, { seed: 1, ...options })];
  expectSameBits(found.results ?? [], expected.results ?? []);
  expect(statisticsOf(found)).toEqual(statisticsOf(expected));
}

/** A backend in a folder of its own. With `gated`, task 1 of an array waits until the file `gate` exists. */
function cluster(options, { Backend = SlurmBackend, gated = false } = {}) {
  const [folder, gate, events] = [awkwardFolder(), join(makeFolder(project), 'gate'), []];
  const setup = gated ? [gateLine(gate)] : [];
  const make = (more) =>
    new Backend({
      folder,
      setup,
      pollSeconds: 0.3,
      onEvent: (event) => events.push(event),
      ...options,
      ...more,
    });
  const run = (more, runOptions) => portfolio.run(SAMPLES, { seed: 1, backend: make(more), ...runOptions });
  return { folder, events, make, run, gate };
}

const gateLine = (gate) =>
  `if [ "$SLURM_ARRAY_TASK_ID" = 1 ]; then echo "$SLURM_JOB_ID" >${gate}.$SLURM_JOB_NAME; until [ -e ${gate} ]; do sleep 0.1; done; fi`;

/** The id of a task that waits at the gate. */
const heldAt = (gate) =>
  until(() => {
    const name = readdirSync(join(gate, '..')).find((each) => each.startsWith('gate.'));
    return name && readFileSync(join(gate, '..', name), 'utf8').trim();
  });

const filesIn = (folder, pattern) =>
  readdirSync(folder, { recursive: true }).filter((name) => pattern.test(name));
const stateOf = async (id) => (await succeed('scontrol', ['show', 'job', id])).match(/JobState=(\w+)/)[1];
const cancel = async (id) =>
  succeed('scancel', [`${(await succeed('scontrol', ['show', 'job', id])).match(/ArrayJobId=(\d+)/)[1]}_1`]);

test("a node builds a native kernel in its own cache, and gives WebAssembly's bits", async () => {
  const cache = join(makeFolder(project), 'kernels');
  const run = cluster({ ...THREE_TASKS, setup: [`export ULAM_NATIVE_CACHE=${cache}`] }).run(
    {},
    { native: true },
  );
  await expectLocalBits(run);
  expect(readdirSync(cache)).toEqual([expect.stringMatching(`^${(await run).metadata.native}-`)]);
});

test('a pilot takes the whole node, and uses every core', async () => {
  const { run, folder, events } = cluster({ queue: 'batch', memory: '1G', time: '0:05:00' });
  const result = await run({}, { profile: true });
  expect(result.metadata.backend).toBe('slurm');
  expectSameBits(result.results, (await portfolio.run(SAMPLES, { seed: 1 })).results);
  const job = await succeed('scontrol', [
    'show',
    'job',
    events[0].match(/job (\d+): a pilot for 3,001 samples/)[1],
  ]);
  for (const fact of ['Partition=batch', 'TimeLimit=00:05:00', 'NumCPUs=3', 'MinMemoryNode=1G'])
    expect(job).toContain(fact);
  const tracks = result.profile.toTrace().traceEvents.filter(({ cat }) => cat === 'compute');
  expect(new Set(tracks.map(({ tid }) => tid)).size).toBe(3);
  expect(readdirSync(folder)).toEqual([]);
});

test('the pilot sizes the array, and no more than maxTasks are queued', async () => {
  const slow = defineSimulation({
    sample: (rng) => new Promise((resolve) => setTimeout(resolve, 400, rng.random())),
  });
  const { make, events } = cluster({ cores: 1, taskSeconds: 0.3, maxTasks: 3 });
  await expectLocalBits(slow.run(5, { seed: 1, backend: make() }), slow, 5);
  expect(events.slice(0, 2)).toEqual([
    expect.stringMatching(/a pilot/),
    expect.stringMatching(/3 tasks for 3 samples/),
  ]);
});

test('text and nulls are counted in the tasks of a streaming run', async () => {
  const model = defineSimulation({
    sample: (rng) => ({ x: rng.random() < 0.1 ? null : 1, kind: rng.random() < 0.3 ? 'a' : 'b' }),
  });
  const options = { seed: 1, keepResults: false, compile: false };
  const backend = cluster({ cores: 1, sampleSeconds: 1e-6 }).make();
  const [found, expected] = [await model.run(3e6, { ...options, backend }), await model.run(3e6, options)];
  expect(found.toJSON().outputs).toEqual(expected.toJSON().outputs);
});

test('a streaming run comes back reduced, with the same bits', async () => {
  const [option, options] = [new BlackScholesSimulation({ nSteps: 1 }), { keepResults: false }];
  const backend = cluster({ cores: 1, sampleSeconds: 1e-4, taskSeconds: 700, time: 2000 }).make();
  await expectLocalBits(option.run(2e7, { seed: 1, backend, ...options }), option, 2e7, options);
});

test('Greeks submit all their variants at once', async () => {
  const option = new BlackScholesSimulation({ nSteps: 1 });
  const { make, events } = cluster({ cores: 1, sampleSeconds: 1 });
  const greeks = (backend) => option.calculateGreeks(100, { seed: 1, backend });
  await expect(greeks(make({ wait: false }))).rejects.toThrow(PendingError);
  expect(events).toHaveLength(17);
  expect({ ...(await greeks(make())) }).toEqual({ ...(await greeks('sequential')) });
  expect(events).toHaveLength(17);
});

describe.for([SlurmBackend, PbsBackend])('$name', (Backend) => {
  test('submits a task that was cancelled again, and gives the bits of a local run', async () => {
    const { run, events, gate } = cluster(THREE_TASKS, { Backend, gated: true });
    const running = run();
    await cancel(await heldAt(gate));
    await expectLocalBits(running);
    expect(events).toEqual([
      expect.stringMatching(/3 tasks for 3,001 samples/),
      expect.stringMatching(/Task 1 of job \d+ ended .*without samples 1001 to 2001/),
      expect.stringMatching(/1 task for 1,001 samples/),
    ]);
  });

  test('cancels its jobs on an abort', async () => {
    const { run, gate, folder } = cluster(THREE_TASKS, { Backend, gated: true });
    const stop = new AbortController();
    const running = run({}, { signal: stop.signal });
    const id = await heldAt(gate);
    stop.abort();
    await expect(running).rejects.toThrow(/aborted/);
    expect(filesIn(folder, /job\.sh/)).toEqual([]);
    await until(async () => (await stateOf(id)) !== 'COMPLETING');
    expect(await stateOf(id)).toBe('CANCELLED');
  });

  test("gives the scheduler's reason for a refusal at once", () =>
    expect(cluster({ queue: 'nowhere' }, { Backend }).run()).rejects.toThrow(/invalid partition/i));
});

test('without waiting, a later call collects the work, and a damaged part is computed again', async () => {
  const { run, folder, events } = cluster(THREE_TASKS);
  await expect(run({ wait: false })).rejects.toThrow(PendingError);
  const parts = await until(() => filesIn(folder, /\.part$/).length === 3 && filesIn(folder, /\.part$/));
  const bytes = readFileSync(join(folder, parts[0]));
  bytes[5000] ^= 1;
  writeFileSync(join(folder, parts[0]), bytes);
  await expectLocalBits(run());
  expect(events.filter((event) => /Submitted/.test(event))).toEqual([
    expect.stringMatching(/3 tasks/),
    expect.stringMatching(/1 task for 1,001/),
  ]);
});

test('a task that keeps failing ends the run, with its log', () =>
  expect(cluster({ cores: 1, retries: 1, setup: ['no-such-module load'] }).run()).rejects.toThrow(
    /FAILED.*on attempt 2\. Its log ends:\n.*no-such-module: command not found/,
  ));

test('a job that can never start ends the run', () =>
  expect(cluster({ cores: 1, queue: 'short' }).run()).rejects.toThrow(
    /can never start: it is PENDING, Partition/,
  ));

describe('a bad node', () => {
  const onPair = { ...THREE_TASKS, queue: 'pair' };
  const nodesOf = async (id) =>
    (await succeed('squeue', ['-h', '-r', '-t', 'all', '-j', id, '-o', '%T %N'])).split('\n');

  test('whose Prolog fails costs only its own task', async () => {
    const broken = join(dirname(process.env.SLURM_CONF), 'broken-n2');
    writeFileSync(broken, '');
    onTestFinished(async () => {
      rmSync(broken);
      await succeed('scontrol', ['update', 'nodename=n2', 'state=resume']);
    });
    const { run, events } = cluster(onPair);
    await expectLocalBits(run());
    expect(events).toEqual([
      expect.stringMatching(/3 tasks for 3,001 samples/),
      expect.stringMatching(/was held \(PENDING, launch failed requeued held\).* submitted again/),
      expect.stringMatching(/1 task for (1,001|999) samples/),
    ]);
    expect(await succeed('sinfo', ['-h', '-R', '-o', '%N %E'])).toBe('n2 Prolog error\n');
    const first = await nodesOf(events[0].match(/job (\d+)/)[1]);
    expect(first.filter((line) => line.startsWith('CANCELLED'))).toHaveLength(1);
    expect(first.join()).not.toMatch(/PENDING/);
  });

  test('that Slurm takes for good is avoided', async () => {
    // Slurm gives a job the first free node.
    await until(async () => (await succeed('sinfo', ['-h', '-p', 'pair', '-o', '%t'])) === 'idle\n');
    const { run, events } = cluster({ queue: 'pair', cores: 1, setup: ['[ "$SLURMD_NODENAME" != n2 ]'] });
    await expectLocalBits(run());
    expect(events.slice(3, 5)).toEqual([
      expect.stringMatching(/ended \(FAILED on n2, NonZeroExitCode\)/),
      expect.stringMatching(/a pilot for 3,001 samples, avoiding n2/),
    ]);
  });

  test('is not avoided if there is no other', () =>
    expect(cluster({ cores: 1, retries: 2, setup: ['ls no-such-file'] }).run()).rejects.toThrow(
      /FAILED on n1.*on attempt 3\. Its log ends:\n.*no-such-file/,
    ));
});

describe('a run finishes under', () => {
  /** No task ends before the limit has been met. */
  function limited(options) {
    const met = join(makeFolder(project), 'met');
    const found = cluster({
      ...options,
      args: ['--qos=few'],
      setup: [`until [ -e ${met} ]; do sleep 0.1; done`],
    });
    void until(() => found.events.some((event) => /QOSMaxSubmitJobPerUserLimit/.test(event))).then(() =>
      writeFileSync(met, ''),
    );
    return found;
  }
  const sizesIn = (events) =>
    events.flatMap((event) => event.match(/: (\d+) tasks? for/)?.[1] ?? []).map(Number);

  test('a submit limit of 2, with 5 tasks', async () => {
    const { run, events } = limited({ ...THREE_TASKS, taskSeconds: 601 });
    await expectLocalBits(run());
    expect(events[1]).toMatch(/queue is full, with 2 tasks of this run.*QOSMaxSubmitJobPerUserLimit/);
    expect(sizesIn(events).reduce((sum, size) => sum + size)).toBe(5);
  });

  test('a submit limit of 2, which 3 levels share', async () => {
    const [model, options] = [syntheticModel(), { counts: [40, 20, 10], seed: 1 }];
    const { make, events } = limited({ cores: 1, sampleSeconds: 1e-6 });
    const [found, expected] = [await model.run({ ...options, backend: make() }), await model.run(options)];
    expect([found.mean, found.stdError]).toEqual([expected.mean, expected.stdError]);
    expect(events).toContainEqual(expect.stringMatching(/QOSMaxSubmitJobPerUserLimit/));
  });

  test('a MaxArraySize of 8, with 9 tasks', async () => {
    const { run, events } = cluster({ ...THREE_TASKS, taskSeconds: 334 });
    await expectLocalBits(run());
    expect(sizesIn(events)).toEqual([4, 4, 1]);
    expect(events[3]).toMatch(/Larger arrays were refused.*Invalid job array specification/);
  });
});

test("a person's hold is told, and respected until it is lifted", async () => {
  const { run, events } = cluster({ cores: 1, sampleSeconds: 0.1, args: ['--hold'] });
  const running = run();
  const [, id] = await until(() => events[1]?.match(/job (\d+) is PENDING, JobHeld.* The run waits/));
  await succeed('scontrol', ['release', id]);
  await expectLocalBits(running);
  expect(events).toHaveLength(2);
});

test('the first sample that throws is reported, as on any backend', async () => {
  const model = defineSimulation({
    sample(rng) {
      if (rng.random() < 0.002) throw new Error('no luck');
      return 1;
    },
  });
  const { make, folder } = cluster(THREE_TASKS);
  const [found, expected] = await Promise.all(
    [make(), 'sequential'].map((backend) => model.run(SAMPLES, { seed: 1, backend }).catch(String)),
  );
  expect([found, expected]).toEqual([expected, expect.stringMatching(/Sample \d+ failed: no luck/)]);
  await until(() => filesIn(folder, /\.last$|job\.sh/).length === 0);
});

describe('the command', () => {
  const numbersOf = (stdout) => {
    const { mean, std, percentiles, components } = JSON.parse(stdout);
    return { mean, std, percentiles, components };
  };
  const command = (line, more = []) => [CLI, ...line.split(' '), '--seed', '1', '--json', ...more];
  const onSlurm = (gate, seconds) => [
    '--backend',
    'slurm',
    '--job-cores',
    '1',
    '--sample-seconds',
    seconds,
    '--job-setup',
    gateLine(gate),
  ];

  test('has its tasks import a TypeScript model', async () => {
    const cwd = makeFolder(project, { 'model.ts': TYPESCRIPT_MODEL });
    const args = command('run ./model.ts -n 100 --backend slurm --job-cores 1 --sample-seconds 0.1');
    expect(JSON.parse(await succeed(process.execPath, args, { cwd })).mean).toBe(7);
  });

  describe.for([
    ['a portfolio', 'run portfolio -n 3001 --years 1', '0.5'],
    ['the Darcy example', 'mlmc run darcy out --counts 8,2,2', '4'],
  ])('runs %s with the bits of a local run', ([, line, seconds]) => {
    let local;
    const expected = () =>
      (local ??= succeed(process.execPath, command(line), { cwd: awkwardFolder() }).then(numbersOf));
    const setUp = (context) => {
      needProgram(context, 'gmsh');
      const gate = join(makeFolder(project), 'gate');
      return { gate, cwd: awkwardFolder(), args: command(line, onSlurm(gate, seconds)) };
    };

    test('when a task is cancelled', async (context) => {
      const { gate, cwd, args } = setUp(context);
      const running = runCommand(process.execPath, args, { cwd });
      await cancel(await heldAt(gate));
      writeFileSync(gate, '');
      const { stdout, stderr } = await running;
      expect(stderr).toMatch(/CANCELLED.* They are submitted again/);
      expect(numbersOf(stdout)).toEqual(await expected());
    });

    test('when the driver is killed, and started again', async (context) => {
      const { gate, cwd, args } = setUp(context);
      const driver = spawn(process.execPath, args, { cwd, stdio: 'ignore' });
      await heldAt(gate);
      await until(() => filesIn(cwd, /\.part$/).length > 0);
      driver.kill('SIGKILL');
      await once(driver, 'exit');
      expect((await runCommand(process.execPath, [...args, '--detach'], { cwd })).code).toBe(75);
      writeFileSync(gate, '');
      const { stdout, stderr } = await runCommand(process.execPath, args, { cwd });
      expect(stderr).not.toMatch(/Submitted/);
      expect(numbersOf(stdout)).toEqual(await expected());
      expect(filesIn(cwd, /jobs/)).toEqual([]);
    });
  });

  test('outlasts a scheduler that does not answer', async (context) => {
    const cwd = awkwardFolder();
    const bin = makeFolder(project);
    for (const program of ['sbatch', 'squeue']) {
      const failTwice = `for n in 1 2; do if mkdir "$0.$n" 2>/dev/null; then echo 'Unable to contact slurm controller' >&2; exit 1; fi; done`;
      writeFileSync(
        join(bin, program),
        `#!/bin/sh\n${failTwice}\nexec ${needProgram(context, program)} "$@"\n`,
        { mode: 0o755 },
      );
    }
    const env = { PATH: bin + delimiter + process.env.PATH };
    const flags = [
      '--backend',
      'slurm',
      '--job-cores',
      '1',
      '--job-setup',
      `until [ -e ${bin}/squeue.2 ]; do sleep 0.1; done`,
    ];
    const { stdout, stderr } = await runCommand(
      process.execPath,
      command('run portfolio -n 3001 --years 1', flags),
      { cwd, env },
    );
    expect(stderr).toMatch(/^sbatch failed: Unable.*\nSubmitted.*\nsqueue failed: Unable.*\n$/);
    expect(JSON.parse(stdout).mean).toBe((await portfolio.run(SAMPLES, { seed: 1 })).mean);
  });
});
