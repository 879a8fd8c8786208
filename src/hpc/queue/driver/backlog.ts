// The samples of a range that have no task yet, and the ranges of earlier drivers that may cover them.
import type { Block } from '../../../backends/job.js';
import { LEAF_SIZE } from '../../../stats/leaf.js';

export class Backlog {
  /** In order, and never touching. */
  #gaps: Block[];
  readonly #earlier: Set<Block>;

  constructor(range: Block, earlier: Block[]) {
    this.#gaps = range.start < range.end ? [range] : [];
    this.#earlier = new Set(earlier.filter(({ start, end }) => start < range.end && end > range.start));
  }

  get size(): number {
    return this.#gaps.reduce((sum, { start, end }) => sum + end - start, 0);
  }

  get first(): number {
    return this.#gaps[0]?.start ?? Infinity;
  }

  add(gaps: Block[]): void {
    const joined: Block[] = [];
    for (const { start, end } of [...this.#gaps, ...gaps].sort((a, b) => a.start - b.start))
      joined.push({ start: joined.at(-1)?.end === start ? (joined.pop() as Block).start : start, end });
    this.#gaps = joined;
  }

  /** True if the first sample lies in the middle of an earlier range. */
  get startsMidway(): boolean {
    const { first } = this;
    return [...this.#earlier].some(({ start, end }) => start < first && first < end);
  }

  /** An earlier range that holds the first sample, and the part of it that is wanted. Each is offered once. */
  takeEarlier(): { range: Block; wanted: Block } | undefined {
    const { first } = this;
    const [range] = [...this.#earlier]
      .filter(({ start, end }) => start <= first && first < end)
      .sort((a, b) => b.start - a.start || b.end - a.end);
    return this.#earlier.delete(range) ? { range, wanted: this.#takeUpTo(range.end) } : undefined;
  }

  /** About this many of the first samples. Only whole leaves can be summarised, so a large task ends with one. */
  take(samples: number): Block {
    const { first } = this;
    let end = first + samples;
    if (samples >= LEAF_SIZE) end = LEAF_SIZE * Math.ceil(end / LEAF_SIZE);
    for (const { start } of this.#earlier) if (start > first) end = Math.min(end, start);
    return this.#takeUpTo(end);
  }

  #takeUpTo(limit: number): Block {
    const { start, end } = this.#gaps[0];
    if (limit < end) this.#gaps[0] = { start: limit, end };
    else this.#gaps.shift();
    return { start, end: Math.min(limit, end) };
  }
}
