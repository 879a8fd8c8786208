// @portable
// Draws a sample's inputs from a mixture of normals over their scores, in place of the standard normal.
import { type JointSampler, addInputs } from '../../distributions/inputs/draw-inputs.js';
import { REACH } from '../../distributions/inverse.js';
import type { Rng } from '../../random/rng.js';

/** Each component has a centre and a scale for each input. The tables keep their length, so one kernel serves every stage. */
export interface Proposal {
  /** The chance of each component or an earlier one. */
  readonly upTo: Float64Array;
  readonly centres: Float64Array;
  readonly scales: Float64Array;
}

export interface TiltedSampler extends JointSampler {
  readonly proposal: Proposal;
}

/** It takes a word for each score, and then one to choose the component, which it returns. */
export function drawScores(rng: Rng, { upTo, centres, scales }: Proposal, scores: number[]): number {
  for (let j = 0; j < scores.length; j++) scores[j] = rng.standardNormal();
  const choice = rng.standardUniform();
  let component = 0;
  while (upTo[component] < choice) component++;
  const at = component * scores.length;
  for (let j = 0; j < scores.length; j++) scores[j] = centres[at + j] + scales[at + j] * scores[j];
  return component;
}

export function drawTilted(rng: Rng, { inputs, zeros, proposal }: TiltedSampler, params: object): object {
  const scores = [...zeros];
  drawScores(rng, proposal, scores);
  // Further out, an input would be absurd, and its weight is nothing.
  for (let j = 0; j < scores.length; j++) scores[j] = Math.max(-REACH, Math.min(scores[j], REACH));
  return addInputs(params, inputs, scores);
}
