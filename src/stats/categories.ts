// The share of each category of a text output, and its error under each sampling mode.
import { GROUP, type SamplingMode } from '../random/scramble.js';
import { isStratified } from '../random/stream.js';
import type { OutputSamples } from '../support/columns.js';
import { tCrit, zCrit } from './critical-values.js';
import { FEW_SAMPLES, HIDDEN_JUMP, UNIT_SIZE, leastWorth } from './estimator.js';
import { FEW_EVENTS } from './events.js';
import { shareInterval } from './share-interval.js';

/** One of the texts that an output gave, with how often it did so. */
export interface Category {
  /** The text. */
  label: string;
  /** How many samples gave it. */
  count: number;
  /** Its fraction of the samples that are not null, from 0 to 1. */
  share: number;
  /** The standard error of `share`. */
  stdError: number;
  /** The lower end of a confidence interval for the true share, which holds for rare texts too. */
  low: number;
  /** The upper end of that interval. */
  high: number;
  /** The confidence level of that interval, such as 0.95. */
  confidence: number;
}

/** A share's effective sample sizes: one for its standard error, and one for its interval. */
type EffectiveSizes = [forError: number, forInterval: number];

/** Sums over units of a category's count c, with the count m of the unit's samples that are not null. */
class UnitSums {
  cc = 0;
  cm = 0;
  /** Its count in the open unit, or in each Sobol replicate. */
  readonly open: Float64Array;

  constructor(width: number) {
    this.open = new Float64Array(width);
  }
}

/**
 * Takes a text output's samples in order, and counts them by pair, hypercube or replicate. Those are independent, so
 * a share is a ratio over clusters, and its interval is that of Korn and Graubard (1998). All sums are of integers.
 */
export class ShareSpread {
  readonly #sampling: SamplingMode;
  readonly #byLabel = new Map<string, UnitSums>();
  /** The samples of the open unit that are not null. */
  readonly #open: UnitSums[] = [];
  readonly #replicateSizes = new Float64Array(GROUP);
  #count = 0;
  #filledUnits = 0;
  #mm = 0;

  constructor(sampling: SamplingMode) {
    this.#sampling = sampling;
  }

  add({ tags = new Float64Array(0), labels }: OutputSamples): void {
    const isSobol = this.#sampling === 'sobol';
    const size = isSobol ? GROUP : UNIT_SIZE[this.#sampling];
    const byTag = [null, ...labels].map((label) => (label === null ? undefined : this.#sumsOf(label)));
    for (let i = 0, at = this.#count % size; i < tags.length; i++) {
      const sums = byTag[tags[i] | 0];
      if (sums) {
        sums.open[isSobol ? at : 0]++;
        if (isSobol) this.#replicateSizes[at]++;
        else this.#open.push(sums);
      }
      if (++at < size) continue;
      at = 0;
      if (this.#open.length > 0) this.#close();
    }
    this.#count += tags.length;
  }

  /** For a label that `count` of the `total` samples with text gave. */
  effectiveSizes(label: string, count: number, total: number, confidence: number): EffectiveSizes {
    if (isStratified(this.#sampling) && this.#count < FEW_SAMPLES) return [total, total];
    const safe = total * leastWorth(this.#sampling);
    const share = count / total;
    const binomial = share * (1 - share);
    const { units, squares, leftOver } = this.#residuals(label, share);
    if (units < 2 || binomial === 0) return [safe, safe];
    const variance = (squares * units) / (units - 1) + leftOver * binomial;
    const sizeFor = (countVariance: number): number => (binomial * total * total) / countVariance;
    // With few events, the spread between units is not trusted to narrow an interval.
    if (Math.min(count, total - count) < FEW_EVENTS)
      return [Math.min(total, sizeFor(variance)), Math.min(safe, sizeFor(variance))];
    const size = sizeFor(variance + HIDDEN_JUMP * HIDDEN_JUMP);
    const ratio = zCrit(confidence) / tCrit(confidence, units - 1);
    return [size, size * ratio * ratio];
  }

  /** The sum of (c - share × m)² over the units that have text, and how many samples are in no whole unit. */
  #residuals(label: string, share: number): { units: number; squares: number; leftOver: number } {
    const { cc, cm, open } = this.#byLabel.get(label) ?? new UnitSums(GROUP);
    if (this.#sampling !== 'sobol') {
      const squares = Math.max(0, cc - share * (2 * cm - share * this.#mm));
      return { units: this.#filledUnits, squares, leftOver: this.#open.length };
    }
    const residuals = this.#replicateSizes.map((size, i) => open[i] - share * size);
    const units = this.#replicateSizes.filter((size) => size > 0).length;
    return { units, squares: residuals.reduce((sum, each) => sum + each * each, 0), leftOver: 0 };
  }

  #sumsOf(label: string): UnitSums {
    const sums = this.#byLabel.get(label) ?? new UnitSums(this.#sampling === 'sobol' ? GROUP : 1);
    this.#byLabel.set(label, sums);
    return sums;
  }

  #close(): void {
    const size = this.#open.length;
    this.#filledUnits++;
    this.#mm += size * size;
    for (let sums; (sums = this.#open.pop());) {
      const count = sums.open[0];
      sums.cc += count * count;
      sums.cm += count * size;
      sums.open[0] = 0;
    }
  }
}

/** What a run knows of a text output. */
export class Categories {
  readonly #counts: ReadonlyMap<string, number>;
  readonly #total: number;
  readonly #confidence: number;
  readonly #spread: ShareSpread | number;

  /** Without a sampling mode, `spread` is what one sample is worth: 1, unless `ess` says less. */
  constructor(counts: ReadonlyMap<string, number>, confidence: number, spread: ShareSpread | number = 1) {
    this.#counts = counts;
    this.#total = [...counts.values()].reduce((sum, count) => sum + count, 0);
    this.#confidence = confidence;
    this.#spread = spread;
  }

  /** The most frequent first, and equal ones by their code units, so that the order depends on the counts alone. */
  all(): Category[] {
    return [...this.#counts]
      .sort(([a, countOfA], [b, countOfB]) => countOfB - countOfA || (a < b ? -1 : 1))
      .map(([label]) => this.of(label));
  }

  of(label: string): Category {
    const [count, total, confidence] = [this.#counts.get(label) ?? 0, this.#total, this.#confidence];
    const share = count / total;
    const [forError, forInterval] =
      typeof this.#spread === 'number'
        ? [total * this.#spread, total * this.#spread]
        : this.#spread.effectiveSizes(label, count, total, confidence);
    const [low, high] = shareInterval(share, forInterval, confidence);
    return {
      label,
      count,
      share,
      stdError: Math.sqrt((share * (1 - share)) / forError),
      low,
      high,
      confidence,
    };
  }
}
