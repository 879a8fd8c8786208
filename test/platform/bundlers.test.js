// An application that is built by real bundlers, and runs in a real browser or in Deno.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { APP, expectSameReport } from '../support/app.js';
import { makeFolder, runDeno } from '../support/commands.js';
import { project } from '../support/project.js';
import { needTool, requireTool } from '../support/tools.js';
import { openPage, serve } from '../support/web.js';
import { report } from './app/report.js';

const original = await report();

const worker = (file) => `() => new Worker(new URL('./${file}', import.meta.url), { type: 'module' })`;

/** A model that imports a package, and hides a name from `uses`, so that only `module` can bring it to workers. */
const modelFile = (module = 'undefined') => `import { defineSimulation } from 'ulam';
  import { afterFees } from './payoffs.js';
  export default defineSimulation({ name: 'Fees', module: ${module}, sample: (rng) => afterFees(5 * rng.random()) });`;

const FILES = {
  ...APP,
  'self.js': modelFile(`{ url: ${worker('self.js')} }`),
  'meta.js': modelFile('{ url: import.meta.url }'),
  'apart.js': modelFile(),
  'lazy.js': `import { defineSimulation } from 'ulam';
    const sample = async (rng) => (await import('./later.js')).scale * rng.random();
    export default defineSimulation({ sample });`,
  'later.js': 'export const scale = 3;',
  'bare.js': 'const scale = new Map([[0, 3]]); export default (rng) => scale.get(0) * rng.random();',
  'eager.js': `import { defineSimulation } from 'ulam';
    defineSimulation({ sample: () => 1 }).run(1);`,
};

/** `more` adds the forms of `module` that only one bundler has. */
const mainFile = (head = '', more = '') => `import { PortfolioSimulation, defineSimulation } from 'ulam';
  import { outcomeOf, report } from './report.js';
  import self from './self.js';
  import meta from './meta.js';
  import apart from './apart.js';
  import lazy from './lazy.js';
  import bare from './bare.js';
  ${head}
  const at = (url, { name, singleSimulation: sample }) => defineSimulation({ name, sample, module: { url } });
  const forms = {
    self,
    meta,
    apart: at(${worker('apart.js')}, apart),
    lazy: at(${worker('lazy.js')}, lazy),
    eager: at(${worker('eager.js')}, apart),
    bare: at(new URL('./bare.js', import.meta.url), { singleSimulation: bare }),
    ${more}
  };
  document.title = 'Models';
  window.outcome = (async () => {
    const modules = {};
    for (const [name, model] of Object.entries(forms)) {
      const { samples } = await outcomeOf(model, { backend: 'sequential' });
      const onThread = await outcomeOf(model, { backend: 'thread' });
      modules[name] = onThread.error ?? (onThread.samples === samples ? 'same' : 'different');
    }
    const tuned = await outcomeOf(new PortfolioSimulation({ years: 1 }), { backend: 'thread' });
    return { ...(await report()), tuned, modules };
  })();`;

async function outcomeAt(context, url) {
  const page = await openPage(context);
  await page.goto(url);
  await page.waitForFunction(() => 'outcome' in globalThis);
  return page.evaluate(() => globalThis.outcome);
}

const ADVISES = expect.stringMatching(
  /^CompileError: Workers could not import .*With a bundler, write `url: /,
);
const IN_EVERY_BUILD = {
  self: 'same',
  apart: 'same',
  lazy: 'same',
  bare: 'same',
  eager: expect.stringMatching(/^CompileError: .* calls run when it is imported/),
};

async function expectAppWorks(context, url, modules) {
  const outcome = await outcomeAt(context, url);
  expect(outcome.tuned).toMatchObject({ backend: 'thread', kernel: 'wasm' });
  expectSameReport(outcome, original);
  expect(outcome.modules).toEqual({ ...IN_EVERY_BUILD, ...modules });
}

describe('Vite', () => {
  const configFor = () => ({
    root: makeFolder(project, {
      ...FILES,
      'package.json': '{ "type": "module" }',
      'index.html': '<script type="module" src="/main.js"></script>',
      'main.js': mainFile(
        "import address from './apart.js?worker&url'; import Start from './apart.js?worker';",
        'address: at(address, apart), constructed: at(() => new Start(), apart),',
      ),
    }),
    configFile: false,
    logLevel: 'error',
  });
  const OWN_FORMS = { address: 'same', constructed: 'same' };

  test('in development', async (context) => {
    const { createServer } = requireTool(context, 'vite');
    const server = await createServer({ ...configFor(), server: { host: '127.0.0.1', port: 0 } });
    context.onTestFinished(() => server.close());
    await server.listen();
    await expectAppWorks(context, server.resolvedUrls.local[0], { ...OWN_FORMS, meta: 'same' });
  });

  test.for([
    ['/', 'dist', '/'],
    ['./', '', '/dist/'],
  ])('in production, with the base %s', async ([base, served, path], context) => {
    const config = configFor();
    await requireTool(context, 'vite').build({ ...config, base });
    const origin = await serve(context, join(config.root, served));
    await expectAppWorks(context, origin + path, { ...OWN_FORMS, meta: ADVISES });
  });
});

test.for(['development', 'production'])('webpack, in %s, served from a sub-folder', async (mode, context) => {
  const folder = makeFolder(project, { ...FILES, 'main.js': mainFile() });
  const stats = await promisify(requireTool(context, 'webpack'))({
    mode,
    context: folder,
    entry: './main.js',
    output: { path: join(folder, 'dist') },
  });
  expect(stats.toJson('errors-only').errors).toEqual([]);
  writeFileSync(join(folder, 'dist/index.html'), '<script src="main.js"></script>');
  await expectAppWorks(context, `${await serve(context, folder)}/dist/`, { meta: ADVISES });
});

test("without 'unsafe-eval', compiled models and `module` use threads, and auto finishes the rest", async (context) => {
  const folder = makeFolder(project, {
    ...FILES,
    'index.html': '<script type="module" src="/main.js"></script>',
    'main.js': `import { defineSimulation } from 'ulam';
      import { MODELS } from './models.js';
      import { outcomeOf } from './report.js';
      import self from './self.js';
      const slow = defineSimulation({
        sample(rng) {
          for (const end = performance.now() + 1; performance.now() < end; );
          return rng.random();
        },
      });
      const thread = { backend: 'thread' };
      // In turn, so that auto finds a thread running, and cannot finish before one has started.
      window.outcome = (async () => [
        await outcomeOf(MODELS.barrier, thread),
        await outcomeOf(self, thread),
        await outcomeOf(slow, thread),
        await outcomeOf(slow, { nWorkers: 2 }),
        await outcomeOf(slow, { backend: 'sequential' }),
      ])();`,
  });
  await requireTool(context, 'vite').build({ root: folder, configFile: false, logLevel: 'error' });
  const policy = "script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:";
  const origin = await serve(context, join(folder, 'dist'), { 'content-security-policy': policy });
  const [compiled, imported, named, auto, sequential] = await outcomeAt(context, origin);
  expect(compiled).toEqual(original.models.barrier.thread);
  expect(imported).toMatchObject({ backend: 'thread', kernel: 'js' });
  expect(named.error).toMatch(/^CompileError: .*unsafe-eval.*`module`/);
  expect(auto).toMatchObject({
    samples: sequential.samples,
    backend: 'sequential',
    reason: expect.stringMatching(/unsafe-eval.*`module`/),
  });
});

describe('Deno', () => {
  test('runs compiled and self-contained models on threads, with no permissions', async (context) => {
    const main = "import { report } from './report.js'; console.log(JSON.stringify(await report()));";
    const cwd = makeFolder(project, { ...APP, 'main.js': main });
    expectSameReport(JSON.parse(await runDeno(needTool(context, '.bin/deno'), { cwd })), original);
  });

  test('runs a `module` that it may read, and otherwise names the permission', async (context) => {
    const deno = needTool(context, '.bin/deno');
    const cwd = makeFolder(project, {
      ...FILES,
      'main.js': `import { outcomeOf } from './report.js'; import model from './meta.js';
        const run = (backend) => outcomeOf(model, { backend });
        console.log(JSON.stringify([await run('sequential'), await run('thread')]));`,
    });
    const [{ samples }, allowed] = JSON.parse(await runDeno(deno, { cwd }, `--allow-read=${project}`));
    expect(allowed).toMatchObject({ backend: 'thread', samples });
    expect(JSON.parse(await runDeno(deno, { cwd }))[1].error).toMatch(/could not import .*--allow-read/);
  });
});
