// Exact percentiles from one pass over the values, which may start before the last has been computed. A pilot shows
// roughly where each percentile lies. All values are counted into buckets, and those near a percentile are set aside.
import type { Steps } from '../support/steps.js';
import { sharedKernels, wasmProblem } from '../wasm/kernels.js';
import {
  BATCH,
  type Grid,
  TIES,
  countInto,
  findBuckets,
  gridOver,
  probesOf,
  withBuckets,
} from './buckets.js';
import { nativeLoopsFor } from './native-loops.js';
import { select } from './select.js';

const BUCKETS = 4096;
const PROBES = 511;
/** How many of the pilot's standard errors count as near. Beyond them, a percentile only takes longer to find. */
const REACH = 4.5;
/** If more of the values would be set aside, as with many ties, the index would cost more than it saves. */
const MAX_SHARE = 0.15;

/** Where `add` keeps things in the scratch space, in doubles. A batch comes first. */
const [BUCKETS_AT, NEAR_AT, TABLE_AT] = [BATCH, 1.5 * BATCH, 3 * BATCH];

/** Which values to set aside. It is plain data, so that workers can sift what they compute. */
export interface Sieve {
  readonly grid: Grid;
  /** For each bucket. */
  readonly isNear: Uint8Array;
  /** The largest share of the values that will be near a percentile, unless the pilot was misleading. */
  readonly share: number;
}

/** What an index has made of some values. */
export interface Sifted {
  /** For each bucket, twice its count, plus 1 if it is near a percentile. Buckets that are not may pool their counts. A kept column has under 2^31 values. */
  readonly table: Uint32Array;
  readonly near: Float64Array | undefined;
}

export class RankIndex {
  readonly sieve: Sieve;
  readonly #table: Uint32Array;
  /** Dropped if it fills up. */
  #near: Float64Array | undefined;
  #held = 0;

  /** An empty index, with room for what is near among `total` values. */
  constructor(sieve: Sieve, total: number) {
    this.sieve = sieve;
    this.#table = new Uint32Array(sieve.isNear);
    this.#near = new Float64Array(Math.ceil(sieve.share * total) + BATCH);
  }

  get sifted(): Sifted {
    return { table: this.#table, near: this.#near?.subarray(0, this.#held) };
  }

  /** An empty index for `total` values like the pilot's, if one would pay. */
  static like(pilot: Float64Array, percents: readonly number[], total: number): RankIndex | undefined {
    const grid = gridOver(probesOf(pilot, PROBES), BUCKETS);
    if (!grid || percents.length === 0 || wasmProblem()) return undefined;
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
    return share <= MAX_SHARE ? new RankIndex({ grid, isNear, share: 1.25 * share }, total) : undefined;
  }

  add(values: Float64Array): void {
    const native = nativeLoopsFor(values);
    if (!native || !this.#near) return this.#addInWasm(values);
    const { low, scale, size } = this.sieve.grid;
    const found = native.sift(values, low, scale, size, this.#table, this.#near.subarray(this.#held));
    if (found < 0) this.#near = undefined;
    else this.#held += found;
  }

  #addInWasm(values: Float64Array): void {
    const kernels = sharedKernels();
    const scratch = kernels.scratch(TABLE_AT + BUCKETS);
    const [batch, buckets, near, tableAt] = [0, BUCKETS_AT, NEAR_AT, TABLE_AT].map(
      (at) => kernels.scratchAddress + 8 * at,
    );
    const table = new Uint32Array(scratch.buffer, tableAt, this.#table.length);
    table.set(this.#table);
    for (let start = 0; this.#near && start < values.length; start += BATCH) {
      const count = Math.min(BATCH, values.length - start);
      scratch.set(values.subarray(start, start + count));
      findBuckets(kernels, count, this.sieve.grid, buckets);
      const found = kernels.exports.sift(batch, count, buckets, tableAt, near);
      this.#setAside(scratch.subarray(NEAR_AT, NEAR_AT + found));
    }
    this.#table.set(table);
  }

  /** Takes what another index with the same sieve has sifted. */
  merge({ table, near }: Sifted): void {
    for (let bucket = 0; bucket < table.length; bucket++) this.#table[bucket] += table[bucket] & ~1;
    this.#setAside(near);
  }

  #setAside(values: Float64Array | undefined): void {
    if (!values || !this.#near || this.#held + values.length > this.#near.length)
      return (this.#near = undefined);
    this.#near.set(values, this.#held);
    this.#held += values.length;
  }

  /** As `select` over all that was added, which must be finite. Undefined if some rank is not near a percentile. */
  *valuesAt(ranks: readonly number[]): Steps<number[] | undefined> {
    const [table, near] = [this.#table, this.#near];
    if (!near) return undefined;
    /** Each rank among the values that were set aside, or -1 among the ties. */
    const places: number[] = [];
    for (let bucket = 0, through = 0, passed = 0; places.length < ranks.length; bucket++) {
      const [count, isNear] = [table[bucket] >>> 1, table[bucket] & 1];
      through += count;
      for (let rank; (rank = ranks[places.length]) < through;) {
        if (bucket !== TIES && !isNear) return undefined;
        places.push(bucket === TIES ? -1 : rank - passed);
      }
      if (!isNear) passed += count;
    }
    const found = yield* select(
      near.subarray(0, this.#held),
      places.filter((place) => place >= 0),
    );
    return places.map((place) => (place < 0 ? this.sieve.grid.low : (found.shift() as number)));
  }
}
