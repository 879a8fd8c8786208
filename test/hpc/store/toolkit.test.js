// A store that the Python toolkit wrote, and the values that it computed from it.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readStore } from 'ulam/hpc';
import { analyseStore, legendre } from 'ulam/mlmc';
import { afterAll, expect, test } from 'vitest';
import { expectClose, reference } from '../../support/numbers.js';
import { TOOLKIT_STORE, contentsAt, filesBeside, newPath, rowsOf, ulam } from './support.js';

const expected = reference('three_levels.expected');
const source = await readStore(TOOLKIT_STORE);
afterAll(() => source.close());

const indexOf = (id) => Number(id.split('_S')[1]);
const COUNTS = expected.levels.map((level) => ({
  scheduled: level.n_scheduled,
  collected: level.n_collected,
  failed: level.n_failed,
  unfinished: level.n_unfinished,
}));

function expectAllClose(actual, values) {
  expect(actual).toHaveLength(values.length);
  values.forEach((value, i) => expectClose(actual[i], value, 1e-9, 1e-15));
}

test('its format, counts, costs, ids, messages and values are read', () => {
  expect(source.quantities).toEqual(expected.result_format);
  expect(source.levels).toMatchObject(COUNTS);
  for (const [level, stored] of expected.levels.entries()) {
    const { parameters, seconds, timed } = source.levels[level];
    expect([parameters, [seconds, timed]]).toEqual([expected.level_parameters[level], stored.n_ops_estimate]);
    expect([...source.unfinished(level)]).toEqual(stored.unfinished_ids.map(indexOf));
    expect([...source.failures(level)]).toEqual(
      stored.failed
        .map(({ sample_id, message }) => ({ index: indexOf(sample_id), message }))
        .sort((a, b) => a.index - b.index),
    );
    const rows = rowsOf(source, level);
    expect(rows.slice(0, stored.first_rows.length)).toEqual(
      stored.first_rows.map(({ sample_id, fine, coarse }) => [indexOf(sample_id), ...fine, ...coarse]),
    );
    expect([rows.length, rows.at(-1)[0]]).toEqual([stored.n_collected, indexOf(stored.last_collected_id)]);
  }
});

test("its estimates, named numbers and moments are the toolkit's", () => {
  const result = analyseStore(source);
  const column = (pick) => result.components.map(pick);
  expectAllClose(
    column(({ mean }) => mean),
    expected.mlmc_mean,
  );
  expectAllClose(
    column(({ variance }) => variance),
    expected.mlmc_variance,
  );
  for (const [level, stored] of expected.levels.entries()) {
    expectAllClose(
      column(({ levels }) => levels[level].mean),
      stored.diff_mean,
    );
    expectAllClose(
      column(({ levels }) => levels[level].variance),
      stored.diff_variance,
    );
    expectClose(result.levels[level].cost, stored.cost_per_sample, 1e-12);
  }
  for (const { quantity, time, location, index, mlmc_mean } of expected.lookups) {
    const number = result.quantity(quantity).select({ time, location, row: index[0], column: index[1] });
    expectClose(number.estimate().mean, mlmc_mean, 1e-9);
  }
  const { domain, mean, estimator_variance, level_variances } = expected.legendre_moments;
  const [first, basis] = [result.quantity().reduce((values) => values[0]), legendre(mean.length, domain)];
  expectAllClose(first.moments(basis).mean, mean);
  expectAllClose(first.moments(basis).variance, estimator_variance);
  const estimates = first.expand(basis).estimates();
  level_variances.forEach((variances, level) =>
    expectAllClose(
      estimates.map(({ levels }) => levels[level].variance),
      variances,
    ),
  );
});

test('ulam mlmc process finds it in a folder, prints the same, and changes nothing', async () => {
  const path = join(dirname(newPath()), 'mlmc_3.hdf5');
  copyFileSync(TOOLKIT_STORE, path);
  const before = filesBeside(path);
  for (const operand of [path, dirname(path)]) {
    const { code, stdout, stderr } = await ulam('mlmc', 'process', operand, '--json');
    expect([code, stderr]).toEqual([0, '']);
    const { mean, variance, levels } = JSON.parse(stdout);
    expectAllClose(mean, expected.mlmc_mean);
    expectAllClose(variance, expected.mlmc_variance);
    expect(levels).toMatchObject(COUNTS);
  }
  expect(filesBeside(path)).toEqual(before);
});

const uint64s = (...values) => Buffer.from(BigUint64Array.from(values, BigInt).buffer);
/** A dataset's length is followed by its limit, which is none. */
const lengthField = (length) => uint64s(length, -1);
const shapeField = (...shape) => Buffer.from(Int32Array.from(shape).buffer);

test.for([
  ['a larger count of scheduled samples', lengthField(120), lengthField(2 ** 30), /row 120 of .*scheduled/],
  ['a smaller one', lengthField(120), lengthField(100), /never scheduled/],
  ['ids without results', lengthField(109), lengthField(108), /10[89] ids for 10[89] results/],
  ['a lost list of failures', 'failed\0', 'fabled\0', /'failed' doesn't exist/],
  [
    'lost levels',
    Buffer.from('SNOD\x01\0\x03'),
    'SNOD\x01\0\x01',
    /levels and their parameters do not match/,
  ],
  ['a repeated id', 'L02_S0000001', 'L02_S0000000', /holds sample 0 twice/],
  ['a negative shape', shapeField(2, 1, 0, 0x3fe00000), shapeField(-2, -1), /shape -2 by -1/],
])('one with %s is refused', async ([, from, to, message]) => {
  const [path, bytes] = [newPath(), readFileSync(TOOLKIT_STORE)];
  const change = (at) => Buffer.from(to).copy(bytes, at);
  // An id is listed both as scheduled and as collected.
  if (typeof from === 'string') for (let at; (at = bytes.indexOf(from)) >= 0;) change(at);
  else change(bytes.indexOf(from));
  writeFileSync(path, bytes);
  await expect(contentsAt(path)).rejects.toThrow(message);
});
