// @portable
// The normal shocks of a path. Under stratified sampling they come by a Brownian bridge, so that the first
// dimensions, which are the most even, fix the path's overall shape.
import type { Rng } from '../random/rng.js';

/** What the `prepare` of a path model derives. */
export interface Bridging {
  isBridged?: boolean;
}

/** Gives a standard normal. Call it once for each step and factor, with the steps in order. */
type Shocks = (step: number, factor: number) => number;

/** Finer detail holds under 1e-4 of the variance of a path's average, and is filled in from left to right. */
const MAX_SEGMENTS = 64;

function segmentsFor(steps: number): number {
  let segments = 1;
  while (2 * segments <= Math.min(steps, MAX_SEGMENTS)) segments *= 2;
  return segments;
}

/** The sum of each segment's shocks, for each factor: first the whole, then its halves, and so on. */
function drawSums(rng: Rng, steps: number, segments: number, factors: number): Float64Array {
  const sums = new Float64Array(segments * factors);
  for (let factor = 0; factor < factors; factor++) sums[factor] = Math.sqrt(steps) * rng.normal();
  for (let half = segments / 2; half >= 1; half /= 2) {
    for (let left = 0; left < segments; left += 2 * half) {
      const middle = Math.floor(((left + half) * steps) / segments);
      const before = middle - Math.floor((left * steps) / segments);
      const after = Math.floor(((left + 2 * half) * steps) / segments) - middle;
      const share = before / (before + after);
      for (let factor = 0; factor < factors; factor++) {
        const whole = sums[left * factors + factor];
        const first = whole * share + Math.sqrt(share * after) * rng.normal();
        sums[left * factors + factor] = first;
        sums[(left + half) * factors + factor] = whole - first;
      }
    }
  }
  return sums;
}

export function shocksOf(rng: Rng, { isBridged }: Bridging, steps: number, factors = 1): Shocks {
  if (!isBridged) return () => rng.normal();
  const segments = segmentsFor(steps);
  const sums = drawSums(rng, steps, segments, factors);
  let segment = -1;
  let end = 0;
  return (step, factor) => {
    if (step === end) end = Math.floor(((++segment + 1) * steps) / segments);
    const share = 1 / (end - step);
    const rest = sums[segment * factors + factor];
    const shock = share === 1 ? rest : rest * share + Math.sqrt(1 - share) * rng.normal();
    sums[segment * factors + factor] = rest - shock;
    return shock;
  };
}
