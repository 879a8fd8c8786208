// Makes one quantity of several, so that their numbers are estimated together.
import { checkKeys, describe, isList, isRecord } from '../../support/check.js';
import type { QuantityFormat } from '../store.js';
import { checkFormats, plainFormat, sizeOf, totalSize } from './format.js';
import { type Label, Quantity } from './quantity.js';
import { mergeViews } from './view.js';

/** What `quantityArray` makes of its list. The `name` defaults to `'array'`, and the `unit` to that which all parts have. */
export interface ArrayOptions extends Label {
  /** One for each part, rising. The parts, which must have one time each, then form a time series. */
  times?: QuantityFormat['times'];
  /** One for each part, all different. The parts, which must have one location each, then form a field. */
  locations?: QuantityFormat['locations'];
}

function checkParts(given: readonly unknown[]): Quantity[] {
  if (given.length === 0) throw new RangeError('There must be at least one quantity.');
  return given.map((part) => {
    if (part instanceof Quantity) return part;
    throw new TypeError(`Each part must be a quantity; got ${describe(part)}.`);
  });
}

const commonUnit = (parts: Quantity[]): string =>
  parts.every(({ unit }) => unit === parts[0].unit) ? parts[0].unit : '';

/** What the parts share. A lone time or location may differ among them, and is then dropped. */
function commonFormat(parts: Quantity[]): QuantityFormat {
  const [first] = parts;
  const plain = plainFormat(1, 'array');
  const shared = <Field extends 'shape' | 'times' | 'locations'>(field: Field): QuantityFormat[Field] => {
    const texts = parts.map((part) => JSON.stringify(part[field]));
    const other = texts.find((text) => text !== texts[0]);
    if (other === undefined) return first[field];
    if (parts.every((part) => part[field].length === 1)) return plain[field];
    throw new RangeError(
      `The parts must have the same ${field}; got ${texts[0]} and ${other}. A quantityRecord takes any.`,
    );
  };
  return {
    ...plain,
    unit: commonUnit(parts),
    shape: shared('shape'),
    times: shared('times'),
    locations: shared('locations'),
  };
}

/**
 * One quantity from a list of them, or from a list of rows. The parts must come from the same samples, and have the
 * same shape, times and locations. They are its rows, or the blocks of its matrix, unless `times` or `locations` is given.
 *
 * @example
 * ```js
 * import { quantityArray, syntheticModel } from 'ulam/mlmc';
 *
 * const x = (await syntheticModel().run({ counts: [1000, 100], seed: 1 })).quantity();
 * console.log(quantityArray([x, x.map(Math.abs)]).covariance());
 * ```
 */
export function quantityArray(
  parts: readonly Quantity[] | readonly (readonly Quantity[])[],
  options: ArrayOptions = {},
): Quantity {
  if (!isList(parts)) throw new TypeError(`The parts must be a list; got ${describe(parts)}.`);
  checkKeys('the options', options, ['name', 'unit', 'times', 'locations']);
  const grid = Array.from(parts as unknown[], (row) => checkParts(Array.isArray(row) ? row : [row]));
  const flat = checkParts(grid.flat());
  const width = grid[0].length;
  if (grid.some(({ length }) => length !== width)) throw new RangeError('The rows must be of one length.');
  const each = commonFormat(flat);
  const { name = each.name, unit = each.unit, times = each.times, locations = each.locations } = options;
  const [along, other] = (['times', 'locations'] as const).filter((field) => options[field] !== undefined);
  if (other || (along && width > 1))
    throw new TypeError('Give only one of times, locations and a list of rows.');
  if (along && (each[along].length > 1 || options[along]?.length !== flat.length))
    throw new RangeError(
      `${along} must have an entry for each of the ${flat.length} parts, which must each have only one.`,
    );
  const [rows, columns] = each.shape;
  const shape = along ? each.shape : ([grid.length * rows, width * columns] as const);
  const [format] = checkFormats([{ name, unit, shape, times, locations }]) ?? [];
  // The numbers run through times, locations, rows and columns, so each part gives a stretch of them at a time.
  const stretch = along === 'times' ? sizeOf(each) : rows * columns;
  const places = Array.from({ length: sizeOf(format) }, (_, i): [part: number, column: number] => {
    const start = Math.floor(i / (stretch * flat.length)) * stretch;
    const within = i % (stretch * flat.length);
    if (along) return [Math.floor(within / stretch), start + (within % stretch)];
    const [row, column] = [Math.floor(within / shape[1]), within % shape[1]];
    return [
      Math.floor(row / rows) * width + Math.floor(column / columns),
      start + (row % rows) * columns + (column % columns),
    ];
  });
  return new Quantity(format, {
    ...mergeViews(flat.map(({ view }) => view)),
    transform(stored) {
      const values = flat.map(({ view }) => view.transform(stored));
      return places.map(([part, column]) => values[part][column]);
    },
  });
}

/**
 * One quantity with the numbers of several in a row, each named by its key. They may have any formats, but must come
 * from the same samples. `part(key)` takes one out again. The name defaults to `'record'`.
 */
export function quantityRecord(parts: Readonly<Record<string, Quantity>>, label: Label = {}): Quantity {
  if (!isRecord(parts)) throw new TypeError(`The parts must be a record; got ${describe(parts)}.`);
  checkKeys('the label', label, ['name', 'unit'], 'field');
  const flat = checkParts(Object.values(parts));
  const named = Object.keys(parts).map((name, i) => ({ ...flat[i], name }));
  const { name = 'record', unit = commonUnit(flat) } = label;
  const [format] = checkFormats([{ ...plainFormat(totalSize(flat), name), unit }]) ?? [];
  return new Quantity(
    { ...format, parts: named },
    {
      ...mergeViews(flat.map(({ view }) => view)),
      transform: (stored) => flat.flatMap(({ view }) => view.transform(stored)),
    },
  );
}
