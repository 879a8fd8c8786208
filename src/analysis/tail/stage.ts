// Samples from one mixture, with their weights.
import type { Block } from '../../backends/job.js';
import type { Plan } from '../../core/plan/plan.js';
import type { JointRun } from '../../distributions/inputs/joint.js';
import { exp } from '../../math/exp.js';
import type { Rng } from '../../random/rng.js';
import { seedFor } from '../../random/seed.js';
import { streamOf } from '../../random/stream.js';
import { type Steps, finishPaced } from '../../support/steps.js';
import { formatNumber } from '../../support/text.js';
import { bufferedRng } from '../../wasm/words.js';
import { Evaluator } from '../evaluator.js';
import type { Study } from '../study.js';
import type { Point } from './clusters.js';
import type { Mixture } from './mixture.js';
import { type TiltedSampler, drawScores, drawTilted } from './proposal.js';

/** The event is that `sign` times the output is above `sign` times `threshold`. */
export interface TailEvent {
  sign: 1 | -1;
  threshold: number;
}

/** The kernel returns only the output, so a sample's scores are drawn again here. */
export class Sample implements Point {
  readonly scores: number[];
  /** The one that it was drawn from. */
  readonly component: number;
  /** How far it is into the event. It is NaN if the model failed. */
  readonly depth: number;
  readonly #mixture: Mixture;
  #logWeight = NaN;

  constructor(rng: Rng, mixture: Mixture, depth: number) {
    this.scores = mixture.components[0].centre.slice();
    this.component = drawScores(rng, mixture.proposal, this.scores);
    this.depth = depth;
    this.#mixture = mixture;
  }

  get logWeight(): number {
    if (Number.isNaN(this.#logWeight)) this.#logWeight = this.#mixture.logWeight(this.scores);
    return this.#logWeight;
  }
}

/** So many samples take a few milliseconds to weigh. */
const SLICE = 2048;

export class Stage {
  readonly plan: Plan;
  readonly evaluator: Evaluator;
  /** The summed weights of the samples that failed or were NaN. */
  invalidWeight = 0;
  readonly #study: Study;
  readonly #mixture: Mixture;
  readonly #event: TailEvent;
  readonly #rng: Rng;
  #failure: string | undefined;

  /** Each `index` has a stream of its own. */
  constructor(study: Study, plan: Plan, index: number, mixture: Mixture, event: TailEvent) {
    const joint = plan.inputs as JointRun;
    const zeros = joint.sampler.inputs.map(() => 0);
    const sampler: TiltedSampler = { ...joint.sampler, draw: drawTilted, zeros, proposal: mixture.proposal };
    const stream = streamOf(seedFor(plan.seed, 'analysis', index), plan.settings.sampling);
    this.plan = { ...plan, stream, inputs: { ...joint, sampler } };
    this.evaluator = new Evaluator(study, this.plan, {
      nullValue: -event.sign * Infinity,
      onFailure: ({ message }) => (this.#failure ??= message),
    });
    this.#study = study;
    this.#mixture = mixture;
    this.#event = event;
    this.#rng = bufferedRng(stream);
  }

  /** The first `count`, but for those that failed. */
  async samplesUpTo(count: number): Promise<Sample[]> {
    const samples: Sample[] = [];
    await this.#visit({ start: 0, end: count }, false, (sample) => samples.push(sample));
    return samples;
  }

  /** The weight of each sample in the event, and 0 for the others. Their mean is the event's probability. */
  async weightsAt(range: Block): Promise<Float64Array> {
    const weights = new Float64Array(range.end - range.start);
    await this.#visit(range, true, ({ logWeight }, i) => (weights[i] = exp(logWeight)));
    return weights;
  }

  /** For the first `count` samples, as the start of a sentence. */
  describeInvalid(count: number): string {
    const what = this.#failure
      ? `fails (${this.#failure.replace(/\.$/, '')})`
      : `gives NaN for ${this.#study.subject}`;
    return `The model ${what} with a chance of about ${formatNumber(this.invalidWeight / count, 2)}`;
  }

  async #visit(range: Block, onlyHits: boolean, visit: (sample: Sample, i: number) => void): Promise<void> {
    const values = await this.evaluator.valuesAt(range);
    await finishPaced(this.#steps(values, range.start, onlyHits, visit), this.plan.settings.signal);
  }

  *#steps(
    values: Float64Array,
    start: number,
    onlyHits: boolean,
    visit: (sample: Sample, i: number) => void,
  ): Steps<void> {
    const { sign, threshold } = this.#event;
    for (let i = 0; i < values.length; i++) {
      if (i % SLICE === 0) yield;
      const depth = sign * (values[i] - threshold);
      if (onlyHits && depth <= 0) continue;
      this.#rng.seek(start + i);
      const sample = new Sample(this.#rng, this.#mixture, depth);
      if (Number.isNaN(depth)) this.invalidWeight += exp(sample.logWeight);
      else visit(sample, i);
    }
  }
}
