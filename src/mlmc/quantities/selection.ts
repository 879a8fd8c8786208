// Picks some of a quantity's numbers.
import { checkKeys, checkNumber, describe, isList, suggestion } from '../../support/check.js';
import type { QuantityFormat } from '../store.js';
import { type Location, describeLocation } from './format.js';

/** What `quantity.select` takes. A field that is left out keeps all its values. */
export interface Selection {
  /**
   * One time, or a rising list of them. Between two of the quantity's times, values are interpolated
   * linearly.
   */
  time?: number | readonly number[];
  /** One location: its name, its coordinates, or its position in `locations`. */
  location?: Location | number;
  /** One row, counted from 0. */
  row?: number;
  /** One column, counted from 0. */
  column?: number;
}

/** A new number: one old one, moved by `share` of the way to another. */
interface Blend {
  from: number;
  to: number;
  share: number;
}

function blendInTime(times: readonly number[], time: unknown): Blend {
  checkNumber('time', time, { min: times[0], max: times[times.length - 1] });
  const from = times.findLastIndex((each) => each <= (time as number));
  if (times[from] === time) return { from, to: from, share: 0 };
  return { from, to: from + 1, share: ((time as number) - times[from]) / (times[from + 1] - times[from]) };
}

function positions(name: string, wanted: unknown, count: number): number[] {
  if (wanted === undefined) return Array.from({ length: count }, (_, i) => i);
  return [checkNumber(name, wanted, { integer: true, min: 0, max: count - 1 })];
}

function positionOf(locations: readonly Location[], wanted: Selection['location']): number | undefined {
  if (typeof wanted !== 'string' && !isList(wanted)) return wanted;
  const [names, name] = [locations.map(describeLocation), describeLocation(wanted)];
  if (names.includes(name)) return names.indexOf(name);
  const known = names.slice(0, 10).map(describe).join(', ') + (names.length > 10 ? ', …' : '');
  throw new RangeError(`location must be one of ${known}; got ${describe(name)}.${suggestion(name, names)}`);
}

export function select(
  format: QuantityFormat,
  selection: Selection,
): { format: QuantityFormat; blends: Blend[] } {
  checkKeys('the selection', selection, ['time', 'location', 'row', 'column'], 'field');
  const { shape, locations } = format;
  const times = [selection.time ?? format.times].flat();
  if (times.length === 0) throw new RangeError('time must list at least one time.');
  times.forEach((time, i) => checkNumber('time', time, { above: times[i - 1] }));
  const places = positions('location', positionOf(locations, selection.location), locations.length);
  const [rows, columns] = [
    positions('row', selection.row, shape[0]),
    positions('column', selection.column, shape[1]),
  ];
  const offsets = places.flatMap((place) =>
    rows.flatMap((row) => columns.map((column) => (place * shape[0] + row) * shape[1] + column)),
  );
  const stride = locations.length * shape[0] * shape[1];
  return {
    format: {
      ...format,
      shape: [rows.length, columns.length],
      times,
      locations: places.map((place) => locations[place]),
    },
    blends: times
      .map((time) => blendInTime(format.times, time))
      .flatMap(({ from, to, share }) =>
        offsets.map((offset) => ({ from: from * stride + offset, to: to * stride + offset, share })),
      ),
  };
}
