// One seed must give the same bits in every runtime, and keep giving them in every release.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as ulam from 'ulam';
import { describe, expect, test } from 'vitest';
import { makeFolder, runDeno, succeed } from '../support/commands.js';
import { fingerprint, fingerprintOnEachWorkerCount } from '../support/fingerprint.js';
import { project } from '../support/project.js';
import { needTool } from '../support/tools.js';
import { openPage, serve } from '../support/web.js';

const installed = join(project, 'node_modules/ulam');
const helper = { 'fingerprint.js': readFileSync(new URL('../support/fingerprint.js', import.meta.url)) };
const expected = await fingerprint(ulam, { backend: 'sequential' });
const onEveryWorkerCount = Array(5).fill(expected);

test('the seeded output is the frozen one', () => {
  expect(expected).toEqual(JSON.parse(readFileSync(new URL('frozen.json', import.meta.url), 'utf8')));
});

test('Node gives the same bits on any number of workers, and as plain JavaScript', async () => {
  expect(await fingerprintOnEachWorkerCount(ulam)).toEqual(onEveryWorkerCount);
  expect(await fingerprint(ulam, { backend: 'sequential', compile: false })).toEqual(expected);
});

test('so does an engine without WebAssembly', async () => {
  const script = `import * as ulam from 'ulam'; import { fingerprint } from './fingerprint.js';
    console.log(JSON.stringify(await fingerprint(ulam, { backend: 'sequential' })));`;
  const flags = ['--no-expose-wasm', '--input-type=module', '-e', script];
  expect(JSON.parse(await succeed(process.execPath, flags, { cwd: makeFolder(project, helper) }))).toEqual(
    expected,
  );
});

describe('Deno gives the same bits, with no permission to read or run', () => {
  async function hashesInDeno(context, specifier, ...flags) {
    const cwd = makeFolder(project, {
      ...helper,
      'main.js': `import * as ulam from '${specifier}';
        import { fingerprintOnEachWorkerCount } from './fingerprint.js';
        console.log(JSON.stringify(await fingerprintOnEachWorkerCount(ulam)));`,
    });
    return JSON.parse(await runDeno(needTool(context, '.bin/deno'), { cwd }, ...flags));
  }

  test('from node_modules', async (context) => {
    expect(await hashesInDeno(context, 'ulam')).toEqual(onEveryWorkerCount);
  });

  test('from a URL', async (context) => {
    const cdn = await serve(context, installed);
    const hashes = await hashesInDeno(
      context,
      `${cdn}/dist/ulam.min.mjs`,
      `--allow-import=${new URL(cdn).host}`,
    );
    expect(hashes).toEqual(onEveryWorkerCount);
  });
});

describe('Chromium, with the script on a second origin', () => {
  /** `script` is an async function's body. It runs as the page's own code, so a policy applies to it. */
  async function runInPage(context, script, policy) {
    const cdn = await serve(context, installed);
    const folder = makeFolder(project, {
      ...helper,
      'index.html': `<script src="${cdn}/dist/ulam.min.js"></script><script type="module" src="main.js"></script>`,
      'main.js': `import * as helper from './fingerprint.js'; window.outcome = (async () => { ${script} })();`,
    });
    const page = await openPage(context);
    await page.goto(await serve(context, folder, policy ? { 'content-security-policy': policy(cdn) } : {}));
    return page.evaluate(() => globalThis.outcome);
  }

  test('gives the same bits, without cross-origin isolation', async (context) => {
    const script = 'return [crossOriginIsolated, await helper.fingerprintOnEachWorkerCount(ulam)];';
    expect(await runInPage(context, script)).toEqual([false, onEveryWorkerCount]);
  });

  test('loads the ES module too', async (context) => {
    const cdn = await serve(context, installed, { 'access-control-allow-origin': '*' });
    const script = `return helper.fingerprint(await import('${cdn}/dist/ulam.min.mjs'), { backend: 'thread' });`;
    expect(await runInPage(context, script)).toEqual(expected);
  });

  test.for(['sequential', 'thread'])('keeps drawing frames during a run on %s', async (backend, context) => {
    const script = `const controller = new AbortController();
      let frames = 0;
      (function count() { if (++frames < 10) requestAnimationFrame(count); else controller.abort('drawn'); })();
      const options = { backend: '${backend}', keepResults: false, signal: controller.signal };
      return new ulam.PortfolioSimulation().run(1e12, options).catch((reason) => reason);`;
    expect(await runInPage(context, script)).toBe('drawn');
  });

  const auto = (n) => `const n = ${n}, sim = new ulam.PortfolioSimulation();
    const { mean, metadata } = await sim.run(n, { seed: 1, nWorkers: 2 });
    return { mean, ...metadata, named: await sim.run(9, { backend: 'thread' }).then(() => 'ran', (error) => error.name) };`;
  const autoMean = async (n) => (await new ulam.PortfolioSimulation().run(n, { seed: 1 })).mean;

  test('finishes, and says why, under a policy without blob workers', async (context) => {
    const outcome = await runInPage(
      context,
      // Enough to repay starting workers.
      auto(200_000),
      (cdn) => `script-src 'self' ${cdn} 'wasm-unsafe-eval'; worker-src 'self'`,
    );
    expect(outcome).toMatchObject({
      mean: await autoMean(200_000),
      backend: 'sequential',
      kernel: 'wasm',
      named: 'BackendUnavailableError',
    });
    expect(outcome.reason).toMatch(/worker-src blob:/);
  });

  test('finishes, and says why, under a policy without WebAssembly', async (context) => {
    const outcome = await runInPage(
      context,
      auto(20_000),
      (cdn) => `script-src 'self' ${cdn}; worker-src blob:`,
    );
    expect(outcome).toMatchObject({ mean: await autoMean(20_000), kernel: 'js' });
    expect(outcome.reason).toMatch(/WebAssembly SIMD is not available/);
  });
});
