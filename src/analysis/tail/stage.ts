// Samples from one mixture, with their weights.
import type { Block } from '../../backends/job.js';
import type { Plan } from '../../core/plan/plan.js';
import type { JointRun } from '../../distributions/inputs/joint.js';
import { exp } from '../../math/exp.js';
import type { Rng } from '../../random/rng.js';
import { seedFor } from '../../random/seed.js';
import { streamOf } from '../../random/stream.js';
import { type Steps, finishPaced } from '../../support/steps.js';
import { bufferedRng } from '../../wasm/words.js';
import { Evaluator } from '../evaluator.js';
import type { Study } from '../study.js';
import type { Point } from './adapt.js';
import type { Mixture } from './mixture.js';
import { type TiltedSampler, drawScores, drawTilted } from './proposal.js';

/** The event is that `sign` times the output is above `sign` times `threshold`. */
export interface TailEvent {
  sign: 1 | -1;
  threshold: number;
}

/** So many points take a few milliseconds to weigh. */
const SLICE = 2048;

export class Stage {
  readonly plan: Plan;
  readonly evaluator: Evaluator;
  /** The summed weights of the samples that failed or were NaN, and the first failure's message. */
  readonly invalid: { weight: number; message?: string } = { weight: 0 };
  readonly #mixture: Mixture;
  readonly #event: TailEvent;
  readonly #rng: Rng;

  /** Each `index` has a stream of its own. */
  constructor(study: Study, plan: Plan, index: number, mixture: Mixture, event: TailEvent) {
    const joint = plan.inputs as JointRun;
    const zeros = joint.sampler.inputs.map(() => 0);
    const sampler: TiltedSampler = { ...joint.sampler, draw: drawTilted, zeros, proposal: mixture.proposal };
    const stream = streamOf(seedFor(plan.seed, 'analysis', index), plan.settings.sampling);
    this.plan = { ...plan, stream, inputs: { ...joint, sampler } };
    this.evaluator = new Evaluator(study, this.plan, {
      nullValue: -event.sign * Infinity,
      onFailure: ({ message }) => (this.invalid.message ??= message),
    });
    this.#mixture = mixture;
    this.#event = event;
    this.#rng = bufferedRng(stream);
  }

  /** How far each sample is into the event. It is NaN for one that failed. */
  async depthsAt(range: Block): Promise<Float64Array> {
    const { sign, threshold } = this.#event;
    return (await this.evaluator.valuesAt(range)).map((value) => sign * (value - threshold));
  }

  /** The kernel returns only the output, so the scores are drawn again here. */
  pointAt(index: number): Point {
    const scores = this.#mixture.components[0].centre.slice();
    this.#rng.seek(index);
    drawScores(this.#rng, this.#mixture.proposal, scores);
    return { scores, logWeight: this.#mixture.logWeight(scores) };
  }

  /** The weight of each sample in the event, and 0 for the others. Their mean is the event's probability. */
  weigh(depths: Float64Array, start: number): Promise<Float64Array> {
    return finishPaced(this.#weigh(depths, start), this.plan.settings.signal);
  }

  *#weigh(depths: Float64Array, start: number): Steps<Float64Array> {
    const weights = new Float64Array(depths.length);
    for (let i = 0; i < depths.length; i++) {
      if (i % SLICE === 0) yield;
      if (depths[i] <= 0) continue;
      const weight = exp(this.pointAt(start + i).logWeight);
      if (depths[i] > 0) weights[i] = weight;
      else this.invalid.weight += weight;
    }
    return weights;
  }
}
