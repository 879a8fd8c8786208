// Gathers the spans of one run.
import type { Block, BlockResult } from '../../backends/job.js';
import {
  type MemoryUse,
  type Observer,
  type SpanCategory,
  epochMs,
  memoryUse,
  memoryUseIfDue,
  threadId,
} from '../../backends/timing.js';
import type { SampleWork } from '../../compiler/count-work.js';
import type { Sampler } from '../execute/request.js';
import { Profile, type ProfileRow, type ProfileSpan } from './profile.js';
import { type ProfileSchedule, stepsIn } from './schedule.js';

const CALLER = 'Calling thread';
/** Later spans count only in the summary, so that a long run's memory stays bounded. */
const MAX_SPANS = 200_000;

export class Recorder implements Observer {
  readonly #origin = epochMs();
  readonly #spans: ProfileSpan[] = [];
  readonly #rows = new Map<string, ProfileRow>();
  readonly #workers = new Map<number, string>();
  readonly #trackEnds = new Map<string, number>();
  readonly #hostPeaks = new Map<number, number>();
  readonly #devicePeaks = new Map<string, number>();
  #isActive = true;
  /** When the calling thread last stopped waiting for samples. */
  #idleFrom: number | undefined;

  span(
    track: string,
    name: string,
    category: SpanCategory,
    start: number,
    end: number,
    samples?: Block,
  ): void {
    if (!this.#isActive && category !== 'schedule') return;
    // Threads' clocks differ slightly, and viewers drop spans that overlap on one track.
    const from = Math.max(start, this.#trackEnds.get(track) ?? this.#origin);
    const durationMs = Math.max(0, end - from);
    this.#trackEnds.set(track, from + durationMs);
    if (this.#spans.length < MAX_SPANS)
      this.#spans.push({
        track,
        name,
        category,
        startMs: from - this.#origin,
        durationMs,
        ...(samples && { samples }),
      });
    if (category === 'schedule') return;
    const row = this.#rows.get(name) ?? { name, category, count: 0, totalMs: 0 };
    this.#rows.set(name, row);
    row.count++;
    row.totalMs += Math.max(0, end - start);
  }

  deviceMemory(track: string, bytes: number): void {
    this.#devicePeaks.set(track, Math.max(bytes, this.#devicePeaks.get(track) ?? 0));
  }

  async time<T>(name: string, category: SpanCategory, work: () => T | Promise<T>): Promise<T> {
    const start = epochMs();
    try {
      return await work();
    } finally {
      this.span(CALLER, name, category, start, epochMs());
    }
  }

  /** Records a block's computing and its way back, and then `accept`, which stores or reduces it. */
  receive({ start, end, timing }: BlockResult, accept: () => void): void {
    const received = epochMs();
    if (timing) {
      const track = timing.thread === threadId() ? CALLER : this.#workerTrack(timing.thread);
      this.span(track, 'samples', 'compute', timing.start, timing.end, { start, end });
      if (track !== CALLER) this.span(track, 'send back', 'transfer', timing.end, received);
      this.#noteMemory(timing.memory);
    }
    accept();
    this.span(CALLER, 'gather', 'statistics', received, epochMs());
  }

  /** Follows the schedule. What happens between a sampler's calls is the stats engine's work. */
  pace(sampler: Sampler, n: number, schedule: Required<ProfileSchedule> | undefined): Sampler {
    this.#idleFrom = undefined;
    return async (range, additions, accept) => {
      this.#endIdle();
      if (!schedule) await sampler(range, additions, accept);
      let { layout } = additions;
      for (const { phase, ...step } of schedule ? stepsIn(range, n, schedule) : []) {
        const start = epochMs();
        this.#isActive = phase === 'active';
        await sampler(step, { ...additions, layout }, (result) => {
          layout = result.layout;
          accept(result);
        }).finally(() => (this.#isActive = true));
        this.span('Schedule', phase, 'schedule', start, epochMs(), step);
      }
      this.#idleFrom = epochMs();
      this.#noteMemory(memoryUseIfDue());
    };
  }

  finish(nSimulations: number, countWork: () => SampleWork | undefined): Profile {
    this.#endIdle();
    this.#noteMemory(memoryUse());
    const total = (peaks: Map<unknown, number>): number => [...peaks.values()].reduce((a, b) => a + b, 0);
    const measured = {
      totalMs: epochMs() - this.#origin,
      spans: this.#spans,
      summary: [...this.#rows.values()].sort((a, b) => b.totalMs - a.totalMs),
      peakMemory: { host: total(this.#hostPeaks) || undefined, device: total(this.#devicePeaks) },
    };
    return new Profile(measured, nSimulations, countWork);
  }

  #endIdle(): void {
    if (this.#idleFrom !== undefined)
      this.span(CALLER, 'statistics', 'statistics', this.#idleFrom, epochMs());
  }

  #workerTrack(thread: number): string {
    if (!this.#workers.has(thread)) this.#workers.set(thread, `Worker ${this.#workers.size + 1}`);
    return this.#workers.get(thread) as string;
  }

  #noteMemory(use: MemoryUse | undefined): void {
    if (use) this.#hostPeaks.set(use.process, Math.max(use.bytes, this.#hostPeaks.get(use.process) ?? 0));
  }
}

/** Runs `work`, as a span if the run is profiled. */
export function timed<T>(
  recorder: Recorder | undefined,
  name: string,
  category: SpanCategory,
  work: () => T | Promise<T>,
): T | Promise<T> {
  return recorder ? recorder.time(name, category, work) : work();
}
