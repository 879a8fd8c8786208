// Longstaff and Schwartz's (2001) regression, for when to exercise. A call is fitted as the put with its rate and
// yield exchanged, which has the same policy in depth (McDonald and Schroder, 1998).
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { fitPolynomial } from '../../math/least-squares.js';
import type { Rng } from '../../random/rng.js';
import type { Steps } from '../../support/steps.js';
import { type PutMarket, exerciseRegion, gainOver, tabulate } from './exercise-region.js';
import { type LognormalTerms, signOf } from './terms.js';

/** At date k, from 0 for today, exercise if the depth in the money, as a log, is from near[k] to far[k]. */
export interface ExercisePolicy {
  near: Float64Array;
  far: Float64Array;
  /** 0 where too few paths came near that edge to place it. */
  isNearFitted: Uint8Array;
  isFarFitted: Uint8Array;
}

const BINS = 64;
const DEGREE = 4;
const MIN_CANDIDATES = 50;
/** Paths start as if this share of the maturity had passed, so that even today's boundary has paths near it. */
const HEAD_START = 0.25;
/** In standard deviations of the paths: how far out an edge is sought, and how far out it is worth reporting. */
const REACH = 3.5;
const TRUSTED_REACH = 2.5;

interface Paths {
  depths: Float64Array;
  /** What each path will gain by exercise over the European put, discounted to the current date. */
  premiums: Float64Array;
}

/**
 * The first depth on the way from `start` to `end` at which exercise beats waiting, or undefined with too few paths.
 * Regressing the premium, and not the whole cash flow, takes out most of the noise (Rasmussen, 2005).
 */
function fitBoundary(
  { depths, premiums }: Paths,
  gain: (depth: number) => number,
  start: number,
  end: number,
): number | undefined {
  const [counts, places, advantages] = [0, 1, 2].map(() => new Float64Array(BINS));
  const scale = BINS / (end - start);
  let candidates = 0;
  for (let i = 0; i < depths.length; i++) {
    const place = (depths[i] - start) * scale;
    if (!(place >= 0 && place < BINS)) continue;
    candidates++;
    counts[place | 0]++;
    places[place | 0] += (2 * place) / BINS - 1;
    advantages[place | 0] += gain(depths[i]) - premiums[i];
  }
  if (candidates < MIN_CANDIDATES) return undefined;
  const meansOf = (sums: Float64Array): Float64Array => sums.map((sum, bin) => sum / (counts[bin] || 1));
  const fit = fitPolynomial(meansOf(places), meansOf(advantages), counts, DEGREE);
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
  paths: Paths;
  gain: (depth: number) => number;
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

/** Moves a Brownian motion back from time `from` to `to`. */
function stepBack(rng: Rng, motions: Float64Array, from: number, to: number): void {
  const share = to / from;
  const sd = Math.sqrt(to * (1 - share));
  for (let i = 0; i < motions.length; i++) motions[i] = motions[i] * share + sd * rng.normal();
}

/** Every second path is the mirror image of its neighbour. */
function place(
  { depths, premiums }: Paths,
  motions: Float64Array,
  centre: number,
  volatility: number,
  discount: number,
): void {
  for (let i = 0; i < depths.length; i++) {
    depths[i] = centre + (1 - 2 * (i & 1)) * volatility * motions[i >> 1];
    premiums[i] *= discount;
  }
}

function exercise(
  { depths, premiums }: Paths,
  gain: (depth: number) => number,
  near: number,
  far: number,
): void {
  for (let i = 0; i < depths.length; i++)
    if (depths[i] >= near && depths[i] <= far) premiums[i] = gain(depths[i]);
}

/** Works back from maturity by a Brownian bridge, so that it holds only one date of each path. */
export function* fitPolicy(
  rng: Rng,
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
  const paths = { depths: new Float64Array(pathCount), premiums: new Float64Array(pathCount) };
  const motions = new Float64Array(Math.ceil(pathCount / 2));
  let [clock, later, nearEdge, farEdge] = [Infinity, maturity, 0, Infinity];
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
    stepBack(rng, motions, clock, HEAD_START * maturity + time);
    place(paths, motions, centre, volatility, exp(-market.rate * (later - time)));
    [clock, later] = [HEAD_START * maturity + time, time];
    const spread = volatility * Math.sqrt(clock);
    const start = Math.max(near[date], centre - REACH * spread);
    const gain = tabulate(gainOver(years, market), start, Math.max(start, centre) + 4 * spread);
    [nearEdge, farEdge] = [Math.max(nearEdge, near[date]), Math.min(farEdge, far[date])];
    if (!isExact) {
      // An edge moves little from one date to the next, and a polynomial fits best over a short range.
      const stride = volatility * (2 * Math.sqrt(dt) + 0.2 * Math.sqrt(years));
      const search = { paths, gain, centre, spread, stride };
      [nearEdge, isNearFitted[date]] = moveEdge(search, 1, nearEdge, near[date], far[date]);
      if (far[date] < Infinity)
        [farEdge, isFarFitted[date]] = moveEdge(search, -1, farEdge, far[date], nearEdge);
    }
    exercise(paths, gain, (near[date] = nearEdge), (far[date] = farEdge));
    yield;
  }
  return { near, far, isNearFitted, isFarFitted };
}
