import { describe, expect, test } from 'vitest';
import { layoutOf, writeSample } from '../../src/backends/runners/outputs.ts';
import { tryRounding } from '../../src/core/execute/rounding.ts';
import { columnCount, createColumns, fieldAt } from '../../src/support/layout.ts';

function rowOf(sample, layout) {
  const columns = createColumns(columnCount(layout), 1).map((column) => column.fill(NaN));
  writeSample(sample, layout, columns, 0);
  return columns.map((column) => column[0]);
}

test('fields are named as their paths would be written', () => {
  expect(layoutOf({ cost: { labour: 1, 'a b': [1, 2] }, years: [{ wealth: 1 }], grid: [[1]] })).toEqual([
    { name: 'cost.labour', path: ['cost', 'labour'] },
    { name: 'cost["a b"]', path: ['cost', 'a b'], length: 2 },
    { name: 'years[0].wealth', path: ['years', 0, 'wealth'] },
    { name: 'grid[0]', path: ['grid', 0], length: 1 },
  ]);
  expect(layoutOf([{ x: 1 }])).toEqual([fieldAt([0, 'x'])]);
  expect(layoutOf('a')).toEqual([fieldAt([], { labels: ['a'] })]);
});

describe('a layout with labels', () => {
  const layout = [
    fieldAt(['winner'], { labels: ['b', null, 'a'] }),
    fieldAt(['cost', 'parts'], { length: 2, labels: [null] }),
  ];

  test('has values and then tags', () => {
    expect(rowOf({ winner: 'a', cost: { parts: [7, null] } }, layout)).toEqual([0, 3, 7, 0, 0, 1]);
    expect(rowOf({ cost: null, winner: 5 }, layout)).toEqual([5, 0, 0, 0, 1, 1]);
    expect(rowOf(null, layout)).toEqual([0, 2, 0, 0, 1, 1]);
  });

  test('refuses a label that it lacks', () => {
    expect(() => rowOf({ winner: 'c', cost: null }, layout)).toThrow('"winner" cannot be "c"');
    expect(() => rowOf(null, [fieldAt([])])).toThrow('"value" cannot be null');
  });

  test('is held to its labels and its numbers in f32', async () => {
    const layout = [fieldAt([], { labels: [null] })];
    const samplerOf = (sample) => async (range, _, accept) => {
      const columns = createColumns(2, range.end);
      for (let i = 0; i < range.end; i++) writeSample(sample(i), layout, columns, i);
      accept({ ...range, layout, columns });
    };
    const exact = (i) => (i % 2 ? null : 1000 + (i % 4));
    const check = (single) => tryRounding(samplerOf(single), samplerOf(exact), 64, layout);
    expect(await check(exact)).toEqual([{ bias: 0, std: 1 }]);
    await expect(check((i) => exact(i) ?? 0)).rejects.toThrow('sample 1 is 0, not null');
    await expect(check((i) => exact(i) && exact(i) + 1)).rejects.toThrow('sample 0 is 1001, not 1000');
  });
});
