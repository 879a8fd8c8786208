import type { Block, BlockResult, Hints, Job } from '../../backends/job.js';

/** What the asker of a range adds to its job. */
export interface Additions extends Omit<Job, 'kernel' | 'key' | 'sampling'> {
  hints?: Hints;
}

export interface Sampler {
  /** Computes a range, and passes each of its blocks to `accept`, in any order. */
  (range: Block, additions: Additions, accept: (result: BlockResult) => void): Promise<void>;
  /** True if its threads or its native kernel would gain by `sieves`, and a second range costs little. */
  readonly digests?: boolean;
  /** Takes a long column before it is first written to. */
  prepareMemory?(column: Float64Array): void;
}
