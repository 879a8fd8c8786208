// Which samples still need a task, and how to cut them up.
import type { Block } from '../../backends/job.js';
import type { Pace } from './part.js';

export function gapsIn({ start, end }: Block, covered: readonly Block[]): Block[] {
  const gaps: Block[] = [];
  for (const piece of [...covered.toSorted((a, b) => a.start - b.start), { start: end, end }]) {
    if (start < Math.min(piece.start, end)) gaps.push({ start, end: Math.min(piece.start, end) });
    start = Math.max(start, piece.end);
  }
  return gaps;
}

/** The first `most` tasks of about `seconds` each. A task has at least a sample for each core. */
export function cutIntoTasks(
  gaps: readonly Block[],
  { cores, sampleSeconds }: Pace,
  seconds: number,
  most: number,
): Block[] {
  const capacity = cores * Math.max(1, Math.floor(seconds / sampleSeconds));
  const tasks: Block[] = [];
  for (const gap of gaps) {
    const count = Math.max(1, Math.ceil((gap.end - gap.start) / capacity));
    const size = cores * Math.ceil((gap.end - gap.start) / count / cores);
    for (let { start } = gap; start < gap.end && tasks.length < most; start += size)
      tasks.push({ start, end: Math.min(gap.end, start + size) });
  }
  return tasks;
}
