// The random words of Saltelli's design. Each of its evaluations is an ordinary Sobol run, whose stream takes some
// dimensions from the point set A and the others from B. So one kernel serves them all, on any backend.
import { WordStream } from '../../random/philox.js';
import { DIMENSIONS, type Sampling, type Stream } from '../../random/scramble.js';
import { type SeedRecord, keyOf, seedFor } from '../../random/seed.js';
import { streamOf } from '../../random/stream.js';

/**
 * A has Sobol's even dimensions, and B the odd ones. Two scramblings of one dimension would not spread evenly together, so
 * the words after those get random direction numbers.
 */
function pointSet(run: SeedRecord, side: 0 | 1): Stream & { sampling: Sampling } {
  const { key, sampling } = streamOf(seedFor(run, 'analysis', side), 'sobol') as Required<Stream>;
  const spare = new WordStream(keyOf(seedFor(run, 'analysis', 2 + side)), 'main');
  const directions = sampling.directions.map((_, at) => {
    const word = at % DIMENSIONS;
    return 2 * word < DIMENSIONS ? sampling.directions[at + word + side] : spare.next();
  });
  return { key, sampling: { ...sampling, directions } };
}

export class Design {
  readonly a: Stream & { sampling: Sampling };
  readonly b: Stream & { sampling: Sampling };

  constructor(seed: SeedRecord) {
    [this.a, this.b] = [pointSet(seed, 0), pointSet(seed, 1)];
  }

  /** A, with the words of these inputs from B. */
  withInputs(inputs: readonly number[]): Stream {
    return blend(this.a, this.b, inputs);
  }

  /** A, with every draw after the inputs from B. */
  withNoise(inputCount: number): Stream {
    return blend(this.b, this.a, [...new Array<number>(inputCount).keys()]);
  }
}

function blend(
  { key, sampling }: Design['a'],
  { sampling: other }: Design['a'],
  words: readonly number[],
): Stream {
  const [scrambles, directions] = [sampling.scrambles.slice(), sampling.directions.slice()];
  for (const word of words) {
    scrambles.set(other.scrambles.subarray(2 * word, 2 * word + 2), 2 * word);
    for (let at = word; at < directions.length; at += DIMENSIONS) directions[at] = other.directions[at];
  }
  return { key, sampling: { mode: 'sobol', scrambles, directions } };
}
