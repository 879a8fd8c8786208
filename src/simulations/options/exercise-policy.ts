// Longstaff and Schwartz's (2001) regression, for when to exercise. A call is fitted as the put with its rate and
// yield exchanged, which has the same policy in depth (McDonald and Schroder, 1998).
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { fitPolynomial } from '../../math/least-squares.js';
import type { Key } from '../../random/seed.js';
import type { Steps } from '../../support/steps.js';
import { CalibrationPaths } from './calibration-paths.js';
import { type PutMarket, exerciseRegion, gainOver } from './exercise-region.js';
import { type LognormalTerms, signOf } from './terms.js';

/** At date k, from 0 for today, exercise if the depth in the money, as a log, is from near[k] to far[k]. */
export interface ExercisePolicy {
  near: Float64Array;
  far: Float64Array;
  /** 0 where too few paths came near that edge to place it. */
  isNearFitted: Uint8Array;
  isFarFitted: Uint8Array;
}

const BINS = 48;
const DEGREE = 4;
const MIN_CANDIDATES = 50;
/** Paths start as if this share of the maturity had passed, so that even today's boundary has paths near it. */
const HEAD_START = 0.25;
/** In standard deviations of the paths: how far out an edge is sought, and how far out it is worth reporting. */
const REACH = 3.5;
const TRUSTED_REACH = 2.5;

/**
 * The first depth on the way from `start` to `end` at which exercise beats waiting, or undefined with too few paths.
 * Regressing the premium, and not the whole cash flow, takes out most of the noise (Rasmussen, 2005).
 */
function fitBoundary(
  paths: CalibrationPaths,
  gain: (price: number) => number,
  start: number,
  end: number,
): number | undefined {
  const { counts, depths, premiums } = paths.bin(start, end, BINS);
  if (counts.reduce((a, b) => a + b) < MIN_CANDIDATES) return undefined;
  const scale = BINS / (end - start);
  const places = depths.map((depth, bin) => counts[bin] && (2 * (depth - start)) / (end - start) - 1);
  const advantages = depths.map((depth, bin) => counts[bin] && gain(exp(-depth)) - premiums[bin]);
  const fit = fitPolynomial(places, advantages, counts, DEGREE);
  const advantage = (bin: number): number => fit((2 * bin + 1) / BINS - 1);
  // A polynomial may cross zero again where paths are sparse, so this takes the crossing that gains most.
  let [best, bestTotal] = [BINS, 0];
  for (let [bin, total] = [BINS - 1, 0]; bin >= 0; bin--) {
    total += counts[bin] * advantage(bin);
    if (total > bestTotal) [best, bestTotal] = [bin, total];
  }
  if (best === 0 || best === BINS) return best === 0 ? start : end;
  const [before, after] = [Math.min(0, advantage(best - 1)), advantage(best)];
  return start + (best + 0.5 - after / (after - before)) / scale;
}

interface Search {
  paths: CalibrationPaths;
  gain: (price: number) => number;
  /** The mean and standard deviation of the paths' depths. */
  centre: number;
  spread: number;
  /** The most that an edge can move into the region. */
  stride: number;
}

/** Refits an edge between `outer` and `inner`. `inward` is 1 for the near edge and -1 for the far one. */
function moveEdge(
  { paths, gain, centre, spread, stride }: Search,
  inward: number,
  edge: number,
  outer: number,
  inner: number,
): [edge: number, isFitted: number] {
  const [innermost, outermost] = inward > 0 ? [Math.max, Math.min] : [Math.min, Math.max];
  const start = innermost(outer, centre - inward * REACH * spread);
  const end = outermost(inner, centre + inward * REACH * spread, edge + inward * stride);
  const found = inward * (end - start) > 0 ? fitBoundary(paths, gain, start, end) : undefined;
  if (found === undefined) return [edge, 0];
  // All the paths should exercise, so the edge is somewhere beyond them.
  if (found === start && start !== outer) return [outermost(edge, start), 0];
  return [found, +(found !== end && Math.abs(found - centre) < TRUSTED_REACH * spread)];
}

export function* fitPolicy(
  key: Key,
  terms: LognormalTerms,
  dates: number,
  pathCount: number,
): Steps<ExercisePolicy> {
  const { spot, strike, maturity, volatility, rate, dividendYield } = terms;
  const market: PutMarket =
    signOf(terms) < 0 ? terms : { rate: dividendYield, dividendYield: rate, volatility };
  const dt = maturity / dates;
  const drift = market.dividendYield - market.rate + 0.5 * volatility * volatility;
  // Until a region is found, no depth lies between them, not even the infinite one of a call with strike 0.
  const [near, far] = [Infinity, -Infinity].map((depth) => new Float64Array(dates).fill(depth));
  const [isNearFitted, isFarFitted] = [0, 1].map(() => new Uint8Array(dates));
  const paths = new CalibrationPaths(key, pathCount);
  let [nearEdge, farEdge] = [0, Infinity];
  for (let date = dates - 1; date >= 0; date--) {
    const [time, years] = [date * dt, (dates - date) * dt];
    const region = exerciseRegion(dt, years, market);
    if (!region) continue;
    [near[date], far[date]] = region;
    // On the last date, or without chance, the region is the answer.
    const isExact = date === dates - 1 || volatility === 0;
    [isNearFitted[date], isFarFitted[date]] = [+isExact, +(isExact || far[date] === Infinity)];
    if (volatility === 0) continue;
    const centre = signOf(terms) * log(spot / strike) + drift * time;
    const clock = HEAD_START * maturity + time;
    paths.stepBack(clock, centre, volatility, exp(-market.rate * time));
    const spread = volatility * Math.sqrt(clock);
    const gain = gainOver(years, market);
    [nearEdge, farEdge] = [Math.max(nearEdge, near[date]), Math.min(farEdge, far[date])];
    if (!isExact) {
      // An edge moves little from one date to the next, and a polynomial fits best over a short range.
      const stride = volatility * (2 * Math.sqrt(dt) + 0.2 * Math.sqrt(years));
      const search = { paths, gain, centre, spread, stride };
      [nearEdge, isNearFitted[date]] = moveEdge(search, 1, nearEdge, near[date], far[date]);
      if (far[date] < Infinity)
        [farEdge, isFarFitted[date]] = moveEdge(search, -1, farEdge, far[date], nearEdge);
    }
    [near[date], far[date]] = [nearEdge, farEdge];
    const low = Math.max(region[0], centre - REACH * spread);
    paths.exercise(nearEdge, farEdge, gain, low, Math.max(low, centre) + 4 * spread);
    yield;
  }
  return { near, far, isNearFitted, isFarFitted };
}
