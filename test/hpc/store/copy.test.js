// A store that the Python toolkit wrote is copied into a new one, by the command.
import { copyFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { runCommand } from '../../support/commands.js';
import { reference } from '../../support/numbers.js';
import { TOOLKIT_STORE, contentsAt, filesBeside, newPath, ulam } from './support.js';

const { result_format: quantities, levels } = reference('three_levels.expected');
const [source, modelFile] = [newPath(), join(dirname(newPath()), 'model.mjs')];
copyFileSync(TOOLKIT_STORE, source);
/** It has the store's form, but is not its model. */
const DEFINITION = `{
  quantities: ${JSON.stringify(quantities)},
  sample(rng, _, { fineStep, coarseStep }) {
    const x = rng.normal(100);
    return { fine: new Array(24).fill(x + fineStep), coarse: new Array(24).fill(x + coarseStep) };
  },
}`;
writeFileSync(modelFile, `export default ${DEFINITION};`);
const FLAGS = ['--copy-from', dirname(source), '--levels', '0.5,0.1,0.02', '--seed', '1', '--json'];
const samplesAt = async (path) => (await contentsAt(path)).levels.map(({ rows }) => rows);

test('the command copies it, warns of all that is doubtful, and leaves it as it was', async () => {
  const [before, path] = [filesBeside(source), newPath()];
  const refused = await ulam('mlmc', 'run', modelFile, dirname(path), '--copy-from', source);
  expect(refused.stderr).toContain('(--levels 0.5,0.1,0.02)');
  expect(filesBeside(path)).toEqual({});

  const result = JSON.parse((await ulam('mlmc', 'run', modelFile, dirname(path), ...FLAGS)).stdout);
  const counts = levels.map((level) => level.n_collected);
  const total = (field) => levels.reduce((sum, level) => sum + level[field], 0);
  expect(result.copied.counts).toEqual(counts);
  expect(result.levels.map(({ n }, level) => n - counts[level])).toEqual([100, 30, 10]);
  const text = (await ulam('mlmc', 'process', dirname(path))).stdout;
  expect(text).toContain('Warning: The copied samples seem to be of another model');
  expect(text).toMatch(new RegExp(`${total('n_failed')} of the samples of .* had failed`));
  expect(text).toMatch(new RegExp(`${total('n_unfinished')} of the samples of .* never finished`));
  const copied = await samplesAt(path);
  (await samplesAt(source)).forEach((rows, level) =>
    expect(copied[level].slice(0, rows.length)).toEqual(rows.map(([, ...values], i) => [i, ...values])),
  );
  expect(filesBeside(source)).toEqual(before);
});

test('after a kill at any step of the copy, the same command gives the same store', async () => {
  const whole = newPath();
  const flags = [...FLAGS, '--counts', '150,80,50'];
  await ulam('mlmc', 'run', modelFile, dirname(whole), ...flags);
  const entry = (name) => JSON.stringify(new URL(`../../../dist/${name}.js`, import.meta.url));
  for (const [method, nth] of [
    ['schedule', 1],
    ['setQuantities', 1],
    ['add', 2],
    ['add', 5],
  ]) {
    const path = newPath();
    const program = `
      import { openStore, readStore } from ${entry('hpc')};
      import { defineMultilevel } from ${entry('mlmc')};
      const [store, copyFrom] = [await openStore(${JSON.stringify(path)}), await readStore(${JSON.stringify(source)})];
      const write = store.${method}.bind(store);
      let calls = 0;
      store.${method} = (...args) => (++calls === ${nth} ? process.kill(process.pid, 'SIGKILL') : write(...args));
      await defineMultilevel(${DEFINITION}).run({ store, copyFrom, seed: 1, levels: [0.5, 0.1, 0.02], counts: [150, 80, 50] });`;
    const killed = await runCommand(process.execPath, ['--input-type=module', '-e', program]);
    expect(killed.stderr).toBe('');
    expect(Object.keys(filesBeside(path))).toContain('mlmc.hdf5.journal');
    expect((await ulam('mlmc', 'run', modelFile, dirname(path), ...flags)).stderr).toBe('');
    expect(await samplesAt(path)).toEqual(await samplesAt(whole));
  }
});
