// Computes one level's samples on the run's backend, and hands them over in order.
import { BlockOrder } from '../../backends/block-order.js';
import type { Block, BlockResult, Hints } from '../../backends/job.js';
import { giveBack } from '../../backends/spare-buffers.js';
import { sample } from '../../core/execute/sample.js';
import { type Loaded, load } from '../../core/place/variants.js';
import type { SamplingPlan } from '../../core/plan/plan.js';
import { type Whereabouts, whereaboutsOf } from '../../core/result/reason.js';
import { seedFor } from '../../random/seed.js';
import type { Level } from '../definition.js';
import type { Outcomes } from '../store.js';
import { sortOutcomes } from './outcomes.js';

export class LevelSampler {
  /** Where its largest range ran, and how large that was. */
  largest: { count: number; placement: Whereabouts } | undefined;
  readonly warnings = new Set<string>();
  readonly #index: number;
  readonly #cost: number;
  readonly #plan: SamplingPlan;
  #loaded: Promise<Loaded> | undefined;

  /** The plan's parameters are already prepared. */
  constructor(plan: SamplingPlan, level: Level, cost: number) {
    const settings = { ...plan.settings, onProgress: undefined };
    this.#index = level.index;
    this.#cost = cost;
    this.#plan = { ...plan, level, settings, seed: seedFor(plan.seed, 'level', level.index) };
  }

  async compute(
    { start, end }: Block,
    accept: (outcomes: Outcomes) => void,
    hints: Hints = {},
  ): Promise<void> {
    const plan = { ...this.#plan, n: end - start };
    const loaded = await (this.#loaded ??= load(plan));
    const unwanted = this.#index === 0 ? 'coarse' : undefined;
    const additions = {
      recordsFailures: true,
      isProfiled: true,
      unwanted,
      hints: { ...hints, cost: this.#cost },
    };
    let next = start;
    let lastAt = performance.now();
    const commit = (block: BlockResult): void => {
      const thrown = (block.failures ?? [])
        .map(loaded.variants[0].withCause)
        .map(({ sampleIndex, message }) => ({ index: sampleIndex, message }));
      // A GPU's batches have no timing of their own.
      const ms = block.timing ? block.timing.end - block.timing.start : performance.now() - lastAt;
      lastAt = performance.now();
      accept({ ...sortOutcomes(block, this.#index, thrown), seconds: ms / 1000 });
      giveBack(block);
      next = block.end;
    };
    // If `auto` turns elsewhere, this is called again, and goes on from what has been handed over.
    const sampled = await sample(plan, loaded, async (sampler) => {
      const order = new BlockOrder<BlockResult>(next);
      if (next === end) return;
      await sampler({ start: next, end }, additions, (result) => {
        order.add(result);
        for (const block of order.ready()) commit(block);
      });
    });
    for (const warning of sampled.warnings) this.warnings.add(warning);
    if (end - start > (this.largest?.count ?? 0))
      this.largest = { count: end - start, placement: whereaboutsOf(sampled, loaded.variants[0]) };
  }
}
