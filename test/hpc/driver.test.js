// What the driver does around a scheduler. Shell scripts stand in for its commands, so the order of events is fixed.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { PiEstimationSimulation } from 'ulam';
import { SlurmBackend } from 'ulam/hpc';
import { MemoryStore, syntheticModel } from 'ulam/mlmc';
import { describe, expect, test } from 'vitest';
import { makeFolder, runCommand } from '../support/commands.js';
import { project } from '../support/project.js';
import { missing } from '../support/tools.js';
import { CLI, until } from './support.js';

const RUN_AT_ONCE = 'SLURM_ARRAY_TASK_ID=0 bash job.sh; echo 7';
const ON_SLURM = '--seed 1 --backend slurm --job-cores 1 --sample-seconds 1'.split(' ');

function standIn(context, programs, files = {}) {
  if (process.platform === 'win32') missing(context, 'job scripts need bash');
  const cwd = makeFolder(project);
  for (const [name, text] of Object.entries({ sbatch: 'echo 7', squeue: '', scancel: '', ...programs }))
    writeFileSync(join(cwd, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  const env = { PATH: cwd + delimiter + process.env.PATH };
  return { cwd, node: (...args) => runCommand(process.execPath, args, { cwd, env }) };
}

const model = (sample) => `import { existsSync } from 'node:fs'; import { defineSimulation } from 'ulam';
  export default defineSimulation({ module: { url: import.meta.url }, sample() { ${sample} } });`;

/** A rejection ends this script at once. With `abort`, it gives up when it has submitted. */
const SCRIPT = `import { SlurmBackend } from 'ulam/hpc'; import model from './model.js';
  const stop = new AbortController();
  const onEvent = () => process.argv[2] === 'abort' && stop.abort();
  const backend = new SlurmBackend({ cores: 1, sampleSeconds: 1, onEvent });
  console.log(String((await model.run(2, { seed: 1, backend, signal: stop.signal })).mean));`;

test('a failure that ended a script is not served again once its cause is mended', async (context) => {
  const sample = "if (!existsSync('licence')) throw new Error('no licence'); return 5;";
  const { cwd, node } = standIn(
    context,
    { sbatch: RUN_AT_ONCE },
    { 'model.js': model(sample), 'run.js': SCRIPT },
  );
  expect((await node('run.js')).stderr).toMatch(/Sample 0 failed: no licence/);
  writeFileSync(join(cwd, 'licence'), '');
  expect(await node('run.js')).toMatchObject({ code: 0, stdout: '5\n' });
});

test('an abort that ends a script still cancels its job', async (context) => {
  const files = { 'model.js': model('return 5;'), 'run.js': SCRIPT };
  const { cwd, node } = standIn(context, { scancel: 'echo "$@" >draft; mv draft cancelled' }, files);
  expect((await node('run.js', 'abort')).stderr).toMatch(/aborted/);
  await until(() => existsSync(join(cwd, 'cancelled')));
  expect(readFileSync(join(cwd, 'cancelled'), 'utf8')).toMatch(/^--name=ulam\w{10}\n$/);
});

test('a model file that is edited while its job waits stops the run', async (context) => {
  // What it imports keeps it from being compiled, and sent whole.
  const giving = (value) => model(`return existsSync('.') ? ${value} : 0;`);
  const files = { 'model.js': giving(5), 'edited.js': giving(6) };
  const { node } = standIn(context, { sbatch: RUN_AT_ONCE }, files);
  const edit = ['--job-setup', 'cp edited.js model.js'];
  const { code, stderr } = await node(CLI, 'run', './model.js', '-n', '2', ...ON_SLURM, ...edit);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/model\.js has changed since the run began/)]);
});

test('detached calls tell of a lost task once', async (context) => {
  const { node } = standIn(context, {
    // The first job vanishes, and the second waits.
    sbatch: `mkdir "$0.lost" 2>/dev/null || echo "$(basename "$PWD")|0|PENDING|batch||Priority" >"$0.queue"; echo 7`,
    squeue: 'cat sbatch.queue 2>/dev/null; true',
  });
  const call = async () => (await node(CLI, 'run', 'pi', '-n', '2', ...ON_SLURM, '--detach')).stderr;
  expect([await call(), await call(), await call()]).toEqual([
    expect.stringMatching(/^Submitted/),
    expect.stringMatching(/^Task 0 .* submitted again\.\nSubmitted/),
    expect.stringMatching(/^The cluster is still at work/),
  ]);
});

test('without onEvent, a wait that ulam does not know is told on the console, once', async (context) => {
  const script = SCRIPT.replace(', onEvent }', ' }');
  const { node } = standIn(
    context,
    {
      sbatch: 'echo "$PWD" >"$0.folder"; echo 7',
      // The task runs at the third poll.
      squeue: `cd "$(cat sbatch.folder)"; for n in 1 2; do
        if mkdir "$0.$n" 2>/dev/null; then echo "$(basename "$PWD")|0|PENDING|batch||NewReason"; exit; fi
      done; bash job.sh`,
    },
    { 'model.js': model('return 5;'), 'run.js': script },
  );
  expect(await node('run.js')).toEqual({
    code: 0,
    stdout: '5\n',
    stderr: 'ulam: 1 task of job 7 is PENDING, NewReason. The run waits, but someone may have to act.\n',
  });
});

/** Three tasks of 600 samples. */
const PI = [CLI, ...'run pi -n 1800 --json'.split(' '), ...ON_SLURM];
const localPi = async () => (await new PiEstimationSimulation().run(1800, { seed: 1 })).mean;

describe('a limit on submissions', () => {
  const refusingArrays = (refusal) => `case "$*" in *--array=0-0*) ${RUN_AT_ONCE};; *) ${refusal};; esac`;

  test.for([
    // The real sbatch goes on like this for two minutes.
    [
      'MaxJobCount',
      "echo 'sbatch: error: Slurm temporarily unable to accept job, sleeping and retrying' >&2; exec sleep 170",
    ],
    ["a site's own words", "echo 'sbatch: error: Ask the help desk' >&2; exit 1"],
  ])('is met with smaller arrays: %s', async ([, refusal], context) => {
    const { stdout, stderr } = await standIn(context, { sbatch: refusingArrays(refusal) }).node(...PI);
    expect(stderr).toMatch(
      /^(Submitted job 7: 1 task.*\n){3}Larger arrays were refused. sbatch failed: (Slurm temporarily|Ask the help desk)/,
    );
    expect(JSON.parse(stdout).mean).toBe(await localPi());
  });

  test('that allows no array at all is met with plain jobs', async (context) => {
    const sbatch = `case "$*" in *--array*) echo 'Invalid job array specification' >&2; exit 1;; esac; bash job.sh; echo 7`;
    const { stdout } = await standIn(context, { sbatch }).node(...PI);
    expect(JSON.parse(stdout).mean).toBe(await localPi());
  });

  test("that the user's other jobs fill leaves a detached call pending", async (context) => {
    const sbatch = "echo 'sbatch: error: MaxSubmitJobsPerAccount' >&2; exit 1";
    expect(await standIn(context, { sbatch }).node(...PI, '--detach')).toMatchObject({
      code: 75,
      stderr: expect.stringMatching(/MaxSubmitJobsPerAccount.*\n.*queue is full/),
    });
  });
});

describe('PBS', () => {
  const ON_PBS = [CLI, ...'run pi -n 1800 --json --seed 1 --backend pbs'.split(' ')];
  const host = (name, cores) =>
    `${name}\n     state = free\n     resources_available.mem = 8gb\n     resources_available.ncpus = ${cores}\n\n`;

  test.for([
    [
      [],
      host('a', 4),
      /select=1:ncpus=4:mem=8192mb:ompthreads=1,walltime=01:00:00,place=exclhost /,
      /4 cores and 8,192 MB/,
    ],
    [
      ['--job-cores', '1'],
      host('a', 4),
      /select=1:ncpus=1:mem=2048mb,walltime=01:00:00 /,
      /1 core and 2,048 MB/,
    ],
    [[], '', /select=1:ncpus=1,walltime=01:00:00,place=exclhost /, /may get only 1 core/],
  ])('is asked for cores and memory by number: %#', async ([flags, nodes, request, news], context) => {
    const programs = { qsub: 'echo "$@" >"$0.args"; echo 7.server', pbsnodes: 'cat nodes' };
    const { node, cwd } = standIn(context, programs, { nodes });
    expect((await node(...ON_PBS, ...flags, '--detach')).stderr).toMatch(news);
    expect(readFileSync(join(cwd, 'qsub.args'), 'utf8')).toMatch(request);
  });

  test('holds an array whose subjob cannot start, and its tasks that wait are replaced', async (context) => {
    const { node, cwd } = standIn(context, {
      // Of the first array, only subjob 0 runs.
      qsub: `if mkdir "$0.first" 2>/dev/null; then basename "$PWD" >"$0.name"; set 7 0; else set 8 0 1; fi
        id=$1; shift; for i; do PBS_ARRAY_INDEX=$i bash job.sh; done; echo "$id[].server"`,
      qstat: `name=$(cat qsub.name); [ -e qdel.args ] && exit
        if [ "$1" = -t ]; then printf "7[%s].server $name me 0 %s workq\\n" '' H 0 X 1 H 2 Q; exit; fi
        printf 'Job Id: 7[].server\\n    Job_Name = %s\\n    job_state = H\\n' "$name"
        printf '    comment = Job Array Held, too many failed attempts to run subjob 7[1].se\\n\\trver\\n'`,
      qdel: 'echo "$@" >"$0.args"',
    });
    const flags = '--job-cores 1 --job-memory 1G --sample-seconds 1'.split(' ');
    const { stdout, stderr } = await node(...ON_PBS, ...flags);
    expect(stderr).toMatch(/Task 1 of job 7\[\].server was held .*too many failed.*7\[1\].server\) without/);
    expect(readFileSync(join(cwd, 'qdel.args'), 'utf8')).toBe('7[1].server 7[2].server\n');
    expect(JSON.parse(stdout).mean).toBe(await localPi());
  });
});

test('a renewal that would not wait is refused, as it might never end', async () => {
  const [flaky, store] = [syntheticModel({ failureRate: 0.2 }), new MemoryStore()];
  await flaky.run({ counts: [40], seed: 1, store });
  const backend = new SlurmBackend({ folder: makeFolder(project), wait: false });
  await expect(flaky.renew(store, { backend })).rejects.toThrow(/renew must wait/);
});
