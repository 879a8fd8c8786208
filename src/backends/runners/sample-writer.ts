// Copies what a plain function returns into columns. It runs for every sample, and may not use `eval`, so it walks a
// tree that was made for the layout, and allocates nothing.
import { isList } from '../../support/check.js';
import { type Label, type Layout, type OutputField, UNNAMED, pathOf } from '../../support/layout.js';
import { MAX_CATEGORIES, checkCategories } from '../../support/shape.js';

/** A place in a sample. All have one class, so that the engine sees one shape of object. */
class Slot {
  kind: 'one' | 'many' | 'record' | 'list' = 'record';
  /** For a record, in the order of `children`. */
  readonly keys: string[] = [];
  readonly children: Slot[] = [];
  readonly byKey = new Map<string | number, Slot>();
  /** The rest is for a field, which holds one value or many. */
  field: OutputField | undefined;
  column = 0;
  length = 1;
  tags: Map<Label, number> | undefined;
  unseen: Set<number> | undefined;
}

export function isFields(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !isList(value);
}

export class SampleWriter {
  readonly #columns: readonly Float64Array[];
  readonly #root = new Slot();
  readonly #fields: Slot[] = [];
  /** The slot of a sample that is no record. */
  readonly #unnamed: Slot | undefined;
  /** The keys of a record that holds only numbers, as most do. */
  readonly #flatKeys: string[] | undefined;
  readonly #learns: boolean;
  #layout: Layout;
  #hasLearned = false;

  /** If it `learns`, a field that has labels takes new text, and a value that has only been null takes its first. */
  constructor(layout: Layout, columns: readonly Float64Array[], learns = false) {
    this.#layout = layout;
    this.#columns = columns;
    this.#learns = learns;
    let column = 0;
    for (const field of layout) {
      const slot = (field.path ?? pathOf(field)).reduce(childOf, this.#root);
      const { length, labels, unseen } = field;
      slot.kind = length === undefined ? 'one' : 'many';
      slot.field = field;
      slot.column = column;
      slot.length = length ?? 1;
      slot.tags = labels && new Map(labels.map((label, i) => [label, i + 1]));
      slot.unseen = unseen && new Set(unseen);
      column += labels ? 2 * slot.length : slot.length;
      this.#fields.push(slot);
    }
    this.#unnamed = this.#root.keys.length === 1 ? this.#root.byKey.get(UNNAMED) : undefined;
    const isFlat = layout.every(
      ({ name, length, path, labels }) => name !== '0' && length === undefined && !path && !labels,
    );
    this.#flatKeys = isFlat ? this.#root.keys : undefined;
  }

  /** With what has been learned. */
  get layout(): Layout {
    if (this.#hasLearned) {
      this.#layout = this.#fields.map(({ field, tags, unseen }) => ({
        ...field!,
        labels: tags && [...tags.keys()],
        unseen: unseen?.size ? [...unseen] : undefined,
      }));
    }
    this.#hasLearned = false;
    return this.#layout;
  }

  /** False if the layout has no room for the sample. The row then means nothing. */
  write(sample: unknown, row: number): boolean {
    const keys = this.#flatKeys;
    if (keys !== undefined && this.#writeFlat(keys, sample as Record<string, unknown>, row)) return true;
    const unnamed = this.#unnamed;
    return this.#write(unnamed && !isFields(sample) ? unnamed : this.#root, sample, row);
  }

  /** An array or a string fails here too, since its first key is "0". */
  #writeFlat(keys: string[], record: Record<string, unknown>, row: number): boolean {
    const columns = this.#columns;
    let count = 0;
    for (const key in record) {
      if (count === keys.length || key !== keys[count]) return false;
      const value = record[key];
      if (typeof value === 'number') columns[count++][row] = value;
      else if (typeof value === 'boolean') columns[count++][row] = +value;
      else return false;
    }
    return count === keys.length;
  }

  #write(slot: Slot, value: unknown, row: number): boolean {
    if (slot.kind === 'one') return this.#writeValue(slot, 0, value, row);
    if (value === null) return this.#writeNull(slot, row);
    if (slot.kind === 'record') return isFields(value) && this.#writeRecord(slot, value, row);
    if (!isList(value)) return false;
    const { children, length } = slot;
    if (slot.kind === 'list') {
      if (value.length !== children.length) return false;
      for (let i = 0; i < children.length; i++) if (!this.#write(children[i], value[i], row)) return false;
      return true;
    }
    if (value.length !== length) return false;
    for (let i = 0; i < length; i++) if (!this.#writeValue(slot, i, value[i], row)) return false;
    return true;
  }

  #writeRecord({ keys, children, byKey }: Slot, record: Record<string, unknown>, row: number): boolean {
    const columns = this.#columns;
    let count = 0;
    // Engines read `record[key]` inside `for...in` by position, with no lookup.
    for (const key in record) {
      const value = record[key];
      const slot = count < keys.length && keys[count] === key ? children[count] : byKey.get(key);
      if (slot === undefined) {
        if (Object.hasOwn(record, key)) return false;
        continue;
      }
      count++;
      if (typeof value === 'number' && slot.kind === 'one' && slot.tags === undefined)
        columns[slot.column][row] = value;
      else if (!this.#write(slot, value, row)) return false;
    }
    return count === keys.length;
  }

  #writeValue(slot: Slot, element: number, value: unknown, row: number): boolean {
    const { tags, unseen } = slot;
    const column = slot.column + element;
    if (unseen !== undefined && value !== null && unseen.has(element)) {
      const isValue = typeof value === 'number' || typeof value === 'boolean' || typeof value === 'string';
      if (!this.#learns || !isValue || slot === this.#root) return false;
      this.#hasLearned = unseen.delete(element);
    }
    if (typeof value === 'number') this.#columns[column][row] = value;
    else if (typeof value === 'boolean') this.#columns[column][row] = value ? 1 : 0;
    else {
      const tag = tags?.get(value as Label) ?? this.#addText(slot, value);
      if (tag === 0) return false;
      this.#columns[column][row] = 0;
      this.#columns[column + slot.length][row] = tag;
      return true;
    }
    if (tags !== undefined) this.#columns[column + slot.length][row] = 0;
    return true;
  }

  #writeNull(slot: Slot, row: number): boolean {
    if (!slot.field) return slot.children.every((child) => this.#writeNull(child, row));
    for (let i = 0; i < slot.length; i++) if (!this.#writeValue(slot, i, null, row)) return false;
    return true;
  }

  /** The new tag, or 0. */
  #addText({ field, tags }: Slot, value: unknown): number {
    if (!this.#learns || !field || !tags || typeof value !== 'string') return 0;
    if (tags.size >= MAX_CATEGORIES) checkCategories(field.name, [...tags.keys(), value]);
    this.#hasLearned = true;
    return tags.set(value, tags.size + 1).size;
  }
}

function childOf(parent: Slot, key: string | number): Slot {
  let child = parent.byKey.get(key);
  if (child) return child;
  parent.byKey.set(key, (child = new Slot()));
  if (typeof key === 'number') {
    parent.kind = 'list';
    parent.children[key] = child;
  } else {
    parent.keys.push(key);
    parent.children.push(child);
  }
  return child;
}
