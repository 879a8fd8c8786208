// Notices when a model changes what it was sent. Its results would then depend on how the work was split.
import type { Parcel } from './parcel.js';

function isBinary(value: unknown): value is ArrayBuffer | ArrayBufferView {
  return value instanceof ArrayBuffer || ArrayBuffer.isView(value);
}

/** A view, in the widest integers that fit. */
function wordsOf(value: ArrayBuffer | ArrayBufferView): Int32Array | Uint8Array {
  const { buffer, byteOffset, byteLength } = value instanceof ArrayBuffer ? new Uint8Array(value) : value;
  return (byteOffset | byteLength) % 4 === 0
    ? new Int32Array(buffer, byteOffset, byteLength / 4)
    : new Uint8Array(buffer, byteOffset, byteLength);
}

/** What an object holds, one level deep. It calls no getter. */
function contentsOf(value: object): ArrayLike<unknown> {
  if (isBinary(value)) return wordsOf(value);
  if (Array.isArray(value)) return Object.values(value);
  const own = Reflect.ownKeys(value).flatMap((key) => [
    key,
    Object.getOwnPropertyDescriptor(value, key)?.value,
  ]);
  // The prototype of a subclass is not itself a collection.
  if (Object.hasOwn(value, 'constructor')) return own;
  if (value instanceof Map) return [...own, ...[...Map.prototype.entries.call(value)].flat()];
  if (value instanceof Set) return [...own, ...Set.prototype.values.call(value)];
  return value instanceof Date ? [...own, +value] : own;
}

export function areSame(
  a: ArrayLike<unknown>,
  b: ArrayLike<unknown>,
  isSame: (a: unknown, b: unknown) => boolean = () => false,
): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!Object.is(a[i], b[i]) && !isSame(a[i], b[i])) return false;
  return true;
}

/** Returns a test of whether all these objects still hold what they hold now. */
export function watch(values: object[]): () => boolean {
  const originals = values.map((value) => (isBinary(value) ? wordsOf(value).slice() : contentsOf(value)));
  return () => values.every((value, i) => areSame(contentsOf(value), originals[i]));
}

export function isSameTree(a: unknown, b: unknown): boolean {
  const areObjects = Object(a) === a && Object(b) === b;
  return areObjects && areSame(contentsOf(a as object), contentsOf(b as object), isSameTree);
}

export function isSameParcel(a: Parcel, b: Parcel): boolean {
  return isSameTree(a, b);
}
