import {
  exactMoments,
  fitDensity,
  legendre,
  plotBasis,
  plotBootstrap,
  plotDensity,
  plotEigenvalues,
  plotLevels,
  plotViolins,
  defineMultilevel,
} from 'ulam/mlmc';
import { describe, expect, test } from 'vitest';
import { all, parseXml, texts } from '../report/support.js';
import { lognormal, normal } from './densities.js';

const parse = (svg) => parseXml(svg).children[0];
const textOf = (node) => texts(node, 'text');
const panelsOf = (svg) => all(parse(svg), 'panel');
const cornersOf = ({ d }) => [...d.matchAll(/[ML]([\d.]+) ([\d.]+)/g)].map(([, x, y]) => [+x, +y]);
const centresOf = (series) => all(series, 'circle').map(({ cx, cy }) => [+cx, +cy]);

/** Reads a value off an axis as a person would: from the labels of its ticks. */
function reader(panel, axis, kind) {
  const [forth, back] = kind === 'log' ? [Math.log, Math.exp] : [Number, Number];
  const ticks = all(all(panel, `${axis}-axis`)[0], 'text');
  const [[p, a], [q, b]] = [ticks[0], ticks.at(-1)].map((tick) => [
    +tick[axis],
    forth(+tick.text.replace('−', '-')),
  ]);
  return (pixel) => back(a + ((b - a) * (pixel - p)) / (q - p));
}

function read(panel, places, { x = 'linear', y = 'log' } = {}) {
  const [readX, readY] = [reader(panel, 'x', x), reader(panel, 'y', y)];
  return places.map(([across, down]) => [readX(across), readY(down)]);
}

/** Places are rounded to a tenth of a pixel, which on these axes is up to 2% of a value. */
function expectAtLevels(points, expected, first = 0) {
  expect(points.map(([x]) => Math.round(x) + 0)).toEqual(expected.map((_, i) => first + i));
  points.forEach(([, y], i) => expect(Math.abs(y / expected[i] - 1)).toBeLessThan(0.02));
}

function expectInsideFrames(svg) {
  expect(svg).not.toMatch(/NaN|Infinity|undefined/);
  for (const panel of panelsOf(svg)) {
    const [{ x, y, width, height }] = all(panel, 'frame');
    const places = all(panel, 'series').flatMap((series) => [
      ...centresOf(series),
      ...all(series, 'path').flatMap(cornersOf),
    ]);
    const isOutside = ([a, b]) =>
      a < x - 0.2 || a > +x + +width + 0.2 || b < y - 0.2 || b > +y + +height + 0.2;
    expect(places.filter(isOutside)).toEqual([]);
  }
}

function estimateOf(count, change = () => ({})) {
  const levels = Array.from({ length: count }, (_, index) => ({
    index,
    step: 2 ** -index,
    n: Math.ceil(1e5 / 3 ** index),
    mean: (-2) ** -index,
    variance: 3 * 4 ** -index,
    kurtosis: 5 + 10 * index,
    fittedVariance: index === 0 ? NaN : 2 * 4 ** -index,
    fineMean: 10 + index,
    fineVariance: 20 + index,
    telescoping: 0.3 * index,
    cost: 2 ** index,
    ...change(index),
  }));
  const rates = { alpha: 1.01, beta: 1.98, gamma: NaN };
  return {
    name: 'price',
    mean: 10.45061,
    variance: 1e-4,
    stdError: 0.012,
    bias: 0.003,
    rmse: 0.02,
    levels,
    rates,
    saving: 41.7,
  };
}

function bootstrapOf({ levels }) {
  const around = (value) => ({ value, stdError: value / 4, low: value / 2, high: 1.5 * value });
  return {
    resamples: 200,
    beta: { value: 1.9812, stdError: 0.043, low: 1.9, high: 2.07 },
    levels: levels.map(({ index, step, variance, fittedVariance }) => ({
      index,
      step,
      variance: around(variance),
      fittedVariance: around(fittedVariance),
    })),
  };
}

const fit = (basis, pdf) => fitDensity({ basis, moments: exactMoments(basis, pdf) });
const fittedNormal = fit(legendre(3, [-6, 6]), normal);

describe('plotLevels', () => {
  const estimate = estimateOf(5);
  const column = (field) => estimate.levels.map((level) => Math.abs(level[field]));
  const panels = panelsOf(plotLevels(estimate));

  test.for(['mean', 'variance', 'cost', 'n', 'kurtosis'].map((field, i) => [field, panels[i]]))(
    'the axes read back the %s of each level',
    ([field, panel]) => expectAtLevels(read(panel, centresOf(all(panel, 'series').at(-1))), column(field)),
  );

  test.for([
    ['fineMean', 0, 0, 0],
    ['fittedVariance', 1, 0, 1],
    ['fineVariance', 1, 1, 0],
  ])('a line runs through each %s', ([field, panel, series, first]) => {
    const corners = cornersOf(all(all(panels[panel], 'series')[series], 'path')[0]);
    expectAtLevels(read(panels[panel], corners), column(field).slice(first), first);
  });

  test('an error bar spans 1.96 standard errors each way', () => {
    const { mean, variance, n } = estimate.levels[4];
    const ends = read(panels[0], cornersOf(all(panels[0], 'bar')[4]).slice(0, 2));
    [-1.96, 1.96].forEach((z, i) => expectAtLevels([ends[i]], [mean + z * Math.sqrt(variance / n)], 4));
  });

  test('the limits are at 100 and 1, and the telescoping check starts on level 1', () => {
    const [kurtosis, check] = panels.slice(4);
    expect(reader(kurtosis, 'y', 'log')(all(kurtosis, 'limit')[0].y1)).toBeCloseTo(100, 0);
    expect(reader(check, 'y', 'linear')(all(check, 'limit')[0].y1)).toBeCloseTo(1, 2);
    expectAtLevels(
      read(check, centresOf(all(check, 'series')[0]), { y: 'linear' }),
      column('telescoping').slice(1),
      1,
    );
  });

  test('it states the mean, the rates and the saving', () => {
    expect(textOf(parse(plotLevels(estimate)))[1]).toMatch(
      /10\.451 ± 0\.012.*α = 1\.01, β = 1\.98, γ unknown.*41\.7×/,
    );
  });

  test('a 0 on a log axis is marked and explained, and a NaN is left out', () => {
    const svg = plotLevels(estimateOf(4, (i) => ({ cost: [1, 0, NaN, 8][i] })));
    const [series] = all(panelsOf(svg)[2], 'series');
    expect(['circle', 'off-axis'].map((kind) => all(series, kind).length)).toEqual([2, 1]);
    expect(svg).toContain('hollow triangle');
    expect(plotLevels(estimate)).not.toContain('hollow triangle');
  });
});

test('plotBootstrap draws each interval, the band, and β with its error', () => {
  const bootstrap = bootstrapOf(estimateOf(5));
  const svg = plotBootstrap(bootstrap);
  const [panel] = panelsOf(svg);
  const column = (field, end) => bootstrap.levels.map((level) => level[field][end]);
  const bars = all(panel, 'bar').map(cornersOf);
  ['low', 'high'].forEach((end, i) =>
    expectAtLevels(
      read(
        panel,
        bars.map((bar) => bar[i]),
      ),
      column('variance', end),
    ),
  );
  const band = read(panel, cornersOf(all(panel, 'band')[0]));
  expectAtLevels(band.slice(0, 4), column('fittedVariance', 'high').slice(1), 1);
  expectAtLevels(band.slice(4).reverse(), column('fittedVariance', 'low').slice(1), 1);
  expect(svg).toContain('β = 1.981 ± 0.043, 95% interval 1.9 to 2.07');
});

test.for([
  ['one level', estimateOf(1)],
  ['30 levels', estimateOf(30)],
  ['no levels', estimateOf(0)],
  ['the whole range of doubles', estimateOf(2, (i) => ({ variance: [1e308, 5e-324][i] }))],
  ...[0, NaN, Infinity, Number.MAX_VALUE, 1e-300, Number.MIN_VALUE].map((value) => [
    `every value ${value}`,
    estimateOf(3, () =>
      Object.fromEntries(
        ['mean', 'variance', 'kurtosis', 'fittedVariance', 'telescoping', 'cost'].map((field) => [
          field,
          value,
        ]),
      ),
    ),
  ]),
])('everything stays in its frame with %s', ([, estimate]) => {
  expectInsideFrames(plotLevels(estimate));
  expectInsideFrames(plotBootstrap(bootstrapOf(estimate)));
});

describe('plotDensity', () => {
  const curvesOf = (panel, x) =>
    all(all(panel, 'series')[0], 'path').map((path) => read(panel, cornersOf(path), { x, y: 'linear' }));
  const worstGap = (points, f) => Math.max(...points.map(([x, y]) => Math.abs(y - f(x))));

  test.for([
    ['linear', fittedNormal, normal],
    ['log', fit(legendre(3, [1e-3, 1e3], { log: true }), lognormal), lognormal],
  ])('the curves follow the pdf and the cdf on a %s axis', ([kind, density, pdf]) => {
    const [left, right] = panelsOf(plotDensity(density));
    expect(worstGap(curvesOf(left, kind)[0], pdf)).toBeLessThan(0.003);
    expect(worstGap(curvesOf(right, kind)[0], density.cdf)).toBeLessThan(0.003);
  });

  test('an exact density is drawn too, and its pole does not flatten the fit', () => {
    const exact = (x) => 0.1 / Math.abs(x);
    const [panel] = panelsOf(plotDensity(fittedNormal, { exact }));
    const branches = all(all(panel, 'series')[1], 'path');
    expect(branches).toHaveLength(2);
    expect(
      worstGap(
        read(panel, cornersOf(branches[1]), { y: 'linear' }).filter(([x]) => x > 1),
        exact,
      ),
    ).toBeLessThan(0.003);
    expect(reader(panel, 'y', 'linear')(all(panel, 'frame')[0].y)).toBeLessThan(4 * normal(0));
  });

  test.for([
    [0, 1e-200],
    [-1e200, 1e200],
    [1e9, 1e9 + 1],
  ])('the domain from %d to %d has distinct labels', (domain) => {
    const svg = plotDensity(fitDensity({ basis: legendre(2, domain), moments: [1, 0.2] }));
    expectInsideFrames(svg);
    const labels = textOf(all(parse(svg), 'x-axis')[0]);
    expect(labels.length).toBeGreaterThan(1);
    expect(new Set(labels).size).toBe(labels.length);
  });

  test('a fit that did not converge throws its reason', () => {
    const density = fitDensity({ basis: legendre(2, [0, 1]), moments: [1, 2] });
    expect(density.converged).toBe(false);
    expect(() => plotDensity(density)).toThrow(density.reason);
  });
});

describe.for([
  ['plotLevels', plotLevels, estimateOf(3)],
  ['plotBootstrap', plotBootstrap, bootstrapOf(estimateOf(3))],
  ['plotDensity', plotDensity, fittedNormal],
])('%s', ([, plot, data]) => {
  test('a title stays text, and names the image', () => {
    const root = parse(plot(data, { title: '<b a="1">&amp;]]>\0\x1b\ud800\uffff\n🎲' }));
    expect(root).toMatchObject({ tag: 'svg', role: 'img', xmlns: 'http://www.w3.org/2000/svg' });
    expect(root.children[0]).toMatchObject({ tag: 'title', text: '<b a="1">&amp;]]> 🎲' });
    expect(all(root, 'b')).toEqual([]);
  });

  test('a long title is cut where it shows, and whole in <title>', () => {
    const title = 'long '.repeat(100);
    const root = parse(plot(data, { title }));
    expect(root.children[0].text).toBe(title);
    expect(textOf(root)[0]).toMatch(/^long .{20,150}…$/);
  });

  test('wrong arguments are named', () => {
    expect(() => plot({})).toThrow(/must have the fields/);
    expect(() => plot(data, { titel: 'a' })).toThrow(/Did you mean "title"/);
    expect(() => plot(data, { title: 1 })).toThrow(/title must be a string/);
  });
});

test('a name and a label stay text', () => {
  expect(textOf(parse(plotLevels({ ...estimateOf(2), name: 'a<b' })))).toContain('Levels of a<b');
  expect(textOf(parse(plotDensity(fittedNormal, { label: 'P&L <€>' })))).toContain('P&L <€>');
});

describe('further plots', () => {
  const LINEAR = { y: 'linear' };
  const linesOf = (panel) => all(panel, 'series').flatMap((series) => all(series, 'path'));

  test('several fits are overlaid, each with its name as text', () => {
    const fitOf = (mean) => fitDensity({ basis: legendre(2, [0, 1]), moments: [1, mean] });
    const fits = { '<b>falling</b>': fitOf(-0.2), ['rising '.repeat(30)]: fitOf(0.3) };
    const svg = plotDensity(fits);
    expectInsideFrames(svg);
    const [panel] = panelsOf(svg);
    expect(textOf(all(panel, 'legend')[0])).toEqual(['<b>falling</b>', expect.stringMatching(/^rising.*…$/)]);
    linesOf(panel)
      .reverse()
      .forEach((line, i) => {
        const [, y] = read(panel, cornersOf(line), LINEAR)[0];
        expect(y).toBeCloseTo(Object.values(fits)[i].pdf(0), 1);
      });
    expect(plotDensity(Object.values(fits))).toContain('Fit 2');
    expect(() => plotDensity([])).toThrow('The number of curves to overlay');
  });

  test("a basis's functions are drawn six to a panel", () => {
    const svg = plotBasis(legendre(8, [-1, 1]));
    expectInsideFrames(svg);
    const [first, second] = panelsOf(svg);
    expect([first, second].map((panel) => linesOf(panel).length)).toEqual([6, 2]);
    for (const [x, y] of read(first, cornersOf(linesOf(first).at(-3)), LINEAR))
      expect(y).toBeCloseTo((3 * x * x - 1) / 2, 1);
  });

  test('eigenvalues are drawn by rank, and negative ones are marked', () => {
    const svg = plotEigenvalues(
      [
        [2, 1, 0],
        [1, 2, 0],
        [0, 0, -0.01],
      ],
      { threshold: 0.1 },
    );
    expectInsideFrames(svg);
    const [panel] = panelsOf(svg);
    expectAtLevels(read(panel, all(panel, 'series').flatMap(centresOf)), [3, 1]);
    expect(svg).toContain('negative eigenvalue');
    expect(() =>
      plotEigenvalues([
        [1, 2],
        [3, 4],
      ]),
    ).toThrow('symmetric');
  });

  test("a violin sets a level's fine values beside the next level's coarse ones", async () => {
    const sample = (rng) => ({ fine: rng.uniform(0, 1), coarse: rng.uniform(2, 3) });
    const quantity = (
      await defineMultilevel({ sample }).run({ counts: [500, 500], seed: 1, compile: false })
    ).quantity();
    const svg = plotViolins(quantity);
    expectInsideFrames(svg);
    const [panel] = panelsOf(svg);
    const extents = all(panel, 'shape').map((shape) => {
      const corners = read(panel, cornersOf(shape), LINEAR);
      const along = (axis) =>
        [Math.min, Math.max].map((end) => +end(...corners.map((corner) => corner[axis])).toFixed(1) + 0);
      return [...along(0), ...along(1)];
    });
    expect(extents).toEqual([
      [0, 0.4, 2, 3],
      [0.6, 1, 0, 1],
      [-0.4, 0, 0, 1],
    ]);
    expectInsideFrames(plotViolins(quantity.map(() => 1)));
    expect(() => plotViolins(quantity.map(() => NaN))).toThrow('must be finite');
  });
});
