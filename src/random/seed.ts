// How a user's seed becomes the Philox keys of a run.
import { checkKeys, describe, isRecord } from '../support/check.js';
import { SeedSequence, checkEntropy } from './seed-sequence.js';

/**
 * The seed of a run, as in `result.metadata.seed`. It survives JSON, and repeats the run when passed as
 * `seed`.
 */
export interface SeedRecord {
  /** The number that was given as the seed, or that the system chose, in decimal digits. */
  readonly entropy: string;
  /** Which of that number's independent streams was used. The first run has `[0]`. */
  readonly spawnKey: readonly number[];
}

/** A seed: an integer from 0 to 2^53 - 1, any non-negative bigint, or a past result's `metadata.seed`. */
export type Seed = number | bigint | SeedRecord;

export type Key = readonly [number, number];

/** Part of the stream's definition: these numbers never change. */
const PURPOSES = { bootstrap: 0, calibration: 1, scrambling: 2, level: 3, analysis: 4 };

/** A number means the first run of that seed. Without a seed, entropy comes from the system. */
export function resolveSeed(seed?: Seed): SeedRecord {
  if (seed === undefined) return { entropy: String(new SeedSequence().entropy), spawnKey: [0] };
  if (!isRecord(seed)) return { entropy: String(checkEntropy('seed', seed)), spawnKey: [0] };
  checkKeys('seed', seed, ['entropy', 'spawnKey'], 'field');
  const { entropy, spawnKey } = seed;
  if (typeof entropy !== 'string' || !/^\d+$/.test(entropy)) {
    throw new TypeError(`seed.entropy must be a string of digits; got ${describe(entropy)}.`);
  }
  if (!Array.isArray(spawnKey) || spawnKey.length === 0) {
    throw new TypeError(`seed.spawnKey must be a non-empty array; got ${describe(spawnKey)}.`);
  }
  return { entropy, spawnKey: new SeedSequence(0, { spawnKey }).spawnKey };
}

/** The seed of the run after this one. */
export function nextSeed({ entropy, spawnKey }: SeedRecord): SeedRecord {
  return { entropy, spawnKey: spawnKey.map((part, i) => (i === spawnKey.length - 1 ? part + 1 : part)) };
}

/** A stream for something other than the run's samples, which leaves them undisturbed. */
export function seedFor(run: SeedRecord, purpose: keyof typeof PURPOSES, index: number): SeedRecord {
  return { entropy: run.entropy, spawnKey: [...run.spawnKey, PURPOSES[purpose], index] };
}

export function keyOf({ entropy, spawnKey }: SeedRecord): Key {
  const [key0, key1] = new SeedSequence(BigInt(entropy), { spawnKey }).generateState(2);
  return [key0, key1];
}
