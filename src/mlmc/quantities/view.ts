// Reads a store through a transform, a few thousand samples at a time.
import type { TalliedLevel } from '../estimate/estimate.js';
import { type PairChunk, Tally } from '../estimate/tally.js';
import type { SampleChunk, SampleSource, StoredLevel } from '../store.js';

/** From the stored columns of one side of some samples, to new columns. It must not change the old. */
export type Transform = (stored: readonly Float64Array[]) => readonly Float64Array[];

export interface View {
  readonly source: SampleSource;
  readonly transform: Transform;
  readonly size: number;
  /** At most this many samples of each level are read. */
  readonly limits?: readonly number[];
  /** One column, in which 1 marks the samples that estimates are conditional on. */
  readonly condition?: Transform;
}

/** Bounds what a transform makes at once. */
const VALUES_AT_ONCE = 1 << 16;

export function sliceChunk({ indices, fine, coarse }: SampleChunk, from: number, to: number): SampleChunk {
  const cut = (column: Float64Array): Float64Array => column.subarray(from, to);
  return { indices: cut(indices), fine: fine.map(cut), coarse: coarse.map(cut) };
}

export function* pairsIn(
  chunk: SampleChunk,
  level: number,
  { transform, size }: Pick<View, 'transform' | 'size'>,
): Iterable<PairChunk> {
  const rows = Math.max(64, Math.floor(VALUES_AT_ONCE / size));
  for (let from = 0; from < chunk.indices.length; from += rows) {
    const { fine, coarse } = sliceChunk(chunk, from, from + rows);
    yield { fine: transform(fine), coarse: level > 0 ? transform(coarse) : undefined };
  }
}

export function* pairsOf(view: View, level: number): Iterable<PairChunk> {
  let left = view.limits?.[level] ?? Infinity;
  for (const chunk of view.source.chunks(level)) {
    yield* pairsIn(chunk.indices.length > left ? sliceChunk(chunk, 0, left) : chunk, level, view);
    if ((left -= chunk.indices.length) <= 0) return;
  }
}

/** Without a declared cost, the measured one stands in. */
export function describeLevel({
  parameters,
  cost,
  seconds,
  timed,
  collected,
  failed,
}: StoredLevel): Omit<TalliedLevel, 'tally'> {
  return { step: parameters[0], cost: cost ?? seconds / timed, tried: collected + failed };
}

export function tallyLevels(view: View): TalliedLevel[] {
  return view.source.levels.map((stored, level) => {
    const tally = new Tally();
    for (const pair of pairsOf(view, level)) tally.add(pair);
    const described = describeLevel(stored);
    return { ...described, tried: tally.n < stored.collected ? tally.n : described.tried, tally };
  });
}

/**
 * A view without a condition, whose means and errors are those conditional on it. Dropping samples would break
 * the telescoping sum, so the mean is a ratio of two multilevel means, and this is that ratio's linear form.
 */
export function unconditional(view: View): View {
  const { transform, condition, size } = view;
  if (!condition) return view;
  const shifted =
    (centres: number[], scale: number, offsets: number[]): Transform =>
    (stored) => {
      const [marks] = condition(stored);
      return transform(stored).map((values, k) =>
        values.map((x, i) => offsets[k] + (marks[i] ? (x - centres[k]) * scale : 0)),
      );
    };
  const meansOf = (part: Pick<View, 'transform' | 'size'>): number[] => {
    const tallies = tallyLevels({ ...view, ...part }).filter(({ tally }) => tally.n > 0);
    return Array.from({ length: part.size }, (_, k) =>
      tallies.reduce((sum, { tally }) => sum + tally.difference(k).mean, 0),
    );
  };
  const [chance] = meansOf({ transform: condition, size: 1 });
  if (!(chance > 0))
    throw new RangeError(`The condition must have a chance above 0; its estimate is ${chance}.`);
  const zeros = Array<number>(size).fill(0);
  const means = meansOf({ transform: shifted(zeros, 1 / chance, zeros), size });
  return { ...view, transform: shifted(means, 1 / chance, means), condition: undefined };
}

/** The condition that both hold. */
export function both(first: Transform | undefined, second: Transform): Transform {
  return (stored) => {
    const marks = first?.(stored)[0];
    return [second(stored)[0].map((x, i) => (x && (!marks || marks[i]) ? 1 : 0))];
  };
}

/** The first view, with the limits and conditions of all. */
export function mergeViews(views: readonly View[]): View {
  return views.reduce((view, other) => {
    const { source, limits, condition } = view;
    if (other?.source !== source) throw new TypeError('Both quantities must come from the same samples.');
    return {
      ...view,
      limits: limits?.map((limit, i) => Math.min(limit, other.limits?.[i] ?? limit)) ?? other.limits,
      condition: other.condition ? both(condition, other.condition) : condition,
    };
  });
}
