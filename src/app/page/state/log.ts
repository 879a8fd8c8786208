import { signal } from '@preact/signals';

interface LogEntry {
  time: Date;
  text: string;
  isProblem: boolean;
}

const MAX_ENTRIES = 500;

/** Newest first. */
export const entries = signal<LogEntry[]>([]);

export function log(text: string, { isProblem = false } = {}): void {
  entries.value = [{ time: new Date(), text, isProblem }, ...entries.peek().slice(0, MAX_ENTRIES - 1)];
}
