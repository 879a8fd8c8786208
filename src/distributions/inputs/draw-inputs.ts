// @portable
// Draws a sample's inputs: one word each, in order, whether or not an input is pinned.
import type { InputSampler } from '../../random/drawable.js';
import type { Rng } from '../../random/rng.js';
import { type Inverse, invertScore, invertWord } from '../inverse.js';

export interface DrawnInput {
  readonly name: string;
  readonly inverse: Inverse;
  /** Its row of the copula's Cholesky factor, up to the diagonal. Empty if it is correlated with no other. */
  readonly weights: readonly number[];
  /** 0 or 1. As a number it is an argument of the kernel, so pinning an input needs no new one. */
  readonly isPinned: number;
  readonly pin: number;
}

export interface JointSampler extends InputSampler {
  readonly inputs: readonly DrawnInput[];
  /** How many scores the copula needs room for. */
  readonly zeros: readonly number[];
}

/** `scores` has independent standard normals. With `rng`, this input's own is still to be drawn. */
export function drawInput(input: DrawnInput, index: number, scores: number[], rng?: Rng): number {
  const { inverse, weights } = input;
  let value;
  if (weights.length === 0)
    value = rng ? invertWord(inverse, rng.uint32()) : invertScore(inverse, scores[index]);
  else {
    if (rng) scores[index] = rng.standardNormal();
    let z = 0;
    for (let j = 0; j < weights.length; j++) z += weights[j] * scores[j];
    value = invertScore(inverse, z);
  }
  return input.isPinned > 0 ? input.pin : value;
}

/** Recursive and not a loop, because the compiler inlines calls, and so knows each input's name. */
function assign(
  all: Record<string, unknown>,
  inputs: readonly DrawnInput[],
  values: number[],
  from: number,
  to: number,
): void {
  if (to - from === 1) all[inputs[from].name] = values[from];
  else {
    assign(all, inputs, values, from, (from + to) >> 1);
    assign(all, inputs, values, (from + to) >> 1, to);
  }
}

/** The parameters, with every input. */
export function addInputs(
  params: object,
  inputs: readonly DrawnInput[],
  scores: number[],
  rng?: Rng,
): object {
  const all = { ...params };
  const values = inputs.map((input, i) => drawInput(input, i, scores, rng));
  assign(all, inputs, values, 0, inputs.length);
  return all;
}

export function drawInputs(rng: Rng, { inputs, zeros }: JointSampler, params: object): object {
  return addInputs(params, inputs, [...zeros], rng);
}
