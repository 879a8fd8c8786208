// How heavy a sample's tail is: the shape k of a generalised Pareto distribution, fitted as in Vehtari, Simpson,
// Gelman, Yao and Gabry (2024). Moments exist up to the order 1 / k. An exponential tail has 0, and a bounded one less.
import { exp } from '../math/exp.js';
import { log } from '../math/log.js';
import { log1p } from '../math/near-zero.js';
import type { Steps } from '../support/steps.js';
import type { Dataset } from './dataset.js';

export interface TailShape {
  shape: number;
  stdError: number;
}

const MIN_POINTS = 10;
/** A longer tail is thinned to this many, evenly in rank. */
const MAX_POINTS = 128;
/** So that a streamed run's bins resolve the furthest point. */
const MIN_SHARE = 1e-3;

/** The threshold's rank, and then the points', going outwards on the side to which the sample is skewed. */
function tailRanks({ size, moments }: Dataset): number[] {
  const length = Math.floor(Math.min(size / 5, Math.max(3 * Math.sqrt(size), MIN_SHARE * size)));
  const count = Math.min(length, MAX_POINTS);
  if (count < MIN_POINTS) return [];
  const depths = Array.from({ length: count }, (_, i) => Math.floor(((count - i - 0.5) * length) / count));
  return [length, ...depths].map((depth) => (moments.m3 < 0 ? depth : size - 1 - depth));
}

/** The posterior mean of Zhang and Stephens (2009), for positive excesses in order. */
function fitShape(excesses: number[]): number {
  const { length } = excesses;
  const [quartile, greatest] = [excesses[Math.floor(length / 4 + 0.5) - 1], excesses[length - 1]];
  const shapeAt = (theta: number): number => excesses.reduce((sum, x) => sum + log1p(-theta * x), 0) / length;
  const count = 20 + Math.floor(Math.sqrt(length));
  const grid = Array.from({ length: count }, (_, i) => {
    const theta = 1 / greatest + (1 - Math.sqrt(count / (i + 0.5))) / (3 * quartile);
    const shape = shapeAt(theta);
    return { theta, likelihood: theta === 0 ? -Infinity : length * (log(-theta / shape) - shape - 1) };
  });
  const best = Math.max(...grid.map(({ likelihood }) => likelihood));
  const weights = grid.map(({ likelihood }) => exp(likelihood - best));
  const total = weights.reduce((a, b) => a + b);
  return shapeAt(grid.reduce((sum, { theta }, i) => sum + (theta * weights[i]) / total, 0));
}

/** Undefined if the tail has too few values, or mostly ties. */
export function* tailShape(data: Dataset): Steps<TailShape | undefined> {
  const [threshold, ...points] = yield* data.valuesAt(tailRanks(data));
  const reach = points[points.length - 1] / 2 - threshold / 2;
  const excesses = points.map((point) => (point / 2 - threshold / 2) / reach).filter((excess) => excess > 0);
  if (new Set(excesses).size < Math.max(MIN_POINTS, excesses.length / 2)) return undefined;
  const shape = fitShape(excesses);
  return { shape, stdError: (1 + Math.max(0, shape)) / Math.sqrt(excesses.length) };
}
