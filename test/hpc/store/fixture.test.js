// A store of format 1, which every later version must open and resume. Its file holds a finished run of two levels.
// Its journal holds renewals, a larger goal, a third level, more samples and half a record.
import { cpSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../../support/commands.js';
import { reference } from '../../support/numbers.js';
import { SCALAR, contentsAt, filesBeside, newPath, ulam } from './support.js';

const expected = reference('store-v1/expected');
const FINISHED = [60, 12, 10];

function copy() {
  const path = newPath();
  for (const end of ['', '.journal'])
    cpSync(join(ROOT, `test/reference/store-v1/mlmc.hdf5${end}`), path + end);
  return path;
}

const samplesOf = (levels) =>
  levels.map(({ rows, failures }) => ({ rows, failed: failures.map(({ index }) => index) }));

test('it opens', async () => {
  const { quantities, levels } = await contentsAt(copy());
  expect(quantities).toEqual(SCALAR);
  expect(levels).toMatchObject([
    { parameters: [1], cost: 1, scheduled: 60, collected: 56, failed: 4, unfinished: 0, timed: 63 },
    { parameters: [0.5], cost: 2, scheduled: 25, collected: 11, failed: 1, unfinished: 13, timed: 13 },
    { parameters: [0.25], cost: 4, scheduled: 10, collected: 5, failed: 5, unfinished: 0, timed: 10 },
  ]);
  expect(levels[0].failures[0].message).toBe('The synthetic solver failed, as it was asked to.');
  expect(samplesOf(levels)).toEqual(
    expected.levels.map(({ rows, failed }, level) => ({
      rows: rows.filter(([index]) => index < FINISHED[level]),
      failed: failed.filter((index) => index < FINISHED[level]),
    })),
  );
});

test.for(['collect', 'renew'])('ulam mlmc %s finishes it with the frozen values', async (verb) => {
  const path = copy();
  const { stdout, stderr } = await ulam('mlmc', verb, 'synthetic', dirname(path), '--json');
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toMatchObject({ mean: [expected.mean], variance: [expected.variance] });
  expect(samplesOf((await contentsAt(path)).levels)).toEqual(expected.levels);
  expect(Object.keys(filesBeside(path))).toEqual(['mlmc.hdf5']);
});
