// Says why tasks are not running: at once if that is unusual, and again for as long as it lasts.
import { formatNumber } from '../../support/text.js';
import type { TaskStatus } from './scheduler.js';

export interface Wait extends Pick<TaskStatus, 'phase' | 'state'> {
  /** The job's. */
  id: string;
}

const FIRST_REMINDER_MS = 600_000;
const LATER_REMINDERS_MS = 3_600_000;
const MOST_NAMED = 3;

export const counted = (count: number, noun: string): string =>
  `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;

/** What follows a colon, such as a list of nodes, may change from poll to poll. */
const causeOf = ({ state }: Wait): string => state.split(':')[0];

function describeWaits(waits: Wait[]): string {
  const causes = [...new Set(waits.map(causeOf))].slice(0, MOST_NAMED);
  const clauses = causes.map((cause) => {
    const alike = waits.filter((wait) => causeOf(wait) === cause);
    const ids = [...new Set(alike.map(({ id }) => id))];
    const jobs = ids.length > MOST_NAMED ? counted(ids.length, 'job') : `job ${ids.join(', ')}`;
    return `${counted(alike.length, 'task')} of ${jobs} ${alike.length === 1 ? 'is' : 'are'} ${alike[0].state}`;
  });
  return clauses.join('; ').replace(/\.$/, '');
}

export class WaitReporter {
  readonly #warn: (message: string) => void;
  readonly #told = new Set<string>();
  #idleSince: number | undefined;
  #reminderMs = FIRST_REMINDER_MS;

  constructor(warn: (message: string) => void) {
    this.#warn = warn;
  }

  /** Takes each task that is in the queue, running or not. */
  review(tasks: Wait[]): void {
    const blocked = tasks.filter(({ phase }) => phase === 'blocked');
    for (const cause of new Set(blocked.map(causeOf))) {
      if (this.#told.has(cause)) continue;
      this.#told.add(cause);
      const alike = blocked.filter((wait) => causeOf(wait) === cause);
      this.#warn(`${describeWaits(alike)}. The run waits, but someone may have to act.`);
    }
    if (tasks.length === 0 || tasks.some(({ phase }) => phase === 'running')) {
      [this.#idleSince, this.#reminderMs] = [undefined, FIRST_REMINDER_MS];
      return;
    }
    const idleMs = performance.now() - (this.#idleSince ??= performance.now());
    if (idleMs < this.#reminderMs) return;
    this.#reminderMs = idleMs + LATER_REMINDERS_MS;
    this.#warn(`No task has run for ${Math.floor(idleMs / 60_000)} minutes: ${describeWaits(tasks)}.`);
  }
}
