// A sum of waves whose wave vectors are drawn anew from the spectrum for each sample (Kraichnan, 1970). So the
// correlation is exact for any number of waves, and each value is exactly normal.
import type { Rng } from '../../random/rng.js';
import { type Correlation, TURN } from './correlations.js';
import { AXES } from './points.js';

/** cos(2π turns), within 1e-9: Taylor's series of a sine over a quarter turn each way. */
function cosOfTurns(turns: number): number {
  const x = TURN * (Math.abs(turns - Math.floor(turns) - 0.5) - 0.25);
  const s = x * x;
  return (
    x *
    (1 -
      s *
        (1 / 6 -
          s * (1 / 120 - s * (1 / 5040 - s * (1 / 362880 - s * (1 / 39916800 - s * (1 / 6227020800)))))))
  );
}

/** The draws do not depend on the points, so one generator gives one field wherever it is read. */
export function fourierField(
  points: Float64Array,
  correlation: Correlation,
  modes: number,
  rng: Rng,
): Float64Array {
  const values = new Float64Array(points.length / AXES);
  for (let mode = 0; mode < modes; mode++) {
    const [kx, ky, kz] = correlation.wave(rng);
    const amplitude = Math.sqrt((2 * rng.exponential()) / modes);
    const phase = rng.random();
    for (let i = 0, at = 0; i < values.length; i++, at += AXES)
      values[i] +=
        amplitude * cosOfTurns(kx * points[at] + ky * points[at + 1] + kz * points[at + 2] + phase);
  }
  return values;
}
