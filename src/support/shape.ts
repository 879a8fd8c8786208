// A layout as a tree, in which two layouts can be merged. Null fits any shape, so a run's layout grows as samples
// show what the earlier nulls stood for.
import { describe } from './check.js';
import {
  type Label,
  type Layout,
  type OutputField,
  type Path,
  UNNAMED,
  describeLayout,
  fieldAt,
  pathOf,
} from './layout.js';

export interface Leaf {
  readonly labels: readonly Label[];
  /** True while it has only been null. */
  readonly isUnseen: boolean;
}

export type Shape = Leaf | Shape[] | Map<string, Shape>;

export const NUMBER: Leaf = { labels: [], isUnseen: false };
export const NULL: Leaf = { labels: [null], isUnseen: true };

/** More kinds of text than this in one field are taken for a mistake. */
export const MAX_CATEGORIES = 1000;

export function checkCategories(name: string, labels: readonly Label[]): void {
  if (labels.length <= MAX_CATEGORIES || labels.length - +labels.includes(null) <= MAX_CATEGORIES) return;
  throw new RangeError(
    `The output ${describe(name)} has more than ${MAX_CATEGORIES} different texts, and each text is counted as a ` +
      'category. Return fewer kinds of text, or a number that is not formatted, or leave it out.',
  );
}

const isLeaf = (shape: Shape): shape is Leaf => 'labels' in shape;

export function shapeOfLayout(layout: Layout): Shape {
  if (layout[0]?.path?.length === 0) return NULL;
  const root = new Map<string, Shape>();
  const get = (parent: Shape, key: string | number): Shape | undefined =>
    parent instanceof Map ? parent.get(key as string) : (parent as Shape[])[key as number];
  const set = (parent: Shape, key: string | number, child: Shape): Shape => {
    if (parent instanceof Map) parent.set(key as string, child);
    else (parent as Shape[])[key as number] = child;
    return child;
  };
  for (const field of layout) {
    const { length, labels = NUMBER.labels, unseen = [] } = field;
    const leaves = new Array<Leaf>(length ?? 1).fill({ labels, isUnseen: false });
    for (const at of unseen) leaves[at] = { labels, isUnseen: true };
    const path = pathOf(field);
    let parent: Shape = root;
    for (const [depth, key] of path.slice(0, -1).entries())
      parent = get(parent, key) ?? set(parent, key, typeof path[depth + 1] === 'number' ? [] : new Map());
    set(parent, path[path.length - 1], length === undefined ? leaves[0] : leaves);
  }
  return root;
}

function fieldOf(path: Path, leaves: Leaf[], length?: number): OutputField {
  const labels = [...new Set([...new Set(leaves.map((leaf) => leaf.labels))].flat())];
  const unseen = [...leaves.keys()].filter((at) => leaves[at].isUnseen);
  const field = fieldAt(path, { length, labels });
  checkCategories(field.name, labels);
  return unseen.length > 0 ? { ...field, unseen } : field;
}

export function layoutOfShape(root: Shape): Layout {
  if (isLeaf(root)) return [{ name: UNNAMED, path: [], labels: [null], unseen: [0] }];
  const fields = (shape: Shape, path: Path): OutputField[] => {
    if (isLeaf(shape)) return [fieldOf(path, [shape])];
    if (Array.isArray(shape) && shape.every(isLeaf)) return [fieldOf(path, shape, shape.length)];
    return [...shape.entries()].flatMap(([key, child]) => fields(child, [...path, key]));
  };
  return fields(root, []);
}

function mapChildren(
  shape: Exclude<Shape, Leaf>,
  change: (child: Shape, key: string | number) => Shape,
): Shape {
  return Array.isArray(shape)
    ? shape.map(change)
    : new Map([...shape].map(([key, child]) => [key, change(child, key)]));
}

/**
 * A layout that holds the samples of both, or undefined if they cannot be of one model. It keeps the order of
 * `known`'s fields, and is `known` itself if `found` adds nothing.
 */
export function mergeLayouts(known: Layout, found: Layout): Layout | undefined {
  if (sameFields(known, found)) return known;
  let fits = true;
  // The elements of an array share their labels, so the last union is usually the next one too.
  let last: { a: Leaf['labels']; b: Leaf['labels']; both: Leaf['labels'] } | undefined;
  const union = (a: Leaf['labels'], b: Leaf['labels']): Leaf['labels'] =>
    (last = last?.a === a && last.b === b ? last : { a, b, both: [...new Set([...a, ...b])] }).both;

  function merge(a: Shape, b: Shape | undefined): Shape {
    if (b && isLeaf(a) && isLeaf(b))
      return { labels: union(a.labels, b.labels), isUnseen: a.isUnseen && b.isUnseen };
    if (b && isLeaf(a) && a.isUnseen) return merge(b, a);
    if (b && !isLeaf(a) && isLeaf(b) && b.isUnseen) return mapChildren(a, (child) => merge(child, NULL));
    if (Array.isArray(a) && Array.isArray(b) && a.length === b.length)
      return a.map((child, i) => merge(child, b[i]));
    if (a instanceof Map && b instanceof Map && a.size === b.size)
      return mapChildren(a, (child, key) => merge(child, b.get(key as string)));
    fits = false;
    return a;
  }

  const shape = merge(shapeOfLayout(known), shapeOfLayout(found));
  if (!fits) return undefined;
  const merged = layoutOfShape(shape);
  return sameFields(known, merged) ? known : merged;
}

const sameItems = (a: readonly unknown[] = [], b: readonly unknown[] = []): boolean =>
  a === b || (a.length === b.length && a.every((item, i) => item === b[i]));

/** True if the columns of one can be read as the other's. */
export function sameFields(a: Layout, b: Layout): boolean {
  const same = ({ name, length, path, labels, unseen }: OutputField, i: number): boolean =>
    name === b[i].name &&
    length === b[i].length &&
    path?.length === b[i].path?.length &&
    sameItems(labels, b[i].labels) &&
    sameItems(unseen, b[i].unseen);
  return a === b || (a.length === b.length && a.every(same));
}

export function layoutMismatch(found: Layout, first: Layout): string {
  return `Every sample must have the same outputs; got ${describeLayout(found)} after ${describeLayout(first)}.`;
}
