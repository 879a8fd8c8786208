// $ElementData, which is laid out alike in MSH 2 and 4.
import { checkKeys, checkNumber, describe, isList } from '../../support/check.js';
import type { ElementData } from '../mesh.js';
import { IdIndex } from './id-index.js';
import { checkIds, formatDouble, MAX_INT, type Printer, quote } from './printer.js';
import type { Scanner } from './scanner.js';

/** A field on a mesh's elements, as {@link writeGmsh} and {@link writeGmshFields} take it. */
export interface ElementDataInput {
  /** The field's name: up to 250 bytes, with no double quote or control character. */
  readonly name: string;
  /** The elements that have values, by their ids as in `mesh.elementIds`, not their positions. */
  readonly elementIds: ArrayLike<number>;
  /** A row of `components` values for each element. */
  readonly values: ArrayLike<number>;
  /** The time that the values belong to. Default 0. */
  readonly time?: number;
  /** The number of that time step. Default 0. */
  readonly step?: number;
  /** How many values each element has. By default it follows from the length of `values`. */
  readonly components?: number;
}

export function readField(scanner: Scanner): ElementData {
  const [name = ''] = Array.from({ length: scanner.count('string tags', 1) }, () => scanner.name());
  scanner.field = name;
  const [time = 0] = Array.from({ length: scanner.count('real tags', 1) }, () =>
    scanner.double('a real tag'),
  );
  const tagCount = scanner.count('integer tags', 1);
  if (tagCount < 3) scanner.fail(`expected at least 3 integer tags, but found ${tagCount}`);
  const step = scanner.size('a time step');
  const components = scanner.size('the number of components');
  if (components === 0) scanner.fail('a field must have at least one component');
  const count = scanner.count('rows', 1 + components);
  for (let k = 3; k < tagCount; k++) scanner.int('an integer tag');
  const [elementIds, values] = [new Float64Array(count), new Float64Array(count * components)];
  scanner.beginData();
  for (let i = 0; i < count; i++) {
    // These ids take four bytes even in MSH 4.1.
    elementIds[i] = scanner.size('an element id', 4);
    for (let k = 0; k < components; k++) values[i * components + k] = scanner.double('a value');
    scanner.endRow();
  }
  return { name, time, step, components, elementIds, values };
}

function checkList(name: string, list: unknown): Float64Array {
  if (list instanceof Float64Array) return list;
  if (!isList(list)) throw new TypeError(`${name} must be an array of numbers; got ${describe(list)}.`);
  return Float64Array.from(list, (value, i) => {
    if (typeof value === 'number') return value;
    throw new TypeError(`${name}[${i}] must be a number; got ${describe(value)}.`);
  });
}

/** Fills in the defaults. With `known`, every id must be one of those. The fields in `read` pass as their file had them. */
export function checkFields(
  fields: readonly ElementDataInput[],
  known?: IdIndex,
  read: readonly ElementData[] = [],
): ElementData[] {
  if (!Array.isArray(fields)) throw new TypeError(`elementData must be an array; got ${describe(fields)}.`);
  const own = new Set<ElementDataInput>(read);
  return Array.from(fields, (field: ElementDataInput, position) => {
    if (own.has(field)) return field as ElementData;
    const label = `elementData[${position}]`;
    checkKeys(label, field, ['name', 'elementIds', 'values', 'time', 'step', 'components'], 'property');
    const elementIds = checkList(`${label}.elementIds`, field.elementIds);
    const values = checkList(`${label}.values`, field.values);
    const {
      name,
      time = 0,
      step = 0,
      components = Math.floor(values.length / elementIds.length) || 1,
    } = field;
    quote(`${label}.name`, name);
    checkNumber(`${label}.time`, time);
    checkNumber(`${label}.step`, step, { integer: true, min: 0, max: MAX_INT });
    if (field.components !== undefined) {
      checkNumber(`${label}.components`, components, { integer: true, min: 1, max: MAX_INT });
    }
    if (values.length !== components * elementIds.length) {
      const each = field.components ?? 'the same number';
      throw new RangeError(
        `${label}.values must have ${each} for each of ${elementIds.length} elements; got ${values.length} in all.`,
      );
    }
    // A mesh's own large ids may yet be renumbered.
    const isOwn = (id: number): boolean => id > MAX_INT && known !== undefined && known.positionOf(id) >= 0;
    checkIds(
      `${label}.elementIds`,
      elementIds.map((id) => (isOwn(id) ? 0 : id)),
    );
    const { repeated } = new IdIndex(elementIds);
    if (repeated !== undefined) throw new RangeError(`${label}.elementIds has ${repeated} twice.`);
    const unknown = known && elementIds.find((id) => known.positionOf(id) < 0);
    if (unknown !== undefined) {
      throw new RangeError(`${label}.elementIds has ${unknown}, which is not one of mesh.elementIds.`);
    }
    return { name, time, step, components, elementIds, values };
  });
}

export function writeField(printer: Printer, field: ElementData): void {
  const { name, time, step, components, elementIds, values } = field;
  printer.lines(
    '$ElementData',
    1,
    `"${name}"`,
    1,
    formatDouble(time),
    3,
    step,
    components,
    elementIds.length,
  );
  for (let i = 0; i < elementIds.length; i++) {
    printer.int(elementIds[i]);
    for (let k = 0; k < components; k++) printer.double(values[i * components + k]);
    printer.endRow();
  }
  printer.endData('$EndElementData');
}
