// Fits the next mixture to the points that reached the event, in the manner of the cross-entropy method (Rubinstein, 1997).
// Each region of the event gets components of its own. Wide components at the origin look for regions that are still unknown,
// and bound the weights (Hesterberg, 1995).
import { exp } from '../../math/exp.js';
import type { Rng } from '../../random/rng.js';
import { type Component, MAX_COMPONENTS, Mixture, dot, squaredDistance } from './mixture.js';

export interface Point {
  scores: number[];
  logWeight: number;
}

const WIDE_SCALES = [1, 1.5, 2, 3, 4];
/** The wide components have this share at the least. So have the others, split evenly, however little their regions matter. */
const [WIDE_SHARE, EVEN_SHARE] = [0.15, 0.15];
const MAX_REGIONS = MAX_COMPONENTS - WIDE_SCALES.length - 1;
/** New centres of each kind, for each stage. */
const NEW_CENTRES = 8;
/** Centres that are closer than this are one. */
const LEAST_DISTANCE = 1.8;
/** A region is taken to fill the half-space that starts this far before its centre. */
const DEPTH = 1.5;
/** Along an input that a region holds tightly. Below √½, the component's own weights would have no variance. */
const NARROW_SCALE = 0.75;
/** A component that is narrower than its points gives their outliers great weights. */
const HULL_MARGIN = 1.03;
const HOLD_OUT_FROM = 600;
const ROUNDS = 4;

function atOrigin(size: number, scale: number, share: number): Component {
  return { centre: new Array<number>(size).fill(0), scales: new Array<number>(size).fill(scale), share };
}

export function wideMixture(size: number): Mixture {
  return new Mixture(WIDE_SCALES.map((scale) => atOrigin(size, scale, 1)));
}

const sumOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

/** The greatest is 1. */
function weightsOf(points: readonly Point[], power = 1): number[] {
  const peak = points.reduce((most, { logWeight }) => Math.max(most, logWeight), -Infinity);
  return points.map(({ logWeight }) => exp(power * (logWeight - peak)));
}

/** Weights are flattened until enough points count, since each input adds its own noise to a centre. */
function temperedWeights(points: readonly Point[]): number[] {
  const enough = Math.min(points.length / 3, 10 + 3 * points[0].scores.length);
  for (let power = 1; ; power /= 2) {
    const weights = weightsOf(points, power);
    if (sumOf(weights) * sumOf(weights) >= enough * dot(weights, weights)) return weights;
  }
}

/** The weighted mean and variance of each score, and how many points those rest on. */
function momentsOf(points: readonly Point[]): { centre: number[]; variances: number[]; size: number } {
  const weights = temperedWeights(points);
  const total = sumOf(weights);
  const [centre, squares] = [0, 1].map(() => points[0].scores.map(() => 0));
  points.forEach(({ scores }, i) => {
    for (let j = 0, share = weights[i] / total; j < scores.length; j++) {
      centre[j] += share * scores[j];
      squares[j] += share * scores[j] * scores[j];
    }
  });
  const variances = squares.map((square, j) => Math.max(0, square - centre[j] * centre[j]));
  return { centre, variances, size: (total * total) / dot(weights, weights) };
}

function componentOf(points: readonly Point[]): Component {
  const { centre, variances, size } = momentsOf(points);
  return { centre, scales: variances.map((each) => (size >= 50 && each < 0.4 ? NARROW_SCALE : 1)), share: 1 };
}

/** One component for all the points. It suits an event that is one curved region, surrounds the origin, or is a thin slice. */
function hullOf(points: readonly Point[]): Component {
  const { centre, variances, size } = momentsOf(points);
  const usual = variances.toSorted((a, b) => a - b)[variances.length >> 1];
  // A variance that may differ from the usual one by chance would only add noise.
  const isUsual = (variance: number): boolean =>
    Math.abs(variance / usual - 1) < Math.min(0.5, 4 / Math.sqrt(size));
  const scaleFor = (variance: number): number => HULL_MARGIN * Math.sqrt(variance) + 1e-9;
  return { centre, scales: variances.map((each) => scaleFor(isUsual(each) ? usual : each)), share: 1 };
}

/** As k-means++ does: each is drawn by its weight, times its squared distance from the centres so far. */
function newCentres(points: readonly Point[], weights: number[], known: number[][], rng: Rng): number[][] {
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

function clustersOf(points: readonly Point[], centres: number[][]): Point[][] {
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

/** Weighted k-means. The likeliest clusters come first, and take in those that are close. */
function regionsOf(points: readonly Point[], start: number[][]): Component[] {
  const peak = points.reduce((most, { logWeight }) => Math.max(most, logWeight), -Infinity);
  let regions: Component[] = [];
  for (
    let [round, centres] = [0, start];
    round < ROUNDS;
    round++, centres = regions.map(({ centre }) => centre)
  ) {
    const fitted = clustersOf(points, centres)
      .map((cluster) => ({
        ...componentOf(cluster),
        share: sumOf(cluster.map(({ logWeight }) => exp(logWeight - peak))),
      }))
      .sort((a, b) => b.share - a.share);
    regions = [];
    for (const region of fitted) {
      const isApart = regions.every(
        ({ centre }) => squaredDistance(centre, region.centre) > LEAST_DISTANCE * LEAST_DISTANCE,
      );
      if (regions.length < MAX_REGIONS && (isApart || round === ROUNDS - 1)) regions.push(region);
    }
  }
  return regions;
}

/** Gives each component the share of the event's probability that it accounts for, beside its least. */
function withShares(wide: Component[], regions: Component[], points: readonly Point[]): Mixture {
  const weights = temperedWeights(points);
  const total = sumOf(weights);
  const least = [
    ...wide.map(() => WIDE_SHARE / wide.length),
    ...regions.map(() => EVEN_SHARE / regions.length),
  ];
  let mixture = new Mixture([...wide, ...regions].map((component) => ({ ...component, share: 1 })));
  for (let round = 0; round < 2 * ROUNDS; round++) {
    const [parts, sums] = [new Float64Array(least.length), new Float64Array(least.length)];
    points.forEach(({ scores }, i) => {
      mixture.logWeight(scores, parts);
      for (let k = 0; k < parts.length; k++) sums[k] += weights[i] * parts[k];
    });
    const fitted = (1 - WIDE_SHARE - EVEN_SHARE) / total;
    mixture = new Mixture(
      mixture.components.map((component, k) => ({ ...component, share: least[k] + fitted * sums[k] })),
    );
  }
  return mixture;
}

export function adapt(previous: Mixture, all: readonly Point[], rng: Rng): Mixture {
  // Shares are fitted to other points than the centres, or many small clusters would always seem best.
  const [points, heldOut] =
    all.length < HOLD_OUT_FROM
      ? [all, all]
      : [all.filter((_, i) => i % 3 > 0), all.filter((_, i) => i % 3 === 0)];
  const size = points[0].scores.length;
  const known = previous.components.slice(WIDE_SCALES.length + 1).map(({ centre }) => centre);
  // With many inputs, a point from a wide component weighs nothing, even if its region matters. So weights are no guide to those.
  const reaches = known.map((centre) => Math.sqrt(dot(centre, centre)));
  const strays = points.filter(({ scores }) =>
    known.every((centre, k) => dot(scores, centre) < reaches[k] * (reaches[k] - DEPTH)),
  );
  const explorers =
    strays.length === 0
      ? []
      : regionsOf(
          strays,
          newCentres(
            strays,
            strays.map(() => 1),
            [],
            rng,
          ),
        );
  const start = [...known, ...explorers.map(({ centre }) => centre)];
  const regions = regionsOf(points, [...start, ...newCentres(points, weightsOf(points), start, rng)]);
  const wide = WIDE_SCALES.map((scale) => atOrigin(size, scale, 1));
  return withShares([...wide, hullOf(points)], regions, heldOut);
}
