// Decides, from the samples so far and nothing else, how many each level should have (Giles, 2008 and 2015).
import { MAX_SAMPLES } from '../../core/plan/options.js';
import { formatNumber } from '../../support/text.js';
import { type TalliedLevel, rungsOf } from '../estimate/estimate.js';
import { type Rung, cautiousVariances, estimateBias } from '../estimate/trends.js';
import type { Ladder } from './ladder.js';
import type { Goal } from './options.js';

export interface Stop {
  converged: boolean;
  stopReason: string;
}

/** The bias's share of the squared error. It is small, since the bias is itself an estimate. */
const BIAS_SHARE = 0.25;
const FIRST_LEVELS = 3;
const DEFAULT_MAX_LEVELS = 12;
const INITIAL_SAMPLES = 100;
/** An early variance may be far too high, so a level grows by at most this factor in a round. */
const MAX_GROWTH = 8;
/** Without a little extra, the last rounds would each add a sample or two. */
const OVERSHOOT = 1.02;
/** Some level must have about this many samples that differ from the rest, or level 0 grows, up to a limit. */
const MIN_EVENTS = 8;
const MAX_SEARCH = 1024;
/** An event that is due this many times is missed in 2% of runs. */
const DUE_EVENTS = 4;

const short = (value: number): string => formatNumber(value, 3);

export class Allocator {
  readonly #goal: Goal;
  readonly #ladder: Ladder;
  readonly #initialSamples: number;
  readonly #firstLevels: number;
  readonly #copied: readonly number[];
  readonly maxLevels: number;

  /** `copied` counts the samples that each level took from another store. */
  constructor(goal: Goal, ladder: Ladder, hasList: boolean, copied: readonly number[] = []) {
    const { rmse, counts, levels, maxLevels, initialSamples = INITIAL_SAMPLES } = goal;
    const given = counts?.length ?? (typeof levels === 'number' ? levels : undefined);
    if (given !== undefined && given < copied.length)
      throw new RangeError(
        `${copied.length} levels have copied samples; got ${counts ? 'counts' : 'levels'} for ${given}.`,
      );
    const asked = given ?? (copied.length > 0 && !hasList && rmse === undefined ? copied.length : undefined);
    if (asked !== undefined && asked > ladder.height)
      throw new RangeError(
        `The model has ${ladder.height} levels; got ${counts ? 'counts' : 'levels'} for ${asked}.`,
      );
    if (asked === undefined && !hasList && rmse === undefined)
      throw new TypeError('variance needs levels: how many, or a list of them.');
    const ceiling = Math.min(
      ladder.height,
      maxLevels ?? (hasList ? Infinity : Math.max(asked ?? 0, DEFAULT_MAX_LEVELS)),
    );
    this.#goal = goal;
    this.#copied = copied;
    this.#ladder = ladder;
    this.#initialSamples = initialSamples;
    this.#firstLevels =
      asked ??
      (rmse === undefined ? ladder.height : Math.max(copied.length, Math.min(FIRST_LEVELS, ceiling)));
    this.maxLevels = rmse === undefined ? this.#firstLevels : ceiling;
  }

  first(): number[] {
    const { counts, maxCost = Infinity } = this.#goal;
    const first = Array.from(
      counts ?? Array.from({ length: this.#firstLevels }, (_, level) => this.initialCount(level)),
    );
    const cost = this.#costOf(first);
    if (cost > maxCost)
      throw new RangeError(
        `maxCost must cover the first samples, which cost ${short(cost)}; got ${maxCost}.`,
      );
    return first;
  }

  /** Copied samples need new ones to be compared with, so they count for nothing here. */
  initialCount(level: number): number {
    const share = Math.sqrt(this.#ladder.cost(0) / this.#ladder.cost(level));
    return (
      (this.#copied[level] ?? 0) +
      Math.max(4, Math.ceil(this.#initialSamples * Math.min(1, Math.max(0.2, share))))
    );
  }

  /** How many samples each level should have tried after the next round, or why there is none. */
  next(levels: TalliedLevel[]): number[] | Stop {
    const { rmse, variance, alpha } = this.#goal;
    const allowed = rmse === undefined ? variance : (1 - BIAS_SHARE) * rmse * rmse;
    if (allowed === undefined) return { converged: true, stopReason: 'The given counts were run.' };
    const tried = levels.map((level) => level.tried);
    const numbers = Array.from({ length: levels[0].tally.columns }, (_, column) => rungsOf(levels, column));
    if (numbers.some((rungs) => rungs.some(({ n, variance }) => n > 1 && !Number.isFinite(variance))))
      return {
        converged: false,
        stopReason: 'The target cannot be met, because some of its values are not finite.',
      };
    const thin = levels.map(({ tally }) => tally.n < 2);
    const isBlind = !numbers.flat().some(({ n, kurtosis }) => n / kurtosis >= MIN_EVENTS);
    thin[0] ||= isBlind && tried[0] < MAX_SEARCH * this.#initialSamples;
    if (thin.includes(true))
      return this.#affordable(
        tried.map((count, i) => (thin[i] ? 2 * count : count)),
        tried,
      );

    const needs = numbers.map((rungs) => optimalCounts(rungs, allowed));
    const wanted = levels.map(({ tally: { n } }, i) => {
      const need = needs.reduce((most, counts) => Math.max(most, counts[i]), 0);
      // Failed samples are replaced, and some of their replacements will fail too.
      return need > n ? Math.ceil((tried[i] * OVERSHOOT * need) / n) : tried[i];
    });
    if (wanted.some((count) => count > MAX_SAMPLES))
      return {
        converged: false,
        stopReason: `The target would need over ${MAX_SAMPLES.toExponential()} samples on one level.`,
      };
    if (wanted.some((count, i) => count > tried[i]))
      return this.#affordable(
        wanted.map((count, i) => Math.min(count, MAX_GROWTH * tried[i])),
        tried,
        wanted,
      );

    const bias = numbers.reduce((most, rungs) => Math.max(most, estimateBias(rungs, alpha)), 0);
    if (rmse !== undefined && !(bias <= Math.sqrt(BIAS_SHARE) * rmse)) {
      if (levels.length < this.maxLevels)
        return this.#affordable([...tried, this.initialCount(levels.length)], tried);
      const cause = levels.length > 1 ? `the bias is about ${short(bias)}` : 'the bias cannot be estimated';
      return {
        converged: false,
        stopReason: `The rmse of ${short(rmse)} was not reached: with all ${levels.length} levels, ${cause}.`,
      };
    }
    if (isBlind)
      return {
        converged: false,
        stopReason: 'Too few samples differ from the rest for the error bar to be trusted.',
      };
    const aim = rmse === undefined ? `variance of ${short(allowed)}` : `rmse of ${short(rmse)}`;
    return { converged: true, stopReason: `The ${aim} was reached.` };
  }

  #costOf(counts: number[]): number {
    return counts.reduce((total, count, level) => total + count * this.#ladder.cost(level), 0);
  }

  /** Near the limit, what is left is spent in the proportions of `ideal`. */
  #affordable(counts: number[], tried: number[], ideal?: number[]): number[] | Stop {
    const { maxCost = Infinity } = this.#goal;
    if (this.#costOf(counts) <= maxCost) return counts;
    const spent = this.#costOf(tried);
    const share = ideal ? (maxCost - spent) / (this.#costOf(ideal) - spent) : 0;
    const last = tried.map((count, i) => count + Math.floor(share * ((ideal?.[i] ?? count) - count)));
    if (last.some((count, i) => count > tried[i])) return last;
    return {
      converged: false,
      stopReason: `The target was not reached within the maxCost of ${short(maxCost)}.`,
    };
  }
}

/** The counts that give this variance at the least cost. */
function optimalCounts(rungs: Rung[], allowed: number): number[] {
  const variances = cautiousVariances(rungs);
  const total = rungs.reduce((sum, { cost }, i) => sum + Math.sqrt(variances[i] * cost), 0);
  const counts = rungs.map(({ cost }, i) => (Math.sqrt(variances[i] / cost) * total) / allowed);
  const isMet = rungs.reduce((sum, { n }, i) => sum + variances[i] / n, 0) <= allowed;
  if (isMet) counts.fill(0);
  if (rungs.length > 1) counts[1] = Math.max(counts[1], countToSeeJumps(rungs, allowed));
  return counts;
}

/**
 * Fine and coarse values may differ rarely but by much, as those of an indicator do. Until some have, there is no trend
 * to lean on, so level 1 needs enough samples to show any jump that is frequent enough to matter.
 */
function countToSeeJumps([first, ...finer]: Rung[], allowed: number): number {
  if (finer.some(({ mean, variance }) => mean !== 0 || variance !== 0)) return 0;
  // For a rare event on level 0, this is its size.
  const jump = Math.sqrt(first.variance * first.kurtosis) || 0;
  return (DUE_EVENTS * jump) / Math.sqrt(allowed);
}
