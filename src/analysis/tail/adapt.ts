// Fits a mixture to the points that reached the event, in the manner of the cross-entropy method (Rubinstein, 1997).
// Each region of the event gets components of its own. Wide components at the origin look for regions that are still unknown,
// and bound the weights (Hesterberg, 1995).
import type { Rng } from '../../random/rng.js';
import {
  type Point,
  clustersOf,
  groupsOf,
  hullOf,
  insideTest,
  newCentres,
  regionsOf,
  sumOf,
  temperedWeights,
  weightsOf,
} from './clusters.js';
import { type Component, Mixture } from './mixture.js';

/** The components' shares add up to 1. */
export interface Fitted {
  /** The first is the inputs' own distribution. */
  wide: Component[];
  hulls: Component[];
  regions: Component[];
}

const WIDE_SCALES = [1, 1.5, 2.2, 3.2, 5];
/** The least total share of the wide components, and of the others. Each is split evenly among its components. */
const [WIDE_SHARE, EVEN_SHARE] = [0.15, 0.15];
/** These leave room within `MAX_COMPONENTS` for a stage's new components, the wide ones and the scouts. */
const [MAX_REGIONS, MAX_HULLS] = [46, 16];
/** A region that is narrower than this along several inputs, as a corner is, also gets a component of its own shape. */
const [NARROW, LEAST_FOR_HULL] = [0.85, 30];
const [MAX_POINTS, HOLD_OUT_FROM] = [5000, 600];
const ROUNDS = 8;

export function unfitted(size: number): Fitted {
  const filled = (value: number): number[] => new Array<number>(size).fill(value);
  const wide = WIDE_SCALES.map((scale) => ({
    centre: filled(0),
    scales: filled(scale),
    share: 1 / WIDE_SCALES.length,
  }));
  return { wide, hulls: [], regions: [] };
}

export function mixtureOf({ wide, hulls, regions }: Fitted): Mixture {
  return new Mixture([...wide, ...hulls, ...regions]);
}

/** Gives each component its least share, plus a share in proportion to the event's probability that it accounts for. */
function withShares({ wide, hulls, regions }: Fitted, points: readonly Point[]): Fitted {
  const { weights } = temperedWeights(points);
  const fitted = (1 - WIDE_SHARE - EVEN_SHARE) / sumOf(weights);
  const others = [...hulls, ...regions];
  const least = [
    ...wide.map(() => WIDE_SHARE / wide.length),
    ...others.map(() => EVEN_SHARE / others.length),
  ];
  let all = [...wide, ...others].map((component) => ({ ...component, share: 1 }));
  for (let round = 0; round < ROUNDS; round++) {
    const [mixture, parts, sums] = [
      new Mixture(all),
      new Float64Array(all.length),
      new Float64Array(all.length),
    ];
    points.forEach(({ scores }, i) => {
      mixture.logWeight(scores, parts);
      for (let k = 0; k < parts.length; k++) sums[k] += weights[i] * parts[k];
    });
    all = all.map((component, k) => ({ ...component, share: least[k] + fitted * sums[k] }));
  }
  return { wide: all.splice(0, wide.length), hulls: all.splice(0, hulls.length), regions: all };
}

export function adapt({ wide, regions: known }: Fitted, elite: readonly Point[], rng: Rng): Fitted {
  // Shares are fitted to other points than the centres, or many small clusters would always seem best.
  const some = elite.slice(0, MAX_POINTS);
  const [points, heldOut] =
    some.length < HOLD_OUT_FROM
      ? [some, some]
      : [some.filter((_, i) => i % 3 > 0), some.filter((_, i) => i % 3 === 0)];
  const start = known.map(({ centre }) => centre);
  const regions = regionsOf(points, [...start, ...newCentres(points, weightsOf(points), start, rng)]).slice(
    0,
    MAX_REGIONS,
  );
  // A single point outside those may be all that is seen of a narrow region.
  const isInside = insideTest(regions);
  const strays = elite.filter(({ scores }) => !isInside(scores));
  const clusters = clustersOf(
    points,
    regions.map(({ centre }) => centre),
  );
  const hulls = clusters
    .filter(({ length }) => length >= LEAST_FOR_HULL && length < points.length)
    .map(hullOf)
    .filter(({ scales }) => scales.filter((scale) => scale < NARROW).length > 1);
  const found = [...regions, ...groupsOf(strays, rng)];
  return withShares({ wide, hulls: [hullOf(points), ...hulls.slice(0, MAX_HULLS)], regions: found }, heldOut);
}
