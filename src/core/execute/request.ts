import type { Block, BlockResult, Hints, Job } from '../../backends/job.js';

/** What the code that requests a range adds to the job. */
export interface Additions extends Omit<Job, 'kernel' | 'key' | 'sampling'> {
  hints?: Hints;
}

export interface Sampler {
  /** Computes a range, and passes each of its blocks to `accept`, in any order. */
  (range: Block, additions: Additions, accept: (result: BlockResult) => void): Promise<void>;
  /** True if its threads or its native kernel would gain by `sieves`, and a second range costs little. */
  readonly digests?: boolean;
  /** Call it on a long column before the first write, so that the column can get huge pages. */
  prepareMemory?(column: Float64Array): void;
}
