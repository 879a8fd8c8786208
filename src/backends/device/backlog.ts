import type { Block } from '../job.js';

/** The samples of a range that no device is working on. The earliest go first. */
export class Backlog {
  readonly #blocks: Block[];

  constructor(range: Block) {
    this.#blocks = [];
    this.putBack(range);
  }

  get isEmpty(): boolean {
    return this.#blocks.length === 0;
  }

  take(size: number): Block | undefined {
    const first = this.#blocks.shift();
    if (!first) return undefined;
    const end = Math.min(first.end, first.start + size);
    this.putBack({ start: end, end: first.end });
    return { start: first.start, end };
  }

  putBack(block: Block): void {
    if (block.start === block.end) return;
    this.#blocks.push(block);
    this.#blocks.sort((a, b) => a.start - b.start);
  }
}
