// The mean and its error under a sampling mode or a control variate. Samples are first averaged into
// independent units: pairs, hypercubes or replicates. A control is regressed out of those. With nulls, the mean is
// a ratio: the units' sums over their counts of numbers.
import { GROUP, type SamplingMode } from '../random/scramble.js';
import { isStratified } from '../random/stream.js';
import { type CiMethod, autoCrit, tCrit, zCrit } from './critical-values.js';
import { LEAF_SIZE, leafMoments } from './leaf.js';
import { unitOf } from './moments.js';

export interface Design {
  readonly sampling: SamplingMode;
  /** The true mean of the control, if there is one. */
  readonly controlMean?: number;
}

export interface Estimate {
  mean: number;
  /** NaN if there are too few units. */
  stdError: number;
  df: number;
  /** Of the units, less their control's share. */
  skew: number;
  /** How many units carry their variance: (Σd²)² / Σd⁴. It is 0 if they differ only by rounding. */
  support: number;
  /** The multiple of the control's error that was taken off the mean. */
  coefficient: number;
}

/** How many consecutive samples make a unit. Sobol's units are interleaved instead. */
export const UNIT_SIZE = { random: 1, antithetic: 2, 'latin-hypercube': GROUP, sobol: 1 };

/** Fewer stratified samples than this are treated as independent, which overstates their error a little. */
export const FEW_SAMPLES = 4 * GROUP;

/**
 * Strata may hide a jump, so that all units agree by chance. By the rule of three, the interval is then three samples'
 * worth, and the standard error this many.
 */
export const HIDDEN_JUMP = 1.5;

/** Units that differ by less than this share of the samples' range are equal. */
const ROUNDING = 1e-13;

export function isPlain({ sampling, controlMean }: Design): boolean {
  return sampling === 'random' && controlMean === undefined;
}

/**
 * Under variance reduction, units may be few and skewed however large n is. So `'auto'` is Student's t,
 * widened by the skewness term of its Edgeworth expansion (Hall, 1992).
 */
export function criticalValue(
  design: Design,
  { df, skew }: Pick<Estimate, 'df' | 'skew'>,
  { confidence, ciMethod }: { confidence: number; ciMethod: CiMethod },
): ReturnType<typeof autoCrit> {
  if (ciMethod !== 'auto' || isPlain(design)) return autoCrit(confidence, df + 1, ciMethod);
  const z = zCrit(confidence);
  const square = z * z;
  const widening = (skew * skew * Math.max(0, square * square + 2 * square - 3)) / (18 * (df + 1));
  return { crit: tCrit(confidence, df) * (1 + widening), method: 't' };
}

/** These give the skewness, which hardly matters beyond them, and the line from which later units are measured. */
const FIRST_UNITS = LEAF_SIZE;

/** Least squares of y on x, by Welford's updates. */
class Regression {
  count = 0;
  meanX = 0;
  meanY = 0;
  xx = 0;
  xy = 0;
  yy = 0;
  /** How many x are 0. */
  #zeros = 0;
  readonly #first: number[] = [];
  #line = { slope: 0, intercept: 0 };
  #laterSquares = 0;
  #laterFourths = 0;

  /** A constant x explains nothing. */
  get #slope(): number {
    return this.xx === 0 ? 0 : this.xy / this.xx;
  }

  add(x: number, y: number): void {
    const dx = x - this.meanX;
    const dy = y - this.meanY;
    const share = 1 / ++this.count;
    if (x === 0) this.#zeros++;
    this.meanX += dx * share;
    this.meanY += dy * share;
    this.xx += dx * (x - this.meanX);
    this.xy += dx * (y - this.meanY);
    this.yy += dy * (y - this.meanY);
    if (this.count > FIRST_UNITS) {
      const residual = y - this.#line.intercept - this.#line.slope * x;
      this.#laterSquares += residual * residual;
      this.#laterFourths += residual * residual * (residual * residual);
      return;
    }
    this.#first.push(x, y);
    if (this.count < FIRST_UNITS) return;
    this.#line = { slope: this.#slope, intercept: this.meanY - this.#slope * this.meanX };
  }

  /** The fitted y where x is 0, and its standard error. */
  intercept(rounding: number): Estimate {
    const { count, meanX, meanY, xx, xy, yy } = this;
    const coefficient = this.#slope;
    const [leverage, df] = xx === 0 ? [0, count - 1] : [(meanX * meanX) / xx, count - 2];
    const variance = df < 1 ? NaN : Math.max(0, yy - coefficient * xy) / df;
    return {
      mean: meanY - coefficient * meanX,
      stdError: Math.sqrt(variance * (1 / count + leverage)),
      df,
      ...this.#shape(coefficient, rounding),
      coefficient,
    };
  }

  /** As if every x so far had been 1. */
  resetX(): void {
    this.meanX = Math.min(this.count, 1);
    this.xx = this.xy = this.#zeros = 0;
    for (let i = 0; i < this.#first.length; i += 2) this.#first[i] = 1;
    this.#line = { slope: this.meanY, intercept: 0 };
  }

  /** Σy / Σx, and its standard error by linearisation (Cochran, 1977). Units whose x is 0 tell nothing. */
  ratio(rounding: number): Estimate {
    const { count, meanX, meanY, xx, xy, yy } = this;
    const df = count - this.#zeros - 1;
    const mean = df < 0 ? NaN : meanY / meanX;
    const squares = Math.max(0, yy - mean * (2 * xy - mean * xx));
    const stdError = df < 1 ? NaN : Math.sqrt((squares * (df + 1)) / df) / (count * meanX);
    const { skew, support } = this.#shape(mean, rounding);
    return { mean, stdError, df, skew: skew * Math.sqrt((df + 1) / count), support, coefficient: 0 };
  }

  #shape(coefficient: number, rounding: number): Pick<Estimate, 'skew' | 'support'> {
    const first = this.#first;
    const residuals = Float64Array.from(
      { length: first.length / 2 },
      (_, i) => first[2 * i + 1] - coefficient * first[2 * i],
    );
    const moments = leafMoments(residuals, 0);
    const { count, m2, m3, m4 } = moments;
    const unit = unitOf(moments) * unitOf(moments);
    const [squares, fourths] = [m2 * unit + this.#laterSquares, m4 * unit * unit + this.#laterFourths];
    return {
      skew: (m3 / m2) * Math.sqrt(count / m2) || 0,
      support: Math.sqrt(squares / this.count) > rounding ? (squares / fourths) * squares : 0,
    };
  }
}

/** Takes one output's samples in order. How they are cut into pieces changes no bit. */
export class Estimator {
  readonly #design: Design;
  readonly #singles = new Regression();
  readonly #units = new Regression();
  /** The control and the output, for each place in the unit or round that is not yet complete. */
  readonly #open: Float64Array;
  /** The same for each Sobol replicate, summed over complete rounds. */
  readonly #sums: Float64Array;
  #count = 0;
  /** Sums are of differences from the first sample, to keep their digits. */
  #pivot = 0;
  #reach = 0;
  /** From the first null on, the control's place is taken by 1 for a number and 0 for a null. */
  #nullCount = 0;

  constructor(design: Design) {
    this.#design = design;
    this.#sums = new Float64Array(design.sampling === 'sobol' ? 2 * GROUP : 0);
    this.#open = new Float64Array(this.#sums.length || 2 * UNIT_SIZE[design.sampling]);
  }

  get hasNulls(): boolean {
    return this.#nullCount > 0;
  }

  /** A sample is null where its tag is not 0. */
  add(values: Float64Array, controls?: Float64Array, tags?: Float64Array): void {
    let whole = this.hasNulls || tags ? 0 : values.length;
    while (!this.hasNulls && whole < values.length && tags?.[whole] === 0) whole++;
    if (whole > 0) this.#addNumbers(values.subarray(0, whole), controls);
    if (whole < values.length) this.#addWithNulls(values.subarray(whole), tags?.subarray(whole));
  }

  #addWithNulls(values: Float64Array, tags: Float64Array | undefined): void {
    const open = this.#open;
    if (!this.hasNulls) {
      this.#singles.resetX();
      this.#units.resetX();
      for (let i = 0; i < open.length; i += 2) open[i] = 1;
      for (let i = 0; i < this.#sums.length; i += 2) this.#sums[i] = Math.floor(this.#count / GROUP);
    }
    for (let i = 0, at = (2 * this.#count) % open.length; i < values.length; i++) {
      const isNull = tags !== undefined && tags[i] !== 0;
      if (isNull) this.#nullCount++;
      else if (this.#count === this.#nullCount && Number.isFinite(values[i])) this.#pivot = values[i];
      at = this.#put(at, isNull ? 0 : 1, isNull ? 0 : values[i] - this.#pivot);
    }
  }

  #addNumbers(values: Float64Array, controls: Float64Array | undefined): void {
    const open = this.#open;
    const controlMean = this.#design.controlMean ?? 0;
    if (this.#count === 0 && Number.isFinite(values[0])) this.#pivot = values[0];
    for (let i = 0, at = (2 * this.#count) % open.length; i < values.length; i++)
      at = this.#put(at, controls ? controls[i] - controlMean : 0, values[i] - this.#pivot);
  }

  /** Takes a sample's place in the open unit, and returns the next one's. */
  #put(at: number, x: number, y: number): number {
    const open = this.#open;
    open[at] = x;
    open[at + 1] = y;
    this.#reach = Math.max(this.#reach, Math.abs(y));
    if (this.#count++ < FEW_SAMPLES) this.#singles.add(x, y);
    if (at + 2 < open.length) return at + 2;
    this.#close();
    return 0;
  }

  /** Samples after the last complete unit or round are left out, since they would spoil its balance. */
  estimate(): Estimate {
    const { sampling } = this.#design;
    const isFew = this.#count < (isStratified(sampling) ? FEW_SAMPLES : UNIT_SIZE[sampling]);
    const units = isFew ? this.#singles : sampling === 'sobol' ? this.#replicates() : this.#units;
    const rounding = ROUNDING * this.#reach;
    const estimate = this.hasNulls ? units.ratio(rounding) : units.intercept(rounding);
    estimate.mean += this.#pivot;
    if (!isStratified(sampling) || isFew) return estimate;
    const stdError = (HIDDEN_JUMP * this.#reach) / (this.#count - this.#nullCount);
    // The edge between numbers and nulls is always a jump.
    if (this.hasNulls ? estimate.stdError < stdError : Math.sqrt(units.yy) < rounding)
      return { ...estimate, stdError, skew: 0, support: Infinity };
    return estimate;
  }

  #close(): void {
    const open = this.#open;
    const sums = this.#sums;
    for (let i = 0; i < sums.length; i++) sums[i] += open[i];
    if (sums.length > 0) return;
    let x = 0;
    let y = 0;
    for (let i = 0; i < open.length; i += 2) {
      x += open[i];
      y += open[i + 1];
    }
    this.#units.add(x / (open.length / 2), y / (open.length / 2));
  }

  #replicates(): Regression {
    const [replicates, rounds] = [new Regression(), Math.floor(this.#count / GROUP)];
    for (let i = 0; i < 2 * GROUP; i += 2) replicates.add(this.#sums[i] / rounds, this.#sums[i + 1] / rounds);
    return replicates;
  }
}
