// The paths that an exercise policy is fitted on. They go back from maturity by a Brownian bridge, so only one date is
// held. Whether a path is in a range is unpredictable, so the loops count with comparisons instead of branching.
import { exp } from '../../math/exp.js';
import type { Key } from '../../random/seed.js';
import { normalBatches } from '../../wasm/normals.js';

const TABLE_CELLS = 64;

/** For each bin of depth: how many paths are in it, and their mean depth and mean premium. */
interface Bins {
  counts: Float64Array;
  depths: Float64Array;
  premiums: Float64Array;
}

export class CalibrationPaths {
  readonly #normals: (batch: number) => Float64Array;
  /** One for each two paths, which are mirror images. */
  readonly #motions: Float64Array;
  /** What each path will gain by exercise over the European put, discounted to today. */
  readonly #premiums: Float64Array;
  /** The paths that are deep enough to exercise at this date, and their depths. */
  readonly #candidates: Int32Array;
  readonly #depths: Float64Array;
  #count = 0;
  #clock = Infinity;
  #discount = 1;
  #steps = 0;

  constructor(key: Key, count: number) {
    const pairs = Math.ceil(count / 2);
    this.#normals = normalBatches(key, pairs);
    this.#motions = new Float64Array(pairs);
    // One more takes what is written for paths that are left alone.
    this.#premiums = new Float64Array(2 * pairs + 1);
    this.#candidates = new Int32Array(2 * pairs);
    this.#depths = new Float64Array(2 * pairs);
  }

  /** Goes to where the Brownian motions are at time `clock`. `discount` is from then to today. */
  stepBack(clock: number, centre: number, volatility: number, discount: number, leastDepth: number): void {
    const motions = this.#motions;
    const candidates = this.#candidates;
    const depths = this.#depths;
    const normals = this.#normals(this.#steps++);
    const share = clock / this.#clock;
    const sd = Math.sqrt(clock * (1 - share));
    let count = 0;
    for (let i = 0; i < motions.length; i++) {
      const move = volatility * (motions[i] = motions[i] * share + sd * normals[i]);
      candidates[count] = 2 * i;
      count += +((depths[count] = centre + move) >= leastDepth);
      candidates[count] = 2 * i + 1;
      count += +((depths[count] = centre - move) >= leastDepth);
    }
    [this.#clock, this.#discount, this.#count] = [clock, discount, count];
  }

  /** Equal bins from `start` to `end`, which may be in either order. */
  bin(start: number, end: number, size: number): Bins {
    const sums = this.#sumBins(start, size / (end - start), size);
    const counts = new Float64Array(size).map((_, bin) => sums[3 * bin + 3]);
    const meansOf = (field: number, unit: number): Float64Array =>
      counts.map((count, bin) => count && sums[3 * bin + 3 + field] / (count * unit));
    return { counts, depths: meansOf(1, 1), premiums: meansOf(2, this.#discount) };
  }

  /** Exercises the paths from `near` to `far`. `gain` of the price is tabulated for depths from `low` to `high`. */
  exercise(near: number, far: number, gain: (price: number) => number, low: number, high: number): void {
    const scale = TABLE_CELLS / (high - low);
    const values = new Float64Array(TABLE_CELLS + 2).map(
      (_, i) => this.#discount * gain(exp(-(low + (i - 0.5) / scale))),
    );
    // A parabola for each cell, in the distance from its middle.
    const parabolas = new Float64Array(3 * TABLE_CELLS);
    for (let cell = 0; cell < TABLE_CELLS; cell++) {
      parabolas[3 * cell] = values[cell + 1];
      parabolas[3 * cell + 1] = (values[cell + 2] - values[cell]) / 2;
      parabolas[3 * cell + 2] = (values[cell + 2] + values[cell]) / 2 - values[cell + 1];
    }
    this.#setPremiums(near, far, parabolas, low, scale);
  }

  /** Three sums for each bin, after three for the paths outside. */
  #sumBins(start: number, scale: number, size: number): Float64Array {
    const candidates = this.#candidates;
    const depths = this.#depths;
    const premiums = this.#premiums;
    const sums = new Float64Array(3 * size + 3);
    for (let i = 0, count = this.#count; i < count; i++) {
      const bin = ((depths[i] - start) * scale + 1) | 0;
      const at = Math.imul(3 * +(bin >>> 0 <= size), bin);
      sums[at]++;
      sums[at + 1] += depths[i];
      sums[at + 2] += premiums[candidates[i]];
    }
    return sums;
  }

  #setPremiums(near: number, far: number, parabolas: Float64Array, low: number, scale: number): void {
    const candidates = this.#candidates;
    const depths = this.#depths;
    const premiums = this.#premiums;
    const spare = premiums.length - 1;
    for (let i = 0, count = this.#count; i < count; i++) {
      const depth = depths[i];
      const path = spare + Math.imul(candidates[i] - spare, +(depth >= near) & +(depth <= far));
      const place = (depth - low) * scale;
      const cell = Math.min(Math.max(place | 0, 0), TABLE_CELLS - 1);
      const t = place - cell - 0.5;
      premiums[path] = parabolas[3 * cell] + t * (parabolas[3 * cell + 1] + t * parabolas[3 * cell + 2]);
    }
  }
}
