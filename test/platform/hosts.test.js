// Bun, Jest, Next.js and workerd give the frozen output from the packed package, with no settings for ulam.
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, transformSync } from 'esbuild';
import { PortfolioSimulation } from 'ulam';
import { describe, expect, test } from 'vitest';
import { PRICE_FILE, installed, projectWith } from '../app/support.js';
import { fingerprintFiles } from '../support/all-fingerprints.js';
import { freePort, startServer } from '../support/browsers.js';
import { ROOT, makeFolder, runCommand, succeed } from '../support/commands.js';
import { FROZEN } from '../support/installed.js';
import { project } from '../support/project.js';
import { needTool } from '../support/tools.js';
import { TYPESCRIPT_MODEL } from '../support/typescript-model.js';
import { openPage } from '../support/web.js';

const QUIET = { DO_NOT_TRACK: '1', NEXT_TELEMETRY_DISABLED: '1' };

describe('Bun', () => {
  async function printedBy(context, files, ...args) {
    const bun = needTool(context, '.bin/bun');
    const options = { cwd: makeFolder(project, files), env: QUIET };
    return JSON.parse(await succeed(bun, ['--no-install', ...args], options));
  }
  const cli = join(installed(), 'dist/cli.js');

  test.for(['sequential', 'thread', 'process'])('gives the frozen output on %s', async (backend, context) => {
    const main = `import { fingerprints } from './all.js'; console.log(JSON.stringify(await fingerprints('${backend}')));`;
    expect(await printedBy(context, { ...fingerprintFiles(), 'main.js': main }, 'main.js')).toEqual(FROZEN);
  });

  test('is named by the doctor', async (context) => {
    const { runtime, backends } = await printedBy(context, {}, cli, 'doctor', '--json');
    expect(runtime).toMatch(/^Bun \d/);
    expect(backends).toContainEqual(expect.objectContaining({ name: 'process', available: true }));
  });

  test('runs a TypeScript model, which its workers import', async (context) => {
    const files = { 'model.ts': TYPESCRIPT_MODEL };
    const args = 'run ./model.ts -n 100 --backend process --workers 1 --json'.split(' ');
    expect((await printedBy(context, files, cli, ...args)).mean).toBe(7);
  });
});

describe.for(['node', 'jsdom'])('Jest, in its %s environment', (environment) => {
  const asCommonJs = Object.fromEntries(
    Object.entries(fingerprintFiles()).map(([name, text]) => [
      name,
      transformSync(text, { format: 'cjs' }).code,
    ]),
  );

  /** `tests` has the body of each test, by its name. */
  async function expectPasses(context, tests, env) {
    const suite = Object.entries(tests).map(
      ([name, body]) => `test('${name}', async () => { ${body} }, 170000);`,
    );
    const cwd = projectWith({ ...asCommonJs, 'package.json': '{}', 'a.test.js': suite.join('\n') });
    symlinkSync(join(ROOT, 'node_modules/h5wasm'), join(cwd, 'node_modules/h5wasm'), 'junction');
    const flags = ['-i', '--json', '--no-watchman', `--env=${environment}`, `--cacheDirectory=${cwd}/cache`];
    const { stdout, stderr } = await runCommand(needTool(context, '.bin/jest'), flags, { cwd, env });
    expect(stdout, stderr).toContain(`"numPassedTests":${suite.length},`);
  }

  const STORE = `const store = await require('ulam/hpc').openStore('a.hdf5');
    const { levels } = await require('ulam/mlmc').gbmOptionModel().run({ counts: [400, 100], seed: 1, store });
    store.close();
    expect(levels.map(({ n }) => n)).toEqual([400, 100]);`;

  test('needs no setup file', (context) =>
    expectPasses(context, {
      'every entry loads': `for (const path of Object.keys(require('ulam/package.json').exports))
        require(path.replace('.', 'ulam'));`,
      // Only the test's own hash needs what jsdom lacks here.
      'the frozen output': `const { fingerprints } = require('./all.js');
        globalThis.Blob = require('node:buffer').Blob;
        if (!crypto.subtle) crypto.subtle = require('node:crypto').subtle;
        for (const backend of ['sequential', 'thread'])
          expect(JSON.stringify(await fingerprints(backend))).toBe(${JSON.stringify(JSON.stringify(FROZEN))});`,
      'a model of its own': `const scale = 3, means = [];
        const model = require('ulam').defineSimulation({ sample: (rng) => scale * rng.normal() });
        for (const backend of ['sequential', 'thread', 'process']) for (const compile of [true, false])
          means.push((await model.run(5000, { seed: 1, backend, compile })).mean);
        expect(new Set(means).size).toBe(1);`,
      'the bytes of a file': `const bytes = Buffer.from(${JSON.stringify(PRICE_FILE)});
        expect(require('ulam/market').parsePriceHistory(bytes).closes).toHaveLength(80);`,
      'a part that loads late': `const run = new (require('ulam').PiEstimationSimulation)().run(10, { backend: 'cuda' });
        await expect(run).rejects.toMatchObject({ name: 'BackendUnavailableError', message: expect.stringMatching(/CUDA/) });`,
      'a store names the flag that it needs': `await expect((async () => { ${STORE} })())
        .rejects.toThrow('--experimental-vm-modules');`,
    }));

  test('writes a store, given that flag', (context) =>
    expectPasses(context, { store: STORE }, { NODE_OPTIONS: '--experimental-vm-modules' }));
});

test('Next.js gives the frozen output on threads, in a client page and in a route', async (context) => {
  const cwd = projectWith({
    ...fingerprintFiles(),
    'package.json': '{}',
    'app/layout.js':
      'export default function Layout({ children }) { return <html><body>{children}</body></html>; }',
    'app/page.js': `'use client';
      import { useEffect, useState } from 'react';
      import { fingerprints } from '../all.js';
      export default function Page() {
        const [text, setText] = useState();
        useEffect(() => void fingerprints('thread').catch(String).then(JSON.stringify).then(setText), []);
        return text ? <output>{text}</output> : null;
      }`,
    'app/numbers/route.js': `import { fingerprints } from '../../all.js';
      export const dynamic = 'force-dynamic';
      export const GET = async () => Response.json(await fingerprints('thread'));`,
    // The tools lie outside this project, and Turbopack reads nothing beyond its root.
    'next.config.js': "module.exports = { turbopack: { root: '/' } };",
  });
  for (const name of ['next', 'react', 'react-dom'])
    symlinkSync(needTool(context, name), join(cwd, 'node_modules', name), 'junction');
  const next = needTool(context, 'next/dist/bin/next');
  const env = { ...process.env, ...QUIET, NODE_ENV: 'production' };
  await succeed(process.execPath, [next, 'build'], { cwd, env });
  const port = await freePort();
  const origin = `http://127.0.0.1:${port}`;
  await startServer(
    context,
    [process.execPath, next, 'start', '-H', '127.0.0.1', '-p', port],
    { cwd, env },
    origin,
  );
  expect(await (await fetch(`${origin}/numbers`)).json()).toEqual(FROZEN);
  const page = await openPage(context);
  await page.goto(origin);
  expect(JSON.parse(await page.locator('output').textContent({ timeout: 0 }))).toEqual(FROZEN);
}, 400_000);

test.for([
  ['alone', '[]', "await fingerprints('sequential')", FROZEN],
  ["with Node's modules", '["nodejs_compat"]', 'null', null],
])('workerd, %s, runs plain JavaScript and says why', async ([, flags, call, expected], context) => {
  const cwd = makeFolder(project, {
    ...fingerprintFiles(),
    'worker.js': `import { PortfolioSimulation } from 'ulam';
      import { fingerprints } from './all.js';
      export default { async test() {
        const { mean, metadata } = await new PortfolioSimulation().run(20000, { seed: 1 });
        console.log(JSON.stringify({ mean, ...metadata, found: ${call} }));
      } };`,
  });
  await build({
    entryPoints: [join(cwd, 'worker.js')],
    bundle: true,
    format: 'esm',
    outfile: join(cwd, 'bundle.js'),
  });
  writeFileSync(
    join(cwd, 'config.capnp'),
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [(name = "main", worker = (
      modules = [(name = "bundle.js", esModule = embed "bundle.js")],
      compatibilityDate = "2026-06-01", compatibilityFlags = ${flags}))]);`,
  );
  const { code, stdout, stderr } = await runCommand(
    needTool(context, '.bin/workerd'),
    ['test', 'config.capnp'],
    { cwd },
  );
  expect(code, stderr).toBe(0);
  const outcome = JSON.parse(/\{.*\}/.exec(stdout + stderr)[0]);
  const { mean } = await new PortfolioSimulation().run(20_000, { seed: 1 });
  expect(outcome).toMatchObject({ mean, backend: 'sequential', kernel: 'js', found: expected });
  expect(outcome.reason).toMatch(/runtime that can compile WebAssembly/i);
  expect(outcome.reason).not.toMatch(/unsafe-eval|policy/);
});
