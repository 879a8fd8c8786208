import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gbmOptionModel, syntheticModel } from 'ulam/mlmc';
import { expect, test } from 'vitest';
import { ROOT, makeFolder, runCommand } from '../support/commands.js';
import { project } from '../support/project.js';

const cwd = makeFolder(project, {
  'model.js': `import { defineMultilevel } from 'ulam/mlmc';
    export default defineMultilevel({
      params: { shift: 0 },
      levels: [1, 0.1],
      sample(rng, { shift }) {
        const x = rng.random();
        if (process.env.BROKEN && x > 0.8) throw new Error('first line\\nlast line');
        return { fine: [x + shift, 2], coarse: [x + shift, 2] };
      },
    });`,
});
const ulam = (line, env) =>
  runCommand(process.execPath, [join(ROOT, 'dist/cli.js'), ...line.split(' ')], { cwd, env });
const json = async (line, env) => JSON.parse((await ulam(`mlmc ${line} --json`, env)).stdout);

test("run, collect and process give the library's numbers", async () => {
  const expected = await gbmOptionModel({ strike: 90 }).run({ rmse: 0.2, seed: 1 });
  const numbers = { mean: [expected.mean], variance: [expected.variance] };
  expect(await json('run milstein a --rmse 0.2 --seed 1 --strike 90')).toMatchObject(numbers);
  expect(await json('collect milstein a')).toMatchObject(numbers);
  const levels = expected.levels.map(({ n }) => ({ scheduled: n, collected: n, failed: 0, unfinished: 0 }));
  for (const path of ['a', 'a/mlmc.hdf5'])
    expect(await json(`process ${path}`)).toMatchObject({ ...numbers, levels });
  expect((await json('collect milstein a --rmse 0.1')).rmse[0]).toBeLessThanOrEqual(0.1);
});

test('a run without a goal is a pilot, whose failures --debug prints and renew mends', async () => {
  const { stdout, stderr } = await ulam('mlmc run ./model.js b --seed 1 --shift 3 --debug', { BROKEN: '1' });
  expect(stdout).toMatch(/Warning: \d+ of 130 samples failed.*: last line/);
  expect(stderr).toMatch(/Sample \d+ of level 0 failed: first line\nlast line/);
  expect(await json('renew ./model.js b')).toMatchObject({
    mean: [expect.closeTo(3.5, 0), 2],
    levels: [100, 30].map((collected) => ({ collected, failed: 0 })),
  });
});

test('--clean removes only what ulam wrote, and only if the new run can start', async () => {
  await json('run synthetic c --seed 1');
  writeFileSync(join(cwd, 'c/notes.txt'), 'mine');
  const before = readFileSync(join(cwd, 'c/mlmc.hdf5'));
  expect((await ulam('mlmc run synthetic c --seed 2')).stderr).toMatch(/holds another run: the seed/);
  expect((await ulam('mlmc run synthetic c --clean --std -1')).stderr).toMatch(/std must be/);
  expect((await ulam('mlmc collect synthetic c --clean')).stderr).toMatch(/Use it with run/);
  expect(readFileSync(join(cwd, 'c/mlmc.hdf5')).equals(before)).toBe(true);
  const expected = await syntheticModel().run({ counts: [100, 30, 10], seed: 2 });
  expect((await json('run synthetic c --seed 2 --clean')).mean).toEqual([expected.mean]);
  expect(readdirSync(join(cwd, 'c'))).toEqual(['mlmc.hdf5', 'notes.txt']);
});

test('a density and plots are made on request, with a warning where outcomes tie', async () => {
  const { density } = await json('run euler d --counts 20000,2000 --seed 1 --density --plots d/plots');
  expect(density).toMatchObject({
    converged: true,
    warnings: [expect.stringMatching(/4\d% of the outcomes are exactly 0/)],
  });
  expect(readdirSync(join(cwd, 'd/plots'))).toEqual(['bootstrap.svg', 'density.svg', 'levels.svg']);
});

test.for([
  ['mlmc run synthetic e --rmse 0.01 --max-levels 3 --seed 1', /The rmse of 0.01 was not reached/],
  ['mlmc run synthetic', /missing required argument 'dir'/],
  ['mlmc run milstien f', /Did you mean "milstein"/],
  ['mlmc collect synthetic nowhere', /"nowhere" holds no run to collect/],
  ['mlmc process empty', /"empty" holds no store/],
  ['mlmc process model.js', /is not an HDF5 file/],
  ['run ./model.js', /Run it with "ulam mlmc run"/],
])('%s fails', async ([line, message]) => {
  mkdirSync(join(cwd, 'empty'), { recursive: true });
  const { code, stdout, stderr } = await ulam(line);
  expect([code, stdout + stderr]).toEqual([1, expect.stringMatching(message)]);
});
