// Buffers that blocks use in turn. The system takes longer to supply fresh memory than a short sample takes to compute.
import { createColumns } from '../support/layout.js';
import { MAX_BLOCK_VALUES } from './blocks.js';
import type { BlockResult } from './job.js';

const MAX_SPARES = 3;
/** A smaller block would leave most of a buffer unused. */
const MIN_VALUES = MAX_BLOCK_VALUES / 16;

const spares: ArrayBuffer[] = [];
const lent = /* @__PURE__ */ new WeakSet<ArrayBufferLike>();

export function takeSpare(): ArrayBuffer | undefined {
  return spares.pop();
}

export function addSpare(buffer: ArrayBuffer): void {
  if (spares.length < MAX_SPARES) spares.push(buffer);
}

export function dropSpares(): void {
  spares.length = 0;
}

/** As `createColumns`, but they may hold old values. */
export function borrowColumns(count: number, length: number): Float64Array[] {
  if (count * length < MIN_VALUES || count * length > MAX_BLOCK_VALUES) return createColumns(count, length);
  const buffer = takeSpare() ?? new ArrayBuffer(8 * MAX_BLOCK_VALUES);
  return Array.from({ length: count }, (_, i) => new Float64Array(buffer, 8 * i * length, length));
}

/** Says that the backend no longer needs a block's columns. */
export function lend({ columns }: BlockResult): void {
  const buffer = columns?.[0]?.buffer;
  if (buffer?.byteLength === 8 * MAX_BLOCK_VALUES) lent.add(buffer);
}

/** Says that the caller has finished with a block's columns. It does nothing unless the backend lent them. */
export function giveBack({ columns }: BlockResult): void {
  const buffer = columns?.[0]?.buffer;
  if (buffer && lent.delete(buffer)) addSpare(buffer as ArrayBuffer);
}
