// The messages between the page and its worker.
import type { Tasks } from './worker.js';

export interface Progress {
  stage: string;
  /** From 0 to 1, or undefined if the stage cannot tell. */
  fraction?: number;
}

/** What a task gets beside its request. */
export interface TaskContext {
  signal: AbortSignal;
  /** Announces a stage, and gives the run options that follow and stop it. */
  stage(name: string): { signal: AbortSignal; onProgress(completed: number, total: number): void };
}

export type TaskName = keyof Tasks;
export type RequestOf<Name extends TaskName> = Parameters<Tasks[Name]>[0];
export type ResultOf<Name extends TaskName> = Awaited<ReturnType<Tasks[Name]>>;

export type Order = { id: number } & ({ task: TaskName; request: unknown } | { stop: true });
export type Answer = { id: number } & ({ progress: Progress } | { result: unknown } | { error: string });

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
