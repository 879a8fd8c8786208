// @portable text-only
// `Map`, `Set` and dictionaries. A field whose name starts with $ is hidden from the model. While the keys are known
// before the run, a table is two lists. Otherwise it is a hash table with linear probing, whose entries stay in the
// order of their addition.
import { isSameKey } from './array-searches.js';
import {
  emptyInMemory,
  grow,
  hashOf,
  indexAmong,
  isAmong,
  isInMemory,
  item,
  moveToMemory,
  put,
  shrink,
} from './intrinsics.js';

export interface Table {
  $keys: unknown[];
  /** Undefined in a set. */
  $values: unknown[] | undefined;
  /** Each entry's number in the order of addition, from 1. It is negated when the entry is deleted. */
  $serials: number[];
  /** The place of an entry, or -1. Their number is a power of two, and at least twice that of the entries. */
  $slots: number[];
  $size: number;
  $added: number;
}

const FIRST_SLOTS = 16;
const GOLDEN_FRACTION = 0.6180339887498949;

export function initialise(table: Table, hasValues: boolean): void {
  table.$keys = [];
  table.$values = hasValues ? (isInMemory(table.$keys) ? emptyInMemory() : []) : undefined;
  if (!isInMemory(table.$keys)) return;
  table.$serials = emptyInMemory();
  table.$slots = emptyInMemory();
  table.$size = table.$added = 0;
  clearSlots(table.$slots, FIRST_SLOTS);
}

export function clearSlots(slots: number[], count: number): void {
  grow(slots, count);
  for (let i = 0; i < count; i++) put(slots, i, -1);
}

/** Knuth's multiplicative hashing. */
export function firstSlot(hash: number, count: number): number {
  const product = hash * GOLDEN_FRACTION;
  const slot = Math.floor((product - Math.floor(product)) * count);
  return slot < count ? slot : 0;
}

/** `firstSlot` for single precision, where a float product might round differently in two places. */
export function firstSlotSingle(hash: number, count: number): number {
  return (Math.imul(hash, 0x9e3779b1) >>> 8) & (count - 1);
}

/** The slot of the key's entry, or the empty slot that it would take. */
export function slotOf({ $keys, $serials, $slots }: Table, key: unknown): number {
  const count = $slots.length;
  for (let slot = firstSlot(hashOf(key), count); ; slot = slot + 1 < count ? slot + 1 : 0) {
    const place = item($slots, slot);
    if (place < 0 || (isSameKey(item($keys, place), key) && !isDeleted($serials, place))) return slot;
  }
}

export function isDeleted(serials: number[], place: number): boolean {
  return item(serials, place) < 0;
}

/** Drops the deleted entries, and makes more slots if the rest need them. */
export function rebuild(table: Table): void {
  const { $keys, $values, $serials, $slots } = table;
  const count = 3 * table.$size > $slots.length ? 4 * $slots.length : $slots.length;
  clearSlots($slots, count);
  let kept = 0;
  for (let place = 0; place < $keys.length; place++) {
    if (isDeleted($serials, place)) continue;
    let slot = firstSlot(hashOf(item($keys, place)), count);
    while (item($slots, slot) >= 0) slot = slot + 1 < count ? slot + 1 : 0;
    put($slots, slot, kept);
    put($keys, kept, item($keys, place));
    if ($values) put($values, kept, item($values, place));
    put($serials, kept++, item($serials, place));
  }
  keepFirst(table, kept);
}

export function keepFirst({ $keys, $values, $serials }: Table, count: number): void {
  shrink($keys, count);
  shrink($serials, count);
  if ($values) shrink($values, count);
}

export function has(table: Table, key: unknown): boolean {
  return isInMemory(table.$keys) ? item(table.$slots, slotOf(table, key)) >= 0 : isAmong(table.$keys, key);
}

export function get(table: Table, key: unknown): unknown {
  const values = table.$values as unknown[];
  if (!isInMemory(table.$keys))
    return isAmong(table.$keys, key) ? item(values, indexAmong(table.$keys, key)) : undefined;
  const place = item(table.$slots, slotOf(table, key));
  return place < 0 ? undefined : item(values, place);
}

export function append({ $keys, $values }: Table, key: unknown, value: unknown): void {
  // Adding 0 turns -0 into 0.
  $keys.push(typeof key === 'number' ? key + 0 : key);
  $values?.push(value);
}

export function set(table: Table, key: unknown, value?: unknown): Table {
  const { $keys, $values } = table;
  if (!isInMemory($keys)) {
    if (!isAmong($keys, key)) append(table, key, value);
    else if ($values) put($values, indexAmong($keys, key), value);
    return table;
  }
  const slot = slotOf(table, key);
  const place = item(table.$slots, slot);
  if (place < 0) {
    put(table.$slots, slot, $keys.length);
    append(table, key, value);
    table.$serials.push(++table.$added);
    table.$size++;
    if (2 * $keys.length > table.$slots.length) rebuild(table);
  } else if ($values) put($values, place, value);
  return table;
}

export function add(table: Table, key: unknown): Table {
  return set(table, key);
}

export function remove(table: Table, key: unknown): boolean {
  moveToMemory(table.$keys);
  const place = item(table.$slots, slotOf(table, key));
  if (place < 0) return false;
  put(table.$serials, place, -item(table.$serials, place));
  table.$size--;
  return true;
}

export function clear(table: Table): void {
  moveToMemory(table.$keys);
  clearSlots(table.$slots, table.$slots.length);
  keepFirst(table, (table.$size = 0));
}

export function size(table: Table): number {
  return isInMemory(table.$keys) ? table.$size : table.$keys.length;
}

export function addEntries(table: Table, entries: Iterable<unknown[]>): void {
  for (const entry of entries) {
    if (typeof entry !== 'object') throw new TypeError();
    set(table, entry[0], entry?.[1]);
  }
}

export function addKeys(table: Table, keys: Iterable<unknown>): void {
  for (const key of keys) set(table, key);
}
