// h5py and PyPI's mlmc, which .ci/run installs from requirements.txt, against ulam's files.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { openStore, readStore } from 'ulam/hpc';
import { analyseStore, defineMultilevel } from 'ulam/mlmc';
import { expect, test } from 'vitest';
import { ROOT, succeed } from '../../support/commands.js';
import { expectClose } from '../../support/numbers.js';
import { missing, needProgram } from '../../support/tools.js';
import { contentsAt, newPath, using } from './support.js';

const PINS = readFileSync(new URL('requirements.txt', import.meta.url));
const FOLDER = join(
  process.env.XDG_CACHE_HOME || join(homedir(), '.cache'),
  `ulam/python-${createHash('sha256').update(PINS).digest('hex').slice(0, 12)}`,
);

async function python(context, task, path) {
  const program = needProgram(context, 'python3');
  const install = `pip install --no-deps --target ${FOLDER} -r test/hpc/store/requirements.txt`;
  if (!existsSync(join(FOLDER, 'mlmc')))
    missing(context, `h5py and mlmc are not installed; run "${install}"`);
  const args = [join(ROOT, 'test/hpc/store/python_peers.py'), task, path];
  return JSON.parse(await succeed(program, args, { env: { PYTHONPATH: FOLDER } }));
}

const QUANTITIES = [
  { name: 'head', unit: 'm', shape: [2, 1], times: [1, 2], locations: ['well'] },
  { name: 'flux', unit: 'm³/s', shape: [1, 1], times: [5], locations: ['in', 'out'] },
];
const model = defineMultilevel({
  levels: [0.5, 0.1, 0.02],
  quantities: QUANTITIES,
  sample(rng, _, { fineStep, coarseStep }) {
    const draws = Array.from({ length: 6 }, (_, k) => rng.normal(k, 1));
    if (rng.bernoulli(0.1)) throw new Error(`${'€'.repeat(400)} The cause.`);
    const at = (step) => draws.map((x) => x + step * x * x);
    return { fine: at(fineStep), coarse: at(coarseStep) };
  },
});

async function runInto(path) {
  const options = { counts: [200, 60, 20], seed: 5, compile: false, backend: 'sequential' };
  return using(openStore(path), async (store) => {
    const result = await model.run({ ...options, store });
    store.schedule(2, { ...store.levels[2], scheduled: 23 });
    return result;
  });
}

function expectSameEstimate({ components, levels }, { mean, variance, collected }) {
  expect([levels.map(({ n }) => n), components.length]).toEqual([collected, mean.length]);
  components.forEach((component, k) => {
    expectClose(component.mean, mean[k], 1e-12, 1e-14);
    expectClose(component.variance, variance[k], 1e-9);
  });
}

test('h5py reads all of a store', async (context) => {
  const path = newPath();
  await runInto(path);
  const { levels } = await contentsAt(path);
  const idOf = (level, index) => `L0${level}_S${String(index).padStart(7, '0')}`;
  expect(levels[0].failed).toBeGreaterThan(0);
  expect(await python(context, 'read_with_h5py', path)).toEqual({
    format: 1,
    version: '1.0.1',
    parameters: [[0.5], [0.1], [0.02]],
    quantities: QUANTITIES,
    levels: levels.map(({ seconds, timed, scheduled, rows, failures }, level) => ({
      id: String(level),
      time: [seconds, timed],
      scheduled: Array.from({ length: scheduled }, (_, index) => idOf(level, index)),
      collected: rows.map(([index]) => idOf(level, index)),
      failed: failures.map(({ index }) => idOf(level, index)),
      // The last whole characters within 1,000 bytes.
      messages: failures.map(() => `${'€'.repeat(329)} The cause.`),
      dtype: '<f8',
      values: rows.map((row) => [row.slice(1, 7), row.slice(7)]),
    })),
  });
});

test('the toolkit estimates the same means and variances, and leaves the store usable', async (context) => {
  const path = newPath();
  const result = await runInto(path);
  const before = await contentsAt(path);
  expectSameEstimate(result, await python(context, 'estimate_with_toolkit', path));
  (await openStore(path)).close();
  expect(await contentsAt(path)).toEqual(before);
});

test('a store that this version of the toolkit writes gives its estimate', async (context) => {
  const path = newPath();
  const theirs = await python(context, 'write_with_toolkit', path);
  expectSameEstimate(await using(readStore(path), analyseStore), theirs);
});

test("a port of the toolkit's synthetic model goes on from its samples, and a wrong port is found", async (context) => {
  const path = newPath();
  await python(context, 'write_with_toolkit', path);
  const port = defineMultilevel({
    params: { mean: 0 },
    levels: [0.5, 0.1],
    sample(rng, { mean }, { index, fineStep, coarseStep }) {
      const xs = [rng.normal(mean), rng.normal(mean)];
      // The toolkit adds each location's position, but not on level 0.
      const solve = (step) =>
        Array.from(
          { length: 24 },
          (_, k) => xs[k % 2] + step * Math.sqrt(1e-4 + Math.abs(xs[k % 2])) + index * ((k >> 1) % 2),
        );
      return { fine: solve(fineStep), coarse: solve(coarseStep) };
    },
  });
  const doubts = (mean) =>
    using(readStore(path), async (copyFrom) => {
      const options = { copyFrom, counts: [100, 40], seed: 1, params: { mean } };
      const { warnings } = await using(openStore(newPath()), (store) => port.run({ ...options, store }));
      return warnings.filter((line) => line.includes('copied'));
    });
  expect(await doubts(0)).toEqual([]);
  expect(await doubts(2)).toEqual([expect.stringContaining('seem to be of another model')]);
});
