// Names a job by what fixes its samples, so that a driver that starts again finds its earlier work.
import { serialize } from 'node:v8';
import type { Execution, Job } from '../../backends/job.js';
import { isRecord } from '../../support/check.js';
import { digestOf } from '../files.js';

/** V8 may serialise one value in several ways, so only the rare kinds are left to it. */
function canonical(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (Object(value) !== value) return Object.is(value, -0) ? '-0' : `${typeof value}:${String(value)}`;
  if (ArrayBuffer.isView(value))
    return (
      value.constructor.name + digestOf(new Uint8Array(value.buffer, value.byteOffset, value.byteLength))
    );
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  return isRecord(value) ? `{${canonical(Object.entries(value))}}` : digestOf(serialize(value));
}

export function keyOfJob(job: Job, { range, isRenewal }: Execution, edition: string): string {
  // The layout is only what an earlier range has shown, and a native kernel changes no sample.
  const fields = Object.entries(job).filter(([name]) => name !== 'layout' && name !== 'native');
  return digestOf(canonical([edition, fields, isRenewal && range.start]));
}
