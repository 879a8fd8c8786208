import fc from 'fast-check';
import { defineMultilevel, quantityArray, quantityRecord } from 'ulam/mlmc';
import { expect, test } from 'vitest';
import { expectClose } from '../support/numbers.js';

const model = defineMultilevel({
  quantities: [
    { name: 'head', unit: 'm', shape: [2, 3], times: [0, 10], locations: ['well', 'river'] },
    { name: 'flux', unit: 'm³/s' },
  ],
  sample(rng, _, { fineStep, coarseStep }) {
    const x = rng.normal();
    const solve = (step) => Array.from({ length: 25 }, (_, k) => k + x * (1 + step));
    return { fine: solve(fineStep), coarse: solve(coarseStep) };
  },
});
const run = () => model.run({ counts: [40, 10], seed: 1, compile: false, backend: 'sequential' });
const result = await run();
const [head, flux] = ['head', 'flux'].map((name) => result.quantity(name));
const meansOf = (quantity) => quantity.estimates().map(({ mean }) => mean);

test('an array puts back together what select took apart, along any axis', () => {
  const { times, locations } = head;
  for (const whole of [
    quantityArray([0, 1].map((row) => head.select({ row }))),
    quantityArray([0, 1].map((row) => [0, 1, 2].map((column) => head.select({ row, column })))),
    quantityArray(
      times.map((time) => head.select({ time })),
      { times },
    ),
    quantityArray(
      locations.map((location) => head.select({ location })),
      { locations },
    ),
  ]) {
    expect(whole).toMatchObject({ name: 'array', unit: 'm', shape: [2, 3], times, locations });
    expect(meansOf(whole)).toEqual(meansOf(head));
  }
});

test('each block of a matrix is its part', () => {
  const blocks = quantityArray([0, 1].map((i) => [0, 1].map((j) => head.map((x) => x + 100 * i + 1000 * j))));
  const cell = (quantity, row, column) => meansOf(quantity.select({ row, column }));
  fc.assert(
    fc.property(fc.nat(3), fc.nat(5), (row, column) => {
      const part = head.map((x) => x + 100 * (row >> 1) + 1000 * Math.floor(column / 3));
      expect(cell(blocks, row, column)).toEqual(cell(part, row % 2, column % 3));
    }),
    { seed: 1, numRuns: 20 },
  );
});

test('a record names its numbers, gives their covariance, and keeps its parts through map', () => {
  const level = head.select({ location: 'well', row: 0, column: 0 });
  const record = quantityRecord({ level, twice: flux.map((x) => 2 * x) });
  expect(record.estimates().map(({ name }) => name)).toEqual(['level at t = 0', 'level at t = 10', 'twice']);
  expectClose(record.covariance()[0][2], 2 * flux.covariance()[0][0], 1e-9);
  const later = record
    .map((x) => -x)
    .part('level')
    .select({ time: 10 });
  expect([later.unit, later.estimate().mean]).toEqual(['m', -meansOf(level)[1]]);
  expect(quantityRecord({ inner: record }).part('inner').part('twice').estimate().mean).toBe(
    2 * meansOf(flux)[0],
  );
});

test("a part's condition and subsample hold for the whole", () => {
  const limited = flux.where(flux.map((x) => x > 24)).subsample([30, 8]);
  expect(meansOf(quantityArray([flux, limited]))).toEqual([...meansOf(limited), ...meansOf(limited)]);
});

test('parts that do not fit are refused', async () => {
  const other = (await run()).quantity('flux');
  for (const [make, message] of [
    [() => quantityArray([]), 'at least one quantity'],
    [() => quantityArray([flux, 1]), 'Each part must be a quantity; got 1.'],
    [() => quantityArray([flux, head]), 'the same shape; got [1,1] and [2,3]'],
    [() => quantityArray([[flux, flux], [flux]]), 'The rows must be of one length.'],
    [() => quantityArray([flux, flux], { times: [1] }), 'an entry for each of the 2 parts'],
    [() => quantityArray([flux, flux], { times: [1, 1] }), 'times[1] must be a finite number above 1'],
    [() => quantityRecord({ flux, other }), 'the same samples'],
    [() => quantityRecord({ flux }).part('flix'), '"flux"'],
    [() => flux.part('flux'), 'is not a quantityRecord'],
  ])
    expect(make).toThrow(message);
});
