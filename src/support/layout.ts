/** What a sample may hold in place of a number: text, or null. */
export type Label = string | null;

/** The keys and indices that lead to a value inside a sample. */
export type Path = readonly (string | number)[];

/** One named output of a model. An array output has a `length`, and takes that many columns. */
export interface OutputField {
  readonly name: string;
  readonly length?: number;
  /** For a field inside a nested record or array. It is empty while every sample has been null as a whole. */
  readonly path?: readonly (string | number)[];
  /**
   * A field with labels takes twice as many columns: its values, and then a tag for each. Tag 0 marks a number.
   * Tag k stands for `labels[k - 1]`, and the value is then 0. The order means nothing, and a label need not occur.
   */
  readonly labels?: readonly (string | null)[];
  /** @internal The elements that have only been null so far, and so may yet be records or arrays. */
  readonly unseen?: readonly number[];
}

/** What the columns of a block mean, in order. */
export type Layout = readonly OutputField[];

/** The name of the output of a model that returns a bare number or array. */
export const UNNAMED = 'value';

export const ONE_NUMBER: Layout = [{ name: UNNAMED }];

export const MAX_COLUMNS = 100_000;

/** As the path would be written in JavaScript: `years[0].wealth`. */
export function nameOf([first = UNNAMED, ...rest]: Path): string {
  const step = (key: string | number): string =>
    typeof key === 'string' && /^[\p{L}_$][\p{L}\d_$]*$/u.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
  return first + rest.map(step).join('');
}

/**
 * The field at a path from the sample itself. A sample that is no record counts as `{ value: sample }`. An array is
 * one field with a `length` unless it holds a record or an array; then each element has its own path.
 */
export function fieldAt(
  path: Path,
  { length, labels }: Pick<OutputField, 'length' | 'labels'> = {},
): OutputField {
  const full = typeof path[0] === 'string' ? [...path] : [UNNAMED, ...path];
  return {
    name: nameOf(full),
    ...(length !== undefined && { length }),
    ...(full.length > 1 && { path: full }),
    ...(labels?.length && { labels }),
  };
}

export function pathOf({ name, path }: OutputField): Path {
  return path?.length ? path : [name];
}

export function hasLabels(layout: Layout): boolean {
  return layout.some(({ labels }) => labels);
}

/** With the columns of tags. */
export function columnCount(layout: Layout): number {
  return layout.reduce((count, { length = 1, labels }) => count + (labels ? 2 * length : length), 0);
}

/** Where the values of one output are. Each element of an array is an output. */
export interface OutputPlace {
  readonly name: string;
  /** The same in every layout that has this output, and unique, as a name need not be. */
  readonly key: string;
  readonly column: number;
  /** -1 without labels. */
  readonly tagColumn: number;
  readonly labels: readonly Label[];
}

const places = /* @__PURE__ */ new WeakMap<Layout, OutputPlace[]>();

export function placesOf(layout: Layout): readonly OutputPlace[] {
  let found = places.get(layout);
  if (found) return found;
  places.set(layout, (found = []));
  let column = 0;
  for (const field of layout) {
    const { name, length, labels } = field;
    const [count, key] = [length ?? 1, JSON.stringify(pathOf(field)).slice(1, -1)];
    for (let i = 0; i < count; i++, column++) {
      found.push({
        name: length === undefined ? name : `${name}[${i}]`,
        key: length === undefined ? key : `${key},${i}`,
        column,
        tagColumn: labels ? column + count : -1,
        labels: labels ?? [],
      });
    }
    if (labels) column += count;
  }
  return found;
}

export function valueAt(
  { column, tagColumn, labels }: OutputPlace,
  columns: readonly Float64Array[],
  row: number,
): number | Label {
  const tag = tagColumn < 0 ? 0 : columns[tagColumn][row];
  return tag > 0 ? labels[tag - 1] : columns[column][row];
}

export function describeLayout(layout: Layout): string {
  const fields = layout.map(({ name, length }) => (length === undefined ? name : `${name}[${length}]`));
  return `{ ${fields.join(', ')} }`;
}

/** Records and arrays of `T`, to any depth. */
export type Nested<T> = T | Nested<T>[] | { [key: string]: Nested<T> };

/** Puts one item for each output into the shape of a sample. */
export function nest<T>(layout: Layout, items: readonly T[]): Record<string, Nested<T>> {
  const root = {};
  let next = 0;
  // Defined, not assigned, since a key may be `__proto__`.
  const put = (parent: object, key: string | number, value: unknown): object =>
    Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
  for (const field of layout) {
    const path = pathOf(field);
    let parent: object = root;
    for (const [depth, key] of path.slice(0, -1).entries()) {
      if (!Object.hasOwn(parent, key)) put(parent, key, typeof path[depth + 1] === 'number' ? [] : {});
      parent = Reflect.get(parent, key) as object;
    }
    const { length } = field;
    put(
      parent,
      path[path.length - 1],
      length === undefined ? items[next++] : items.slice(next, (next += length)),
    );
  }
  return root;
}

/** For items with a `name`, such as results or their JSON. In a record, a field of that name would be no string. */
export function isItem<T extends { name: string }>(nested: Nested<T>): nested is T {
  return 'name' in nested && typeof nested.name === 'string';
}

/** The inverse of `nest`. */
export function flatten<T extends { name: string }>(nested: Nested<T>): T[] {
  return isItem(nested) ? [nested] : Object.values<Nested<T>>(nested).flatMap(flatten<T>);
}

/** Groups columns by field: one for a number, and an array of them for an array. The layout has no labels. */
export function byField<T>(layout: Layout, columns: readonly T[]): Record<string, T | T[]> {
  let next = 0;
  const take = (length?: number): T | T[] =>
    length === undefined ? columns[next++] : columns.slice(next, (next += length));
  return Object.fromEntries(layout.map(({ name, length }) => [name, take(length)]));
}

/** `count` columns of `length` values, in one buffer. */
export function createColumns(count: number, length: number): Float64Array[] {
  const all = new Float64Array(count * length);
  return Array.from({ length: count }, (_, i) => all.subarray(i * length, (i + 1) * length));
}

/**
 * How many samples are computed at once. It is a power of two, so that tiles line up with the stats engine's
 * leaves and with multiples of 2^32.
 */
export function tileSize(columns: number): number {
  let size = 1024;
  while (size > 4 && size * columns > 1 << 16) size /= 2;
  return size;
}
