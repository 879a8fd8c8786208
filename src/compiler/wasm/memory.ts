// Where a kernel's numbers lie in the scratch memory of assembly/: a header, the output columns, the
// samples' own arrays, and last the data that the host copies in.
import { type Layout, columnCount, tileSize } from '../../support/layout.js';
import type { Expr, Table } from '../ir/program.js';
import { Refusal } from '../source/refusal.js';

/** In bytes from the start. `end` is an i32, `fuel` an i64 and `detail` a double. */
export const HEADER = { end: 0, fuel: 8, detail: 16, size: 64 };

/** What `run` returns. Fault i gives `firstFault + i`. */
export const STATUS = { done: 0, outOfFuel: 1, firstFault: 2 };

const MAX_BYTES = 256e6;

/** In doubles. Columns a power of two apart would all fall in one set of the cache. */
export function columnStride(columns: number): number {
  return tileSize(columns) + (tileSize(columns) >= 64 ? 8 : 0);
}

interface Place {
  address: number;
  /** Bytes from one element to the next, and from one lane's copy of an element to the next lane's. */
  stride: number;
  laneStride: number;
}

export class Memory {
  readonly #base: number;
  readonly #places = new Map<unknown, Place>();
  readonly #outputStride: number;
  readonly #parts: ArrayLike<number>[] = [];
  /** The start of the data, in bytes from the header. */
  readonly dataOffset: number;
  #next: number;

  constructor(base: number, layout: Layout, localTables: Iterable<Table>) {
    const columns = columnCount(layout);
    this.#base = base;
    this.#outputStride = 8 * columnStride(columns);
    this.#next = HEADER.size + columns * this.#outputStride;
    for (const table of localTables)
      this.#places.set(table, { address: this.#reserve(32 * table.length), stride: 32, laneStride: 8 });
    this.dataOffset = this.#next;
  }

  header(field: keyof typeof HEADER): number {
    return this.#base + HEADER[field];
  }

  /** The address of a constant or an argument. */
  addressOf(expr: Extract<Expr, { value: number }>): number {
    // A Map takes -0 for 0.
    const key = expr.kind === 'argument' ? expr : Object.is(expr.value, -0) ? '-0' : expr.value;
    return this.#placeData(key, [expr.value]).address;
  }

  placeOf(table: Table): Place {
    if (table.kind === 'output')
      return { address: this.#base + HEADER.size, stride: this.#outputStride, laneStride: 8 };
    return table.values ? this.#placeData(table.values, table.values) : (this.#places.get(table) as Place);
  }

  data(): Float64Array {
    const data = new Float64Array((this.#next - this.dataOffset) / 8);
    this.#parts.reduce((at: number, part) => (data.set(part, at), at + part.length), 0);
    return data;
  }

  #placeData(key: unknown, values: ArrayLike<number>): Place {
    if (!this.#places.has(key)) {
      this.#places.set(key, { address: this.#reserve(8 * values.length), stride: 8, laneStride: 0 });
      this.#parts.push(values);
    }
    return this.#places.get(key) as Place;
  }

  #reserve(bytes: number): number {
    if ((this.#next += bytes) > MAX_BYTES)
      throw new Refusal('its arrays would take over 256 MB', 'use fewer or shorter arrays');
    return this.#base + this.#next - bytes;
  }
}
