// The values that a structured clone copies as they are.

function isSharedMemory(value: object): value is SharedArrayBuffer {
  return Object.prototype.toString.call(value) === '[object SharedArrayBuffer]';
}

/** Deeper data may contain a cycle. */
const MAX_DEPTH = 8;

/** A shared part counts once for each path to it, since workers check every path. */
const MAX_SIZE = 2e7;
/** Smaller parts are quicker to count again than to remember. */
const REMEMBERED_SIZE = 32;

/**
 * Finds the values that need no packing, among them arrays and records of primitives and of each other. Any part of such
 * data is such data too, and one clone copies the whole parcel. So a part that is also reached another way stays one object.
 */
export class Copies {
  readonly #sizes = new Map<object, { size: number; depth: number }>();
  readonly #onText: (text: string) => void;

  constructor(onText: (text: string) => void) {
    this.#onText = onText;
  }

  has(value: object): boolean {
    return (
      isSharedMemory(value) ||
      ArrayBuffer.isView(value) ||
      [ArrayBuffer, Date, RegExp].some((type) => value instanceof type) ||
      (isPlainArray(value) && value.every((item) => typeof item === 'number')) ||
      this.#sizeOf(value, 0) <= MAX_SIZE
    );
  }

  /** Infinite for what is not plain data. */
  #sizeOf(value: unknown, depth: number): number {
    if (typeof value === 'string') this.#onText(value);
    if (typeof value === 'function' || typeof value === 'symbol') return Infinity;
    if (typeof value !== 'object' || value === null) return 1;
    const known = this.#sizes.get(value);
    if (known && depth <= known.depth) return known.size;
    const parts = depth < MAX_DEPTH && partsOf(value);
    if (!parts) return Infinity;
    let size = 1;
    for (let i = 0; i < parts.length && size <= MAX_SIZE; i++) size += this.#sizeOf(parts[i], depth + 1);
    if (size > REMEMBERED_SIZE && size <= MAX_SIZE) this.#sizes.set(value, { size, depth });
    return size;
  }
}

/** Undefined unless it is a plain array, or a plain record with no getters or hidden keys. */
function partsOf(value: object): unknown[] | undefined {
  // Listing the keys of a long array is slow. A clone keeps any that are not indices.
  if (isPlainArray(value))
    return value.length > 100 || Object.keys(value).length === value.length ? value : undefined;
  if (Object.getPrototypeOf(value) !== Object.prototype) return undefined;
  const parts = [];
  for (const key of Reflect.ownKeys(value)) {
    const property = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
    if (typeof key !== 'string' || !property.enumerable || !('value' in property)) return undefined;
    parts.push(property.value);
  }
  return parts;
}

/** A clone of shared memory is the same memory, so workers could write to the original. */
export function unshared(value: object): object {
  if (isSharedMemory(value)) return new Uint8Array(value).slice().buffer;
  if (!ArrayBuffer.isView(value) || !isSharedMemory(value.buffer)) return value;
  const { buffer } = new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice();
  return new (Reflect.get(globalThis, Reflect.get(value, Symbol.toStringTag)))(buffer) as object;
}

/** Array.prototype is itself an array, in every realm. */
export function isPlainArray(value: object): value is unknown[] {
  return Array.isArray(value) && Array.isArray(Object.getPrototypeOf(value));
}
