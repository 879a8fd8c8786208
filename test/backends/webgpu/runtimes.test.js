// The packed package on SwiftShader, in each runtime. WebAssembly is the source of every expected value.
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeFolder, runCommand, runDeno, succeed } from '../../support/commands.js';
import { EXAMPLES, MODES } from '../../support/every-model.js';
import { project } from '../../support/project.js';
import { needTool } from '../../support/tools.js';
import { openPage, serve } from '../../support/web.js';
import { vulkanEnvironment } from './support.js';

const installed = join(project, 'node_modules/ulam');
const helper = { 'every-model.js': readFileSync(new URL('../../support/every-model.js', import.meta.url)) };
const N = 2000;
/** In standard deviations. Up to 500 steps, each off by at most 6e-8 of a value that is at most 30 deviations. */
const ROUNDING = 1e-3;

const comparison = (library, examples) => `import * as ulam from '${library}';
  import { compareEveryModel } from './every-model.js';
  const load = (name) => import('${examples}/models/' + name + '.mjs');
  const outcome = compareEveryModel(ulam, load, 'webgpu', ${N}, ${ROUNDING});`;
const printing = (examples) => `${comparison('ulam', examples)} console.log(JSON.stringify(await outcome));`;

function expectAgreement({ words, models }) {
  expect(Object.keys(words)).toEqual(MODES);
  for (const output of Object.values(words).flat())
    expect(output).toMatchObject({ kernel: 'wgsl', unequal: 0 });
  expect(Object.keys(models)).toEqual(expect.arrayContaining(['heston', ...EXAMPLES]));
  for (const [name, outputs] of Object.entries(models)) {
    for (const { kernel, far, errors, spread } of outputs) {
      expect(kernel).toBe('wgsl');
      // A flipped branch is about a one in 1e5 chance for each sample.
      expect(far, name).toBeLessThanOrEqual(2);
      expect(errors, name).toBeLessThan(0.2);
      expect(spread, name).toBeLessThan(0.2 / Math.sqrt(2 * N));
    }
  }
}

/** A project of its own, where ulam can find the package `webgpu`. */
function withDawn(context, files) {
  const cwd = makeFolder(project, { ...files, 'node_modules/.keep': '' });
  symlinkSync(needTool(context, 'webgpu'), join(cwd, 'node_modules/webgpu'));
  cpSync(installed, join(cwd, 'node_modules/ulam'), { recursive: true });
  return { cwd, env: vulkanEnvironment(context) };
}

test('Node agrees with WebAssembly, and then exits', async (context) => {
  const options = withDawn(context, { ...helper, 'main.mjs': printing('./node_modules/ulam/examples') });
  expectAgreement(JSON.parse(await succeed(process.execPath, ['main.mjs'], options)));
});

test('so does Deno, with no permission but to read the examples', async (context) => {
  const cwd = makeFolder(project, { ...helper, 'main.js': printing(`file://${installed}/examples`) });
  const printed = await runDeno(
    needTool(context, '.bin/deno'),
    { cwd, env: vulkanEnvironment(context) },
    '--allow-read',
  );
  expectAgreement(JSON.parse(printed));
});

test('so does Chromium', async (context) => {
  const cdn = await serve(context, installed, { 'access-control-allow-origin': '*' });
  const folder = makeFolder(project, {
    ...helper,
    'index.html': `<script type="importmap">{ "imports": { "ulam": "${cdn}/dist/ulam.min.mjs" } }</script>
      <script type="module">${comparison('ulam', `${cdn}/examples`)} window.outcome = outcome;</script>`,
  });
  const page = await openPage(context, ['--enable-unsafe-webgpu']);
  const complaints = [];
  page.on(
    'console',
    (message) => /WGSL|shader|buffer/i.test(message.text()) && complaints.push(message.text()),
  );
  await page.goto(await serve(context, folder));
  expectAgreement(await page.evaluate(() => globalThis.outcome));
  expect(complaints).toEqual([]);
});

test('the probe refuses lavapipe, which cuts loops short', async (context) => {
  const cwd = makeFolder(project, {
    'main.js': `import { PiEstimationSimulation, isWebGpuAvailable } from 'ulam';
      const error = await new PiEstimationSimulation().run(10, { backend: 'webgpu' }).catch(String);
      console.log(await isWebGpuAvailable(), error);`,
  });
  const printed = await runDeno(needTool(context, '.bin/deno'), {
    cwd,
    env: vulkanEnvironment(context, 'lavapipe'),
  });
  expect(printed).toMatch(
    /^false BackendUnavailableError: .*llvmpipe.* failed the check of known answers: a long loop gave/,
  );
});

test('without the package webgpu, the error gives the command that installs it', async () => {
  const { code, stderr } = await runCommand(process.execPath, [
    join(installed, 'dist/cli.js'),
    'run',
    'pi',
    '--backend',
    'webgpu',
  ]);
  expect([code, stderr]).toEqual([1, expect.stringContaining('npm install webgpu')]);
});

test('the command finds the adapter, and runs on it', async (context) => {
  const options = withDawn(context);
  const ulam = (...args) => succeed(process.execPath, ['node_modules/ulam/dist/cli.js', ...args], options);
  expect(await ulam('doctor')).toMatch(
    /webgpu +available.*\n.*SwiftShader.*software, so auto never chooses it/i,
  );
  const { metadata } = JSON.parse(await ulam('run', 'merton', '--backend', 'webgpu', '--json'));
  expect(metadata).toMatchObject({ backend: 'webgpu', kernel: 'wgsl' });
});
