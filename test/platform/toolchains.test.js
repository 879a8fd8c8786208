// ulam reads a model's source as it runs, so it sees whatever the user's tools have made of it.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { minify } from 'terser';
import { describe, expect, test } from 'vitest';
import { APP, NAMES_A_BINDING, expectSameReport } from '../support/app.js';
import { DENY_INSPECTOR, denyInspector } from '../support/engine.js';
import { makeFolder, succeed } from '../support/commands.js';
import { project } from '../support/project.js';
import { needTool, requireTool } from '../support/tools.js';
import { outcomeOf, report } from './app/report.js';
import { MODELS, partlyListed } from './app/models.js';

const MAIN = `import { report } from './report.js'; report().then((all) => console.log(JSON.stringify(all)));`;

/** Without the inspector, as in a page, so that the models depend on their `uses`. */
async function reportOf(files, ...args) {
  const cwd = makeFolder(project, { 'main.js': MAIN, 'deny.cjs': DENY_INSPECTOR, ...files });
  const env = { ...process.env, NODE_OPTIONS: '--require ./deny.cjs' };
  return JSON.parse(await succeed(process.execPath, args.length > 0 ? args : ['main.js'], { cwd, env }));
}

async function mapFiles(files, rewrite) {
  const entries = Object.entries(files).map(async ([name, text]) => [name, await rewrite(text, name)]);
  return Object.fromEntries(await Promise.all(entries));
}

/** One file, in which a minifier can inline the helpers and constants. */
async function bundle(context, options) {
  const { outputFiles } = await requireTool(context, 'esbuild').build({
    entryPoints: [join(makeFolder(project, { ...APP, 'main.js': MAIN }), 'main.js')],
    bundle: true,
    format: 'esm',
    external: ['ulam'],
    write: false,
    ...options,
  });
  return { 'main.js': outputFiles[0].text };
}

const withTerser = (options) => async (text) => (await minify(text, { module: true, ...options })).code;

const withSwc = (context, jsc, rest) => async (text) =>
  (await requireTool(context, '@swc/core').transform(text, { swcrc: false, jsc, ...rest })).code;

const SWC_MINIFY = { compress: true, mangle: true, module: true };
const original = await reportOf(APP);

test('as written, every numeric model compiles', () => {
  const kernels = Object.entries(original.models).map(([name, { auto }]) => [name, auto.kernel]);
  expect(Object.fromEntries(kernels)).toEqual({
    barrier: 'wasm',
    craps: 'wasm',
    queue: 'wasm',
    insurer: 'wasm',
    birthdays: 'wasm',
    lineage: 'js',
  });
  expectSameReport(original, original);
  expect(original.unlisted.reason).toContain('`SHOCKS` is defined outside it');
});

describe('models compile to the same bits after', () => {
  const TOOLS = {
    'terser, file by file': () => mapFiles(APP, withTerser()),
    'terser, in three passes over a bundle': async (context) =>
      mapFiles(await bundle(context), withTerser({ compress: { passes: 3, hoist_vars: true } })),
    'esbuild, with ulam in the bundle': (context) => bundle(context, { minify: true, external: [] }),
    'esbuild, keeping names': (context) => bundle(context, { minifySyntax: true, keepNames: true }),
    'SWC, over a bundle': async (context) =>
      mapFiles(
        await bundle(context),
        withSwc(context, { target: 'es2022', minify: SWC_MINIFY }, { minify: true }),
      ),
    'SWC, to CommonJS': async (context) => ({
      ...(await mapFiles(
        { ...APP, 'main.js': MAIN },
        withSwc(context, { target: 'es2022' }, { module: { type: 'commonjs' } }),
      )),
      'package.json': '{}',
    }),
  };

  test.for(Object.keys(TOOLS))('%s', async (name, context) => {
    expectSameReport(await reportOf(await TOOLS[name](context)), original);
  });

  test('Vitest', async (context) => {
    denyInspector(context);
    expect(String(MODELS.barrier.uses)).toMatch(/__vite_ssr_import_\d+__/);
    expectSameReport(await report(), original);
  });
});

describe('models give the same bits, or a reason, after', () => {
  function expectSameOrReason({ models }, reason) {
    for (const [name, { auto, plain, ...onThreads }] of Object.entries(models)) {
      const expected = original.models[name];
      expect(plain.samples, name).toBe(expected.plain.samples);
      if (auto.kernel !== expected.auto.kernel) expect(auto.reason, name).toMatch(reason);
      for (const { error, kernel, samples } of [auto, ...Object.values(onThreads)]) {
        if (error) expect(error, name).toMatch(new RegExp(`^CompileError: [^]*${reason.source}`));
        else expect(samples, name).toBe(expected[kernel === 'js' ? 'plain' : 'auto'].samples);
      }
    }
  }

  test('esbuild, down to ES2015', async (context) => {
    expectSameOrReason(
      await reportOf(await bundle(context, { target: 'es2015' })),
      /its helper `__\w+`[^]*build the model for ES2022/,
    );
  });

  test('esbuild, when it renames its own `__name`', async (context) => {
    const files = await bundle(context, { minify: true, keepNames: true });
    expectSameOrReason(await reportOf(files), NAMES_A_BINDING);
  });

  test.for(['es2015', 'es5'])('SWC, down to %s', async (target, context) => {
    const files = await mapFiles(APP, withSwc(context, { target }));
    expectSameOrReason(
      await reportOf(files),
      /`[^`]+` is (defined outside|not supported|a `finally`)[^]*[Tt]o fix this/,
    );
  });

  test('Istanbul', async (context) => {
    const instrumenter = requireTool(context, 'istanbul-lib-instrument').createInstrumenter({
      esModules: true,
    });
    const files = await mapFiles(APP, (text, name) => instrumenter.instrumentSync(text, name));
    expectSameOrReason(await reportOf(files), /the counter `cov_\w+`[^]*exclude the model from coverage/);
  });
});

test('under Vitest, an import that is not listed is never taken for undefined', async (context) => {
  denyInspector(context);
  const { samples } = await outcomeOf(partlyListed, { compile: false, backend: 'sequential' });
  const remedy = /FEE[^]*`uses|`uses[^]*FEE/;
  expect(await outcomeOf(partlyListed)).toMatchObject({ samples, reason: expect.stringMatching(remedy) });
  expect(await outcomeOf(partlyListed, { backend: 'thread' })).toEqual({
    error: expect.stringMatching(remedy),
  });
});

describe('under tsx', () => {
  const tsx = (context) => needTool(context, 'tsx/dist/cli.mjs');

  test('models compile to the same bits', async (context) => {
    const files = Object.entries(APP).map(([name, text]) => [name.replace('.js', '.ts'), text]);
    const actual = await reportOf({ ...Object.fromEntries(files), 'main.ts': MAIN }, tsx(context), 'main.ts');
    expectSameReport(actual, original);
  });

  test.for([
    ['module', 'command'],
    ['commonjs', 'command'],
    ['module', '--import'],
  ])('workers import a TypeScript file of a %s package, by its %s', async ([type, launcher], context) => {
    const files = {
      'package.json': JSON.stringify({ type }),
      'sides.ts': 'export enum Sides { Die = 6 }',
      'model.ts': `import { type Rng, defineSimulation } from 'ulam';
        import { Sides } from './sides.js';
        export default defineSimulation({
          module: { url: ${type === 'module' ? 'import.meta.url' : '__filename'} },
          sample: (rng: Rng): number => rng.integer(0, Sides.Die),
        });`,
      'main.ts': `import model from './model.js';
        const run = (backend: string) => model.run(99, { seed: 1, nWorkers: 1, backend }).then(({ mean }) => mean);
        Promise.all(['sequential', 'thread', 'process'].map(run)).then((means) => console.log(means));`,
    };
    const loader = pathToFileURL(needTool(context, 'tsx/dist/loader.mjs'));
    const start = launcher === 'command' ? tsx(context) : `--import=${loader}`;
    const [mean, ...others] = await reportOf(files, start, 'main.ts');
    expect(others).toEqual([mean, mean]);
  });
});
