// Hands a range's parts over in order. Later ones wait on the disk, so the driver's memory stays flat.
import type { Block, Execution } from '../../backends/job.js';
import type { JobFolder, PartFile } from './job-folder.js';
import { type Pace, trimBlock } from './part.js';

export class Collector {
  /** What has not been handed over. */
  readonly left: { start: number; end: number };
  /** What the disk holds of that. */
  waiting: Block[] = [];
  readonly #folder: JobFolder;
  readonly #execution: Execution;
  readonly #onPace: (pace: Pace) => void;
  /** By name, what remains of use in the parts that have been read. */
  readonly #remains = new Map<string, Block>();
  readonly #damaged: string[] = [];

  constructor(folder: JobFolder, execution: Execution, onPace: (pace: Pace) => void) {
    this.left = { ...execution.range };
    this.#folder = folder;
    this.#execution = execution;
    this.#onPace = onPace;
  }

  async collect(): Promise<void> {
    const { left } = this;
    // The next attempt may write a part of the same name.
    for (const name of this.#damaged.splice(0)) this.#remains.delete(name);
    const files = await this.#folder.parts();
    const usable = (file: PartFile): Block => this.#remains.get(file.name) ?? file;
    for (let before; before !== left.start;) {
      before = left.start;
      for (const file of files)
        if (usable(file).start <= left.start && left.start < Math.min(usable(file).end, left.end))
          await this.#take(file);
    }
    // No sample after a failure is wanted.
    this.waiting = files.map((file) =>
      file.isLast && file.start > left.start ? { start: file.start, end: left.end } : usable(file),
    );
  }

  async #take(file: PartFile): Promise<void> {
    const { left } = this;
    const part = await this.#folder.readPart(file);
    this.#remains.set(file.name, { start: 0, end: 0 });
    if (!part) {
      this.#damaged.push(file.name);
      return this.#folder.remove([file]);
    }
    this.#onPace(part.pace);
    for (const block of part.blocks) {
      if (block.end <= left.start || block.start >= left.end) continue;
      const trimmed = trimBlock(block, left);
      // Two attempts may have cut their blocks at different places.
      if (!trimmed) return void this.#remains.set(file.name, { start: block.end, end: file.end });
      this.#execution.deliver(trimmed);
      this.#execution.signal.throwIfAborted();
      left.start = trimmed.end;
    }
  }
}
