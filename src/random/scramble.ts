// The words of the stratified sampling modes. assembly/sampling.ts gives the same bits.
import type { Key } from './seed.js';

export const SAMPLING_MODES = ['random', 'antithetic', 'sobol', 'latin-hypercube'] as const;
/**
 * The run option `sampling`. `'random'` samples are independent. `'antithetic'` makes mirrored pairs, which
 * helps if the output rises or falls with each draw. `'latin-hypercube'` helps if it is close to a sum over
 * its draws, and `'sobol'` if the first few draws matter most.
 */
export type SamplingMode = (typeof SAMPLING_MODES)[number];

/** Sobol's dimensions. */
export const DIMENSIONS = 1024;
/** Sobol has this many replicates, and a Latin hypercube this many points. Seeded output depends on it. */
export const GROUP = 64;
/** A point, or a hypercube, is counted in 32 bits. */
export const MAX_STRATIFIED = GROUP * 0x100000000;

export interface Sampling {
  readonly mode: Exclude<SamplingMode, 'random'>;
  /** Two random words for each dimension. Empty for antithetic sampling. */
  readonly scrambles: Uint32Array;
  /** Empty except for Sobol. */
  readonly directions: Uint32Array;
}

/** All that fixes a run's random words. */
export interface Stream {
  /** The key of the random number generator, which comes from the run's seed. */
  readonly key: Key;
  /** The sampling mode of the run. */
  readonly sampling?: Sampling;
}

const { imul } = Math;

export function reverseBits(x: number): number {
  x = ((x >>> 1) & 0x55555555) | ((x & 0x55555555) << 1);
  x = ((x >>> 2) & 0x33333333) | ((x & 0x33333333) << 2);
  x = ((x >>> 4) & 0x0f0f0f0f) | ((x & 0x0f0f0f0f) << 4);
  return ((x >>> 24) | ((x >>> 8) & 0xff00) | ((x & 0xff00) << 8) | (x << 24)) >>> 0;
}

/** A coordinate's binary digits, first digit lowest. */
export function sobolDigits(directions: Uint32Array, point: number, dimension: number): number {
  let digits = 0;
  for (let gray = point ^ (point >>> 1); gray !== 0; gray &= gray - 1)
    digits ^= directions[(31 - Math.clz32(gray & -gray)) * DIMENSIONS + dimension];
  return digits;
}

/** One-to-one in `first`, so each replicate's word is exactly uniform. */
function replicateWord(replicate: number, first: number, second: number): number {
  let x = imul(replicate ^ first, 0x9e3779b1);
  x = imul((x ^ (x >>> 16)) + second, 0x85ebca6b);
  x = imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

/**
 * Owen's nested scrambling by a hash, after Laine and Karras (2011) and Burley (2020), with Vegdahl's
 * constants. Each step lets a digit change only the digits after it.
 */
export function sobolWord({ scrambles, directions }: Sampling, sample: number, dimension: number): number {
  const first = scrambles[2 * dimension];
  const second = scrambles[2 * dimension + 1];
  let x = sobolDigits(directions, Math.floor(sample / GROUP), dimension);
  x ^= imul(x, 0x3d20adea);
  x = imul(
    x + replicateWord(sample % GROUP, first, second),
    replicateWord(sample % GROUP, second, first) | 1,
  );
  x ^= imul(x, 0x05526c56);
  x ^= imul(x, 0x53a22864);
  return reverseBits(x);
}

/** The top six bits are a permutation of the point's place in its hypercube; `jitter` gives the rest. */
export function latinWord(
  { scrambles }: Sampling,
  sample: number,
  dimension: number,
  jitter: number,
): number {
  const at = 2 * (dimension % DIMENSIONS);
  const second = scrambles[at + 1] + imul(Math.floor(dimension / DIMENSIONS), 0x9e3779b1);
  const bits = replicateWord(Math.floor(sample / GROUP), scrambles[at], second);
  let stratum = imul((sample % GROUP) ^ bits, (bits >>> 6) | 1) & 63;
  stratum = imul((stratum ^ (stratum >>> 3)) + (bits >>> 12), (bits >>> 18) | 1) & 63;
  stratum = (stratum ^ (stratum >>> 3)) + (bits >>> 26);
  return ((stratum << 26) | (jitter >>> 6)) >>> 0;
}
