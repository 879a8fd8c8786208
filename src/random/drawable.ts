// What the core knows of a distribution. `ulam/distributions` has the code.
import type { Rng } from './rng.js';

/** A distribution from `ulam/distributions`, as a model's `inputs` and `rng.draw` take it. */
export interface Drawable {
  /** The distribution's mean. */
  readonly mean: number;
  /** The distribution's variance. */
  readonly variance: number;
  /** Returns the value below which a draw falls with probability `p`, from 0 to 1. */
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
