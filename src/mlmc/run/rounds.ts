// Runs rounds of samples until the goal is met, or cannot be.
import { PROGRESS_INTERVAL_MS } from '../../core/execute/progress.js';
import { SimulationError, leavesWork } from '../../support/errors.js';
import type { TalliedLevel } from '../estimate/estimate.js';
import type { Sums } from '../estimate/tally.js';
import { MemoryStore } from '../memory-store.js';
import { Quantity, quantityIn } from '../quantities/quantity.js';
import { type View, describeLevel, pairsIn } from '../quantities/view.js';
import type { Outcomes, SampleChunk } from '../store.js';
import type { Allocator, Stop } from './allocate.js';
import type { MultilevelOptions } from './options.js';
import { LevelProgress } from './progress.js';
import { renewLevel } from './renew.js';
import type { Session } from './session.js';

/** Fewer failures than this say little about their share. */
const FEW_FAILURES = 10;

export class Rounds {
  readonly #session: Session;
  readonly #options: MultilevelOptions;
  readonly #stop: AbortController;
  readonly #levels: LevelProgress[] = [];
  #target: View | undefined;
  #counts: number[] = [];
  #reportedAt = -Infinity;

  /** The session's samplers must listen to `stop`. */
  constructor(session: Session, options: MultilevelOptions, stop: AbortController) {
    this.#session = session;
    this.#options = options;
    this.#stop = stop;
  }

  /** Tries each failed sample again, with its own random numbers. */
  renew(): Promise<void> {
    return this.#onEachLevel(this.#session.store.levels.length, (level) => renewLevel(this.#session, level));
  }

  async run(allocator: Allocator, first: number[]): Promise<{ levels: TalliedLevel[]; stop: Stop }> {
    const { store } = this.#session;
    for (let counts = first; ;) {
      await this.#advance(counts);
      const verdict = allocator.next(this.#tallied('target'));
      if (Array.isArray(verdict)) {
        counts = verdict;
        continue;
      }
      // What an earlier run with a higher aim has left in the store is used too.
      const height = store.levels.findLastIndex(({ collected, failed }) => collected + failed > 0) + 1;
      const all = store.levels
        .slice(0, height)
        .map(({ collected, failed, scheduled }, level) =>
          Math.max(collected + failed, counts[level] ?? Math.min(scheduled, allocator.initialCount(level))),
        );
      if (all.every((count, level) => count === counts[level]))
        return { levels: this.#tallied('tally'), stop: verdict };
      counts = all;
    }
  }

  #tallied(which: 'tally' | 'target'): TalliedLevel[] {
    const { store, ladder } = this.#session;
    return this.#levels.map((progress, level) => {
      const { seconds } = store.levels[level];
      // Copied samples took no time here.
      const timed = store.levels[level].timed - this.#session.copied(level) || NaN;
      // A clock may be too coarse for a few quick samples.
      const cost = this.#options.cost === 'measured' ? Math.max(seconds, 1e-6) / timed : ladder.cost(level);
      return { ...describeLevel(store.levels[level]), cost, tried: progress.tried, tally: progress[which] };
    });
  }

  /** Levels run side by side, so that a few long samples leave no worker idle. One failure stops them all. */
  async #onEachLevel(count: number, work: (level: number) => Promise<void>): Promise<void> {
    let pending: unknown;
    const onError = (error: unknown): void => {
      // The other levels must still hand their work in, and keep what is under way.
      if (leavesWork(error)) pending = error;
      else this.#stop.abort(error);
    };
    await Promise.all(Array.from({ length: count }, (_, level) => work(level).catch(onError)));
    this.#stop.signal.throwIfAborted();
    if (pending) throw pending;
  }

  async #advance(counts: number[]): Promise<void> {
    const session = this.#session;
    this.#counts = counts;
    counts.forEach((count, level) => {
      this.#levels[level] ??= new LevelProgress(session.store, level, this.#options.target !== undefined);
      session.schedule(level, count);
    });
    await this.#onEachLevel(counts.length, async (level) => {
      const [progress, end] = [this.#levels[level], counts[level]];
      await progress.replay(end, (chunk) => this.#take(level, chunk), this.#stop.signal);
      if (progress.tried >= end) return;
      const sampler = await session.samplers.of(level);
      const copied = session.copied(level);
      const accept = (outcomes: Outcomes): void => {
        const { chunk, failures } = outcomes;
        session.add(level, outcomes);
        if (chunk) this.#take(level, chunk);
        progress.tried += (chunk?.fine[0].length ?? 0) + failures.length;
        if (progress.tally.n === copied && progress.tried >= copied + 10 * FEW_FAILURES)
          this.#checkFailures(level);
        this.#report(false);
      };
      const acceptSums = (sums: Sums, seconds: number): void => {
        session.addCount(level, sums, seconds);
        progress.tally.addSums(sums);
        progress.tried += sums.count;
        this.#report(false);
      };
      const keepsNone = session.store instanceof MemoryStore && session.store.room < 0;
      const needsOnlySums =
        keepsNone && progress.target === progress.tally && progress.tally.n === progress.tried;
      const range = { start: progress.tried, end };
      await sampler.compute(range, accept, { givesBack: keepsNone }, needsOnlySums ? acceptSums : undefined);
    });
    for (const level of counts.keys()) this.#checkFailures(level);
    this.#report(true);
    this.#stop.signal.throwIfAborted();
  }

  #take(level: number, chunk: SampleChunk): void {
    const { tally, target } = this.#levels[level];
    tally.add({ fine: chunk.fine, coarse: level > 0 ? chunk.coarse : undefined });
    if (target !== tally)
      for (const pair of pairsIn(chunk, level, (this.#target ??= this.#makeTarget()))) target.add(pair);
  }

  #makeTarget(): View {
    const quantity = this.#options.target?.((name) => quantityIn(this.#session.store, name));
    if (quantity instanceof Quantity && !quantity.view.condition && !quantity.view.limits)
      return quantity.view;
    throw new TypeError('target must return a quantity, without where or subsample.');
  }

  #checkFailures(level: number): void {
    const { maxFailureShare = 0.5, counts } = this.#options;
    const { tried: all, tally } = this.#levels[level];
    // A replay meets renewed samples late, and until then they only seem to have failed.
    const failed = Math.min(all - tally.n, this.#session.store.levels[level].failed);
    const isTelling = failed >= FEW_FAILURES || maxFailureShare === 0;
    // Copied samples say nothing of how often this model fails.
    const tried = Math.max(0, all - this.#session.copied(level));
    const isThin = all - failed < 2;
    if (!(isTelling && failed > maxFailureShare * tried) && !(counts && isThin)) return;
    const [{ index, message }] = this.#session.store.failures(level);
    const share = isThin ? '' : `, which is over the maxFailureShare of ${maxFailureShare}`;
    throw new SimulationError(
      `On level ${level}, ${failed} of ${tried} samples failed${share}. Sample ${index}: ${message}`,
      { sampleIndex: index },
    );
  }

  #report(isDue: boolean): void {
    if (!isDue && performance.now() - this.#reportedAt < PROGRESS_INTERVAL_MS) return;
    this.#reportedAt = performance.now();
    const sum = (counts: number[]): number => counts.reduce((a, b) => a + b);
    this.#options.onProgress?.(sum(this.#levels.map(({ tried }) => tried)), sum(this.#counts));
  }
}
