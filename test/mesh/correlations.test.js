import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { correlationOf } from '../../src/mesh/fields/correlations.js';
import { meshFields, randomField, readGmsh } from '../../src/mesh/index.js';
import { createRng } from '../../src/random/stream.js';
import { average, expectWithinErrors, reference } from '../support/numbers.js';

const { symbols, offsets, peers, distances, special } = reference('fields');

/** The factor's first column holds the correlations with the first point, and these draws pick it out. */
function correlationsAt(xs, options) {
  let draws = 0;
  const field = randomField([0, ...xs], { ...options, method: 'factor' });
  return [...field.sample({ normal: () => +(draws++ === 0) })].slice(1);
}

function expectNear(found, values, tolerance) {
  values.forEach((value, i) => expect(Math.abs(found[i] - value)).toBeLessThan(tolerance));
}

test.for(special)("$options has mpmath's values", ({ options, values }) => {
  expectNear(correlationsAt(distances, { ...options, length: 1 }), values, 1e-12);
});

describe("the guide's table of lengths", () => {
  const guide = readFileSync(new URL('../../docs/guides/migrating.md', import.meta.url), 'utf8');
  const section = guide.split('### Correlation lengths')[1].split('\n#')[0];
  const rows = Array.from(section.matchAll(/^\| `(.+?)` \| `(.+?)` \|/gm), (match) => match.slice(1));

  test('has a row for each reference', () => expect(rows.map(([call]) => call)).toEqual(Object.keys(peers)));

  test.for(rows)('gives the correlation of %s', ([call, text]) => {
    const options = new Function(...Object.keys(symbols), `return { ${text} };`)(...Object.values(symbols));
    expectNear(correlationsAt(offsets, options), peers[call].values, peers[call].tolerance);
  });
});

const MODELS = [
  ...[0.1, 1, 2.5, 100].map((smoothness) => ({ correlation: 'matern', smoothness })),
  ...[0.1, 1.3, 2].map((exponent) => ({ correlation: 'stable', exponent })),
  ...[0.1, 3].map((shape) => ({ correlation: 'rational', shape })),
  { correlation: 'spherical' },
  { correlation: 'truncatedPowerLaw', hurst: 0.1, exponent: 0.5 },
  { correlation: 'truncatedPowerLaw', hurst: 0.5, exponent: 2 },
];

describe.for([{ method: 'fourier', modes: 2 }, { method: 'factor' }])('by $method', (method) => {
  test.for(MODELS)('samples of %o have its covariances, at map coordinates', (model) => {
    const gaps = [0, 0.01, 0.3, 0.7, 1.6];
    const points = gaps.map((r) => [5e5 + (2 * r) / 3, 5e6 - r / 3, 300 + (2 * r) / 3]);
    const [field, rng] = [randomField(points, { ...model, ...method, length: 1 }), createRng(1)];
    const all = Array.from({ length: 10_000 }, () => field.sample(rng));
    gaps.forEach((r, i) => {
      const products = all.map((values) => values[0] * values[i]);
      const mean = average(products);
      const error = Math.sqrt(average(products.map((x) => (x - mean) ** 2)) / all.length);
      expectWithinErrors(mean, correlationOf(model).at(r * r), error);
    });
  });

  test('each point may have its own mean and sigma', () => {
    const points = [
      [0, 1],
      [0.5, 2],
      [2, 3],
    ];
    const draw = (options) => [
      ...randomField(points, { ...method, length: 1, ...options }).sample(createRng(1)),
    ];
    const expected = draw({}).map((z, i) => points[i][1] + points[i][0] * z);
    expect(draw({ mean: [1, 2, 3], sigma: Float64Array.of(0, 0.5, 2) })).toEqual(expected);
    expect(draw({ mean: (x, y, z) => y + z, sigma: (x) => x })).toEqual(expected);
  });
});

test.for([2.5, 100])(
  'the factor of a smooth Matérn field, %d, keeps the variance of close points',
  (smoothness) => {
    const points = Array.from({ length: 150 }, (_, i) => i / 300);
    const field = randomField(points, { correlation: 'matern', smoothness, length: 1, method: 'factor' });
    const variances = points.map(() => 0);
    for (const column of points.keys()) {
      let draws = 0;
      field.sample({ normal: () => +(draws++ === column) }).forEach((x, i) => (variances[i] += x * x));
    }
    expectNear(variances, Array(150).fill(1), 1e-9);
  },
);

test('on meshes, a mean is a function of the centres', () => {
  const nodes = '$Nodes\n3\n1 0 0 0\n2 2 0 0\n3 6 0 0\n$EndNodes\n';
  const elements = '$Elements\n2\n1 1 2 1 1 1 2\n2 1 2 1 1 2 3\n$EndElements\n';
  const mesh = readGmsh(`$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${nodes}${elements}`);
  const draw = (mean) => meshFields([mesh], { k: { length: 1, sigma: 0, mean } }).sample(createRng(1));
  expect([...draw((x) => 10 * x)[0][0].values]).toEqual([10, 40]);
  expect(() => draw([1, 2])).toThrow('In the field "k": mean must be a number or a function of x, y and z');
});

test.for([
  [{ correlation: 'matern' }, 'smoothness must be a finite number from 0.1 to 100; got undefined.'],
  [{ smoothness: 1.5 }, 'smoothness needs the correlation "matern"; got "gaussian".'],
  [{ correlation: 'stable', exponent: 2.1 }, 'exponent must be a finite number from 0.1 to 2; got 2.1.'],
  [{ mean: [1] }, 'mean must have a number for each of 2 points; got 1.'],
  [{ sigma: [1, -1] }, 'sigma[1] must be a finite number of at least 0; got -1.'],
  [{ sigma: (x) => 1 - x }, 'sigma(2, 0, 0) must be a finite number of at least 0; got -1.'],
])('%o is refused', ([options, message]) => {
  expect(() => randomField([0, 2], { length: 1, ...options })).toThrow(message);
});
