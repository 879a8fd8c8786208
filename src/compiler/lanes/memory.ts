// Where a kernel's numbers lie in its memory: a header, the output columns, the
// samples' own arrays, the data that the host copies in, and last the arrays that grow.
import { type Layout, columnCount, tileSize } from '../../support/layout.js';
import type { Expr, Fault, Room, Table } from '../ir/program.js';
import { Refusal } from '../source/refusal.js';

/** In bytes from the start. `end` is an i32, `fuel` an i64, and the others doubles. Only native kernels keep `usualWords`. */
export const HEADER = { end: 0, fuel: 8, detail: 16, usualWords: 24, size: 64 };

/** What `run` returns. Fault i gives `firstFault + i`. */
export const STATUS = { done: 0, outOfFuel: 1, firstFault: 2 };

export const MAX_BYTES = 256e6;

/** An element of a local table has room for at least four lanes, so that both WebAssembly forms have the same limits. */
export function elementBytes(lanes: number): number {
  return 8 * Math.max(4, lanes);
}

/** In doubles. Columns a power of two apart would all fall in one set of the cache. */
export function columnStride(columns: number): number {
  return tileSize(columns) + (tileSize(columns) >= 64 ? 8 : 0);
}

interface Place {
  address: number;
  /** Bytes from one element to the next, and from one lane's copy of an element to the next lane's. */
  stride: number;
  laneStride: number;
  /** For a table that grows: the address of its last index, and after that of its start, both added to 2^52. */
  bounds?: number;
}

/** A table that grows. Its bounds go at `at` in the data, and `rooms` are places in the kernel's rooms. */
export interface GrowingTable {
  readonly at: number;
  readonly length: number;
  readonly rooms: readonly number[];
}

/** All that running a kernel needs, but for its code. */
export interface Image {
  /** Constants, arguments and tables, and where they go. */
  readonly data: Float64Array;
  readonly dataOffset: number;
  readonly layout: Layout;
  /** How many samples its tables have room for. */
  readonly lanes: number;
  /** A `room` is a place in `rooms`. */
  readonly faults: readonly {
    readonly kind: Fault['kind'];
    readonly message: string;
    readonly room?: number;
  }[];
  /** Where the size of each room is in the data. */
  readonly rooms: readonly number[];
  readonly tables: readonly GrowingTable[];
}

export class Memory {
  readonly #layout: Layout;
  readonly #lanes: number;
  readonly #base: number;
  readonly #places = new Map<unknown, Place>();
  readonly #outputStride: number;
  readonly #localStride: number;
  /** Each gives its numbers for the present run. */
  readonly #parts: (() => ArrayLike<number>)[] = [];
  readonly #roomNumbers = new Map<Room, number>();
  /** Where each room's size is in the data. */
  readonly rooms: number[] = [];
  readonly tables: GrowingTable[] = [];
  /** The start of the data, in bytes from the header. */
  readonly dataOffset: number;
  #next: number;

  constructor(base: number, layout: Layout, localTables: Iterable<Table>, lanes: number) {
    const columns = columnCount(layout);
    this.#layout = layout;
    this.#lanes = lanes;
    this.#base = base;
    this.#localStride = 8 * lanes;
    this.#outputStride = 8 * columnStride(columns);
    this.#next = HEADER.size + columns * this.#outputStride;
    for (const table of localTables) {
      if (table.rooms?.length) continue;
      const address = this.#reserve(elementBytes(lanes) * Math.max(1, table.length));
      this.#places.set(table, { address, stride: this.#localStride, laneStride: 8 });
    }
    this.dataOffset = this.#next;
  }

  header(field: keyof typeof HEADER): number {
    return this.#base + HEADER[field];
  }

  /** The address of a constant or an argument. */
  addressOf(expr: Extract<Expr, { value: number }>): number {
    // A Map takes -0 for 0.
    const key = expr.kind === 'argument' ? expr : Object.is(expr.value, -0) ? '-0' : expr.value;
    return this.#placeData(key, () => [expr.value]).address;
  }

  placeOf(table: Table): Place {
    if (table.kind === 'output')
      return { address: this.#base + HEADER.size, stride: this.#outputStride, laneStride: 8 };
    if (table.values) return this.#placeData(table.values, () => table.values as ArrayLike<number>);
    if (!this.#places.has(table)) {
      const bounds = this.#placeData({}, () => [0, 0]).address;
      const rooms = (table.rooms ?? []).map((room) => this.numberOf(room));
      this.tables.push({ at: this.#indexInData(bounds), length: table.length, rooms });
      this.#places.set(table, { address: 0, stride: this.#localStride, laneStride: 8, bounds });
    }
    return this.#places.get(table) as Place;
  }

  /** Its place in `rooms`. */
  numberOf(room: Room): number {
    if (!this.#roomNumbers.has(room))
      this.#roomNumbers.set(room, this.rooms.push(this.#indexInData(this.addressOf(room))) - 1);
    return this.#roomNumbers.get(room) as number;
  }

  /** Call it once the code is written. The function gives the numbers that the arguments and tables have at the time. */
  finish(faults: readonly Fault[]): () => Image {
    const { dataOffset, rooms, tables } = this;
    const listed = faults.map(({ kind, message, room }) => ({
      kind,
      message,
      room: room && this.numberOf(room),
    }));
    return () => ({
      faults: listed,
      dataOffset,
      layout: this.#layout,
      lanes: this.#lanes,
      rooms,
      tables,
      data: this.#data(),
    });
  }

  #data(): Float64Array {
    const data = new Float64Array((this.#next - this.dataOffset) / 8);
    this.#parts.map((part) => part()).reduce((at: number, part) => (data.set(part, at), at + part.length), 0);
    return data;
  }

  #indexInData(address: number): number {
    return (address - this.#base - this.dataOffset) / 8;
  }

  #placeData(key: unknown, values: () => ArrayLike<number>): Place {
    if (!this.#places.has(key)) {
      this.#places.set(key, { address: this.#reserve(8 * values().length), stride: 8, laneStride: 0 });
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
