// Computes one level's samples on the run's backend, and hands them over in order.
import type { Block, BlockResult } from '../../backends/job.js';
import { LEVEL, type Model } from '../../core/model/model.js';
import type { RunMetadata } from '../../core/result/result.js';
import { type Loaded, load, sample } from '../../core/execute/sample.js';
import type { Plan } from '../../core/place/variants.js';
import { seedFor } from '../../random/seed.js';
import type { Level } from '../definition.js';
import type { Outcomes } from '../store.js';
import { sortOutcomes } from './outcomes.js';

export type Placement = Pick<RunMetadata, 'backend' | 'nWorkers' | 'kernel' | 'reason'>;

export class LevelSampler {
  /** Where its largest range ran, and how large that was. */
  largest: { count: number; placement: Placement } | undefined;
  readonly warnings = new Set<string>();
  readonly #index: number;
  readonly #cost: number;
  readonly #plan: Plan;
  #loaded: Promise<Loaded> | undefined;

  /** The plan's parameters are already prepared. */
  constructor(plan: Plan, level: Level, cost: number) {
    // Of the same class, since workers that import the model check that.
    const model = Object.assign(Object.create(Object.getPrototypeOf(plan.model)) as Model, plan.model, {
      [LEVEL]: level,
    });
    const settings = { ...plan.settings, onProgress: undefined };
    this.#index = level.index;
    this.#cost = cost;
    this.#plan = { ...plan, model, settings, seed: seedFor(plan.seed, 'level', level.index) };
  }

  async compute(
    { start, end }: Block,
    accept: (outcomes: Outcomes) => void,
    isRenewal = false,
  ): Promise<void> {
    const plan = { ...this.#plan, n: end - start };
    const loaded = await (this.#loaded ??= load(plan));
    const unwanted = this.#index === 0 ? 'coarse' : undefined;
    const additions = { recordsFailures: true, isProfiled: true, cost: this.#cost, unwanted, isRenewal };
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
      next = block.end;
    };
    // If `auto` turns elsewhere, this is called again, and goes on from what has been handed over.
    const { metadata } = await sample(plan, loaded, async (sampler) => {
      const early = new Map<number, BlockResult>();
      if (next === end) return;
      await sampler({ start: next, end }, additions, (result) => {
        early.set(result.start, result);
        for (let block; (block = early.get(next)); commit(block)) early.delete(next);
      });
    });
    const { backend, nWorkers, kernel, reason, warnings = [] } = metadata;
    for (const warning of warnings) this.warnings.add(warning);
    if (end - start > (this.largest?.count ?? 0))
      this.largest = { count: end - start, placement: { backend, nWorkers, kernel, reason } };
  }
}
