import { describe, isList } from '../support/check.js';
import { type Steps, inChunks } from '../support/steps.js';
import { MomentTree } from './moment-tree.js';
import { type Moments, unitOf } from './moments.js';
import { type Ordering, exactOrdering, interpolate } from './ordering.js';

/**
 * What statistics do with NaN and infinities: include them (`'propagate'`), leave them out (`'omit'`), or
 * throw (`'raise'`).
 */
export type NanPolicy = 'propagate' | 'omit' | 'raise';

export function toFloat64Array(data: ArrayLike<number>, name = 'data'): Float64Array {
  if (data instanceof Float64Array) return data;
  if (!isList(data)) throw new TypeError(`${name} must be an array of numbers; got ${describe(data)}.`);
  const values = new Float64Array(data.length);
  for (let i = 0; i < values.length; i++) {
    if (typeof data[i] !== 'number')
      throw new TypeError(`${name}[${i}] must be a number; got ${describe(data[i])}.`);
    values[i] = data[i];
  }
  return values;
}

export function* keepFinite(values: Float64Array): Steps<Float64Array> {
  const finite = new Float64Array(values.length);
  let count = 0;
  yield* inChunks(values.length, (start, end) => {
    for (let i = start; i < end; i++) if (Number.isFinite(values[i])) finite[count++] = values[i];
  });
  return finite.subarray(0, count);
}

export function* momentsOf(values: Float64Array): Steps<Moments> {
  const tree = new MomentTree();
  yield* inChunks(values.length, (start, end) => tree.addValues(start, values.subarray(start, end)));
  return tree.total();
}

/** One column of samples under a NaN policy: what every statistic is computed from. */
export class Dataset {
  readonly moments: Moments;
  /** How many values the statistics describe. */
  readonly size: number;
  /** False if a NaN or an infinity is among them. */
  readonly isFinite: boolean;
  readonly hasNan: boolean;
  /** The values themselves, unless they were streamed. */
  readonly values: Float64Array | undefined;
  readonly #ordering: Ordering;
  readonly #negativeInfinities: number;
  readonly #known = new Map<number, number>();

  constructor(moments: Moments, ordering: Ordering, policy: NanPolicy, values?: Float64Array) {
    const { count, nanCount, firstNanIndex, positiveInfinities, negativeInfinities } = moments;
    const infinities = positiveInfinities + negativeInfinities;
    if (policy === 'raise' && nanCount + infinities > 0) {
      const where = nanCount > 0 ? ` (the first at index ${firstNanIndex})` : '';
      throw new RangeError(
        `nanPolicy is "raise", and the data has ${nanCount} NaN${where} and ${infinities} infinite values.`,
      );
    }
    const omit = policy === 'omit';
    this.moments = moments;
    this.size = omit ? count : count + nanCount + infinities;
    this.isFinite = this.size === count;
    this.hasNan = !omit && nanCount > 0;
    this.values = values;
    this.#ordering = ordering;
    this.#negativeInfinities = omit ? 0 : negativeInfinities;
  }

  /** A caller that has summed the values gives their `moments`, and may know a quicker way to order them. */
  static *of(
    values: Float64Array,
    policy: NanPolicy,
    moments?: Moments,
    order: (finite: Float64Array) => Ordering = exactOrdering,
  ): Steps<Dataset> {
    moments ??= yield* momentsOf(values);
    const finite = moments.count === values.length ? values : yield* keepFinite(values);
    return new Dataset(moments, order(finite), policy, policy === 'omit' ? finite : values);
  }

  get rankError(): number {
    return this.#ordering.rankError;
  }

  get mean(): number {
    const { pivot, offset, positiveInfinities, negativeInfinities } = this.moments;
    if (this.size === 0 || this.hasNan) return NaN;
    if (this.isFinite) return (pivot + offset) * unitOf(this.moments);
    return (positiveInfinities > 0 ? Infinity : 0) - (negativeInfinities > 0 ? Infinity : 0);
  }

  /** The standard deviation with divisor size - ddof. */
  std(ddof: number): number {
    if (!this.isFinite || this.size <= ddof) return NaN;
    return Math.sqrt(this.moments.m2 / (this.size - ddof)) * unitOf(this.moments);
  }

  /** The values at these places in sorted order. Places off either end give an infinity. */
  *valuesAt(ranks: readonly number[]): Steps<number[]> {
    if (this.size === 0 || this.hasNan) return ranks.map(() => NaN);
    const finiteRanks = ranks.map((rank) => rank - this.#negativeInfinities);
    const missing = [...new Set(finiteRanks)]
      .filter((rank) => rank >= 0 && rank < this.moments.count && !this.#known.has(rank))
      .sort((a, b) => a - b);
    const found = yield* this.#ordering.valuesAt(missing);
    missing.forEach((rank, i) => this.#known.set(rank, found[i]));
    return finiteRanks.map((rank) => this.#known.get(rank) ?? (rank < 0 ? -Infinity : Infinity));
  }

  /** The two ranks that each percentile lies between. */
  percentileRanks(percents: readonly number[]): number[] {
    return percents
      .map((percent) => this.#position(percent))
      .flatMap((at) => [Math.floor(at), Math.ceil(at)]);
  }

  /** By linear interpolation between order statistics, as NumPy does by default. */
  *percentiles(percents: readonly number[]): Steps<number[]> {
    const pairs = yield* this.valuesAt(this.percentileRanks(percents));
    return percents.map((percent, i) =>
      interpolate(pairs[2 * i], pairs[2 * i + 1], this.#position(percent) % 1),
    );
  }

  /** How many values are below a finite `limit`; with `inclusive`, how many are at most `limit`. */
  countBelow(limit: number, inclusive: boolean): number {
    return this.#negativeInfinities + this.#ordering.countBelow(limit, inclusive);
  }

  #position(percent: number): number {
    return ((this.size - 1) * percent) / 100;
  }
}
