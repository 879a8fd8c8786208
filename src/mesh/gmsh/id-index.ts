import type { Scanner } from './scanner.js';

/** Finds an id's position, in constant time and in memory that follows the number of ids, not their size. */
export class IdIndex {
  readonly count: number;
  /** Whether each id is its position plus one, so that no table is needed. */
  readonly countsFromOne: boolean;
  /** An id that occurs twice, if any does. */
  readonly repeated: number | undefined;
  /** Positions plus one, and 0 where empty. Dense ids are their own slots; sparse ones are hashed. */
  private readonly slots = new Uint32Array(0);
  private readonly isDense: boolean = true;
  private readonly shift: number = 0;

  constructor(private readonly ids: Float64Array) {
    this.count = ids.length;
    this.countsFromOne = countsFromOne(ids);
    if (this.countsFromOne) return;
    let largest = 0;
    for (let i = 0; i < ids.length; i++) if (ids[i] > largest) largest = ids[i];
    this.isDense = largest <= 4 * ids.length;
    // Leaves the hash table at most half full.
    this.shift = Math.clz32(2 * ids.length);
    this.slots = new Uint32Array(this.isDense ? largest + 1 : (-1 >>> this.shift) + 1);
    for (let i = 0; i < ids.length; i++) {
      const slot = this.isDense ? ids[i] : this.probe(ids[i]);
      if (this.slots[slot] === 0) this.slots[slot] = i + 1;
      else this.repeated ??= ids[i];
    }
  }

  /** -1 if the id is unknown. */
  positionOf(id: number): number {
    if (this.countsFromOne) return id <= this.count ? id - 1 : -1;
    const slot = this.isDense ? id : this.probe(id);
    return slot < this.slots.length ? this.slots[slot] - 1 : -1;
  }

  private probe(id: number): number {
    const { slots, ids } = this;
    // Two rounds of multiplying and folding, so that ids with a regular stride do not bunch.
    const mixed = Math.imul((id | 0) ^ Math.imul((id / 0x100000000) | 0, 0x85ebca6b), 0x9e3779b1);
    let slot = Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) >>> this.shift;
    while (slots[slot] !== 0 && ids[slots[slot] - 1] !== id) slot = (slot + 1) & (slots.length - 1);
    return slot;
  }
}

function countsFromOne(ids: Float64Array): boolean {
  for (let i = 0; i < ids.length; i++) if (ids[i] !== i + 1) return false;
  return true;
}

/** Refuses an id that occurs twice in the section that begins at `start`. */
export function indexIds(scanner: Scanner, ids: Float64Array, items: string, start: number): IdIndex {
  const index = new IdIndex(ids);
  if (index.repeated !== undefined) scanner.fail(`two ${items} have the id ${index.repeated}`, start);
  return index;
}
