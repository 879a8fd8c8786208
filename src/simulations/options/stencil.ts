// Five-point differences.

/** One parameter that Greeks are derivatives in. */
export interface Axis {
  at: number;
  step: number;
  /** The points stay strictly between these. */
  low?: number;
  high?: number;
}

export interface Stencil {
  step: number;
  /** The four points besides `at`. */
  points: number[];
  /** For the first derivative and the second, the weight of each point's difference from `at`. */
  weights: [slopes: number[], curvatures: number[]];
}

/** Differentiates the polynomial through five points, one of them `at`. */
export function stencilOf({ at, step: wanted, low = -Infinity, high = Infinity }: Axis): Stencil {
  const step = Math.min(wanted, (high - low) / 6);
  const room = (distance: number): number => Math.max(0, Math.ceil(distance / step - 1e-6) - 1);
  const below = Math.min(room(at - low), Math.max(2, 4 - room(high - at)));
  const offsets = [0, 1, 2, 3, 4].map((i) => i - below);
  const others = offsets.filter((offset) => offset !== 0);
  const taylor = others.map((own) =>
    offsets
      .filter((root) => root !== own)
      .reduce(
        ([a, b, c], root) => [-root * a, a - root * b, b - root * c].map((term) => term / (own - root)),
        [1, 0, 0],
      ),
  );
  return {
    step,
    points: others.map((offset) => at + offset * step),
    weights: [taylor.map((terms) => terms[1] / step), taylor.map((terms) => (2 * terms[2]) / (step * step))],
  };
}
