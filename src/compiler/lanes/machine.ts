// Runs a kernel a tile at a time: it lays out the kernel's memory, and gives arrays more room as they need it.
import { TWO_TO_52 } from '../../math/constants.js';
import type { Stream } from '../../random/scramble.js';
import { columnCount, createColumns, tileSize } from '../../support/layout.js';
import { HEADER, type Image, MAX_BYTES, STATUS, columnStride, elementBytes } from './memory.js';

export type Outcome =
  /** `work` is in the units of `workOf`, for one group of samples. */
  | { status: 'done'; columns: Float64Array[]; work: number }
  | { status: 'outOfFuel' }
  /** `fault` is a place in the kernel's faults. For a call with one sample, `detail` is that sample's. */
  | { status: 'failed'; fault: number; detail: number };

interface Views {
  scratch: Float64Array;
  count: number;
  header: DataView;
  columns: Float64Array[];
}

/** Where a kernel's code runs. */
export interface Engine {
  /** At least this many doubles, at `address`. Called before any run, and whenever more are needed. */
  reserve(length: number): { address: number };
  /** It may have moved since the last call. */
  memory(): Float64Array;
  run(stream: Stream, start: number, count: number): number;
}

const ENDLESS_FUEL = 0x7fffffffffffffffn;

export class LaneMachine {
  /** The most samples that one call of `run` can take. */
  readonly tileSize: number;
  /** The size of each of the kernel's rooms. They double as samples need more. */
  rooms: number[] = [];
  readonly #kernel: Image;
  readonly #engine: Engine;
  readonly #elementBytes: number;
  /** Making these takes a tenth as long as a tile of short samples. */
  #views: Views | undefined;

  constructor(kernel: Image, engine: Engine) {
    this.#engine = engine;
    this.#elementBytes = elementBytes(kernel.lanes);
    this.tileSize = tileSize(columnCount(kernel.layout));
    this.#kernel = kernel;
    this.rooms = this.#firstRooms();
  }

  /** Must come before `run` whenever another kernel may have used the memory. */
  load(): this {
    const { data, dataOffset, lanes, rooms, tables } = this.#kernel;
    const places = this.#placeTables();
    const { address } = this.#engine.reserve((this.#elementBytes / 8) * places[tables.length]);
    const held = this.#engine.memory().subarray(dataOffset / 8);
    held.set(data);
    rooms.forEach((at, room) => (held[at] = this.rooms[room]));
    tables.forEach(({ at }, i) => {
      held[at] = TWO_TO_52 + Math.max(0, places[i + 1] - places[i] - 1);
      held[at + 1] = TWO_TO_52 + (address + this.#elementBytes * places[i]) / (8 * lanes);
    });
    return this;
  }

  /** The columns last until the next call. Loops stop once they have done `fuel` units of work. */
  run(stream: Stream, start: number, count: number, fuel = ENDLESS_FUEL): Outcome {
    const { rooms, data } = this.#kernel;
    const isFresh = rooms.every((at, room) => this.rooms[room] === data[at]);
    for (;;) {
      const outcome = this.#attempt(stream, start, count, fuel);
      const room = outcome.status === 'failed' ? this.#kernel.faults[outcome.fault].room : undefined;
      if (room === undefined) return outcome;
      this.rooms[room] *= 2;
      const fits = this.#elementBytes * (this.#placeTables().at(-1) as number) <= MAX_BYTES;
      if (!fits) this.rooms = this.#firstRooms();
      this.load();
      // Whether a sample fits must not depend on what other samples have needed.
      if (!fits) return count === 1 && isFresh ? outcome : this.#runSingly(stream, start, count, fuel);
    }
  }

  #firstRooms(): number[] {
    return this.#kernel.rooms.map((at) => this.#kernel.data[at]);
  }

  /** Where each table that grows starts, and where the last ends, in elements from the header. */
  #placeTables(): number[] {
    const { data, dataOffset, tables } = this.#kernel;
    const places = [Math.ceil((dataOffset + data.byteLength) / this.#elementBytes)];
    for (const { length, rooms } of tables)
      places.push(
        places[places.length - 1] + 1 + rooms.reduce((product, room) => product * this.rooms[room], length),
      );
    return places;
  }

  #runSingly(stream: Stream, start: number, count: number, fuel: bigint): Outcome {
    const columns = createColumns(columnCount(this.#kernel.layout), count);
    let work = 0;
    for (let row = 0; row < count; row++) {
      const outcome = this.run(stream, start + row, 1, fuel);
      if (outcome.status !== 'done') return outcome;
      outcome.columns.forEach(([value], i) => (columns[i][row] = value));
      work += outcome.work;
    }
    return { status: 'done', columns, work };
  }

  #attempt(stream: Stream, start: number, count: number, fuel: bigint): Outcome {
    const scratch = this.#engine.memory();
    if (this.#views?.scratch !== scratch || this.#views.count !== count)
      this.#views = this.#viewsOf(scratch, count);
    const { header, columns } = this.#views;
    header.setInt32(HEADER.end, 8 * count, true);
    header.setBigInt64(HEADER.fuel, fuel, true);
    const status = this.#engine.run(stream, start, count);
    if (status === STATUS.outOfFuel) return { status: 'outOfFuel' };
    if (status !== STATUS.done)
      return {
        status: 'failed',
        fault: status - STATUS.firstFault,
        detail: header.getFloat64(HEADER.detail, true),
      };
    return { status: 'done', columns, work: Number(fuel - header.getBigInt64(HEADER.fuel, true)) };
  }

  #viewsOf(scratch: Float64Array, count: number): Views {
    const length = columnCount(this.#kernel.layout);
    const stride = columnStride(length);
    const columns = Array.from({ length }, (_, column) => {
      const at = HEADER.size / 8 + column * stride;
      return scratch.subarray(at, at + count);
    });
    return { scratch, count, header: new DataView(scratch.buffer, scratch.byteOffset), columns };
  }
}
