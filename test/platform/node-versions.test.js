// The packed package, on each supported release of Node. `.ci/tools/nodes` installs them.
import { cpSync, existsSync, readFileSync, symlinkSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { PortfolioSimulation } from 'ulam';
import { gbmOptionModel } from 'ulam/mlmc';
import { describe, expect, test } from 'vitest';
import { ENTRIES } from '../../scripts/entries.mjs';
import { ROOT, makeFolder, runCommand } from '../support/commands.js';
import { project } from '../support/project.js';
import { missing } from '../support/tools.js';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'ulam');

// A copy, since other tests need a project without h5wasm.
const cwd = makeFolder(project, {
  'package.json': '{ "type": "module" }',
  'fingerprint.js': read('../support/fingerprint.js'),
  'subpath-fingerprint.js': read('../support/subpath-fingerprint.js'),
});
cpSync(join(project, 'node_modules/ulam'), join(cwd, 'node_modules/ulam'), { recursive: true });
symlinkSync(join(ROOT, 'node_modules/h5wasm'), join(cwd, 'node_modules/h5wasm'), 'junction');

const { mean } = await new PortfolioSimulation().run(10_000, { seed: 42 });

describe.for(read('node-versions.txt').trim().split(/\s+/))('Node %s', (version) => {
  /** What a program prints, as JSON. It must end by itself, and without a warning. */
  async function printedBy(context, ...args) {
    const folder = join(CACHE, `node-${version}`);
    if (!existsSync(join(folder, 'complete')))
      missing(context, `Node ${version} is not installed; run .ci/tools/nodes`);
    const { code, stdout, stderr } = await runCommand(join(folder, 'node'), args, { cwd });
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    return JSON.parse(stdout);
  }
  const resultOf = (context, body, type = 'module') =>
    printedBy(
      context,
      `--input-type=${type}`,
      '-e',
      `(async () => { ${body} })().then((result) => console.log(JSON.stringify(result)));`,
    );

  test.for([
    ['import', 'module'],
    ['require', 'commonjs'],
  ])('loads every entry by %s, and runs on threads', async ([load, type], context) => {
    const body = `const [ulam] = await Promise.all([${ENTRIES.map(({ specifier }) => `${load}('${specifier}')`)}]);
      const run = await new ulam.PortfolioSimulation().run(10000, { seed: 42, backend: 'thread', nWorkers: 1 });
      return [process.versions.node, run.mean, run.metadata.kernel];`;
    expect(await resultOf(context, body, type)).toEqual([version, mean, 'wasm']);
  });

  test.for(['sequential', 'thread', 'process'])('gives the frozen output on %s', async (backend, context) => {
    const body = `const entries = await Promise.all([import('ulam'), import('ulam/mlmc'), import('ulam/mesh')]);
      const { fingerprint } = await import('./fingerprint.js');
      const { subpathFingerprint } = await import('./subpath-fingerprint.js');
      return [
        await fingerprint(entries[0], { backend: '${backend}', nWorkers: 2 }),
        await subpathFingerprint(...entries, '${backend}'),
      ];`;
    const frozen = ['frozen.json', 'frozen-subpaths.json'].map((name) => JSON.parse(read(name)));
    expect(await resultOf(context, body)).toEqual(frozen);
  });

  test('runs the command', async (context) => {
    const args = 'run portfolio -n 10000 --seed 42 --json'.split(' ');
    expect((await printedBy(context, 'node_modules/ulam/dist/cli.js', ...args)).mean).toBe(mean);
  });

  test('writes an HDF5 store, and reads it back', async (context) => {
    const options = { counts: [400, 100], seed: 1 };
    const body = `const { openStore, readStore } = await import('ulam/hpc');
      const { analyseStore, gbmOptionModel } = await import('ulam/mlmc');
      const store = await openStore('${version}.hdf5');
      await gbmOptionModel().run({ ...${JSON.stringify(options)}, store });
      store.close();
      const source = await readStore('${version}.hdf5');
      const { mean } = analyseStore(source);
      source.close();
      return mean;`;
    expect(await resultOf(context, body)).toEqual((await gbmOptionModel().run(options)).mean);
    expect(readFileSync(join(cwd, `${version}.hdf5`), 'latin1').slice(0, 4)).toBe('\x89HDF');
  });
});
