import { TWO_TO_32 } from '../math/constants.js';
import { philox } from './philox.js';
import { DIMENSIONS, type Stream, latinWord, sobolWord } from './scramble.js';

/** Writes the four main words of one block of a sample, under the stream's sampling mode. */
export function sampledWords(
  out: Uint32Array,
  { key, sampling }: Stream,
  sample: number,
  block: number,
): void {
  if (sampling?.mode === 'sobol' && 4 * block < DIMENSIONS) {
    for (let i = 0; i < 4; i++) out[i] = sobolWord(sampling, sample, 4 * block + i);
    return;
  }
  const isMirror = sampling?.mode === 'antithetic' && sample % 2 === 1;
  const counter = isMirror ? sample - 1 : sample;
  philox(out, key, block | 0, (block / TWO_TO_32) | 0, counter | 0, (counter / TWO_TO_32) | 0);
  if (isMirror) for (let i = 0; i < 4; i++) out[i] = ~out[i];
  if (sampling?.mode === 'latin-hypercube')
    for (let i = 0; i < 4; i++) out[i] = latinWord(sampling, sample, 4 * block + i, out[i]);
}
