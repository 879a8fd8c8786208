// The paths that an exercise policy is fitted on. They go back from maturity by a Brownian bridge, so only one date is held.
import { exp } from '../../math/exp.js';
import type { Key } from '../../random/seed.js';
import { normalBatches } from '../../wasm/normals.js';
import { type CalibrationArrays, type CalibrationLoops, createLoops } from './calibration-loops.js';

/** Also the most bins. */
const TABLE_CELLS = 64;

/** For each bin of depth: how many paths are in it, and their mean depth and mean premium. */
interface Bins {
  counts: Float64Array;
  depths: Float64Array;
  premiums: Float64Array;
}

export class CalibrationPaths {
  readonly #normals: (batch: number) => Float64Array;
  readonly #loops: CalibrationArrays & CalibrationLoops;
  #clock = Infinity;
  #discount = 1;
  #steps = 0;

  constructor(key: Key, count: number) {
    const pairs = Math.ceil(count / 2);
    this.#normals = normalBatches(key, pairs);
    this.#loops = createLoops(pairs, 3 * TABLE_CELLS);
  }

  /** Goes to where the Brownian motions are at time `clock`. `discount` is from then to today. */
  stepBack(clock: number, centre: number, volatility: number, discount: number): void {
    const { normals, move } = this.#loops;
    const share = clock / this.#clock;
    normals.set(this.#normals(this.#steps++).subarray(0, normals.length));
    move(share, Math.sqrt(clock * (1 - share)), centre, volatility);
    [this.#clock, this.#discount] = [clock, discount];
  }

  /** Equal bins from `start` to `end`, which may be in either order. */
  bin(start: number, end: number, size: number): Bins {
    const sums = this.#loops.table.fill(0);
    this.#loops.sumBins(start, size / (end - start), size * (1 - Number.EPSILON));
    const counts = new Float64Array(size).map((_, bin) => sums[3 * bin]);
    const meansOf = (field: number, unit: number): Float64Array =>
      counts.map((count, bin) => count && sums[3 * bin + field] / (count * unit));
    return { counts, depths: meansOf(1, 1), premiums: meansOf(2, this.#discount) };
  }

  /** Exercises the paths from `near` to `far`. `gain` of the price is tabulated for depths from `low` to `high`. */
  exercise(near: number, far: number, gain: (price: number) => number, low: number, high: number): void {
    const scale = TABLE_CELLS / (high - low);
    const values = new Float64Array(TABLE_CELLS + 2).map(
      (_, i) => this.#discount * gain(exp(-(low + (i - 0.5) / scale))),
    );
    // A parabola for each cell, in the distance from its middle.
    const parabolas = this.#loops.table;
    for (let cell = 0; cell < TABLE_CELLS; cell++) {
      parabolas[3 * cell] = values[cell + 1];
      parabolas[3 * cell + 1] = (values[cell + 2] - values[cell]) / 2;
      parabolas[3 * cell + 2] = (values[cell + 2] + values[cell]) / 2 - values[cell + 1];
    }
    this.#loops.setPremiums(TABLE_CELLS - 1, near, far, low, scale);
  }
}
