import fc from 'fast-check';
import { createRng } from 'ulam';
import { meshFields, randomField, readGmsh } from 'ulam/mesh';
import { describe, expect, test } from 'vitest';
import { average, expectClose, expectFit, expectWithinErrors } from '../support/numbers.js';
import { reference } from './gmsh-support.js';

const SAMPLES = 20_000;
const CORRELATIONS = { gaussian: (r) => Math.exp(-r * r), exponential: (r) => Math.exp(-r) };

const draws = (field, n = SAMPLES) => Array.from({ length: n }, (_, i) => field.sample(createRng(1, i)));

/** Against the standard error that the values themselves show. */
function expectMean(values, truth) {
  const mean = average(values);
  const variance = values.reduce((sum, x) => sum + (x - mean) ** 2, 0) / (values.length - 1);
  expectWithinErrors(mean, truth, Math.sqrt(variance / values.length));
}

describe.for([{ method: 'fourier', modes: 8 }, { method: 'factor' }])('by $method', (method) => {
  describe.for(Object.keys(CORRELATIONS))('with %s correlation', (correlation) => {
    const expectCovariances = (points, options, distance) => {
      const all = draws(randomField(points, { ...method, correlation, mean: 5, sigma: 2, ...options }));
      points.forEach((point, i) => {
        expectMean(
          all.map((values) => values[i]),
          5,
        );
        const offset = point.map((x, axis) => x - points[0][axis]);
        expectMean(
          all.map((values) => (values[0] - 5) * (values[i] - 5)),
          4 * CORRELATIONS[correlation](distance(offset)),
        );
      });
    };

    test.for([1, 2, 3])('a field in %d dimensions has its mean, variance and correlation', (dimension) => {
      const points = [
        [7, -3, 1],
        [7.05, -3.1, 1],
        [7.3, -2.9, 1.2],
        [6.5, -3.4, 0.7],
        [12, 0, 0],
      ];
      expectCovariances(
        points.map((point) => point.slice(0, dimension)),
        { length: 0.5 },
        (d) => Math.hypot(...d) / 0.5,
      );
    });

    test('lengths and a tensor make it anisotropic', () => {
      const points = [
        [0, 0],
        [1, 0],
        [0, 0.2],
        [1, 0.2],
        [1, -0.2],
      ];
      expectCovariances(points, { length: [2, 0.3] }, ([x, y]) => Math.hypot(x / 2, y / 0.3));
      const anisotropy = [
        [1, 3],
        [3, 25],
      ];
      expectCovariances(
        points,
        { length: 1.5, anisotropy },
        ([x, y]) => Math.sqrt(x * x + 6 * x * y + 25 * y * y) / 1.5,
      );
    });
  });

  test('a value is normal, or lognormal', () => {
    const values = draws(
      randomField([3], { ...method, length: 1, mean: 1, sigma: 0.5, lognormal: true }),
    ).map(([x]) => x);
    const counts = [0, 0, 0, 0, 0, 0];
    for (const x of values) counts[Math.max(0, Math.min(5, Math.floor((Math.log(x) - 1) / 0.5) + 3))]++;
    expectFit(counts, [0.0227501, 0.1359051, 0.3413447, 0.3413447, 0.1359051, 0.0227501]);
    expectMean(values, Math.exp(1 + 0.125));
  });

  test('a point that is given twice has one value', () => {
    const [a, , b] = randomField([0.1, 0.7, 0.1], { ...method, length: 1 }).sample(createRng(1));
    expectClose(a, b, 1e-12);
  });
});

test('the factor of a rough field on a fine grid loses no variance', () => {
  const grid = Array.from({ length: 400 }, (_, i) => [(i % 20) / 19, Math.floor(i / 20) / 19]);
  const all = draws(randomField(grid, { method: 'factor', correlation: 'exponential', length: 0.125 }), 500);
  expectMean(
    all.map((values) => values.reduce((sum, x) => sum + x * x, 0) / 400),
    1,
  );
});

test('by Fourier modes, a seed fixes one field, whichever points are asked for', () => {
  const coordinate = fc.double({ min: -1e6, max: 1e6, noNaN: true });
  const points = fc.array(fc.tuple(coordinate, coordinate, coordinate), { minLength: 2, maxLength: 6 });
  fc.assert(
    fc.property(points, fc.nat(), (all, seed) => {
      const at = (some, key = seed) =>
        randomField(some, { length: 3, correlation: 'exponential', modes: 20 }).sample(createRng(key));
      expect(at(Float64Array.from(all.slice(1).flat()))).toEqual(at(all).slice(1));
      expect(at(all, seed + 1)[0]).not.toBe(at(all)[0]);
    }),
  );
});

test.for([
  [[0], {}, /length must be a finite number above 0/],
  [[0], { length: 1, correlation: 'gauss' }, /Did you mean "gaussian"/],
  [[[0, 1], [2]], { length: 1 }, /points\[1\] must have 2 coordinates/],
  [[[0, NaN]], { length: 1 }, /points\[0\] must be a finite number/],
  [new Float64Array(4), { length: 1 }, /x, y and z of each/],
  [
    [
      [0, 0],
      [0, 1],
    ],
    { length: [1] },
    /length needs an entry for y/,
  ],
  [
    [0],
    {
      length: 1,
      anisotropy: [
        [1, 2],
        [2, 1],
      ],
    },
    /symmetric and positive definite/,
  ],
  [Array(2001).fill(0), { length: 1, method: 'factor' }, /at most 2000 points/],
])('bad input is refused: %#', ([points, options, message]) =>
  expect(() => randomField(points, options)).toThrow(message),
);

describe('on meshes', () => {
  const [mesh, twin] = ['block_v22_ascii', 'block_v41_binary'].map((name) =>
    readGmsh(reference(`${name}.msh`)),
  );
  const [lower, upper] = mesh.physicalGroups.filter(({ dim }) => dim === 3).map(({ name }) => name);
  const idsIn = (name) => Array.from(mesh.elementsIn(name), (position) => mesh.elementIds[position]);
  const random = { length: 1, modes: 50 };

  test.for(['fourier', 'factor'])('two meshes share one draw, by %s', (method) => {
    const [[first], [second]] = meshFields([mesh, twin], { k: { ...random, method } }).sample(createRng(1));
    const sorted = ({ values }) => [...values.toSorted()];
    expect(sorted(first)).toEqual(sorted(second).map((x) => expect.closeTo(x, 4)));
    expect(first.values).toHaveLength(252);
  });

  test('a field is read at the centres of its regions, and others derive from it', () => {
    const [[porosity, conductivity, layered]] = meshFields([mesh], {
      porosity: { ...random, regions: [upper] },
      conductivity: { from: ['porosity'], derive: (n) => n ** 3 },
      layered: [
        { value: 2, regions: [lower] },
        { from: ['porosity', 'conductivity'], derive: (a, b) => a + b },
      ],
    }).sample(createRng(1));
    const centres = Array.from(mesh.elementsIn(upper), (i) => mesh.centres.slice(3 * i, 3 * i + 3));
    expect([...porosity.elementIds]).toEqual(idsIn(upper));
    expect(porosity.values).toEqual(randomField(centres, random).sample(createRng(1)));
    expect(conductivity.values).toEqual(porosity.values.map((n) => n ** 3));
    const valuesIn = (name) => idsIn(name).map((id) => layered.values[layered.elementIds.indexOf(id)]);
    expect(new Set(valuesIn(lower))).toEqual(new Set([2]));
    expect(valuesIn(upper)).toEqual(Array.from(porosity.values, (n) => n + n ** 3));
  });

  test.for([
    [
      { k: { ...random, regions: ['nowhere'] } },
      /In the field "k": The mesh has no physical group "nowhere"/,
    ],
    [{ k: [random, { value: 1, regions: [lower] }] }, /Its parts overlap/],
    [{ k: { from: ['n'], derive: Math.abs }, n: 1 }, /In the field "k": Each of from/],
    [
      { n: { value: 1, regions: [lower] }, k: { from: ['n'], derive: Math.abs, regions: [upper] } },
      /"n" is not defined on all/,
    ],
    [{ n: -1, k: { from: ['n'], derive: Math.sqrt } }, /The field "k" must be a finite number; got NaN/],
  ])('bad fields are refused: %#', ([specs, message]) =>
    expect(() => meshFields([mesh], specs).sample(createRng(1))).toThrow(message),
  );
});
