// The `rng` of a program without ulam: the usual samplers on Math.random, with no checks of their arguments.

let spare;

/** Marsaglia's polar method, which makes two at a time. */
function standardNormal() {
  if (spare !== undefined) {
    const z = spare;
    spare = undefined;
    return z;
  }
  for (;;) {
    const u = 2 * Math.random() - 1;
    const v = 2 * Math.random() - 1;
    const s = u * u + v * v;
    if (s >= 1 || s === 0) continue;
    const factor = Math.sqrt((-2 * Math.log(s)) / s);
    spare = v * factor;
    return u * factor;
  }
}

/** Marsaglia and Tsang's method, with their squeeze. */
function standardGamma(shape) {
  if (shape < 1) return standardGamma(shape + 1) * Math.random() ** (1 / shape);
  const d = shape - 1 / 3;
  const c = 1 / Math.sqrt(9 * d);
  for (;;) {
    const z = standardNormal();
    const root = 1 + c * z;
    if (root <= 0) continue;
    const v = root * root * root;
    const u = Math.random();
    if (u < 1 - 0.0331 * z * z * z * z || Math.log(u) < 0.5 * z * z + d * (1 - v + Math.log(v))) return d * v;
  }
}

function beta(a, b) {
  const x = standardGamma(a);
  return x / (x + standardGamma(b));
}

export const rng = {
  random: () => Math.random(),
  uniform: (low = 0, high = 1) => low + (high - low) * Math.random(),
  normal: (mean = 0, sd = 1) => mean + sd * standardNormal(),
  lognormal: (mu = 0, sigma = 1) => Math.exp(mu + sigma * standardNormal()),
  beta,
  pert(min, mode, max) {
    const peak = (mode - min) / (max - min);
    return min + (max - min) * beta(1 + 4 * peak, 5 - 4 * peak);
  },
  triangular(min, mode, max) {
    const u = Math.random();
    return u < (mode - min) / (max - min)
      ? min + Math.sqrt(u * (max - min) * (mode - min))
      : max - Math.sqrt((1 - u) * (max - min) * (max - mode));
  },
  /** Inversion, which beats Knuth's product of uniforms. It suits the small rates of these models. */
  poisson(rate) {
    let u = Math.random();
    let count = 0;
    for (let mass = Math.exp(-rate); u > mass && mass > 0; mass *= rate / ++count) u -= mass;
    return count;
  },
};
