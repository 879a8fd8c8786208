import type { Block } from './job.js';

/** Takes blocks in any order, and gives them back in the order of their samples. */
export class BlockOrder<Item extends Block> {
  /** The first sample that has not been given back. */
  next: number;
  readonly #waiting = new Map<number, Item>();

  constructor(start: number) {
    this.next = start;
  }

  add(block: Item): void {
    this.#waiting.set(block.start, block);
  }

  /** The blocks that follow on without a gap. One counts as given back once the loop has gone on past it. */
  *ready(): Iterable<Item> {
    for (let block; (block = this.#waiting.get(this.next)); this.next = block.end) {
      yield block;
      this.#waiting.delete(block.start);
    }
  }

  /** For a caller that wants only `next`. */
  skipReady(): void {
    Array.from(this.ready());
  }

  /** Every waiting block, for a caller that no longer needs the order. */
  *rest(): Iterable<Item> {
    for (const block of this.#waiting.values()) {
      this.#waiting.delete(block.start);
      yield block;
    }
  }
}
