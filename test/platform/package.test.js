import { cpSync, mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PortfolioSimulation } from 'ulam';
import { expect, test } from 'vitest';
import { ENTRIES } from '../../scripts/entries.mjs';
import { ROOT, makeFolder, succeed } from '../support/commands.js';
import { project } from '../support/project.js';
import { waitForStartingThreads } from '../support/threads.js';
import { needProgram, needTool } from '../support/tools.js';

const DIST = join(ROOT, 'dist');
const readBuilt = (name) => readFileSync(join(DIST, name), 'utf8');
const { mean } = await new PortfolioSimulation().run(100_000, { seed: 42 });
const MAIN_JOB = `(${waitForStartingThreads})();
  new PortfolioSimulation().run(100000, { seed: 42, nWorkers: 2 })
  .then(({ mean, metadata }) => console.log(mean, metadata.backend, metadata.kernel));`;

/** Each program must also exit by itself, with its workers idle. */
async function expectMainJobRuns(cwd) {
  for (const [type, head] of [
    ['module', "import { PortfolioSimulation } from 'ulam';"],
    ['commonjs', "const { PortfolioSimulation } = require('ulam');"],
  ]) {
    expect(await succeed(process.execPath, [`--input-type=${type}`, '-e', head + MAIN_JOB], { cwd })).toBe(
      `${mean} thread wasm\n`,
    );
  }
  const printed = await succeed(
    'npm',
    ['exec', '--no', '--', 'ulam', 'run', 'portfolio', '--seed', '42', '--json'],
    { cwd },
  );
  expect(JSON.parse(printed).mean).toBe(mean);
}

test('from a tarball, the main job runs through import, require and the command', () =>
  expectMainJobRuns(project));

test('from a git URL too', async (context) => {
  const git = needProgram(context, 'git');
  // It downloads the build tools, so it runs only for those who installed the other downloads.
  needTool(context, 'publint');
  const parent = mkdtempSync(join(tmpdir(), 'ulam-git-'));
  context.onTestFinished(() => rmSync(parent, { recursive: true, force: true }));
  const repository = join(parent, 'ulam');
  const skipped = ['.git', '.venv', 'node_modules', 'dist', 'build', 'target'];
  cpSync(ROOT, repository, {
    recursive: true,
    filter: (path) => path === ROOT || !skipped.includes(basename(path)),
  });
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'Test']])
    await succeed(git, args, { cwd: repository });
  const cwd = makeFolder(parent, { 'package.json': '{}' });
  await succeed('npm', ['install', '--no-audit', '--prefer-offline', `git+${pathToFileURL(repository)}`], {
    cwd,
  });
  await expectMainJobRuns(cwd);
});

test.for([
  ['module', "import { createRng } from 'ulam';"],
  ['module', "import { createRng } from './node_modules/ulam/dist/ulam.min.mjs';"],
  ['commonjs', "const { createRng } = require('ulam');"],
])('source maps lead a stack trace to the shipped source: %s, %s', async ([type, head]) => {
  const script = `${head} try { createRng(1).gamma(-1); } catch (error) { console.log(error.stack); }`;
  const flags = ['--enable-source-maps', `--input-type=${type}`];
  const stack = await succeed(process.execPath, [...flags, '-e', script], { cwd: project });
  const [, file, line] = stack.match(/\((\S*ulam.src.random.rng\.ts):(\d+):/);
  expect(readFileSync(file, 'utf8').split('\n')[line - 1]).toContain("'gamma'");
});

test('importing changes no global, and installs no signal handler', async () => {
  const script = `const state = () => JSON.stringify([Reflect.ownKeys(globalThis).map(String), Object.keys(Symbol), process.eventNames().map(String)]);
    const before = state(); for (const { specifier } of ${JSON.stringify(ENTRIES)}) await import(specifier);
    console.log(state() === before);`;
  expect(await succeed(process.execPath, ['--input-type=module', '-e', script], { cwd: project })).toBe(
    'true\n',
  );
});

test('a strict TypeScript program type-checks, as ESM and as CommonJS', async () => {
  const source = readFileSync(new URL('consumer.ts', import.meta.url), 'utf8');
  const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', target: 'es2022', types: [] };
  const cwd = makeFolder(project, {
    'a.mts': source,
    'b.cts': source,
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  });
  expect(await succeed(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc')], { cwd })).toBe('');
});

test('the public types hold no "any"', () => {
  const files = readdirSync(DIST, { recursive: true }).filter((name) => name.endsWith('.d.ts'));
  expect(files).toContain('index.d.ts');
  for (const name of files) expect(readBuilt(name).replaceAll(/\/\*[^]*?\*\//g, '')).not.toMatch(/\bany\b/);
});

test.for(ENTRIES)('$specifier has all its names in every format', async ({ specifier, cdn }) => {
  const script = `const names = (module) => Object.keys(module).sort();
    Promise.all([import('${specifier}'), require('${specifier}'), ${cdn ? `import('./node_modules/ulam/dist/${cdn}.min.mjs')` : ''}])
      .then((modules) => console.log(JSON.stringify(modules.map(names))));`;
  const [imported, required, minified] = JSON.parse(
    await succeed(process.execPath, ['--input-type=commonjs', '-e', script], { cwd: project }),
  );
  expect(required).toEqual(imported);
  if (cdn) expect(minified).toEqual(expect.arrayContaining(imported));
});

test.for([
  ['index.js', 'mlmc.js'],
  ['index.cjs', 'mlmc.cjs'],
  ['ulam.min.mjs', 'ulam-mlmc.min.mjs'],
])('%s loads no multilevel code, and %s no second copy of the library', ([root, subpath]) => {
  const loadedBy = (entry) => {
    const files = new Set([entry]);
    for (const file of files)
      for (const [, name] of readBuilt(file).matchAll(/(?:from|import|require\() ?['"]\.\/([\w.-]+)['"]/g))
        files.add(name);
    return [...files];
  };
  const holding = (text, files) => files.filter((file) => readBuilt(file).includes(text));
  const [multilevel, shared] = ["must be within the basis's domain", 'must be a plain object'];
  expect(holding(multilevel, loadedBy(root))).toEqual([]);
  expect(holding(multilevel, loadedBy(subpath))).toHaveLength(1);
  expect(holding(shared, loadedBy(root))).toHaveLength(1);
  expect(holding(shared, loadedBy(subpath))).toEqual(holding(shared, loadedBy(root)));
});

test('publint finds nothing', async (context) => {
  const report = await succeed(
    needTool(context, '.bin/publint'),
    ['--strict', '--pack', 'false', 'node_modules/ulam'],
    { cwd: project },
  );
  expect(report).toContain('All good');
});
