// Stores what a sample returns in the output table. A first pass finds the layout, and a second writes to it.
import { isList } from '../../support/check.js';
import {
  type Label,
  type Layout,
  MAX_COLUMNS,
  type OutputField,
  type Path,
  columnCount,
  fieldAt,
} from '../../support/layout.js';
import { constant, plus, select, variable } from '../ir/build.js';
import type { Expr, Table } from '../ir/program.js';
import { SHORT_LIST, isArray, item, knownLength, lengthOf } from './arrays.js';
import type { Context } from './context.js';
import { narrow, split } from './dispatch.js';
import { repeat } from './heap.js';
import { fixedKeys, hostsOf, keyArray } from './keys.js';
import { domainOf } from './lookup.js';
import { readMember } from './members.js';
import { binary } from './operators.js';
import { isLocalRecord } from './records.js';
import { byTag, encode, hasTag, truth } from './scalars.js';
import { TAGS } from './tags.js';
import { type Primitive, UNDEFINED, type Value, computed, hasType, isPrimitive, known } from './values.js';

/** A part of what a sample returns. While it has only been null, it has neither `keys` nor `length`. */
interface Shape {
  labels: Set<Label>;
  /** True once it has been a number or text. */
  isLeaf?: boolean;
  keys?: string[];
  length?: number;
  /** A record's fields, or the elements of an array that holds records or arrays. */
  parts: Shape[];
  /** What the elements of an array have in common, if none is a record or an array. */
  element?: Shape;
  /** The first column, and how far beyond each value its tag lies. */
  column?: number;
  tagOffset?: number;
}

const ONE_SHAPE = 'return the same keys, in the same order, and arrays of the same length from every sample';
const MAX_DEPTH = 20;
/** The most elements that are stored one by one, in an array that holds records or arrays. */
const MAX_NESTED = 2048;

const newShape = (): Shape => ({ labels: new Set(), parts: [] });

/** The keys of a record, or the length of an array, in the plain function's first sample. */
function exampleAt(cx: Context, path: Path): string[] | number | undefined {
  const { inputs } = cx;
  const example = inputs.once(inputs, 'example', () => inputs.follow((now) => [now.roots.example?.()]));
  const found = inputs.fact(() => {
    const value = path.reduce(
      (part, key) => (part as Record<string, unknown> | undefined)?.[key],
      example.latest[0],
    );
    return JSON.stringify(
      isList(value) ? value.length : value && typeof value === 'object' ? Object.keys(value) : null,
    );
  });
  return (JSON.parse(found) as string[] | number | null) ?? undefined;
}

class OutputWriter {
  /** Absent in the first pass. */
  table: Table | undefined;
  readonly #cx: Context;

  constructor(cx: Context) {
    this.#cx = cx;
  }

  write(given: Value, shape: Shape, path: Path): void {
    const cx: Context = this.#cx;
    if (path.length > MAX_DEPTH)
      cx.refuse('returns records that are nested too deeply', 'return a flatter record');
    const value = cx.flow.share(cx.usable(given));
    split(cx, value, (one) => {
      // Beside an object, only null can be an output.
      if (isPrimitive(one)) this.#leaf(one === value ? one : this.#onlyNull(one), shape, constant(0));
      else if (isArray(cx, one)) this.#array(one, shape, path);
      else if (isLocalRecord(one) || (hostsOf(one).length > 0 && !hasType(one, 'function')))
        this.#record(one, shape, path);
      else cx.refuse('returns a function', 'return numbers, text, arrays or records');
      return UNDEFINED;
    });
  }

  #onlyNull(value: Primitive): Primitive {
    const cx: Context = this.#cx;
    cx.require(truth(binary(cx, '===', value, known(null))), () => cx.throws());
    return known(null);
  }

  #leaf(given: Primitive, shape: Shape, offset: Expr): void {
    const cx: Context = this.#cx;
    const isListed = (tag: number): boolean => tag !== TAGS.undefined;
    if (encode(given, cx.tags).tags.some((tag) => tag === TAGS.numeral || tag === TAGS.packed))
      cx.refuse(
        'returns text that cannot be listed before the run',
        'return numbers, or one of some fixed texts',
      );
    cx.require(hasTag(encode(given, cx.tags), isListed), () => cx.throws());
    const value = encode(narrow(cx, given, isListed), cx.tags);
    const labelOf = (tag: number): Label | undefined =>
      cx.tags.hasPayload(tag)
        ? undefined
        : (domainOf(cx, cx.tags.constantOf(tag) as Value)?.options[0] as Label);
    for (const label of value.tags.map(labelOf)) {
      if (label !== undefined) shape.labels.add(label);
      shape.isLeaf ||= label !== null;
    }
    if (!this.table) return;
    if (!shape.isLeaf && (shape.keys || shape.length !== undefined)) return this.#nothing(shape);
    const labels = [...shape.labels];
    const isNumber = hasTag(value, (tag) => cx.tags.hasPayload(tag));
    this.#store(
      shape,
      offset,
      select(isNumber, value.expr, constant(0)),
      byTag(value, (tag) => labels.indexOf(labelOf(tag) as Label) + 1),
    );
  }

  #store({ column = 0, tagOffset }: Shape, offset: Expr, value: Expr, tag: Expr): void {
    const table = this.table as Table;
    this.#cx.flow.emit({ kind: 'store', table, index: plus(offset, constant(column)), value });
    if (tagOffset)
      this.#cx.flow.emit({
        kind: 'store',
        table,
        index: plus(offset, constant(column + tagOffset)),
        value: tag,
      });
  }

  /** A null record or array makes all that it holds null. */
  #nothing({ parts, element, length }: Shape): void {
    if (element)
      repeat(this.#cx, constant(length as number), (index) => this.#leaf(known(null), element, index));
    else for (const part of parts) this.#leaf(known(null), part, constant(0));
  }

  #settle<Key extends 'keys' | 'length'>(shape: Shape, key: Key, found: Shape[Key]): void {
    const cx: Context = this.#cx;
    if (found === undefined)
      cx.refuseUnknown('returns outputs whose shape the parameters do not fix', ONE_SHAPE);
    if (
      JSON.stringify((shape[key] ??= found)) !== JSON.stringify(found) ||
      (shape.keys && shape.length !== undefined)
    )
      cx.refuseUnknown('returns outputs of different shapes', ONE_SHAPE);
  }

  #requireLength(array: Value, length: number): void {
    const cx: Context = this.#cx;
    cx.require(truth(binary(cx, '===', lengthOf(cx, array), known(length))), () =>
      cx.giveUp('returns outputs of different shapes', ONE_SHAPE),
    );
  }

  #record(record: Value, shape: Shape, path: Path): void {
    const cx: Context = this.#cx;
    const fixed = fixedKeys(cx, record);
    const example = fixed ?? exampleAt(cx, path);
    this.#settle(shape, 'keys', Array.isArray(example) ? example : undefined);
    const keys = shape.keys as string[];
    if (keys.length === 0)
      cx.refuse('returns an object with no fields', 'turn a `Map` into a record with `Object.fromEntries`');
    if (!fixed) this.#requireLength(keyArray(cx, record), keys.length);
    keys.forEach((key, i) =>
      this.write(readMember(cx, record, known(key)), (shape.parts[i] ??= newShape()), [...path, key]),
    );
  }

  #array(array: Value, shape: Shape, path: Path): void {
    const cx: Context = this.#cx;
    const example = knownLength(cx, array) ?? exampleAt(cx, path);
    this.#settle(shape, 'length', typeof example === 'number' ? example : undefined);
    const length = shape.length as number;
    if (length > MAX_COLUMNS) cx.refuse(`returns over ${MAX_COLUMNS} numbers`, 'return fewer');
    this.#requireLength(array, length);
    const isLooped = array.kind !== 'list' && length > SHORT_LIST;
    const kinds = isLooped ? [computed(variable('number'))] : Array.from({ length }, (_, i) => known(i));
    const undo = cx.flow.checkpoint();
    const isFlat = kinds.every((index) => isPrimitive(item(cx, array, index)));
    undo();
    if (!isFlat || shape.parts.length > 0) {
      if (shape.element) cx.refuse('returns outputs of different shapes', ONE_SHAPE);
      if (length > MAX_NESTED)
        cx.refuse(`returns an array of over ${MAX_NESTED} records or arrays`, 'return arrays of numbers');
      for (let i = 0; i < length; i++)
        this.write(item(cx, array, known(i)), (shape.parts[i] ??= newShape()), [...path, i]);
      return;
    }
    const element = (shape.element ??= newShape());
    const write = (index: Expr): void =>
      this.#leaf(item(cx, array, computed(index)) as Primitive, element, index);
    if (isLooped) repeat(cx, constant(length), write);
    else for (let i = 0; i < length; i++) write(constant(i));
  }
}

/** Adds the shape's fields, from `column` on. Returns the column after them. */
function layOut(
  cx: Context,
  shape: Shape,
  path: Path,
  fields: OutputField[],
  column: number,
  isNullable: boolean,
): number {
  const { keys, length, element, parts } = shape;
  const mayBeNull = isNullable || shape.labels.has(null);
  const isContainer = keys !== undefined || length !== undefined;
  if (shape.isLeaf && isContainer) cx.refuseUnknown('returns outputs of different shapes', ONE_SHAPE);
  if (isContainer && !element)
    return parts.reduce(
      (next, part, i) => layOut(cx, part, [...path, keys?.[i] ?? i], fields, next, mayBeNull),
      column,
    );
  const leaf = element ?? shape;
  if (mayBeNull) leaf.labels.add(null);
  leaf.column = column;
  leaf.tagOffset = leaf.labels.size > 0 ? (length ?? 1) : 0;
  const field = fieldAt(path, { length, labels: [...leaf.labels] });
  fields.push(field);
  return column + columnCount([field]);
}

export function storeOutputs(cx: Context, value: Value): Layout {
  const [writer, shape, layout] = [new OutputWriter(cx), newShape(), [] as OutputField[]];
  const undo = cx.flow.checkpoint();
  writer.write(value, shape, []);
  undo();
  const length = layOut(cx, shape, [], layout, 0, false);
  if (length === 0 || length > MAX_COLUMNS)
    cx.refuse('returns no numbers, or too many', `return from 1 to ${MAX_COLUMNS} numbers`);
  if (new Set(layout.map(({ name }) => name)).size < layout.length)
    cx.refuse('returns two outputs of one name', 'rename one');
  writer.table = { kind: 'output', length };
  writer.write(value, shape, []);
  return layout;
}
