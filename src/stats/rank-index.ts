// Exact percentiles from one pass over the values, which may start before the last has been computed. A pilot shows
// roughly where each percentile lies. All values are counted into buckets, and those near a percentile are set aside.
import type { Steps } from '../support/steps.js';
import { BATCH, type Grid, TIES, countInto, gridOver, probesOf, withBuckets } from './buckets.js';
import { select } from './select.js';

const BUCKETS = 4096;
const PROBES = 511;
/** How many of the pilot's standard errors count as near. Beyond them, a percentile only takes longer to find. */
const REACH = 4.5;
/** If more of the values would be set aside, as with many ties, the index would cost more than it saves. */
const MAX_SHARE = 0.15;

/** Without a branch, since which values are near cannot be predicted. Returns how many `out` now holds. */
function sift(
  counts: Uint32Array,
  isNear: Uint8Array,
  out: Float64Array,
  held: number,
  buckets: Int32Array,
  batch: Float64Array,
): number {
  for (let i = 0; i < batch.length; i++) {
    const bucket = buckets[i];
    counts[bucket]++;
    out[held] = batch[i];
    held += isNear[bucket];
  }
  return held;
}

export class RankIndex {
  readonly #grid: Grid;
  readonly #isNear: Uint8Array;
  readonly #counts = new Uint32Array(BUCKETS + 3);
  /** Dropped if the pilot has misled, and it fills up. */
  #near: Float64Array | undefined;
  #held = 0;

  private constructor(grid: Grid, isNear: Uint8Array, room: number) {
    this.#grid = grid;
    this.#isNear = isNear;
    this.#near = new Float64Array(Math.ceil(room) + 2 * BATCH);
  }

  /** An empty index for `total` values like the pilot's, if one would pay. */
  static like(pilot: Float64Array, percents: readonly number[], total: number): RankIndex | undefined {
    const grid = percents.length > 0 ? gridOver(probesOf(pilot, PROBES), BUCKETS) : undefined;
    if (!grid) return undefined;
    const counts = new Uint32Array(BUCKETS + 3);
    withBuckets(pilot, grid, (buckets, { length }) => countInto(counts, buckets, length));
    const ranges = percents.map((percent) => {
      const rank = (pilot.length * percent) / 100;
      const reach = REACH * Math.sqrt(rank * (1 - percent / 100)) + 1;
      return [rank - reach, rank + reach];
    });
    const isNear = new Uint8Array(counts.length);
    let near = 0;
    for (let bucket = 0, before = 0; bucket < counts.length; before += counts[bucket++]) {
      if (bucket === TIES || !ranges.some(([from, to]) => before <= to && before + counts[bucket] >= from))
        continue;
      isNear[bucket] = 1;
      near += counts[bucket];
    }
    const share = (near + 1) / pilot.length;
    return share <= MAX_SHARE ? new RankIndex(grid, isNear, 1.25 * share * total) : undefined;
  }

  add(values: Float64Array): void {
    withBuckets(values, this.#grid, (buckets, batch) => {
      if (this.#near && this.#held + BATCH >= this.#near.length) this.#near = undefined;
      if (this.#near) this.#held = sift(this.#counts, this.#isNear, this.#near, this.#held, buckets, batch);
    });
  }

  /** As `select` over all that was added, which must be finite. Undefined if some rank is not near a percentile. */
  *valuesAt(ranks: readonly number[]): Steps<number[] | undefined> {
    const [counts, near] = [this.#counts, this.#near];
    if (!near) return undefined;
    /** Each rank among the values that were set aside, or -1 among the ties. */
    const places: number[] = [];
    for (let bucket = 0, through = 0, passed = 0; places.length < ranks.length; bucket++) {
      through += counts[bucket];
      for (let rank; (rank = ranks[places.length]) < through;) {
        if (bucket !== TIES && !this.#isNear[bucket]) return undefined;
        places.push(bucket === TIES ? -1 : rank - passed);
      }
      if (!this.#isNear[bucket]) passed += counts[bucket];
    }
    const found = yield* select(
      near.subarray(0, this.#held),
      places.filter((place) => place >= 0),
    );
    return places.map((place) => (place < 0 ? this.#grid.low : (found.shift() as number)));
  }
}
