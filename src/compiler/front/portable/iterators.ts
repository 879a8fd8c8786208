// @portable text-only
// Iterators over arrays and tables. They see what is added or deleted while they run, as JavaScript's do.
import { isInMemory, item } from './intrinsics.js';
import { type Table, isDeleted } from './tables.js';

interface Cursor {
  /** An array, or a table's keys. */
  $items: unknown[];
  $table: Table | undefined;
  $kind: 'keys' | 'values' | 'entries';
  $at: number;
  /** The serial of the last entry taken. */
  $last: number;
  $isDone: boolean;
}

export function startIterator(
  iterator: Cursor,
  items: unknown[],
  table: Table | undefined,
  kind: Cursor['$kind'],
): void {
  iterator.$items = table ? table.$keys : items;
  iterator.$table = table;
  iterator.$kind = kind;
  iterator.$at = iterator.$last = 0;
  iterator.$isDone = false;
}

export function hasNext(iterator: Cursor): boolean {
  const { $items, $table } = iterator;
  const { length } = $items;
  if ($table && isInMemory($items)) {
    // Entries move down when a table drops the deleted ones.
    let at = iterator.$at < length ? iterator.$at : length;
    while (at > 0 && Math.abs(item($table.$serials, at - 1)) > iterator.$last) at--;
    while (at < length && isDeleted($table.$serials, at)) at++;
    iterator.$at = at;
  }
  return iterator.$at < length && !iterator.$isDone;
}

export function takeNext(iterator: Cursor): unknown {
  const { $items, $table, $kind } = iterator;
  const at = iterator.$at++;
  if ($table && isInMemory($items)) iterator.$last = item($table.$serials, at);
  const key = $table ? item($items, at) : at;
  if ($kind === 'keys') return key;
  const value = item($table?.$values ?? $items, at);
  return $kind === 'values' ? value : [key, value];
}

export function next(iterator: Cursor): IteratorResult<unknown> {
  const done = (iterator.$isDone = !hasNext(iterator));
  return { value: done ? undefined : takeNext(iterator), done };
}

export function collect(
  source: Iterable<unknown>,
  transform?: (item: unknown, index: number) => unknown,
): unknown[] {
  const out: unknown[] = [];
  for (const value of source) out.push(transform ? transform(value, out.length) : value);
  return out;
}

export function visitEntries(
  table: Map<unknown, unknown>,
  visit: (value: unknown, key: unknown, table: unknown) => void,
): void {
  for (const [key, value] of table.entries()) visit(value, key, table);
}
