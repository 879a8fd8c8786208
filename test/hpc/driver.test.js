// What the driver does around a scheduler. Shell scripts stand in for Slurm's commands, so the order of events is fixed.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { SlurmBackend } from 'ulam/hpc';
import { MemoryStore, syntheticModel } from 'ulam/mlmc';
import { expect, test } from 'vitest';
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
    sbatch: `mkdir "$0.lost" 2>/dev/null || echo "$(basename "$PWD")|0|PENDING|Priority" >"$0.queue"; echo 7`,
    squeue: 'cat sbatch.queue 2>/dev/null; true',
  });
  const call = async () => (await node(CLI, 'run', 'pi', '-n', '2', ...ON_SLURM, '--detach')).stderr;
  expect([await call(), await call(), await call()]).toEqual([
    expect.stringMatching(/^Submitted/),
    expect.stringMatching(/^Task 0 .* submitted again\.\nSubmitted/),
    expect.stringMatching(/^The cluster is still at work/),
  ]);
});

test('a renewal that would not wait is refused, as it might never end', async () => {
  const [flaky, store] = [syntheticModel({ failureRate: 0.2 }), new MemoryStore()];
  await flaky.run({ counts: [40], seed: 1, store });
  const backend = new SlurmBackend({ folder: makeFolder(project), wait: false });
  await expect(flaky.renew(store, { backend })).rejects.toThrow(/renew must wait/);
});
