// What the core knows of a distribution. `ulam/distributions` has the code.
import type { Rng } from './rng.js';

/** A distribution from `ulam/distributions`. */
export interface Drawable {
  readonly mean: number;
  readonly variance: number;
  quantile(p: number): number;
  /** @internal */
  fromWord(word: number): number;
}

/** Plain data, with the portable function that draws a model's inputs and returns the parameters with them. */
export interface InputSampler {
  draw(rng: Rng, self: this, params: object): object;
}

/** What a model's function is given for one sample. */
export function withInputs(rng: Rng, params: object, inputs: InputSampler | undefined): object {
  return inputs ? inputs.draw(rng, inputs, params) : params;
}
