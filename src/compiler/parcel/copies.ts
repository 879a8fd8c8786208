// The values that a structured clone copies as they are.

function isSharedMemory(value: object): value is SharedArrayBuffer {
  return Object.prototype.toString.call(value) === '[object SharedArrayBuffer]';
}

export function isCopiedWhole(value: object): boolean {
  const isNumbers = isPlainArray(value) && value.every((item) => typeof item === 'number');
  return (
    isNumbers ||
    isSharedMemory(value) ||
    ArrayBuffer.isView(value) ||
    [ArrayBuffer, Date, RegExp].some((type) => value instanceof type)
  );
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
