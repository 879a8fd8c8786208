// Computes one level's samples on the run's backend, and hands them over in order.
import { BlockOrder } from '../../backends/block-order.js';
import type { Block, BlockResult, Hints } from '../../backends/job.js';
import { giveBack } from '../../backends/spare-buffers.js';
import type { Sampler } from '../../core/execute/request.js';
import { sample } from '../../core/execute/sample.js';
import { type Loaded, load } from '../../core/place/variants.js';
import type { SamplingPlan } from '../../core/plan/plan.js';
import { type Whereabouts, whereaboutsOf } from '../../core/result/reason.js';
import { seedFor } from '../../random/seed.js';
import type { Level } from '../definition.js';
import type { Sums } from '../estimate/tally.js';
import type { FailedSample, Outcomes } from '../store.js';
import { sortOutcomes, sumsOf } from './outcomes.js';

/** A tally numbers the samples that did not fail, so after a failure a worker's sums no longer line up with it. */
class SumsOutOfStep extends Error {}

function thrownIn({ failures = [] }: BlockResult, { variants }: Loaded): FailedSample[] {
  return failures
    .map(variants[0].withCause)
    .map(({ sampleIndex, message }) => ({ index: sampleIndex, message }));
}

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

  /** With `acceptSums`, workers may reduce samples until one fails. No earlier one may have failed. */
  async compute(
    { start, end }: Block,
    accept: (outcomes: Outcomes) => void,
    hints: Hints = {},
    acceptSums?: (sums: Sums, seconds: number) => void,
  ): Promise<void> {
    const plan = { ...this.#plan, n: end - start };
    const loaded = await (this.#loaded ??= load(plan));
    const isFirst = this.#index === 0;
    const additions = {
      recordsFailures: true,
      isProfiled: true,
      unwanted: isFirst ? 'coarse' : undefined,
      hints: { ...hints, cost: this.#cost, level: this.#index },
    };
    const differences = { of: 'fine', less: isFirst ? undefined : 'coarse' };
    let next = start;
    let lastAt = performance.now();
    const commit = (block: BlockResult): void => {
      // A GPU's batches have no timing of their own.
      const ms = block.timing ? block.timing.end - block.timing.start : performance.now() - lastAt;
      lastAt = performance.now();
      if (block.summaries) {
        if (!acceptSums) throw new SumsOutOfStep();
        acceptSums(sumsOf(block, this.#index), ms / 1000);
      } else {
        const outcomes = sortOutcomes(block, this.#index, thrownIn(block, loaded));
        if (outcomes.failures.length > 0) acceptSums = undefined;
        accept({ ...outcomes, seconds: ms / 1000 });
        giveBack(block);
      }
      next = block.end;
    };
    // If `auto` turns elsewhere, this is called again, and goes on from what has been handed over.
    const collect = async (sampler: Sampler): Promise<void> => {
      const order = new BlockOrder<BlockResult>(next);
      if (next === end) return;
      await sampler({ start: next, end }, { ...additions, ...(acceptSums && { differences }) }, (result) => {
        order.add(result);
        for (const block of order.ready()) commit(block);
      }).catch((thrown: unknown) => {
        if (!(thrown instanceof SumsOutOfStep)) throw thrown;
        return collect(sampler);
      });
    };
    const sampled = await sample(plan, loaded, collect);
    for (const warning of sampled.warnings) this.warnings.add(warning);
    if (end - start > (this.largest?.count ?? 0))
      this.largest = { count: end - start, placement: whereaboutsOf(sampled, loaded.variants[0]) };
  }
}
