// How often an interval holds the true mean, or its run warns, for many distributions at once.
import { defineSimulation } from 'ulam';

export const MODES = ['random', 'antithetic', 'latin-hypercube', 'sobol'];

/** From the textbook formulas. The calls are φ(k) − k Φ(−k), by SciPy. NaN stands for no mean. */
export const MEANS = {
  normal: 0,
  uniform: 0.5,
  exponential: 1,
  coin: 0.5,
  die: 3.5,
  triangular: 8 / 3,
  arcsine: 0.5,
  'sum of three': 1.5,
  'product of three': 0.125,
  'chi-square 1': 1,
  'Weibull 0.5': 2,
  'Poisson 0.05': 0.05,
  'lognormal 0.5': Math.exp(0.125),
  'lognormal 1': Math.exp(0.5),
  'lognormal 3': Math.exp(4.5),
  'minus lognormal 2': -Math.exp(2),
  'two-sided Pareto 3': 0,
  'Pareto 4': 4 / 3,
  'Pareto 2.5': 5 / 3,
  'Pareto 1.16': 7.25,
  'Pareto 0.9': NaN,
  Cauchy: NaN,
  'call at the money': 0.3989422804014327,
  'call far out': 0.0020041371791282066,
  'rare loss': 0.02 * Math.exp(0.5),
  'rare default': 100 - 0.002 * 60,
  'quarter disc': Math.PI / 4,
  'Bernoulli 0.05': 0.05,
  'Bernoulli 1e-3': 1e-3,
  'Bernoulli 1e-4': 1e-4,
};

/** These must seldom warn from 1,000 samples on. */
export const TAME = ['normal', 'uniform', 'exponential', 'coin'];

const model = defineSimulation({
  name: 'Calibration',
  sample(rng) {
    const [u, v, w] = [rng.random(), rng.random(), rng.random()];
    const [z, y] = [rng.normal(), rng.normal()];
    const [e, f] = [-Math.log(u), -Math.log(v)];
    return {
      normal: z,
      uniform: u,
      exponential: e,
      coin: v < 0.5,
      die: Math.ceil(6 * w),
      triangular: w < 0.25 ? 1 + Math.sqrt(4 * w) : 5 - Math.sqrt(12 * (1 - w)),
      arcsine: (z * z) / (z * z + y * y),
      'sum of three': u + v + w,
      'product of three': u * v * w,
      'chi-square 1': y * y,
      'Weibull 0.5': f * f,
      'Poisson 0.05': rng.poisson(0.05),
      'lognormal 0.5': Math.exp(0.5 * y),
      'lognormal 1': Math.exp(z),
      'lognormal 3': Math.exp(3 * y),
      'minus lognormal 2': -Math.exp(2 * z),
      'two-sided Pareto 3': (w < 0.5 ? -1 : 1) * (Math.exp(e / 3) - 1),
      'Pareto 4': Math.exp(f / 4),
      'Pareto 2.5': Math.exp(e / 2.5),
      'Pareto 1.16': Math.exp(f / 1.16),
      'Pareto 0.9': Math.exp(e / 0.9),
      Cauchy: z / y,
      'call at the money': Math.max(0, y),
      'call far out': Math.max(0, z - 2.5),
      'rare loss': w < 0.02 ? Math.exp(z) : 0,
      'rare default': v < 0.002 ? 40 : 100,
      'quarter disc': u * u + v * v < 1,
      'Bernoulli 0.05': w > 0.95,
      'Bernoulli 1e-3': u > 0.999,
      'Bernoulli 1e-4': rng.random() < 1e-4,
    };
  },
});

/** For each distribution, how many seeds' 95% intervals `covered` its mean, how many `warned`, and how many did `either`. */
export async function calibrate(n, sampling, seeds) {
  const rows = Object.fromEntries(
    Object.keys(MEANS).map((name) => [name, { covered: 0, warned: 0, either: 0 }]),
  );
  for (let seed = 0; seed < seeds; seed++) {
    const result = await model.run(n, {
      seed,
      sampling,
      percentiles: [],
      backend: 'sequential',
      compile: true,
    });
    for (const [name, { stats, doubt }] of Object.entries(result.outputs)) {
      const covers = stats.ciMean.low <= MEANS[name] && MEANS[name] <= stats.ciMean.high;
      rows[name].covered += covers;
      rows[name].warned += doubt !== undefined;
      rows[name].either += covers || doubt !== undefined;
    }
  }
  return rows;
}
