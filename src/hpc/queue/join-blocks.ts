// Keeps a reduced result small, however many samples it stands for.
import { isDeepStrictEqual } from 'node:util';
import type { BlockResult, Job } from '../../backends/job.js';
import { appendBlock } from '../cluster/part.js';

/** The two as one block, if they are summaries that follow on. */
export function joinBlocks(job: Job, first: BlockResult, second: BlockResult): BlockResult | undefined {
  // A profile needs the timing of each block. A multilevel run needs only their sum.
  const isReduced = ({ summaries, failure, timing }: BlockResult): unknown =>
    summaries && !failure && (!timing || job.differences);
  if (first.end !== second.start || ![first, second].every(isReduced)) return undefined;
  if (!isDeepStrictEqual(first.layout, second.layout)) return undefined;
  const added = second.timing ? second.timing.end - second.timing.start : 0;
  const blocks: BlockResult[] = [
    { ...first, timing: first.timing && { ...first.timing, end: first.timing.end + added } },
  ];
  appendBlock(blocks, { ...second, timing: undefined });
  return blocks[0];
}
