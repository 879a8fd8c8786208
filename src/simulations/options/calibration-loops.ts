// The passes over the calibration paths. assembly/calibration.ts gives the same bits, several times as fast.
import { privateKernels, wasmProblem } from '../../wasm/kernels.js';

/** The kernels take this many paths at once. */
const BATCH = 64;

export interface CalibrationArrays {
  /** These two have one number for each two paths, which are mirror images. */
  motions: Float64Array;
  normals: Float64Array;
  depths: Float64Array;
  /** What each path will gain by exercise over the European put, discounted to today. */
  premiums: Float64Array;
  /** Three numbers for each bin or cell. */
  table: Float64Array;
}

export interface CalibrationLoops {
  move(share: number, sd: number, centre: number, volatility: number): void;
  /** Adds to the table the count, the depths and the premiums of each bin's paths. */
  sumBins(start: number, scale: number, lastPlace: number): void;
  /** Gives the paths from `near` to `far` the value of their cell's parabola in the table. */
  setPremiums(lastCell: number, near: number, far: number, low: number, scale: number): void;
}

function plainLoops({ motions, normals, depths, premiums, table }: CalibrationArrays): CalibrationLoops {
  return {
    move(share, sd, centre, volatility) {
      for (let i = 0; i < motions.length; i++) {
        motions[i] = motions[i] * share + sd * normals[i];
        depths[2 * i] = centre + volatility * motions[i];
        depths[2 * i + 1] = centre - volatility * motions[i];
      }
    },
    sumBins: (start, scale, lastPlace) =>
      depths.forEach((depth, path) => {
        const place = (depth - start) * scale;
        if (!(place >= 0 && place <= lastPlace)) return;
        const at = 3 * Math.floor(place);
        table[at]++;
        table[at + 1] += depth;
        table[at + 2] += premiums[path];
      }),
    setPremiums: (lastCell, near, far, low, scale) =>
      depths.forEach((depth, path) => {
        if (!(depth >= near && depth <= far)) return;
        const place = (depth - low) * scale;
        const cell = place > 0 ? Math.min(Math.floor(place), lastCell) : 0;
        const t = place - cell - 0.5;
        premiums[path] = table[3 * cell] + t * (table[3 * cell + 1] + t * table[3 * cell + 2]);
      }),
  };
}

/** The arrays are in an instance of their own, since other kernels run between the dates. */
export function createLoops(pairs: number, tableLength: number): CalibrationArrays & CalibrationLoops {
  const count = BATCH * Math.ceil((2 * pairs) / BATCH);
  const length = 2 * (pairs + count) + tableLength;
  const kernels = wasmProblem() ? undefined : privateKernels();
  const memory = kernels?.scratch(length) ?? new Float64Array(length);
  let used = 0;
  const take = (size: number): Float64Array => memory.subarray(used, (used += size));
  // The padding is in no range.
  const arrays = {
    depths: take(count).fill(NaN),
    premiums: take(count),
    motions: take(pairs),
    normals: take(pairs),
    table: take(tableLength),
  };
  if (!kernels) return { ...arrays, ...plainLoops(arrays) };
  const { exports } = kernels;
  const [depths, premiums, motions, normals, table] = Object.values(arrays).map((array) => array.byteOffset);
  return {
    ...arrays,
    move: (...numbers) => exports.movePaths(motions, normals, depths, pairs, ...numbers),
    sumBins: (...numbers) => exports.sumBins(depths, premiums, count, table, ...numbers),
    setPremiums: (...numbers) => exports.setPremiums(depths, premiums, count, table, ...numbers),
  };
}
