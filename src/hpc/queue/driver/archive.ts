// The results that a driver has taken, and leaves in Redis in case it is killed. Summaries are joined, so they do not
// grow with the run. Samples stay while the budget has room.
import type { Block, BlockResult, Job } from '../../../backends/job.js';
import type { JobRecord } from '../job-record.js';
import { joinBlocks } from '../join-blocks.js';
import { MAX_RESULT_BYTES, taskId } from '../messages.js';
import type { Signer } from '../signer.js';
import type { Budget } from './budget.js';

/** Neighbouring summaries, joined here but perhaps not yet in Redis. */
interface Stretch {
  block: BlockResult;
  /** The ranges under which Redis has it, and what those take. */
  parts: Block[];
  bytes: number;
}

export class Archive {
  readonly #record: JobRecord;
  readonly #job: Job;
  readonly #signer: Signer;
  readonly #budget: Budget;
  readonly #stretches = new Set<Stretch>();
  #bytes = 0;
  /** What joining in Redis would free, roughly. */
  #spareBytes = 0;

  constructor(record: JobRecord, job: Job, signer: Signer, budget: Budget) {
    this.#record = record;
    this.#job = job;
    this.#signer = signer;
    this.#budget = budget;
  }

  /** Takes the result that Redis has under `range`. */
  async add(range: Block, blocks: BlockResult[], bytes: number): Promise<void> {
    const isSummary = blocks.length === 1 && !!blocks[0].summaries;
    const stretch = { block: blocks[0], parts: [range], bytes };
    if (isSummary) this.#spareBytes += bytes * this.#absorbNeighbours(stretch);
    if (stretch.parts.length === 1 && !this.#budget.canArchive(bytes, isSummary))
      return this.#record.discard([range]);
    if (isSummary) this.#stretches.add(stretch);
    this.#count(bytes);
    if (this.#spareBytes >= MAX_RESULT_BYTES) await this.#compact();
  }

  /** Gives its share of the budget back. */
  release(): void {
    this.#count(-this.#bytes);
    this.#stretches.clear();
  }

  /** Joins the neighbouring stretches to this one, and returns how many there were. */
  #absorbNeighbours(stretch: Stretch): number {
    const before = this.#stretches.size;
    for (const other of this.#stretches) {
      const joined =
        joinBlocks(this.#job, other.block, stretch.block) ??
        joinBlocks(this.#job, stretch.block, other.block);
      if (!joined) continue;
      this.#stretches.delete(other);
      stretch.block = joined;
      stretch.parts = [...other.parts, ...stretch.parts];
      stretch.bytes += other.bytes;
    }
    return before - this.#stretches.size;
  }

  async #compact(): Promise<void> {
    this.#spareBytes = 0;
    const writes = [...this.#stretches]
      .filter(({ parts }) => parts.length > 1)
      .map((stretch) => {
        const { block, parts, bytes } = stretch;
        const envelope = this.#signer.seal('result', taskId(this.#record.jobKey, block), { blocks: [block] });
        [stretch.parts, stretch.bytes] = [[{ start: block.start, end: block.end }], envelope.length];
        this.#count(envelope.length - bytes);
        return this.#record.replace(parts, block, envelope);
      });
    await Promise.all(writes);
  }

  #count(bytes: number): void {
    this.#bytes += bytes;
    this.#budget.archivedBytes += bytes;
  }
}
