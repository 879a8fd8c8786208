// Where a GPU kernel's numbers lie: in the data that the host uploads, in a sample's own variables, or in scratch memory.
import { NORMAL_TABLE } from '../../random/normal-table.js';
import type { Stream } from '../../random/scramble.js';
import { type Table, capacityOf } from '../ir/program.js';
import { CODE_BITS } from './kernel.js';

type Part = Uint32Array | Float32Array | Float64Array;

/** Longer arrays go to scratch memory. WGSL promises a function only 8 kB, and registers are fewer still. */
const MAX_PRIVATE_LENGTH = 32;
const MAX_PRIVATE_TOTAL = 256;

export class Storage {
  /** Declarations for the top of the function. */
  readonly declarations: string[] = [];
  /** What the preludes need to know. */
  readonly constants: Record<string, number | boolean>;
  scratchSlots = 0;
  readonly #parts: { part: Part; at: number }[] = [];
  readonly #dataPlaces = new Map<unknown, number>();
  readonly #names = new Map<unknown, string>();
  readonly #localPlaces = new Map<Table, string | number>();
  #words = 0;
  #privateTotal = 0;

  constructor({ sampling }: Stream) {
    const none = new Uint32Array(0);
    this.constants = {
      CODE_BITS,
      IS_ANTITHETIC: sampling?.mode === 'antithetic',
      IS_SOBOL: sampling?.mode === 'sobol',
      IS_LATIN: sampling?.mode === 'latin-hypercube',
      NORMALS: this.add(NORMAL_TABLE),
      SCRAMBLES: this.add(sampling?.scrambles ?? none),
      DIRECTIONS: this.add(sampling?.directions ?? none),
    };
  }

  /** Returns its place in the data, in words. Places are even, to suit doubles, and even an empty part has one. */
  add(part: Part): number {
    const at = this.#words;
    this.#parts.push({ part, at });
    this.#words += 2 * Math.max(1, Math.ceil(part.byteLength / 8));
    return at;
  }

  placeOfData(values: ArrayLike<number>, encode: () => Part): number {
    if (!this.#dataPlaces.has(values)) this.#dataPlaces.set(values, this.add(encode()));
    return this.#dataPlaces.get(values) as number;
  }

  /** `declare` is called the first time. */
  nameOf(thing: unknown, declare: (name: string) => string): string {
    if (!this.#names.has(thing)) {
      const name = `v${this.#names.size}`;
      this.#names.set(thing, name);
      this.declarations.push(declare(name));
    }
    return this.#names.get(thing) as string;
  }

  /** The name of a private array, or the first of its slots in scratch memory. */
  placeOfLocal(
    table: Table,
    slotsEach: number,
    declare: (name: string, length: number) => string,
  ): string | number {
    let place = this.#localPlaces.get(table);
    if (place !== undefined) return place;
    const length = Math.max(1, capacityOf(table));
    if (length <= MAX_PRIVATE_LENGTH && this.#privateTotal + length <= MAX_PRIVATE_TOTAL) {
      this.#privateTotal += length;
      place = this.nameOf(table, (name) => declare(name, length));
    } else {
      place = this.scratchSlots;
      this.scratchSlots += slotsEach * length;
    }
    this.#localPlaces.set(table, place);
    return place;
  }

  data(): Uint32Array<ArrayBuffer> {
    const data = new Uint32Array(this.#words);
    for (const { part, at } of this.#parts)
      data.set(new Uint32Array(part.buffer, part.byteOffset, part.byteLength / 4), at);
    return data;
  }
}
