import { highWord, powerOfTwo } from '../math/bits.js';

/** Everything the stats engine needs from a range of samples, apart from their order statistics. */
export interface Moments {
  /** How many values are finite. The next fields, down to `m4`, describe only those. */
  count: number;
  min: number;
  max: number;
  /** The mean is pivot + offset. Two parts keep the digits of data far from zero. */
  pivot: number;
  offset: number;
  /** Sums of powers of the deviations from the mean. These, `pivot` and `offset` are in `unitOf` units. */
  m2: number;
  m3: number;
  m4: number;
  nanCount: number;
  /** Infinity if there is no NaN. */
  firstNanIndex: number;
  positiveInfinities: number;
  negativeInfinities: number;
}

export const NO_MOMENTS: Readonly<Moments> = {
  count: 0,
  min: Infinity,
  max: -Infinity,
  pivot: 0,
  offset: 0,
  m2: 0,
  m3: 0,
  m4: 0,
  nanCount: 0,
  firstNanIndex: Infinity,
  positiveInfinities: 0,
  negativeInfinities: 0,
};

/** 1 for ordinary data; otherwise a power of two that keeps fourth powers from overflow and underflow. */
export function unitOf({ min, max }: { min: number; max: number }): number {
  const size = Math.max(-min, max);
  if (size <= 0 || (size > 1e-30 && size < 1e30)) return 1;
  return powerOfTwo(Math.max(-1022, (highWord(size) >> 20) - 1023));
}

/** m₃ / m₂^1.5, with no correction for bias. */
export function skewOf({ count, m2, m3 }: Moments): number {
  return (m3 / m2) * Math.sqrt(count / m2) || 0;
}

/** How many values carry the variance: (Σd²)² / Σd⁴. For a rare event, it is about the number of events. */
export function supportOf({ m2, m4 }: Moments): number {
  return (m2 / m4) * m2 || 0;
}

function inUnit(moments: Moments, unit: number): Moments {
  const ratio = unitOf(moments) / unit;
  if (ratio === 1) return moments;
  const { pivot, offset, m2, m3, m4 } = moments;
  return {
    ...moments,
    pivot: pivot * ratio,
    offset: offset * ratio,
    m2: m2 * ratio * ratio,
    m3: m3 * ratio * ratio * ratio,
    m4: m4 * ratio * ratio * ratio * ratio,
  };
}

/** The moments of two ranges together, by the pairwise formulas of Pébay (2008). */
export function mergeMoments(left: Moments, right: Moments): Moments {
  const { pivot, offset, m2, m3, m4 } = left.count > 0 ? left : right;
  // Written out, because spreading an object costs more than summing a leaf.
  const merged = {
    count: left.count + right.count,
    min: Math.min(left.min, right.min),
    max: Math.max(left.max, right.max),
    pivot,
    offset,
    m2,
    m3,
    m4,
    nanCount: left.nanCount + right.nanCount,
    firstNanIndex: Math.min(left.firstNanIndex, right.firstNanIndex),
    positiveInfinities: left.positiveInfinities + right.positiveInfinities,
    negativeInfinities: left.negativeInfinities + right.negativeInfinities,
  };
  if (left.count === 0 || right.count === 0) return merged;
  const unit = unitOf(merged);
  const a = inUnit(left, unit);
  const b = inUnit(right, unit);
  const p = a.count / merged.count;
  const q = b.count / merged.count;
  const gap = b.pivot - a.pivot + (b.offset - a.offset);
  const between = gap * gap * a.count * q;
  const shift = a.offset + gap * q;
  merged.pivot = a.pivot + shift;
  merged.offset = shift - (merged.pivot - a.pivot);
  merged.m2 = a.m2 + b.m2 + between;
  merged.m3 = a.m3 + b.m3 + gap * (between * (p - q) + 3 * (p * b.m2 - q * a.m2));
  merged.m4 =
    a.m4 +
    b.m4 +
    gap * gap * (between * (p * p - p * q + q * q) + 6 * (p * p * b.m2 + q * q * a.m2)) +
    4 * gap * (p * b.m3 - q * a.m3);
  return merged;
}
