// How the numbers of a result are named and laid out.
import { checkKeys, checkName, checkNumber, checkType, describe, isList } from '../../support/check.js';
import { MAX_COLUMNS, UNNAMED } from '../../support/layout.js';
import type { AnyDefinition } from '../definition.js';
import type { QuantityFormat } from '../store.js';

export type Location = QuantityFormat['locations'][number];

/** A record's numbers are those of its parts, in a row. */
export type Layout = QuantityFormat & { readonly parts?: readonly Layout[] };

export function sizeOf({ times, locations, shape }: QuantityFormat): number {
  return times.length * locations.length * shape[0] * shape[1];
}

export function totalSize(formats: readonly QuantityFormat[]): number {
  return formats.reduce((total, format) => total + sizeOf(format), 0);
}

export function sameFormats(a: readonly QuantityFormat[], b: readonly QuantityFormat[]): boolean {
  const textOf = (formats: readonly QuantityFormat[]): string =>
    JSON.stringify(formats, ['name', 'unit', 'shape', 'times', 'locations']);
  return textOf(a) === textOf(b);
}

export function plainFormat(size: number, name = UNNAMED): QuantityFormat {
  return { name, unit: '', shape: [size, 1], times: [0], locations: [''] };
}

export function describeLocation(location: Location): string {
  return typeof location === 'string' ? location : `(${location.join(', ')})`;
}

/** One for each number, such as `pressure[1] at well A, t = 0.5`. What does not vary is left out. */
export function namesOf({ name, shape: [rows, columns], times, locations, parts }: Layout): string[] {
  if (parts)
    return parts.flatMap((part) =>
      namesOf(part).map((inner) => (part.parts ? `${part.name}.${inner}` : inner)),
    );
  const cells = Array.from({ length: rows * columns }, (_, i) =>
    rows * columns === 1
      ? ''
      : Math.min(rows, columns) === 1
        ? `[${i}]`
        : `[${Math.floor(i / columns)}, ${i % columns}]`,
  );
  return times.flatMap((time) =>
    locations.flatMap((location) => {
      const where = [
        locations.length > 1 && describeLocation(location),
        times.length > 1 && `t = ${time}`,
      ].filter(Boolean);
      return cells.map((cell) => `${name}${cell}${where.length > 0 ? ` at ${where.join(', ')}` : ''}`);
    }),
  );
}

function checkList<Item>(
  name: string,
  list: unknown,
  checkItem: (name: string, item: unknown) => Item,
): Item[] {
  if (isList(list) && list.length > 0) return Array.from(list, (item, i) => checkItem(`${name}[${i}]`, item));
  throw new TypeError(
    `${name} must be a list with at least one entry; got ${isList(list) ? 'none' : describe(list)}.`,
  );
}

function checkDistinct(name: string, texts: string[]): void {
  if (new Set(texts).size === texts.length) return;
  const repeated = texts.toSorted().find((text, i, sorted) => text === sorted[i + 1]);
  throw new RangeError(`${name} must all differ; got ${describe(repeated)} twice.`);
}

function checkFormat(path: string, given: unknown): QuantityFormat {
  checkKeys(path, given, ['name', 'unit', 'shape', 'times', 'locations'], 'field');
  const { name, unit, shape, times, locations } = {
    ...plainFormat(1),
    name: undefined,
    ...(given as object),
  };
  checkType(`${path}.unit`, unit, 'string');
  const [rows, columns = 1, ...more] = checkList(`${path}.shape`, shape, (each, size) =>
    checkNumber(each, size, { integer: true, min: 1 }),
  );
  if (more.length > 0)
    throw new RangeError(`${path}.shape must have at most two entries; got ${shape.length}.`);
  const format = {
    name: checkName(`${path}.name`, name),
    unit,
    shape: [rows, columns] as const,
    times: checkList(`${path}.times`, times, checkNumber),
    locations: checkList(`${path}.locations`, locations, (each, location) =>
      typeof location === 'string' ? location : checkList(each, location, checkNumber),
    ),
  };
  format.times.forEach((time, i) => checkNumber(`${path}.times[${i}]`, time, { above: format.times[i - 1] }));
  checkDistinct(`${path}.locations`, format.locations.map(describeLocation));
  return format;
}

export function checkFormats(quantities: AnyDefinition['quantities']): QuantityFormat[] | undefined {
  if (quantities === undefined) return undefined;
  const formats = checkList('quantities', quantities, checkFormat);
  checkDistinct(
    'The names of quantities',
    formats.map(({ name }) => name),
  );
  checkNumber('The size of all quantities', totalSize(formats), { max: MAX_COLUMNS / 2 });
  return formats;
}
