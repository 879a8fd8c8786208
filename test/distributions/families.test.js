import fc from 'fast-check';
import { createRng } from 'ulam';
import * as d from 'ulam/distributions';
import { describe, expect, test } from 'vitest';
import { reference } from './cases.js';

const TWO_PARAMETERS = {
  uniform: d.uniform,
  normal: d.normal,
  lognormal: d.lognormal,
  beta: d.beta,
  gamma: d.gamma,
  weibull: d.weibull,
  gumbel: d.gumbel,
  pareto: d.pareto,
  studentT: (figures) => d.studentT(4, figures),
};

describe.for(Object.entries(TWO_PARAMETERS))('%s', ([, make]) => {
  test('is fixed by any two percentiles', () => {
    const [percent, share] = [fc.integer({ min: 1, max: 480 }), fc.integer({ min: 1, max: 950 })];
    const property = fc.property(percent, percent, share, share, (below, above, first, gap) => {
      const [p, q, x] = [below / 10, 100 - above / 10, first / 1000];
      const y = x + ((1 - x) * gap) / 1000;
      const found = make({ [`p${q}`]: y, [`p${p}`]: x });
      expect([found.cdf(x), found.cdf(y)]).toEqual([expect.closeTo(p / 100, 8), expect.closeTo(q / 100, 8)]);
    });
    fc.assert(property, { seed: 2, numRuns: 8 });
  });

  test('is fixed by a mean and an sd', () => {
    const { mean, std } = make({ mean: 0.3, sd: 0.1 });
    expect([mean, std]).toEqual([expect.closeTo(0.3, 10), expect.closeTo(0.1, 10)]);
  });
});

test('a binomial is fixed by two percentiles', () => {
  const found = d.binomial({ p5: 42, p95: 58 });
  expect([found.quantile(0.05), found.quantile(0.95)]).toEqual([42, 58]);
});

test('a distribution is frozen data that names itself', () => {
  const values = [1, 2];
  const made = d.truncate(d.mixture([0, d.discrete(values, [1, 3])]), 1);
  values[0] = 9;
  expect(String(made)).toBe('truncate(mixture([0, discrete([1, 2], [1, 3])]), 1, Infinity)');
  expect([made.mean, made.pdf(2), made.pdf(1.5), made.quantile(0), made.quantile(1)]).toEqual([
    1.75, 0.75, 0, 1, 2,
  ]);
  expect(() => (made.mean = 1)).toThrow(TypeError);
  expect(JSON.stringify(d.normal(3))).toBe('{"family":"normal","parameters":{"mean":3,"sd":1}}');
});

test('a family with no spread is one value, as for rng', () => {
  const constants = [
    d.normal(2, 0),
    d.uniform(2, 2),
    d.triangular(2, 2, 2),
    d.pert(2, 2, 2),
    d.binomial(2, 1),
    d.empirical([2]),
  ];
  for (const each of constants)
    expect([each.mean, each.variance, each.cdf(2), createRng(1).draw(each)]).toEqual([2, 0, 1, 2]);
});

test.for([
  [() => d.normal(0, -1), /normal's sd must be a finite number of at least 0; got -1/],
  [() => d.normal('3', 1), /normal's mean must be a finite number; got "3"/],
  [() => d.normal(3, 1, 0, 9), /takes no more arguments; got 4\. To bound it, use truncate/],
  [() => d.normal({ p5: 1 }), /two percentiles as in \{ p5: 1, p95: 9 \}.*got \{ p5 \}/],
  [() => d.normal({ p5: 9, p95: 1 }), /p95 must be above its p5, 9; got 1/],
  [() => d.normal({ p0: 1, p100: 9 }), /above 0 and below 100/],
  [() => d.lognormal({ p5: 0, p95: 9 }), /lognormal's p5 must be a finite number above 0; got 0/],
  [() => d.lognormal(5000, 300), /lognormal's mu must be a finite number from -700 to 700/],
  [() => d.beta({ mean: 0.5, sd: 0.6 }), /No beta distribution has mean 0\.5 and sd 0\.6/],
  [() => d.triangular({ p5: 1, p95: 9 }), /triangular takes \{ min, mode, max \}; got/],
  [() => d.pert(1, 9, 3), /pert needs min ≤ mode ≤ max.*got 1, 9, 3/],
  [() => d.gamma(), /gamma's shape must be.*got undefined/],
  [() => d.discrete([1, 2], [1]), /one weight for each of its 2 choices; got 1/],
  [() => d.discrete(['low', 'high']), /For text, draw an index/],
  [() => d.discrete([1], [0]), /sum of discrete's weights must be a finite number above 0/],
  [() => d.empirical([1, NaN]), /data\[1\] must be a finite number; got NaN/],
  [() => d.empirical([]), /got an empty one/],
  [() => d.mixture(d.normal(), d.normal()), /mixture needs an array of distributions/],
  [() => d.truncate(d.exponential(), -2, -1), /exponential\(\) has no probability from -2 to -1/],
  [() => d.truncate(d.poisson(3), 1.2, 1.8), /has no probability/],
  [() => d.normal().quantile(95), /p must be a number from 0 to 1; got 95/],
  [() => d.gamma(2).quantile(95), /p must be a finite number from 0 to 1; got 95/],
  [() => d.normal().cdf(NaN), /x must be a number; got NaN/],
  [() => d.fit([1, 2]), /at least 5 values; got 2/],
  [() => d.fit([2, 2, 2, 2, 2]), /all are 2/],
  [() => d.fit([-1, 2, 3, 4, 5], { families: ['gamma'] }), /gamma: It needs values above 0/],
])('a mistake is named: %#', ([make, message]) => expect(make).toThrow(message));

describe('fit', () => {
  test.for(reference.fits)(
    "finds SciPy's estimate of a $family",
    ({ family, parameters, logLikelihood, ksDistance, data }) => {
      const found = d.fit(data).find((each) => each.family === family);
      // SciPy searches numerically for some, and stops a little short.
      expect(found.logLikelihood - logLikelihood).toBeGreaterThan(-1e-7);
      expect(found.logLikelihood).toBeCloseTo(logLikelihood, 4);
      Object.values(found.distribution.parameters).forEach((value, i) =>
        expect(value / parameters[i]).toBeCloseTo(1, 3),
      );
      expect(found.ksDistance).toBeCloseTo(ksDistance, 4);
    },
  );

  const drawn = (seed, n, draw) => {
    const rng = createRng(seed);
    return Array.from({ length: n }, () => draw(rng));
  };

  test.for([
    ['normal', (rng) => rng.normal(5, 2)],
    ['lognormal', (rng) => Math.round(rng.lognormal(8, 1))],
    ['exponential', (rng) => rng.exponential(3)],
    ['gamma', (rng) => rng.gamma(3, 1e9)],
    ['weibull', (rng) => rng.weibull(5, 1e9)],
    ['studentT', (rng) => 0.01 * rng.studentT(4)],
    ['poisson', (rng) => rng.poisson(2)],
    ['binomial', (rng) => rng.binomial(12, 0.7)],
    ['bernoulli', (rng) => rng.bernoulli(0.2)],
  ])('ranks %s first for its own draws', ([family, draw]) =>
    expect(d.fit(drawn(1, 2000, draw))[0].family).toBe(family),
  );

  test('its p-value rejects a true family about as often as it says, and warns of a wrong one', () => {
    const rejected = Array.from(
      { length: 600 },
      (_, seed) =>
        d.fit(
          drawn(seed, 300, (rng) => rng.lognormal()),
          { families: ['lognormal'] },
        )[0].pValue,
    ).filter((p) => p < 0.1);
    expect(Math.abs(rejected.length / 600 - 0.1)).toBeLessThan(3 * Math.sqrt(0.09 / 600));
    const twoPeaks = d.fit(drawn(1, 500, (rng) => rng.normal(8 * rng.bernoulli(0.5) - 2)));
    expect(String(twoPeaks)).toMatch(/Warning: Even the best family, \w+, fits poorly/);
    expect(twoPeaks.skipped.lognormal).toBe('It needs values above 0.');
  });
});

test.for([1, 10, 1000])('fit takes measurements that were rounded as they are (× %d)', (unit) => {
  const rng = createRng(3);
  const data = Array.from({ length: 500 }, () => (Math.round(10 * rng.normal(5, 0.3)) * unit) / 10);
  expect(d.fit(data, { families: ['normal'] }).warnings).toEqual([]);
});
