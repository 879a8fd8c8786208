// What a plain function may return, and the layout that holds it.
import { describe, isList } from '../../support/check.js';
import { type Layout, MAX_COLUMNS, type Path, UNNAMED, nameOf } from '../../support/layout.js';
import {
  NULL,
  NUMBER,
  type Shape,
  layoutMismatch,
  layoutOfShape,
  mergeLayouts,
} from '../../support/shape.js';
import { SampleWriter, isFields } from './sample-writer.js';

/**
 * What a model may return for one sample: a number, a boolean, text, null, or arrays and records of those.
 * A boolean counts as 0 or 1, text is a category, and null leaves the sample out of that output.
 */
export type SampleOutput = OutputValue | string | null | object;
type OutputValue = number | boolean | ArrayLike<number | boolean>;

const RULE = 'A model must return a number, a boolean, text, null, or arrays and records of those';
/** Deeper than this, a record most likely holds itself. */
const MAX_DEPTH = 32;

function refuse(got: string, path: Path, remedy = ''): never {
  const name = nameOf(path);
  throw new TypeError(`${RULE}; got ${got}${name === UNNAMED ? '' : ` for ${describe(name)}`}.${remedy}`);
}

function shapeOfSample(sample: unknown): Shape {
  const path: (string | number)[] = [];
  let count = 0;

  function shapeAt(key: string | number, value: unknown): Shape {
    if (path.push(key) > MAX_DEPTH)
      throw new RangeError(
        `The output ${describe(path[0])} holds itself, or is nested more than ${MAX_DEPTH} deep.`,
      );
    const shape = shapeOf(value);
    path.pop();
    return shape;
  }

  function shapeOf(value: unknown): Shape {
    if (isList(value)) {
      if (count + value.length > MAX_COLUMNS) throw tooMany(count + value.length);
      return Array.from(value, (item, i) => shapeAt(i, item));
    }
    if (isFields(value)) {
      const entries = Object.entries(value);
      if (entries.length === 0) refuse(`${describeEmpty(value)} with no numbers in it`, path);
      return new Map(entries.map(([key, item]) => [key, shapeAt(key, item)]));
    }
    if (++count > MAX_COLUMNS) throw tooMany('more');
    if (typeof value === 'number' || typeof value === 'boolean') return NUMBER;
    if (typeof value === 'string') return { labels: [value], isUnseen: false };
    if (value === null) return NULL;
    return refuse(
      describe(value),
      path,
      value === undefined ? ' Return null where a sample has no value.' : '',
    );
  }

  const shape =
    sample === null || isFields(sample) ? shapeOf(sample) : new Map([[UNNAMED, shapeAt(UNNAMED, sample)]]);
  if (count === 0) refuse(`${describe(sample)} with no numbers in it`, []);
  return shape;
}

function describeEmpty(value: object): string {
  const kind = [Map, Set, Date].find((type) => value instanceof type);
  return kind ? `a ${kind.name}, which is an object` : describe(value);
}

function tooMany(got: number | string): RangeError {
  return new RangeError(`A sample may hold at most ${MAX_COLUMNS} numbers; got ${got}.`);
}

/** The smallest layout that holds this sample. */
export function layoutOf(sample: unknown): Layout {
  const layout = layoutOfShape(shapeOfSample(sample));
  const names = new Set<string>();
  for (const { name } of layout) {
    if (names.has(name))
      throw new TypeError(`Two outputs have the name ${describe(name)}. Rename one of them.`);
    names.add(name);
  }
  return layout;
}

/** A layout that holds the sample as well as those of `known`. */
export function widenLayout(known: Layout | undefined, sample: unknown): Layout {
  const found = layoutOf(sample);
  const merged = known ? mergeLayouts(known, found) : found;
  if (!merged) throw new TypeError(layoutMismatch(found, known ?? []));
  return merged;
}

/** Throws if the sample has another shape, or a label that the layout lacks. */
export function writeSample(sample: unknown, layout: Layout, columns: Float64Array[], row: number): void {
  if (new SampleWriter(layout, columns).write(sample, row)) return;
  for (const { name, labels = [] } of widenLayout(layout, sample)) {
    const known = layout.find((field) => field.name === name)?.labels ?? [];
    const added = labels.find((label) => !known.includes(label));
    if (added !== undefined)
      throw new TypeError(`The output ${describe(name)} cannot be ${describe(added)}.`);
  }
  throw new TypeError(layoutMismatch(layoutOf(sample), layout));
}
