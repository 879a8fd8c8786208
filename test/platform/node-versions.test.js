// The packed package, on each supported release of Node. `.ci/tools/nodes` installs them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PortfolioSimulation } from 'ulam';
import { gbmOptionModel } from 'ulam/mlmc';
import { describe, expect, test } from 'vitest';
import { ENTRIES } from '../../scripts/entries.mjs';
import { runCommand } from '../support/commands.js';
import { FROZEN, fingerprintsOn, needNode, printing, projectWithStores } from '../support/installed.js';

const versions = readFileSync(new URL('node-versions.txt', import.meta.url), 'utf8');
const cwd = projectWithStores();
const { mean } = await new PortfolioSimulation().run(10_000, { seed: 42 });

describe.for(versions.trim().split(/\s+/))('Node %s', (version) => {
  /** What a program prints, as JSON. It must end by itself, and without a warning. */
  async function printedBy(context, ...args) {
    const { code, stdout, stderr } = await runCommand(needNode(context, 'nodes', version), args, { cwd });
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    return JSON.parse(stdout);
  }
  const resultOf = (context, body, type = 'module') =>
    printedBy(context, `--input-type=${type}`, '-e', printing(body));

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
    expect(await resultOf(context, fingerprintsOn(backend))).toEqual(FROZEN);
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
