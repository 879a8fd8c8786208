// Weighted clusters of points, as components of a mixture.
import { exp } from '../../math/exp.js';
import { dot } from '../../math/linear-algebra.js';
import type { Rng } from '../../random/rng.js';
import { type Component, squaredDistance } from './mixture.js';

export interface Point {
  readonly scores: number[];
  readonly logWeight: number;
}

/** How many centres are tried at a time. */
const NEW_CENTRES = 8;
/** Two centres merge if they are closer than the first, or if the cosine of their angle is above the second. */
const [LEAST_DISTANCE, SAME_WAY] = [1.8, 0.8];
/** A region is taken to fill the half-space that starts this far before its centre. */
const DEPTH = 1.5;
/** A cluster inside another's region is dropped if it has less than this share of that one's probability. */
const MINOR = 0.02;
/** The scale along an input in which a region is narrow. Below √½, the weights would have infinite variance. */
const NARROW_SCALE = 0.75;
/** A component that is narrower than its points gives their outliers great weights. */
const HULL_MARGIN = 1.03;
const ROUNDS = 4;

export const sumOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

/** The greatest is 1. */
export function weightsOf(points: readonly Point[], power = 1): number[] {
  const peak = points.reduce((most, { logWeight }) => Math.max(most, logWeight), -Infinity);
  return points.map(({ logWeight }) => exp(power * (logWeight - peak)));
}

/** Weights are flattened until enough points count, since each input adds its own noise to a centre. */
export function temperedWeights(points: readonly Point[]): { weights: number[]; isFlattened: boolean } {
  const enough = Math.min(points.length / 3, 10 + 3 * points[0].scores.length);
  for (let power = 1; ; power /= 2) {
    const weights = weightsOf(points, power);
    if (sumOf(weights) * sumOf(weights) >= enough * dot(weights, weights))
      return { weights, isFlattened: power < 1 };
  }
}

/** The weighted mean and variance of each score, and how many points those rest on. */
function momentsOf(points: readonly Point[]): {
  centre: number[];
  variances: number[];
  size: number;
  isFlattened: boolean;
} {
  const { weights, isFlattened } = temperedWeights(points);
  const total = sumOf(weights);
  const [centre, squares] = [0, 1].map(() => points[0].scores.map(() => 0));
  points.forEach(({ scores }, i) => {
    for (let j = 0, share = weights[i] / total; j < scores.length; j++) {
      centre[j] += share * scores[j];
      squares[j] += share * scores[j] * scores[j];
    }
  });
  const variances = squares.map((square, j) => Math.max(0, square - centre[j] * centre[j]));
  return { centre, variances, isFlattened, size: (total * total) / dot(weights, weights) };
}

export function componentOf(points: readonly Point[]): Component {
  const { centre, variances, size, isFlattened } = momentsOf(points);
  // Uneven weights show that the likeliest part lies further on, and a wider component gets there in fewer stages.
  const scaleFor = (variance: number): number => {
    if (isFlattened) return 1 + 1 / Math.sqrt(centre.length);
    if (size < 50) return 1;
    return variance < 0.4 ? NARROW_SCALE : variance > 1.5 ? Math.sqrt(variance) : 1;
  };
  return { centre, scales: variances.map(scaleFor), share: 1 };
}

const lengthOf = ({ centre }: Component): number => Math.sqrt(dot(centre, centre));

/** True for scores in the half-space of any of the regions. `margin` makes those larger. */
export function insideTest(
  regions: readonly Component[],
  margin = 0,
): (scores: readonly number[]) => boolean {
  const reaches = regions.map(lengthOf);
  return (scores) =>
    regions.some(({ centre }, k) => dot(scores, centre) >= reaches[k] * (reaches[k] - DEPTH - margin));
}

/** A component with the points' own spread. It suits a curved region, a corner, a thin slice, or one that surrounds the origin. */
export function hullOf(points: readonly Point[]): Component {
  const { centre, variances, size } = momentsOf(points);
  const usual = variances.toSorted((a, b) => a - b)[variances.length >> 1];
  // A variance that may differ from the usual one by chance would only add noise.
  const isUsual = (variance: number): boolean =>
    Math.abs(variance / usual - 1) < Math.min(0.5, 4 / Math.sqrt(size));
  const scaleFor = (variance: number): number => HULL_MARGIN * Math.sqrt(variance) + 1e-9;
  return { centre, scales: variances.map((each) => scaleFor(isUsual(each) ? usual : each)), share: 1 };
}

/** As k-means++ does: each is drawn by its weight, times its squared distance from the centres so far. */
export function newCentres(
  points: readonly Point[],
  weights: number[],
  known: number[][],
  rng: Rng,
): number[][] {
  const distances = points.map(({ scores }) =>
    Math.min(1e4, ...known.map((centre) => squaredDistance(scores, centre))),
  );
  const found: number[][] = [];
  while (found.length < NEW_CENTRES) {
    const chances = weights.map((weight, i) => weight * distances[i]);
    if (!(sumOf(chances) > 0)) break;
    const { scores: centre } = points[rng.choice(chances)];
    found.push(centre);
    points.forEach(
      ({ scores }, i) => (distances[i] = Math.min(distances[i], squaredDistance(scores, centre))),
    );
  }
  return found;
}

export function clustersOf(points: readonly Point[], centres: number[][]): Point[][] {
  const clusters = centres.map((): Point[] => []);
  for (const point of points) {
    let [nearest, least] = [0, Infinity];
    centres.forEach((centre, k) => {
      const distance = squaredDistance(point.scores, centre);
      if (distance < least) [nearest, least] = [k, distance];
    });
    clusters[nearest].push(point);
  }
  return clusters.filter((cluster) => cluster.length > 0);
}

/** Weighted k-means. The likeliest clusters come first, and take in those that add little to them. */
export function regionsOf(points: readonly Point[], start: number[][]): Component[] {
  const peak = points.reduce((most, { logWeight }) => Math.max(most, logWeight), -Infinity);
  const massOf = (cluster: Point[]): number => sumOf(cluster.map(({ logWeight }) => exp(logWeight - peak)));
  const takesIn = (kept: Component, other: Component): boolean =>
    squaredDistance(kept.centre, other.centre) < LEAST_DISTANCE * LEAST_DISTANCE ||
    dot(kept.centre, other.centre) > SAME_WAY * lengthOf(kept) * lengthOf(other) ||
    (other.share < MINOR * kept.share && insideTest([kept], -DEPTH / 2)(other.centre));
  let [centres, regions] = [start, [] as Component[]];
  for (let round = 1; round <= ROUNDS; round++) {
    const fitted = clustersOf(points, centres).map((cluster) => ({
      ...componentOf(cluster),
      share: massOf(cluster),
    }));
    regions = [];
    for (const region of fitted.sort((a, b) => b.share - a.share))
      if (round === ROUNDS || !regions.some((kept) => takesIn(kept, region))) regions.push(region);
    centres = regions.map(({ centre }) => centre);
  }
  return regions;
}

/**
 * Clusters that start from unweighted centres. With many inputs, a point from a wide component has almost no weight,
 * even if its region matters.
 */
export function groupsOf(points: readonly Point[], rng: Rng): Component[] {
  const even = points.map(() => 1);
  return points.length === 0 ? [] : regionsOf(points, newCentres(points, even, [], rng));
}
