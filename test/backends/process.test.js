import { spawn } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as ulam from 'ulam';
import { afterEach, expect, test } from 'vitest';
import { makeFolder, runCommand, runDeno } from '../support/commands.js';
import { fingerprint } from '../support/fingerprint.js';
import { expectSameBits } from '../support/numbers.js';
import { project } from '../support/project.js';
import { outwaitProgressInterval } from '../support/threads.js';
import { needTool } from '../support/tools.js';
import { openPage, serve } from '../support/web.js';

const { BackendUnavailableError, PortfolioSimulation, ProcessBackend, closeWorkers, defineSimulation } = ulam;
const portfolio = new PortfolioSimulation({ years: 1 });
const ON_TWO = { seed: 1, backend: 'process', nWorkers: 2 };
const expected = await portfolio.run(200_000, { seed: 1, backend: 'thread' });

afterEach(closeWorkers);

/** Collects the children that start from now until the test ends. */
function watchChildren({ onTestFinished }, onStart = () => {}) {
  const started = [];
  const listener = ({ process: child }) => child.once('spawn', () => onStart(child, started.push(child)));
  subscribe('child_process', listener);
  onTestFinished(() => void unsubscribe('child_process', listener));
  return started;
}

test('tuned kernels have the same bits as on threads', async () => {
  expect(await fingerprint(ulam, { backend: 'process', nWorkers: 3 })).toEqual(
    await fingerprint(ulam, { backend: 'thread' }),
  );
});

test('so do compiled models, and overlapping runs share the children', async (context) => {
  const started = watchChildren(context);
  const model = defineSimulation({
    params: { weights: [1, 2, 3] },
    sample: (rng, { weights }) => weights[rng.integer(0, 3)] * Math.exp(rng.normal()),
  });
  const run = (backend) => model.run(10_007, { seed: 1, compile: true, backend });
  const backend = new ProcessBackend({ nWorkers: 2 });
  const [onThreads, ...others] = await Promise.all(['thread', backend, backend].map(run));
  for (const { results, metadata } of others) {
    expectSameBits(results, onThreads.results);
    expect(metadata.reason).toBe('A compiled SIMD kernel ran on 2 processes, as requested.');
  }
  expect(started).toHaveLength(2);
});

test("a killed child's block is run again", async (context) => {
  const started = watchChildren(context);
  let isKilled = false;
  const onProgress = (completed) => {
    if (isKilled) return;
    if (completed < 1000) return outwaitProgressInterval();
    isKilled = true;
    for (const child of started) child.kill('SIGKILL');
  };
  expectSameBits((await portfolio.run(200_000, { ...ON_TWO, onProgress })).results, expected.results);
  expect(started.length).toBeGreaterThan(2);
});

test('a child that is killed as it starts, or while idle, is replaced', async (context) => {
  const started = watchChildren(context, (child, count) => count === 1 && child.kill('SIGKILL'));
  expectSameBits((await portfolio.run(200_000, ON_TWO)).results, expected.results);
  expect(started).toHaveLength(3);
  for (const child of started) child.kill('SIGKILL');
  expectSameBits((await portfolio.run(200_000, ON_TWO)).results, expected.results);
});

test.for([
  ['process.exit(7)', 'it exited with code 7'],
  ["process.kill(process.pid, 'SIGKILL')", 'it got SIGKILL'],
])('a model that calls %s gives a clear error, and spares the program', async ([crash, cause]) => {
  const url = join(makeFolder(project, { 'model.js': `export default () => ${crash};` }), 'model.js');
  const model = defineSimulation({ sample: () => 0, module: { url } });
  const error = await model.run(1, { ...ON_TWO, compile: false }).catch((caught) => caught);
  expect(error).toBeInstanceOf(BackendUnavailableError);
  expect(error.message).toBe(`3 workers in a row died on samples 0 to 0. The last cause: ${cause}.`);
  expectSameBits((await portfolio.run(9, ON_TWO)).results, expected.results.subarray(0, 9));
});

test.for([
  ['module', "import { PortfolioSimulation } from 'ulam';"],
  ['commonjs', "const { PortfolioSimulation } = require('ulam');"],
])('a %s program exits by itself', async ([type, head]) => {
  const script = `${head} new PortfolioSimulation({ years: 1 }).run(200000, ${JSON.stringify(ON_TWO)})
    .then(({ mean }) => console.log(mean));`;
  expect(
    await runCommand(process.execPath, [`--input-type=${type}`, '-e', script], { cwd: project }),
  ).toEqual({
    code: 0,
    stdout: `${expected.mean}\n`,
    stderr: '',
  });
});

test.for([
  ['idle', 'exits'],
  ['idle', 'is killed'],
  ['in mid-sample', 'exits'],
  ['in mid-sample', 'is killed'],
])('no child that is %s outlives a parent that %s', async ([state, ending], context) => {
  const cwd = makeFolder(project, {
    'model.js': `import { writeSync } from 'node:fs';
      export default () => { ${state === 'idle' ? '' : 'writeSync(1, `${process.pid}\\n`); for (;;);'} return process.pid; };`,
    'main.js': `import { defineSimulation } from 'ulam';
      process.stdin.on('data', () => process.exit());
      const model = defineSimulation({ sample: () => 0, module: { url: new URL('model.js', import.meta.url) } });
      console.log((await model.run(1, { backend: 'process', compile: false })).mean);`,
  });
  const parent = spawn(process.execPath, ['main.js'], { cwd, stdio: ['pipe', 'pipe', 'inherit'] });
  context.onTestFinished(() => void parent.kill('SIGKILL'));
  const child = Number(await once(parent.stdout, 'data'));
  expect(child).not.toBe(parent.pid);
  expect(process.kill(child, 0)).toBe(true);
  // The child shares its parent's output, which therefore ends only when both have gone.
  const hasEnded = () => parent.stdout.readableEnded;
  context.onTestFinished(() => void (hasEnded() || process.kill(child, 'SIGKILL')));
  if (ending === 'exits') parent.stdin.write('exit');
  else parent.kill('SIGKILL');
  await expect.poll(hasEnded, { timeout: 30_000 }).toBe(true);
});

const REFUSAL = 'BackendUnavailableError: A worker could not start: child processes need Node.';
const ATTEMPT = "new ulam.PortfolioSimulation().run(9, { backend: 'process' }).catch(String)";

test('Deno refuses it clearly', async (context) => {
  const cwd = makeFolder(project, {
    'main.js': `import * as ulam from 'ulam'; console.log(await ${ATTEMPT});`,
  });
  expect(await runDeno(needTool(context, '.bin/deno'), { cwd })).toBe(`${REFUSAL}\n`);
});

test('so does a browser', async (context) => {
  const page = await openPage(context);
  const folder = makeFolder(project, {
    'index.html': '<script src="ulam.js"></script>',
    'ulam.js': readFileSync(join(project, 'node_modules/ulam/dist/ulam.min.js')),
  });
  await page.goto(await serve(context, folder));
  expect(await page.evaluate(ATTEMPT)).toBe(REFUSAL);
});
