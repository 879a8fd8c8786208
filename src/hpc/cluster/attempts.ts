// How often, and where, the tasks of one range have ended with nothing done.
import type { Block } from '../../backends/job.js';
import type { TaskStatus } from './scheduler.js';

interface Failures {
  count: number;
  nodes: string[];
  /** Of the whole range, at the last failure. */
  samplesLeft: number;
}

/** One failure may be a passing fault that all nodes had. */
const FAILURES_BEFORE_AVOIDING = 2;

export class Attempts {
  /** By a task's first sample. */
  readonly #failures = new Map<number, Failures>();
  #isAvoiding = true;

  /** Gives the number of failures that count against the task. */
  noteFailure(start: number, row: TaskStatus | undefined, samplesLeft: number): number {
    const before = this.#failures.get(start) ?? { count: 0, nodes: [], samplesLeft };
    // While other tasks get work done, bad nodes and pre-emption say nothing against the job.
    const count = row?.isBlameless && samplesLeft < before.samplesLeft ? 1 : before.count + 1;
    this.#failures.set(start, { count, nodes: before.nodes.concat(row?.failedOn ?? []), samplesLeft });
    return count;
  }

  /** A node that fails each task at once is always free, so it would get every new attempt. */
  nodesToAvoid(tasks: readonly Block[]): string[] {
    const lists = this.#isAvoiding ? tasks.map(({ start }) => this.#failures.get(start)?.nodes ?? []) : [];
    return [...new Set(lists.filter(({ length }) => length >= FAILURES_BEFORE_AVOIDING).flat())];
  }

  stopAvoiding(): void {
    this.#isAvoiding = false;
  }
}
