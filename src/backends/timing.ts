// What the profiler hears from backends.
import type { Block } from './job.js';

export type SpanCategory = 'prepare' | 'compile' | 'compute' | 'transfer' | 'statistics' | 'schedule';

/** Where and when a block was computed. Times are those of `epochMs`. */
export interface BlockTiming {
  readonly thread: number;
  readonly start: number;
  readonly end: number;
  readonly memory: MemoryUse | undefined;
}

export interface MemoryUse {
  readonly process: number;
  readonly bytes: number;
}

/** For the work that no block's timing shows. */
export interface Observer {
  span(
    track: string,
    name: string,
    category: SpanCategory,
    start: number,
    end: number,
    samples?: Block,
  ): void;
  /** What one stream holds. */
  deviceMemory(track: string, bytes: number): void;
}

/** Asking the system for the memory in use holds up other threads. */
const MEMORY_INTERVAL_MS = 20;

let thread: number | undefined;
let memoryReadAt = -Infinity;

/** Tells this thread from those of any process. */
export function threadId(): number {
  return (thread ??= crypto.getRandomValues(new Uint32Array(1))[0]);
}

/** A clock that threads and processes share. */
export function epochMs(): number {
  return performance.timeOrigin + performance.now();
}

/** For a block that began at `start`, and has just ended. */
export function timingSince(start: number): BlockTiming {
  return { thread: threadId(), start, end: epochMs(), memory: memoryUseIfDue() };
}

export function memoryUseIfDue(): MemoryUse | undefined {
  if (performance.now() - memoryReadAt < MEMORY_INTERVAL_MS) return undefined;
  memoryReadAt = performance.now();
  return memoryUse();
}

/** The resident size in Node and Deno, and the JavaScript heap in Chromium. Other browsers do not tell. */
export function memoryUse(): MemoryUse | undefined {
  const { process } = globalThis;
  const bytes =
    process?.memoryUsage?.rss?.() ??
    (performance as { memory?: { usedJSHeapSize: number } }).memory?.usedJSHeapSize;
  return bytes === undefined ? bytes : { process: process?.pid ?? 0, bytes };
}
