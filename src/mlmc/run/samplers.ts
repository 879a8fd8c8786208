// A run's sampler for each level, made when it is first needed.
import { copyData } from '../../core/model/params.js';
import type { SamplingPlan } from '../../core/plan/plan.js';
import { contextOf, withDerived } from '../../core/plan/prepare.js';
import type { Whereabouts } from '../../core/result/reason.js';
import { seedFor } from '../../random/seed.js';
import { describe } from '../../support/check.js';
import type { AnyDefinition, Resolution } from '../definition.js';
import type { Ladder } from './ladder.js';
import { LevelSampler } from './level-sampler.js';

export class Samplers {
  readonly #definition: AnyDefinition;
  readonly #plan: SamplingPlan;
  readonly #ladder: Ladder;
  readonly #resolutions: Promise<Resolution>[] = [];
  readonly #samplers: LevelSampler[] = [];

  constructor(definition: AnyDefinition, plan: SamplingPlan, ladder: Ladder) {
    this.#definition = definition;
    this.#plan = plan;
    this.#ladder = ladder;
  }

  /** Where most of the work was done. */
  get placement(): Whereabouts | undefined {
    const work = this.#samplers.map(({ largest }, level) =>
      largest ? largest.count * this.#ladder.cost(level) : 0,
    );
    return this.#samplers[work.indexOf(Math.max(0, ...work.filter(Boolean)))]?.largest?.placement;
  }

  /** What any level has to say about the model. */
  get warnings(): string[] {
    return [...new Set(this.#samplers.flatMap(({ warnings }) => [...warnings]))];
  }

  async of(index: number): Promise<LevelSampler> {
    const sampler = this.#samplers[index] ?? (await this.create(index));
    return (this.#samplers[index] ??= sampler);
  }

  /** One whose work does not count towards `placement`. */
  async create(index: number): Promise<LevelSampler> {
    const prepared = [index, Math.max(0, index - 1)].map(
      (each) => (this.#resolutions[each] ??= this.#prepare(each)),
    );
    const [fine, coarse] = (await Promise.all(prepared)).map((resolution) => copyData(resolution));
    return new LevelSampler(
      this.#plan,
      { ...this.#ladder.level(index), fine, coarse },
      this.#ladder.cost(index),
    );
  }

  async #prepare(index: number): Promise<Resolution> {
    const { params, seed, settings } = this.#plan;
    const resolution = copyData(this.#ladder.resolution(index));
    // Calibration stream 0 is that of `prepare`.
    const context = contextOf(seedFor(seed, 'calibration', index + 1), settings);
    // Which levels are prepared, and when, differs in a resumed run, so none may set another's parameters.
    const derived = await this.#definition.prepareLevel?.(resolution, { ...params }, context);
    const prepared = withDerived('prepareLevel', resolution, derived) as Resolution;
    const { step } = this.#ladder.resolution(index);
    if (prepared.step === step) return prepared;
    throw new RangeError(
      `prepareLevel must keep the step of level ${index}, which is ${step}; got ${describe(prepared.step)}. Set it in levels.`,
    );
  }
}
