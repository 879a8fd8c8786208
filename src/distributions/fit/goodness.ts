// How well a law fits data.
import { exp } from '../../math/exp.js';
import { createRng } from '../../random/stream.js';
import type { ProbabilityDistribution } from '../distribution.js';
import { invertWord } from '../inverse.js';
import { type Law, logPdfAt, spacingAt, tailsAt } from '../laws/law.js';
import { logMassOf } from '../laws/log-mass.js';
import { type Tally, average, tallyOf } from './estimators.js';

const [MAX_TRIALS, ENOUGH, TRIAL_SIZE] = [400, 30, 100];
const ROUNDING = 1e-9;

/** A rounded value has the probability of all that rounds to it, so that a density and a count's probability can be compared. */
export function meanLogLikelihood(law: Law, data: Tally): number {
  const isRounded = data.step > 0 && !law.atoms;
  const half = data.step / 2;
  return average(data, (x) => (isRounded ? logMassOf(law, x - half, x + half) : logPdfAt(law, x)));
}

/** Kolmogorov's: the widest gap between the two distribution functions. */
export function distanceOf(law: Law, { values, shares, step }: Tally): number {
  let [widest, below] = [0, 0];
  values.forEach((x, i) => {
    const before = tailsAt(law, x - (step / 2 || spacingAt(x))).lower;
    const after = tailsAt(law, x + step / 2).lower;
    widest = Math.max(widest, Math.abs(before - below), Math.abs(after - (below += shares[i])));
  });
  return widest;
}

/** Stephens (1970) finds that this has nearly one distribution for every n. */
const scaled = (distance: number, n: number): number =>
  distance * (Math.sqrt(n) + 0.12 + 0.11 / Math.sqrt(n));

/**
 * The p-value of the Kolmogorov distance. Its usual distribution does not allow for fitted parameters. So samples of
 * the fitted law are refitted (Lilliefors, 1967), until enough have as large a distance (Besag and Clifford, 1991).
 * `refit` may find no law.
 */
export function pValueOf(
  { law, inverse }: ProbabilityDistribution,
  data: Tally,
  n: number,
  refit: (sample: Tally) => Law | undefined,
): number {
  const seen = scaled(distanceOf(law, data), n);
  // The usual Kolmogorov tail is an upper bound, which is enough where it is tiny.
  const bound = 2 * exp(-2 * seen * seen);
  if (bound < 1 / MAX_TRIALS) return bound;
  // The data give the seed, so a fit repeats, and different fits do not share one run of luck.
  const [rng, size] = [createRng(Math.floor(seen * 1e9)), Math.min(n, TRIAL_SIZE)];
  let [trials, farther] = [0, 0];
  for (let left = MAX_TRIALS; left > 0 && farther < ENOUGH; left--) {
    const drawn = Array.from({ length: size }, () => invertWord(inverse, rng.uint32()));
    const { step } = data;
    const sample = tallyOf(step > 0 ? drawn.map((x) => step * Math.round(x / step)) : drawn, step);
    const fitted = sample.values.length > 1 && refit(sample);
    if (!fitted) continue;
    trials++;
    if (scaled(distanceOf(fitted, sample), size) >= seen - ROUNDING) farther++;
  }
  if (farther === ENOUGH) return farther / trials;
  // Without a trial that could be fitted, only the bound is known.
  return Math.min(bound, (farther + 1) / (trials + 1));
}
