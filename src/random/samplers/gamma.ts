// @portable
// The gamma distribution and its family. One gamma variate takes three main words.
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { log1p } from '../../math/near-zero.js';
import type { Rng } from '../rng.js';

/** Marsaglia and Tsang (2000), for a shape of at least 1. */
function ordinaryGamma(rng: Rng, shape: number): number {
  const d = shape - 1 / 3;
  const c = 1 / (3 * Math.sqrt(d));
  let z = rng.standardNormal();
  let u = rng.standardUniform();
  for (;;) {
    const w = c * z;
    // Their test, arranged so that nothing cancels at large shapes.
    if (
      w > -1 &&
      (u < 1 - 0.0331 * (z * z) * (z * z) || log(u) < 3 * (d * (log1p(w) - w + w * w * (0.5 - w / 3))))
    ) {
      return d * ((1 + w) * (1 + w) * (1 + w));
    }
    z = rng.sideNormal();
    u = rng.sideRandom();
  }
}

/** A variate is base × e^exponent. Small shapes would underflow if the parts were multiplied too soon. */
export function gammaParts(rng: Rng, shape: number): { base: number; exponent: number } {
  const base = ordinaryGamma(rng, shape < 1 ? shape + 1 : shape);
  const u = rng.standardUniform();
  return { base, exponent: shape < 1 ? log(u) / shape : 0 };
}

export function standardGamma(rng: Rng, shape: number): number {
  const { base, exponent } = gammaParts(rng, shape);
  return shape < 1 ? base * exp(exponent) : base;
}

export function standardBeta(rng: Rng, a: number, b: number): number {
  const x = gammaParts(rng, a);
  const y = gammaParts(rng, b);
  return x.base / (x.base + (a < 1 || b < 1 ? y.base * exp(y.exponent - x.exponent) : y.base));
}

export function standardT(rng: Rng, df: number): number {
  const z = rng.standardNormal();
  const { base, exponent } = gammaParts(rng, df / 2);
  const t = z * Math.sqrt(df / 2 / base);
  return df < 2 ? t * exp(-exponent / 2) : t;
}
