// What needs no scheduler. The output of qstat is written from the OpenPBS manual, qstat(1B).
import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import fc from 'fast-check';
import { PiEstimationSimulation, defineSimulation } from 'ulam';
import { PbsBackend, SlurmBackend } from 'ulam/hpc';
import { MemoryStore, syntheticModel } from 'ulam/mlmc';
import { describe, expect, inject, test, vi } from 'vitest';
import { parseQstat } from '../../src/hpc/cluster/qstat.ts';
import { cutIntoTasks, gapsIn } from '../../src/hpc/cluster/sizing.ts';
import { makeFolder, runCommand } from '../support/commands.js';
import { missing } from '../support/tools.js';
import { CLI, awkwardFolder } from './support.js';

const HEADER = `Job id            Name             User              Time Use S Queue
----------------  ---------------- ----------------  -------- - -----\n`;
const row = (id, state, name = 'ulam0123456789') =>
  `${id.padEnd(18)}${name.padEnd(17)}analyst           00:00:01 ${state} workq\n`;
const statesOf = (stdout, status = 0, stderr = '') =>
  parseQstat({ status, stdout, stderr }).map(({ index, phase }) => [index, phase === 'over']);

describe('qstat', () => {
  test('lists the subjobs of an array, of which only X has ended', () => {
    const rows = [row('7[].server', 'B'), ...[...'XRQEH'].map((state, i) => row(`7[${i}].server`, state))];
    expect(statesOf(HEADER + rows.join(''))).toEqual([
      [0, true],
      [1, false],
      [2, false],
      [3, false],
      [4, false],
    ]);
  });

  test('lists a single job, or an array as a whole', () => {
    for (const state of 'BEFHMQRSTUW')
      for (const id of ['7.server', '7[].server'])
        expect(statesOf(HEADER + row(id, state))).toEqual([[undefined, state === 'F']]);
  });

  test('cuts long ids, and a cut index is not trusted', () => {
    expect(statesOf(HEADER + row('1234567[12].pbs-*', 'X') + row('123456789012[123*', 'R'))).toEqual([
      [12, true],
      [undefined, false],
    ]);
  });

  test('complains of jobs that have ended, and still lists the others', () => {
    const finished =
      'qstat: 6[].server Job has finished, use -x or -H to obtain historical job information\n';
    expect(statesOf(HEADER + row('7.server', 'R'), 35, finished)).toEqual([[undefined, false]]);
    expect(statesOf('', 153, 'qstat: Unknown Job Id 6.server\n')).toEqual([]);
  });

  test('that fails, or prints something else, is not taken to mean that jobs have ended', () => {
    expect(() =>
      statesOf('', 255, 'Connection refused\nqstat: cannot connect to server head (errno=15010)\n'),
    ).toThrow(/cannot connect/);
    expect(() => statesOf('', 1)).toThrow(/status 1/);
    expect(() => statesOf('7.server|R\n')).toThrow(/cannot read/);
  });
});

test('with the ids and variables of OpenPBS, an array is submitted, watched and run', async (context) => {
  if (process.platform === 'win32') missing(context, 'job scripts need bash');
  const bin = makeFolder(inject('scratch'));
  const programs = {
    qsub: `echo "$@" >"$0.args"; script=$PWD/job.sh; cd /; for i in 0 1; do PBS_ARRAY_INDEX=$i bash "$script"; done; echo '7[].server'`,
    qstat: `echo "$@" >"$0.args"; echo 'qstat: 7[].server Job has finished, use -x or -H' >&2; exit 35`,
  };
  for (const [name, text] of Object.entries(programs))
    writeFileSync(join(bin, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  const line =
    'run pi -n 1000 --seed 1 --json --backend pbs --job-cores 2 --job-memory 1.5G --job-queue workq --sample-seconds 2';
  const { stdout } = await runCommand(process.execPath, [CLI, ...line.split(' ')], {
    cwd: awkwardFolder(),
    env: { PATH: bin + delimiter + process.env.PATH },
  });
  expect(JSON.parse(stdout).mean).toBe((await new PiEstimationSimulation().run(1000, { seed: 1 })).mean);
  expect(readFileSync(join(bin, 'qsub.args'), 'utf8')).toMatch(
    /^-V .* -l select=1:ncpus=2:mem=1536mb,walltime=01:00:00 -q workq -N ulam\w{10} -r y -J 0-1 job.sh\n$/,
  );
  expect(readFileSync(join(bin, 'qstat.args'), 'utf8')).toBe('-t 7[].server\n');
});

test('tasks cover exactly what is missing, within their time', () => {
  const block = fc.tuple(fc.nat(300), fc.nat(60)).map(([start, length]) => ({ start, end: start + length }));
  const within =
    (index) =>
    ({ start, end }) =>
      index >= start && index < end;
  fc.assert(
    fc.property(
      fc.array(block),
      fc.integer({ min: 1, max: 8 }),
      fc.integer({ min: 1, max: 30 }),
      (covered, cores, sampleSeconds) => {
        const range = { start: 20, end: 280 };
        const tasks = cutIntoTasks(gapsIn(range, covered), { cores, sampleSeconds }, 20, Infinity);
        for (let index = 0; index < 360; index++)
          if (tasks.filter(within(index)).length !== +(within(index)(range) && !covered.some(within(index))))
            return false;
        return tasks.every(
          ({ start, end }) => Math.ceil((end - start) / cores) * sampleSeconds <= Math.max(20, sampleSeconds),
        );
      },
    ),
  );
});

test.for([
  [{ time: '30' }, /such as "1:30:00"/],
  [{ memory: '4000' }, /such as "500M"/],
  [{ queue: 'a; b' }, /queue may have only/],
  [{ setup: 'module load' }, /setup must be a list/],
  [{ time: 60, taskSeconds: 600 }, /taskSeconds must be .* at most 60/],
  [{ core: 4 }, /Did you mean "cores"/],
])('%o is refused', ([options, message]) => {
  for (const Backend of [SlurmBackend, PbsBackend]) expect(() => new Backend(options)).toThrow(message);
});

test('a model that cannot leave its thread is refused before anything is submitted', async () => {
  let outer = 1;
  const run = defineSimulation({ sample: () => outer++ }).run(10, {
    backend: new SlurmBackend({ folder: awkwardFolder() }),
  });
  await expect(run).rejects.toThrow(/changes `outer`/);
});

test.for([
  ['--job-queue short', /--job-queue needs --backend slurm/],
  ['--backend slurm', /give --seed/],
  ['--backend slurm --seed 1', /sbatch is not on the PATH/],
])('ulam run pi %s fails', async ([flags, message]) => {
  const { code, stderr } = await runCommand(process.execPath, [CLI, 'run', 'pi', ...flags.split(' ')], {
    cwd: awkwardFolder(),
    env: { PATH: '' },
  });
  expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
});

test('a run that does not wait is refused if no later call could collect it', async () => {
  const backend = new SlurmBackend({ folder: awkwardFolder(), wait: false });
  await expect(new PiEstimationSimulation().run(10, { backend })).rejects.toThrow(/needs a seed/);
  await expect(syntheticModel().run({ counts: [5], seed: 1, backend })).rejects.toThrow(/needs a store/);
});

test('onTask names the job and the task of each sample of each level', async (context) => {
  if (process.platform === 'win32') missing(context, 'job scripts need bash');
  const bin = makeFolder(inject('scratch'));
  for (const [name, text] of Object.entries({ qsub: "echo '7[].server'", qstat: 'exit 0' }))
    writeFileSync(join(bin, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  vi.stubEnv('PATH', bin + delimiter + process.env.PATH);
  context.onTestFinished(() => vi.unstubAllEnvs());
  const tasks = [];
  const backend = new PbsBackend({
    ...{ folder: awkwardFolder(), cores: 1, memory: '1G', sampleSeconds: 1, taskSeconds: 10, wait: false },
    onTask: (task) => tasks.push(task),
  });
  const run = syntheticModel().run({ counts: [20, 5], seed: 1, store: new MemoryStore(), backend });
  await expect(run).rejects.toThrow('The cluster is still at work');
  expect(tasks.toSorted((a, b) => a.level - b.level)).toEqual([
    { job: '7[].server', task: 0, level: 0, start: 0, end: 10 },
    { job: '7[].server', task: 1, level: 0, start: 10, end: 20 },
    { job: '7[].server', task: 0, level: 1, start: 0, end: 5 },
  ]);
});
