// A tag is a number that says what kind of thing a value is. Each text has one of its own, above the fixed tags.
// Each known object, function and pool has one below zero.
import type { Pool } from './pools.js';
import { type Known, type Value, isObject, known } from './values.js';

/**
 * A `numeral` is the text of a number that is computed as the sample runs, as `String(n)` gives. For other text that is
 * made then, see packed-text.ts.
 */
export const TAGS = { number: 0, boolean: 1, undefined: 2, null: 3, packed: 4, emptyText: 5, numeral: 6 };

const FIXED_MEANINGS: [number, unknown][] = [
  [TAGS.undefined, undefined],
  [TAGS.null, null],
  [TAGS.emptyText, ''],
];

export const isTextTag = (tag: number): boolean => tag >= TAGS.packed;
export const isNullishTag = (tag: number): boolean => tag === TAGS.undefined || tag === TAGS.null;

/** True of the text that `String` gives for some number. */
export const isNumeral = (text: unknown): boolean =>
  typeof text === 'string' && String(Number(text)) === text;

export function unionOf(lists: readonly (readonly number[])[]): readonly number[] {
  return lists.every((list) => list === lists[0])
    ? (lists[0] ?? [])
    : [...new Set(lists.flat())].sort((a, b) => b - a);
}

export class Tags {
  readonly #tags = new Map<unknown, number>(FIXED_MEANINGS.map(([tag, value]) => [value, tag]));
  readonly #constants = new Map<number, Value>(FIXED_MEANINGS.map(([tag, value]) => [tag, known(value)]));
  readonly #pools = new Map<number, Pool>();
  readonly #lists = new Map<string, object[]>();
  /** The tags of the closures and classes of this attempt. */
  #ofFunctions = new Map<Value, number>();
  #highest = TAGS.numeral;
  #lowest = 0;

  /** For a primitive or an object that exists before the run. */
  of(value: unknown): number {
    if (typeof value === 'number' || typeof value === 'boolean')
      return TAGS[typeof value as 'number' | 'boolean'];
    let tag = this.#tags.get(value);
    if (tag === undefined) {
      this.#tags.set(value, (tag = typeof value === 'string' ? ++this.#highest : --this.#lowest));
      this.#constants.set(tag, known(value, isObject(value)));
    }
    return tag;
  }

  addPool(pool: Pool): number {
    this.#pools.set(--this.#lowest, pool);
    return this.#lowest;
  }

  /** Each attempt makes its closures anew. The same `key` gets the same tag, so what pools have learnt still holds. */
  define(key: object, value: Value): void {
    if (!this.#tags.has(key)) this.#tags.set(key, --this.#lowest);
    const tag = this.#tags.get(key) as number;
    this.#constants.set(tag, value);
    this.#ofFunctions.set(value, tag);
  }

  ofDefined(value: Value): number {
    if (!this.#ofFunctions.has(value)) this.define(value, value);
    return this.#ofFunctions.get(value) as number;
  }

  forgetDefined(): void {
    for (const tag of this.#ofFunctions.values()) this.#constants.delete(tag);
    this.#ofFunctions = new Map();
  }

  /** The one value that has this tag, if there is only one. */
  constantOf(tag: number): Value | undefined {
    return this.#constants.get(tag);
  }

  /** The same list for the same tags, so that what is read from it can be shared. */
  objectsOf(tags: readonly number[]): readonly object[] {
    const key = String(tags);
    if (!this.#lists.has(key))
      this.#lists.set(
        key,
        tags.map((tag) => (this.#constants.get(tag) as Known).value as object),
      );
    return this.#lists.get(key) as object[];
  }

  poolOf(tag: number): Pool | undefined {
    return this.#pools.get(tag);
  }

  /** True if values of this tag differ from one another. */
  hasPayload(tag: number): boolean {
    return [TAGS.number, TAGS.boolean, TAGS.packed, TAGS.numeral].includes(tag) || this.#pools.has(tag);
  }
}
