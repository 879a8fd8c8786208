// The mean and its error under a sampling mode or a control variate. Samples are first averaged into
// independent units: pairs, hypercubes or replicates. A control is regressed out of those. With nulls, the mean is
// a ratio: the units' sums over their counts of numbers.
import { GROUP, type SamplingMode } from '../random/scramble.js';
import { isStratified } from '../random/stream.js';
import { type CiMethod, autoCrit, tCrit, zCrit } from './critical-values.js';
import { unitOf } from './moments.js';
import { type Estimate, Regression } from './regression.js';

export type { Estimate };

export interface Design {
  readonly sampling: SamplingMode;
  /** The true mean of the control, if there is one. */
  readonly controlMean?: number;
}

/** How many consecutive samples make a unit. Sobol's units are interleaved instead. */
export const UNIT_SIZE = { random: 1, antithetic: 2, 'latin-hypercube': GROUP, sobol: 1 };

/**
 * The worst-case effective sample size, per sample. At worst the two samples of a pair are equal, and strata do next to
 * no harm (Owen, 1997).
 */
export function leastWorth(sampling: SamplingMode | undefined): number {
  return sampling === 'antithetic' ? 0.5 : 1;
}

/** Fewer stratified samples than this are treated as independent, which overstates their error a little. */
export const FEW_SAMPLES = 4 * GROUP;

/** A variance that rests on fewer hypercubes or replicates is not trusted. There may be only 32 or 64 in all. */
export const FEW_STRATIFIED_UNITS = 4;

/**
 * If the output jumps inside a stratum, all units may agree by chance. By the rule of three, the half-width is then 3 ×
 * reach / n, and the standard error is this times reach / n.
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

/**
 * Shifts numbers by `pivot` and divides them by `unit`, so that their fourth powers stay in range. `unit` is mostly 1.
 */
class Axis {
  pivot = 0;
  unit = 1;
  #min = Infinity;
  #max = -Infinity;

  /** The furthest of the numbers from the pivot, in the unit. */
  get reach(): number {
    return Math.max(0, this.place(this.#max), -this.place(this.#min));
  }

  place(value: number): number {
    return value / this.unit - this.pivot / this.unit;
  }

  /** Adjusts `unit` to cover these values. Returns the factor by which earlier values must be rescaled. */
  admit(values: Float64Array, tags?: Float64Array): number {
    const wasFlat = this.reach === 0;
    let min = this.#min;
    let max = this.#max;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if ((value < min || value > max) && !tags?.[i] && Number.isFinite(value)) {
        min = Math.min(min, value);
        max = Math.max(max, value);
      }
    }
    [this.#min, this.#max] = [min, max];
    const before = this.unit;
    this.unit = unitOf({ min: Math.min(min, this.pivot), max: Math.max(max, this.pivot) });
    return wasFlat ? 1 : before / this.unit;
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
  /** The control less its true mean, and the output less its first sample, to keep their digits. */
  readonly #x = new Axis();
  readonly #y = new Axis();
  /** From the first null on, the control's place is taken by 1 for a number and 0 for a null. */
  #nullCount = 0;

  constructor(design: Design) {
    this.#design = design;
    this.#x.pivot = design.controlMean ?? 0;
    this.#sums = new Float64Array(design.sampling === 'sobol' ? 2 * GROUP : 0);
    this.#open = new Float64Array(this.#sums.length || 2 * UNIT_SIZE[design.sampling]);
  }

  get hasNulls(): boolean {
    return this.#nullCount > 0;
  }

  /** A sample is null where its tag is not 0. */
  add(values: Float64Array, controls?: Float64Array, tags?: Float64Array): void {
    if (this.#count === this.#nullCount) {
      const first = values[tags ? tags.indexOf(0) : 0];
      if (Number.isFinite(first)) this.#y.pivot = first;
    }
    this.#rescale(controls && !this.hasNulls ? this.#x.admit(controls) : 1, this.#y.admit(values, tags));
    let whole = this.hasNulls || tags ? 0 : values.length;
    while (!this.hasNulls && whole < values.length && tags?.[whole] === 0) whole++;
    if (whole > 0) this.#addNumbers(values.subarray(0, whole), controls);
    if (whole < values.length) this.#addWithNulls(values.subarray(whole), tags?.subarray(whole));
  }

  #rescale(byX: number, byY: number): void {
    if (byX === 1 && byY === 1) return;
    this.#singles.rescale(byX, byY);
    this.#units.rescale(byX, byY);
    for (const pairs of [this.#open, this.#sums])
      for (let i = 0; i < pairs.length; i++) pairs[i] *= i % 2 ? byY : byX;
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
      at = this.#put(at, isNull ? 0 : 1, isNull ? 0 : this.#y.place(values[i]));
    }
  }

  #addNumbers(values: Float64Array, controls: Float64Array | undefined): void {
    const size = this.#open.length / 2;
    for (let i = 0, at = 2 * (this.#count % size); i < values.length; i++) {
      if (at === 0 && !controls && this.#count >= FEW_SAMPLES && this.#y.unit === 1)
        i += this.#addWhole(values.subarray(i));
      if (i < values.length)
        at = this.#put(at, controls ? this.#x.place(controls[i]) : 0, this.#y.place(values[i]));
    }
  }

  /** What `#put` would do with the whole units or rounds among these, several times as fast. Returns their samples. */
  #addWhole(values: Float64Array): number {
    const [size, sums, units] = [this.#open.length / 2, this.#sums, this.#units];
    const { pivot } = this.#y;
    const end = values.length - (values.length % size);
    for (let start = 0; start < end; start += size) {
      if (sums.length > 0) for (let i = 0; i < size; i++) sums[2 * i + 1] += values[start + i] - pivot;
      else {
        let y = 0;
        for (let i = start; i < start + size; i++) y += values[i] - pivot;
        units.add(0, y / size);
      }
    }
    this.#count += end;
    return end;
  }

  /** Takes a sample's place in the open unit, and returns the next one's. */
  #put(at: number, x: number, y: number): number {
    const open = this.#open;
    open[at] = x;
    open[at + 1] = y;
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
    const { reach, unit, pivot } = this.#y;
    const rounding = ROUNDING * reach;
    let estimate = this.hasNulls ? units.ratio(rounding) : units.intercept(rounding);
    const stdError = (HIDDEN_JUMP * reach) / (this.#count - this.#nullCount);
    // The edge between numbers and nulls is always a jump.
    const mayHideJump = this.hasNulls ? estimate.stdError < stdError : Math.sqrt(units.yy) < rounding;
    if (isStratified(sampling) && !isFew && mayHideJump)
      estimate = { ...estimate, stdError, skew: 0, support: Infinity };
    return {
      ...estimate,
      mean: (estimate.mean + pivot / unit) * unit,
      stdError: estimate.stdError * unit,
      coefficient: (estimate.coefficient * unit) / this.#x.unit,
    };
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
