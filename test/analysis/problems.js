// Published test problems, with their exact answers.
import { defineSimulation, normalCdf } from 'ulam';
import { bernoulli, exponential, gumbel, lognormal, normal, uniform } from 'ulam/distributions';

const alike = (count, distribution) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`x${i}`, distribution]));
const sum = (values) => values.reduce((a, b) => a + b, 0);
const product = (values) => values.reduce((a, b) => a * b, 1);

/** Of a product of independent factors with mean 1 and these variances. */
function productIndices(variances) {
  const all = product(variances.map((v) => 1 + v));
  return {
    firstOrder: variances.map((v) => v / (all - 1)),
    total: variances.map((v) => (v * all) / (1 + v) / (all - 1)),
  };
}

const { PI } = Math;
const ISHIGAMI_PARTS = [(1 + (0.1 * PI ** 4) / 5) ** 2 / 2, 49 / 8, (0.01 * PI ** 8 * 8) / 225];
const G_WEIGHTS = [0, 1, 4.5, 9, 99, 99];

export const SOBOL_PROBLEMS = {
  // Ishigami and Homma (1990), with a = 7 and b = 0.1.
  Ishigami: {
    model: defineSimulation({
      inputs: alike(3, uniform(-PI, PI)),
      sample: (_, { x0, x1, x2 }) => Math.sin(x0) + 7 * Math.sin(x1) ** 2 + 0.1 * x2 ** 4 * Math.sin(x0),
    }),
    firstOrder: [ISHIGAMI_PARTS[0], ISHIGAMI_PARTS[1], 0].map((v) => v / sum(ISHIGAMI_PARTS)),
    total: [ISHIGAMI_PARTS[0] + ISHIGAMI_PARTS[2], ISHIGAMI_PARTS[1], ISHIGAMI_PARTS[2]].map(
      (v) => v / sum(ISHIGAMI_PARTS),
    ),
  },
  // Saltelli and Sobol' (1995).
  "Sobol's g": {
    model: defineSimulation({
      inputs: alike(6, uniform()),
      sample: (_, all) =>
        product(Object.values(all).map((x, i) => (Math.abs(4 * x - 2) + G_WEIGHTS[i]) / (1 + G_WEIGHTS[i]))),
    }),
    ...productIndices(G_WEIGHTS.map((a) => 1 / (3 * (1 + a) ** 2))),
  },
  // Saltelli et al. (2008), section 1.2: a sum of weights times returns, of which only the weights have a mean.
  'Weighted returns': {
    model: defineSimulation({
      inputs: { x0: normal(0, 1), x1: normal(0, 2), x2: normal(0.5, 1), x3: normal(1, 2) },
      sample: (_, { x0, x1, x2, x3 }) => x0 * x2 + x1 * x3,
    }),
    firstOrder: [0.25, 4, 0, 0].map((v) => v / 21.25),
    total: [1.25, 20, 1, 16].map((v) => v / 21.25),
  },
};

/** Simpson's rule, of a function of a standard normal. */
function expectation(of, steps = 24_000) {
  const terms = Array.from({ length: steps + 1 }, (_, i) => {
    const z = -12 + (24 * i) / steps;
    return (i % steps === 0 ? 1 : 2 + 2 * (i % 2)) * of(z) * Math.exp((-z * z) / 2);
  });
  return (sum(terms) * 8) / steps / Math.sqrt(2 * PI);
}

const tail = (z) => normalCdf(-z);
const standard = (count, sample) => defineSimulation({ inputs: alike(count, normal()), sample });
const anyOf = (chances) => -Math.expm1(sum(chances.map((p) => Math.log1p(-p))));
const gammaTail = (shape, x) =>
  Math.exp(-x) *
  sum(Array.from({ length: shape }, (_, k) => product(Array.from({ length: k }, (__, j) => x / (j + 1)))));

/** Schueremans and Van Gemert (2005), moved outward. In axes turned by 45°, its chance is one integral. */
const fourBranches = (near, far) => ({
  model: standard(2, (_, { x0, x1 }) => {
    const [along, across] = [(x0 + x1) / Math.SQRT2, x0 - x1];
    return Math.min(
      near + 0.1 * across ** 2 - along,
      near + 0.1 * across ** 2 + along,
      far * Math.SQRT2 + across,
      far * Math.SQRT2 - across,
    );
  }),
  event: { below: 0 },
  exact: 2 * tail(far) + expectation((v) => (Math.abs(v) < far ? 2 * tail(near + 0.2 * v * v) : 0)),
});

export const TAIL_PROBLEMS = {
  'a plane in 10 inputs': {
    model: standard(10, (_, all) => sum(Object.values(all)) / Math.sqrt(10)),
    event: { above: 6 },
    exact: tail(6),
  },
  'four branches, 1e-4': fourBranches(4, 4.1),
  'four branches, 1e-9': fourBranches(6.2, 6.2),
  'a beam': {
    model: defineSimulation({
      inputs: { strength: lognormal(6, 0.08), load: gumbel(120, 18) },
      sample: (_, { strength, load }) => strength - load,
    }),
    event: { below: 0 },
    exact: expectation((z) => -Math.expm1(-Math.exp((120 - Math.exp(6 + 0.08 * z)) / 18))),
  },
  'a sum of 20 exponentials': {
    model: defineSimulation({
      inputs: alike(20, exponential()),
      sample: (_, all) => sum(Object.values(all)),
    }),
    event: { above: 50 },
    exact: gammaTail(20, 50),
  },
  // The output falls fastest towards the less likely region, which misleads a search that only follows it.
  'a hidden region': {
    model: standard(8, (_, { x0, x1 }) => Math.min(6 - x0, x1 > -5 ? 40 : -1)),
    event: { below: 0 },
    exact: anyOf([tail(6), tail(5)]),
  },
  'a yes or no, of six weakest links in 30 inputs': {
    model: standard(30, (_, { x0, x1, x2, x3, x4, x5 }) => Math.max(x0, x1, x2, -x3, -x4, -x5) > 5.5),
    event: { above: 0.5 },
    exact: anyOf(new Array(6).fill(tail(5.5))),
  },
  'four parts that must all fail': {
    model: standard(4, (_, all) => Math.min(...Object.values(all))),
    event: { above: 2.5 },
    exact: tail(2.5) ** 4,
  },
  // The common cause is found at once, and the corner where all parts fail only by a long search.
  'a fault tree: eight parts, or a common cause': {
    model: defineSimulation({
      inputs: { ...alike(8, bernoulli(0.1)), common: bernoulli(1e-8) },
      sample: (_, { common, ...parts }) => common === 1 || sum(Object.values(parts)) === 8,
    }),
    event: { above: 0.5 },
    exact: anyOf([1e-8, 0.1 ** 8]),
  },
  'the same, as lifetimes': {
    model: defineSimulation({
      inputs: { ...alike(8, exponential(10)), common: exponential(1e8) },
      sample: (_, { common, ...parts }) => Math.min(common, Math.max(...Object.values(parts))),
    }),
    event: { below: 1 },
    exact: anyOf([1e-8, (-Math.expm1(-0.1)) ** 8]),
  },
  'a sphere in 6 inputs': {
    model: standard(6, (_, all) => sum(Object.values(all).map((x) => x * x))),
    event: { above: 45 },
    exact: gammaTail(3, 22.5),
  },
  'correlated inputs, and a draw in the sample': {
    model: defineSimulation({
      inputs: alike(2, normal()),
      correlations: [['x0', 'x1', (6 / PI) * Math.asin(0.25)]],
      sample: (rng, { x0, x1 }) => x0 + x1 + rng.normal(0, 0.3),
    }),
    event: { below: -9 },
    exact: tail(9 / Math.sqrt(3.09)),
  },
};
