// Notices when a model changes what it was sent. Its results would then depend on how the work was split.
import { isRecord } from '../../support/check.js';
import { CompileError } from '../../support/errors.js';
import { CHANGES_STATE, type Item, type Parcel } from './parcel.js';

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

/** Plain data has no cycles, but a model may create one. */
const MAX_DEPTH = 64;

/** All the keys and values of plain data, in one list. */
function flatten(value: unknown, parts: unknown[] = [], depth = 0): unknown[] {
  if (depth > MAX_DEPTH) throw new CompileError(CHANGES_STATE);
  if (typeof value !== 'object' || !value) parts.push(value);
  else if (Array.isArray(value)) {
    parts.push(value.length);
    for (let i = 0; i < value.length; i++) flatten(value[i], parts, depth + 1);
  } else {
    for (const key in value) {
      parts.push(key);
      flatten(Reflect.get(value, key), parts, depth + 1);
    }
  }
  return parts;
}

function stateOf(value: object, isCopy: boolean): ArrayLike<unknown> {
  return isCopy && (Array.isArray(value) || isRecord(value)) ? flatten(value) : contentsOf(value);
}

/** Returns a test of whether all these objects still hold what they hold now. A copy is watched to any depth. */
export function watch(values: [value: object, isCopy: boolean][]): () => boolean {
  const originals = values.map(([value, isCopy]) =>
    isBinary(value) ? wordsOf(value).slice() : stateOf(value, isCopy),
  );
  return () => values.every((each, i) => areSame(stateOf(...each), originals[i]));
}

export function isSameTree(a: unknown, b: unknown): boolean {
  const areObjects = Object(a) === a && Object(b) === b;
  return areObjects && areSame(contentsOf(a as object), contentsOf(b as object), isSameTree);
}

export function isSameParcel(a: Parcel, b: Parcel): boolean {
  return areSame(a, b, (first, second) => {
    const [x, y] = [first, second] as Item[];
    return x.kind === 'copy' && y.kind === 'copy'
      ? areSame(stateOf(x.value, true), stateOf(y.value, true))
      : isSameTree(x, y);
  });
}
