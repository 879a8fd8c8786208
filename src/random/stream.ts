import { checkChoice, checkNumber } from '../support/check.js';
import type { WordSource } from './main-words.js';
import { WordStream } from './philox.js';
import { Rng } from './rng.js';
import { DIMENSIONS, MAX_STRATIFIED, SAMPLING_MODES, type SamplingMode, type Stream } from './scramble.js';
import { type Seed, type SeedRecord, keyOf, resolveSeed, seedFor } from './seed.js';
import { sobolDirections } from './sobol.js';

export function isStratified(mode: SamplingMode): boolean {
  return mode === 'sobol' || mode === 'latin-hypercube';
}

export function streamOf(seed: SeedRecord, mode: SamplingMode): Stream {
  const key = keyOf(seed);
  if (mode === 'random') return { key };
  const words = new WordStream(keyOf(seedFor(seed, 'scrambling', 0)), 'main');
  const scrambles = Uint32Array.from({ length: isStratified(mode) ? 2 * DIMENSIONS : 0 }, () => words.next());
  return {
    key,
    sampling: { mode, scrambles, directions: mode === 'sobol' ? sobolDirections() : new Uint32Array(0) },
  };
}

/** The generator that sample `sampleIndex` of `run(n, { seed, sampling })` is given. */
export function createRng(
  seed?: Seed,
  sampleIndex = 0,
  sampling: SamplingMode = 'random',
  findSource?: () => WordSource | undefined,
): Rng {
  const rng = new Rng(
    streamOf(resolveSeed(seed), checkChoice('sampling', sampling, SAMPLING_MODES)),
    findSource,
  );
  const max = isStratified(sampling) ? MAX_STRATIFIED - 1 : Number.MAX_SAFE_INTEGER;
  rng.seek(checkNumber('sampleIndex', sampleIndex, { integer: true, min: 0, max }));
  return rng;
}
