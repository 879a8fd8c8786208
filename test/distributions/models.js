// Runs in Node, Deno and browsers alike, so it imports nothing.

/** Every family as an input, some of them correlated, and a draw inside the sample. */
export function everyInput(defineSimulation, d) {
  return defineSimulation({
    name: 'Every input',
    inputs: {
      uniform: d.uniform(1, 2),
      normal: d.normal(3, 0.5),
      lognormal: d.lognormal({ p5: 1, p95: 3 }),
      triangular: d.triangular(1, 2, 5),
      pert: d.pert(1, 2, 5),
      beta: d.beta(2, 3),
      gamma: d.gamma({ mean: 4, sd: 2 }),
      exponential: d.exponential(2),
      weibull: d.weibull(1.5, 2),
      gumbel: d.gumbel(9, 1),
      pareto: d.pareto(6, 1),
      studentT: d.studentT(8, 20, 1),
      bernoulli: d.bernoulli(0.3),
      poisson: d.poisson(3),
      binomial: d.binomial(20_000, 0.3),
      discrete: d.discrete([1, 5, 6], [1, 2, 3]),
      empirical: d.empirical([3, 1, 4, 1, 5, 9, 2, 6]),
      truncate: d.truncate(d.normal(), 5, Infinity),
      mixture: d.mixture([1, d.gamma(3), d.uniform(30, 40)]),
    },
    correlations: [
      ['normal', 'gamma', 0.5],
      ['gamma', 'weibull', -0.3],
      ['poisson', 'triangular', 0.4],
    ],
    sample: (rng, inputs) => ({ ...inputs, own: rng.random() }),
  });
}

/** Seeded numbers from every distribution and analysis. `options` say where to run. */
export async function uncertaintyFingerprint({ defineSimulation }, d, analysis, options) {
  const common = { seed: 42, compile: true, ...options };
  const { columns } = await everyInput(defineSimulation, d).run(200, common);
  const model = defineSimulation({
    params: { limit: 20, wear: d.gamma(2, 0.1) },
    inputs: { load: d.gumbel(5, 1), size: d.pert(1, 2, 3) },
    sample: (rng, { limit, wear, load, size }) => limit - load * size - rng.draw(wear),
  });
  const { load } = (await analysis.sensitivity(model, 256, common)).inputs;
  const ends = (...estimates) => estimates.flatMap(({ low, high }) => [low, high]);
  return {
    ...Object.fromEntries(columns.map(({ name, results }) => [name, [...results]])),
    fit: d.fit(columns[6].results).flatMap(({ bic, pValue }) => [bic, pValue]),
    sensitivity: ends(load.firstOrder, load.total, load.rankCorrelation, load.swing),
    compare: ends(
      (await analysis.compare(model, 500, { ...common, scenarios: { a: {}, b: { size: 2 } } })).differences.b,
    ),
    solve: ends(await analysis.solve(model, 500, { ...common, for: 'limit', between: [0, 50], target: 0 })),
    tail: ends(await analysis.tailProbability(model, { ...common, below: -20, maxEvaluations: 20_000 })),
  };
}

/** From the definition, with the mean rank for equal values. */
export function spearman(xs, ys) {
  const [a, b] = [xs, ys].map((values) => {
    const ends = new Map();
    values.toSorted((p, q) => p - q).forEach((value, i) => ends.set(value, [ends.get(value)?.[0] ?? i, i]));
    return Array.from(values, (value) => (ends.get(value)[0] + ends.get(value)[1] - values.length + 1) / 2);
  });
  const dot = (p, q) => p.reduce((sum, each, i) => sum + each * q[i], 0);
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}
