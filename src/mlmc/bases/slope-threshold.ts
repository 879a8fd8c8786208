// Finds where a spectrum of eigenvalues falls away from its trend, which is taken as the start of noise.
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';

/** Any two points lie on a line, and three often do by chance. */
const SHORTEST_STRETCH = 4;

/** The least-squares line through some of the values, against their positions. */
function fitLine(
  values: readonly number[],
  start: number,
  end: number,
): { at(x: number): number; squares: number } {
  const stretch = values.slice(start, end);
  const { length } = stretch;
  const [centre, mean] = [(start + end - 1) / 2, stretch.reduce((a, b) => a + b) / length];
  const slope =
    stretch.reduce((sum, y, i) => sum + (start + i - centre) * y, 0) /
    ((length * (length * length - 1)) / 12);
  const at = (x: number): number => mean + slope * (x - centre);
  return { at, squares: stretch.reduce((sum, y, i) => sum + (y - at(start + i)) * (y - at(start + i)), 0) };
}

/**
 * For positive values, largest first. The stretch of their logarithms that is straightest for its length is extended to
 * the last position. Later values that lie below its end are noise, and the greatest of them is returned, or else 0.
 */
export function slopeThreshold(values: readonly number[]): number {
  const logs = values.map((value) => log(value));
  let [least, threshold] = [Infinity, 0];
  for (let start = 0; start < logs.length; start++) {
    for (let end = start + SHORTEST_STRETCH; end <= logs.length; end++) {
      const { at, squares } = fitLine(logs, start, end);
      const score = squares / ((end - start) * (end - start));
      if (score >= least) continue;
      // The margin keeps a value that is on the line but for rounding.
      const floor = exp(at(logs.length - 1) - 1e-9);
      [least, threshold] = [score, values.slice(end).find((value) => value < floor) ?? 0];
    }
  }
  return threshold;
}
