// A change through an alias, or by a method of an outer object, shows only in the data.
import { areSame } from '../parcel/watch.js';
import { MAX_ENTRIES, type Reached, firstOf, firstValuesOf } from '../source/reach.js';

/** The first entries of a collection, or the first fields of another object. It calls no getter. */
function contentsOf(value: object, isWatched: (key: string) => boolean): unknown[] {
  try {
    if (ArrayBuffer.isView(value)) return Array.prototype.slice.call(value, 0, MAX_ENTRIES);
    const values = firstValuesOf(value);
    if (values) return [Reflect.get(value, Array.isArray(value) ? 'length' : 'size'), ...values];
    const keys = firstOf(Object.keys(value)).filter(isWatched);
    return keys.flatMap((key) => [key, Object.getOwnPropertyDescriptor(value, key)?.value]);
  } catch {
    // A proxy may refuse to be read.
    return [];
  }
}

/** What it returns gives the paths of the objects that have changed since. */
export function watchData(
  data: Reached[],
  isWatched: (object: object, key: string) => boolean,
): () => string[] {
  const read = ({ value }: Reached): unknown[] => contentsOf(value, (key) => isWatched(value, key));
  const before = data.map(read);
  return () => [
    ...new Set(data.filter((each, i) => !areSame(read(each), before[i])).map(({ path }) => path)),
  ];
}
